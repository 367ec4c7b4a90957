"""Wanted state and plans, as pure functions of commands and time."""

import json
import math
from datetime import UTC, datetime, time, timedelta

import pytest

from ledsign2mqtt.fleet import read_command
from signcore.basics.errors import QueueFullError, TooLargeError
from signcore.basics.window import Window
from signcore.card.settings import QuietHours
from signcore.planning import changes, rezoning, timing
from signcore.planning.habits import Habits
from signcore.planning.plan import Source, plan
from signcore.planning.wanted_state import Moment, Turn, WantedState

ZONES = ["top", "bottom"]
MONDAY_NOON = datetime(2030, 6, 3, 12, tzinfo=UTC)
SHIFTS = Habits((Window(start=time(9), end=time(12)), Window(start=time(12), end=time(18))))
TABLE = Habits(brightness_table={time(7): 80, time(12): 60, time(22): 20})


def at(seconds=0, *, hours=0):
    local = MONDAY_NOON + timedelta(hours=hours, seconds=seconds)
    return Moment(local, local.timestamp(), hours * 3600 + seconds)


UNSET_CLOCK = Moment(datetime(1970, 1, 2, 12, tzinfo=UTC), 129600, 0)


def change(wanted, now=None, **keys):
    return changes.apply(wanted, read_command(json.dumps(keys).encode()), ZONES, now or at(), lit=True)


def after(*commands):
    wanted = WantedState()
    for command in commands:
        wanted = change(wanted, **command).wanted
    return timing.advance(wanted, Habits(), at()).wanted


def page(name, **keys):
    return {"page": {"name": name, "text": name, **keys}}


def alert(name, **keys):
    return {"alert": {"name": name, "text": name, **keys}}


def layers(wanted, now=None):
    return plan(wanted, Habits(), ZONES, None, now or at()).layers


def test_a_change_names_the_keys_that_it_touches():
    wanted = after(page("a"), page("b", zone="bottom"), {"pin": "b"})
    assert change(wanted, volume=5).keys == [("volume", "")]
    assert change(wanted, pin=False).keys == [("turn", "bottom")]
    cleared = change(wanted, zone="top", clear=True)
    assert (cleared.keys, list(cleared.wanted.pages)) == ([("zone", "top"), ("page", "a")], ["b"])
    assert cleared.wanted.pins == {"bottom": "b"}


@pytest.mark.parametrize(
    ("before", "command", "warnings"),
    [
        ([], {"turn": "next"}, ["there is no page to turn to"]),
        ([page("a")], {"turn": "next"}, []),
        ([], {"dismiss": "a"}, ["there is no alert 'a' to dismiss"]),
        ([alert("a")], {"dismiss": "a"}, []),
        ([], {"dismiss": "all"}, []),
    ],
)
def test_a_command_that_finds_nothing_to_do_says_so(before, command, warnings):
    assert change(after(*before), **command).warnings == warnings


def test_an_alert_replaces_only_one_that_it_names():
    wanted = after(alert("alert-1"), {"alert": "x"}, {"alert": "y"})
    assert [queued.name for queued in wanted.alerts] == ["alert-1", "alert-2", "alert-3"]
    assert [event.details["reason"] for event in change(wanted, **alert("alert-2")).events] == ["replaced"]


def test_with_none_on_the_sign_the_current_alert_is_the_most_urgent():
    wanted = after(alert("a"), alert("b", priority="critical"), {"dismiss": "current"})
    assert [queued.name for queued in wanted.alerts] == ["a"]


@pytest.mark.parametrize(("make", "most", "error"), [(page, 64, TooLargeError), (alert, 32, QueueFullError)])
def test_pages_and_alerts_have_their_limits(make, most, error):
    wanted = after(*(make(f"n{number}") for number in range(most)), make("n0"))
    with pytest.raises(error):
        change(wanted, **make("more"))


@pytest.mark.parametrize(("removed", "shown"), [("b", "c"), ("a", "b"), ("d", "b")])
def test_removing_a_page_moves_on_only_from_that_page(removed, shown):
    wanted = after(*map(page, "abcd"), {"turn": "next"}, {"page": {"name": removed, "remove": True}})
    assert layers(wanted)["top"].page == shown


def test_removing_the_last_page_leaves_no_turn_and_no_pin():
    wanted = change(after(page("a"), {"pin": "a"}), page={"name": "a", "remove": True}).wanted
    assert (wanted.turns, wanted.pins) == ({}, {})


def test_a_page_has_exactly_its_duration_of_being_seen():
    wanted = timing.run_clocks(after(page("a", duration=10), page("b")), {"a": 0}, {}, at())
    wanted = timing.run_clocks(wanted, {}, {}, at(4))
    wanted = timing.run_clocks(wanted, {"a": 0}, {}, at(100))
    assert [layers(wanted, at(seconds))["top"].page for seconds in (105.9, 106)] == ["a", "b"]


def test_an_alert_has_exactly_its_duration_and_waits_anew_after_an_interruption():
    wanted = timing.run_clocks(after(alert("a", duration=900)), {}, {"a": 0}, at())
    waiting = timing.run_clocks(wanted, {}, {}, at(400))
    resumed = timing.run_clocks(waiting, {}, {"a": 0}, at(600))
    for state, ends, reason in ((waiting, 1200, "expired"), (resumed, 1100, "finished")):
        assert timing.next_change(state, Habits(), None, at(700)) == ends
        assert not timing.advance(state, Habits(), at(ends - 0.1)).events
        assert timing.advance(state, Habits(), at(ends)).events[0].details["reason"] == reason
    assert timing.run_clocks(wanted, {}, {}, at(900)) is wanted


@pytest.mark.parametrize(
    ("command", "seconds", "key"),
    [
        ({"text": "a", "lifetime": 5}, 5, ("zone", "top")),
        (page("a", lifetime=5), 5, ("page", "a")),
        (alert("a", lifetime=5), 5, ("alert", "a")),
        (alert("a"), 300, ("alert", "a")),
    ],
)
def test_a_lifetime_ends_on_the_dot(command, seconds, key):
    wanted = after(command)
    assert timing.next_change(wanted, Habits(), None, at(1)) == seconds
    assert [timing.advance(wanted, Habits(), at(t)).keys for t in (seconds - 0.1, seconds)] == [[], [key]]


def test_the_plan_is_looked_at_again_when_hours_begin():
    soon, now = Window(start=time(12, 1), end=time(13)), at(45)
    wanted = after(page("a", **{"from": "12:01", "until": "13:00"}))
    times = [
        timing.next_change(wanted, Habits(), None, now),
        timing.next_change(WantedState(), Habits((soon,)), None, now),
        timing.next_change(WantedState(), TABLE, None, now),
        timing.next_change(WantedState(), Habits(), QuietHours(soon, dark=True), now),
    ]
    assert times == pytest.approx([60] * 4, abs=0.1)
    assert timing.next_change(after(page("a")), Habits(), None, now) == math.inf


@pytest.mark.parametrize(
    ("now", "hours"), [(at(), -3), (at(hours=6), 6), (at(hours=20), 6), (UNSET_CLOCK, -math.inf)]
)
def test_the_last_switch_of_a_schedule_is_where_it_changes_sides(now, hours):
    assert SHIFTS.last_switch(now) == at().unix + hours * 3600


def test_a_weekly_schedule_last_switched_up_to_a_week_ago():
    mondays = Habits((Window(frozenset({0}), time(13), time(14)),))
    assert mondays.last_switch(at()) == at(hours=2 - 7 * 24).unix
    assert Habits((Window(),)).last_switch(at()) == Habits().last_switch(at()) == -math.inf


def test_a_wish_for_power_lasts_until_the_schedule_next_switches():
    wanted = after({"power": "OFF"})
    assert [timing.advance(wanted, SHIFTS, at(hours=h)).wanted.power for h in (5.9, 6)] == [False, None]
    on_the_edge = change(WantedState(), at(hours=6), power="ON").wanted
    assert timing.advance(on_the_edge, SHIFTS, at(hours=7)).wanted.power
    jumped = timing.shifted(wanted, 7 * 3600, from_unset_clock=False)
    assert timing.advance(jumped, SHIFTS, at(hours=7)).wanted.power is False


def test_schedules_say_what_holds_now_and_nothing_while_our_clock_is_unset():
    assert [SHIFTS.scheduled_power(now) for now in (at(), at(hours=7), UNSET_CLOCK)] == [True, False, None]
    times = (at(-1), at(), at(hours=15), UNSET_CLOCK)
    assert [TABLE.scheduled_brightness(now) for now in times] == [80, 60, 20, None]


@pytest.mark.parametrize(("usual", "power"), [(False, False), (True, True)])
def test_a_card_whose_clock_is_a_little_ahead_is_not_switched_back(usual, power):
    found = plan(WantedState(), SHIFTS._replace(usual_power=usual), ZONES, None, at(-60, hours=6))
    assert (found.power, found.power_source) == (power, Source.SCHEDULE)


@pytest.mark.parametrize(("wish", "source"), [(40, Source.WISH), (41, Source.OVERRIDE)])
def test_quiet_hours_override_only_a_brighter_wish(wish, source):
    found = plan(after({"brightness": wish}), Habits(), ZONES, QuietHours(Window(), 40), at())
    assert (found.brightness, found.brightness_source) == (40, source)


def test_layers_are_the_same_only_with_the_same_content_page_and_alert():
    commands = [{"text": "a"}, {"text": "b"}, page("a"), alert("a", zone="top")]
    found = [layers(after(command))["top"] for command in commands]
    assert [[one.same_as(other) for other in found].count(True) for one in found] == [1] * 4


def test_only_passing_alerts_that_waited_lose_their_speech():
    wanted = after(alert("a", say=True), alert("b", say=True, hold=True))
    assert timing.without_late_speech(wanted, 0) is wanted
    assert [bool(queued.alert.say) for queued in timing.without_late_speech(wanted, 1).alerts] == [
        False,
        True,
    ]


def test_what_belongs_to_a_zone_that_has_left_goes_with_it():
    top = [{"text": "a"}, page("a"), {"pin": "a"}, alert("a", zone="top"), alert("whole")]
    bottom = [
        {"text": "b", "zone": "bottom"},
        page("b", zone="bottom"),
        {"pin": "b"},
        alert("b", zone="bottom"),
    ]
    assert rezoning.only_for(after(*top, *bottom), ["top"]) == after(*top)
    assert rezoning.moved_to_default_zone(after(*top), ["left", "right"]) == after(*top)
    unzoned = WantedState(turns={"main": Turn("a")})
    assert rezoning.moved_to_default_zone(unzoned, ["left", "main"]) is unzoned


def test_a_clock_counts_as_set_from_2025():
    assert [Moment(datetime(year, 6, 1), 0, 0).plausible for year in (2024, 2025)] == [False, True]


def test_alerts_without_a_name_are_counted_from_one():
    assert after({"alert": "x"}).alerts[0].name == "alert-1"

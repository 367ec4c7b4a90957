"""Relays close only when told to, pulses always end, and state says what is known."""

import asyncio
import json

import pytest

from support.fake_time import fake_time
from support.faults import refused, unheard
from support.rig import Rig, both_families, deliver, lose_reply

SWITCHES = ("SetOutput", "SetRelays", "SetRelayPins")


def pulse(number, seconds):
    return {"relay": {str(number): {"pulse": seconds}}}


@fake_time
async def test_a_card_that_its_schedule_puts_to_sleep_in_a_pulse_is_woken_to_end_it():
    async with Rig("zkled", relays=1, start="2030-06-03T17:50", poll_interval=60) as rig:
        await rig.ok(power_schedule={"from": "09:00", "until": "18:00"})
        await rig.sleep_until("17:59:50")
        edges = rig.edges(1)
        await rig.ok(**pulse(1, 20))
        await asyncio.sleep(60)
        assert [closed for _, closed in edges] == [True, False] and edges[1][0] < 21
        assert (rig.card.lit, rig.state["power"], rig.state["relay"]) == (False, "OFF", {"1": "OFF"})


@both_families
@fake_time
async def test_a_refused_pulse_changes_nothing(protocol):
    async with Rig(protocol, relays=2) as rig:
        edges = rig.edges(2)
        await rig.ok(**pulse(2, 2))
        await asyncio.sleep(0.5)
        rig.wire.stand_ins.append(refused)
        assert (await rig.error(**pulse(2, 600)))["code"] == "card_refused"
        await asyncio.sleep(10)
        assert edges == [(0, True), (2, False)]


@both_families
@pytest.mark.parametrize(("first", "second", "ends"), [(60, 0.5, 60), (2, 5, 6)])
@fake_time
async def test_of_two_pulses_the_later_end_counts(protocol, first, second, ends):
    async with Rig(protocol, relays=2) as rig:
        edges = rig.edges(2)
        await rig.ok(**pulse(2, first))
        await asyncio.sleep(1)
        await rig.ok(**pulse(2, second))
        await asyncio.sleep(70)
        assert edges == [(0, True), (ends, False)]


@both_families
@pytest.mark.parametrize("state", ["ON", "OFF"])
@fake_time
async def test_on_or_off_ends_a_pulse(protocol, state):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(**pulse(2, 5))
        await rig.ok(relay={"2": state})
        assert not rig.sign.busy
        switches = len(rig.requests(*SWITCHES))
        await asyncio.sleep(20)
        assert (rig.card.relays[1], len(rig.requests(*SWITCHES))) == (state == "ON", switches)


@both_families
@fake_time
async def test_an_unanswered_off_is_repeated_in_a_pulse_and_an_unanswered_on_leaves_the_pulse(protocol):
    async with Rig(protocol, relays=2) as rig:
        for state, closed_after in (("OFF", False), ("ON", True)):
            await rig.ok(**pulse(2, 30))
            await asyncio.sleep(1)
            rig.wire.stand_ins.extend([unheard] * 2)
            assert (await rig.error(relay={"2": state}))["code"] == "timeout"
            await asyncio.sleep(2)
            assert rig.card.relays[1] == closed_after
        await asyncio.sleep(30)
        assert not rig.card.relays[1]


@both_families
@fake_time
async def test_a_pulse_is_not_resent_after_a_lost_reply_and_still_ends(protocol):
    async with Rig(protocol, relays=2) as rig:
        edges = rig.edges(2)
        rig.wire.faults.append(lose_reply)
        assert (await rig.error(**pulse(2, 5)))["code"] == "timeout"
        assert (len(rig.requests(*SWITCHES)), rig.state["relay"]["2"]) == (1, None)
        await asyncio.sleep(10)
        assert (edges, rig.state["relay"]["2"]) == ([(0, True), (5, False)], "OFF")


@both_families
@fake_time
async def test_a_refused_end_of_a_pulse_is_tried_until_it_works(protocol, caplog):
    async with Rig(protocol, relays=2, poll_interval=600) as rig:
        edges = rig.edges(2)
        await rig.ok(**pulse(2, 2))
        await asyncio.sleep(1.9)
        rig.wire.stand_ins.extend([refused] * 7)
        await asyncio.sleep(60)
        assert edges == [(0, True), (pytest.approx(2 + 1 + 2 + 3 + 4 + 5 + 5 + 5, abs=0.2), False)]
        assert caplog.text.count("Cannot end the pulse of relay 2") == 1


@both_families
@fake_time
async def test_a_pulse_is_ended_on_a_card_that_hears_us_but_is_not_heard(protocol):
    async with Rig(protocol, relays=2, poll_interval=1) as rig:
        edges = rig.edges(2)
        await rig.ok(**pulse(2, 30))
        rig.wire.usual = lose_reply
        await asyncio.sleep(40)
        assert not rig.sign.available and 30 <= edges[1][0] < 33
        rig.wire.usual = deliver
        await asyncio.sleep(3)
        assert rig.state["relay"]["2"] == "OFF"


@fake_time
async def test_a_bx_relay_that_may_be_open_is_never_sent_as_closed():
    async with Rig("bx", relays=3) as rig:
        await rig.ok(text="x", relay={"2": "ON"})
        edges = rig.edges(2)
        rig.wire.faults.extend([lose_reply] * 2)
        assert (await rig.error(relay={"2": "OFF"}))["code"] == "timeout"
        await asyncio.sleep(60)
        assert "relay 2 was opened too" in (await rig.ok(**pulse(3, 1)))["warnings"][0]
        await asyncio.sleep(60)
        assert (edges, rig.state["relay"]["2"]) == ([(0, False)], "OFF")


@fake_time
async def test_a_bx_relay_that_a_restart_opened_is_not_closed_with_its_neighbour():
    async with Rig("bx", relays=3, poll_interval=600) as rig:
        await rig.ok(text="x", relay={"2": "ON"})
        await asyncio.sleep(2)
        rig.power_cycle()
        edges = rig.edges(2)
        await rig.ok(relay={"3": "ON"})
        await asyncio.sleep(5)
        assert (edges, rig.state["relay"]) == ([], {"1": "ON", "2": "OFF", "3": "ON"})


@both_families
@fake_time
async def test_an_unanswered_switch_leaves_the_relay_unknown_until_the_next(protocol):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(text="x")
        rig.wire.faults.extend([lose_reply] * 2)
        assert (await rig.error(relay={"2": "ON"}))["code"] == "timeout"
        await asyncio.sleep(60)
        await rig.restart()
        assert (rig.card.relays[1], rig.state["relay"]["2"]) == (True, None)
        assert "TOGGLE opened it" in (await rig.ok(relay={"2": "TOGGLE"}))["warnings"][0]
        assert (rig.card.relays[1], rig.state["relay"]["2"]) == (False, "OFF")


@both_families
@fake_time
async def test_a_restart_just_before_a_switch_does_not_make_state_lie(protocol):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(text="x")
        await asyncio.sleep(15)
        rig.power_cycle()
        await rig.ok(relay={"2": "ON"})
        await asyncio.sleep(30)
        assert (rig.card.relays[1], rig.state["relay"]["2"], rig.text) == (True, "ON", "x")
        assert rig.event_types() == ["card_restarted"]


@both_families
@fake_time
async def test_a_closed_relay_is_unknown_while_the_card_is_away(protocol):
    async with Rig(protocol, relays=3) as rig:
        await rig.ok(text="x", relay={"3": "ON"})
        rig.wire.unplug()
        await asyncio.sleep(5)
        assert (rig.state["relay"]["2"], rig.state["relay"]["3"], rig.state["power"]) == ("OFF", None, None)
        rig.wire.plugged = True
        await asyncio.sleep(20)
        assert (rig.state["relay"]["3"], rig.events) == ("ON", [])


@both_families
@fake_time
async def test_no_edge_waits_long_for_a_slow_disk(protocol):
    async with Rig(protocol, relays=3) as rig:
        first, second = rig.edges(2), rig.edges(3)
        await rig.ok(**pulse(2, 0.5))
        rig.disk_seconds = 30
        assert "could not be noted on disk" in (await rig.ok(**pulse(3, 1)))["warnings"][0]
        await asyncio.sleep(40)
        assert (first, second) == ([(0, True), (0.5, False)], [(1, True), (2, False)])


@both_families
@fake_time
async def test_a_pulse_is_on_disk_before_it_starts_and_ends_after_a_crash(protocol):
    async with Rig(protocol, relays=2) as rig:
        rig.disk_seconds, noted = 0.5, []
        rig.wire.on_request.append(lambda: noted.append(json.loads(rig.saved or "{}").get("card")))
        assert not (await rig.ok(**pulse(2, 600)))["warnings"]
        assert noted[-1]["pulsing"] == [2]
        await rig.crash()
        assert (rig.card.relays[1], rig.state["relay"]["2"]) == (False, "OFF")


@both_families
@fake_time
async def test_one_shots_that_waited_ten_seconds_are_not_sent(protocol):
    async with Rig(protocol, relays=2) as rig:
        rig.wire.usual = lambda request, reply: [(1.5, reply)]
        speeches = [rig.submit(say=f"w{number}") for number in range(9)]
        error = await rig.error(relay={"2": "ON"})
        assert (error["code"], error["message"][:8]) == ("timeout", "not sent")
        assert [each.result().status for each in speeches] == ["ok"] * 7 + ["error"] * 2
        assert (rig.card.relays[1], len(rig.card.spoken), rig.state["relay"]["2"]) == (False, 7, "OFF")


@both_families
@fake_time
async def test_a_resend_does_not_close_a_relay_after_its_deadline(protocol):
    async with Rig(protocol, relays=2, timeout=12) as rig:
        rig.wire.stand_ins.append(unheard)
        assert (await rig.error(relay={"2": "ON"}))["code"] == "timeout"
        await asyncio.sleep(60)
        assert not rig.card.relays[1]


@both_families
@fake_time
async def test_restore_relays_puts_back_a_latch_but_never_a_pulse(protocol):
    async with Rig(protocol, relays=3, restore_relays=True) as rig:
        await rig.ok(text="x", relay={"2": {"pulse": 600}, "3": "ON"})
        await asyncio.sleep(15)
        rig.power_cycle()
        pulsed = rig.edges(2)
        await asyncio.sleep(30)
        assert (pulsed, rig.card.relays[2], rig.state["relay"]["3"]) == ([], True, "ON")


@both_families
@fake_time
async def test_power_off_does_not_wait_out_a_long_pulse_for_its_result(protocol):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(text="x", **pulse(2, 3600))
        result = rig.submit(power="OFF")
        await asyncio.sleep(0.5)
        assert (result.result().status, rig.card.lit) == (("ok", False), ("deferred", True))[
            protocol == "zkled"
        ]
        await asyncio.sleep(3605)
        assert (rig.card.relays[1], rig.card.lit) == (False, False)


@both_families
@fake_time
async def test_a_pulse_that_was_not_sent_leaves_a_closed_relay_closed(protocol):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(text="x", relay={"2": "ON"})
        edges = rig.edges(2)
        rig.wire.unplug()
        assert (await rig.error(**pulse(2, 1)))["code"] == "offline"
        await asyncio.sleep(60)
        rig.wire.plugged = True
        await rig.crash()
        await asyncio.sleep(60)
        assert (edges, rig.state["relay"]["2"]) == ([], "ON")


@both_families
@fake_time
async def test_a_listener_that_raises_stops_nothing(protocol, caplog):
    async with Rig(protocol, relays=2) as rig:
        rig.sign.on_change.insert(0, lambda: 1 / 0)
        rig.sign.on_event.insert(0, lambda event: 1 / 0)
        edges = rig.edges(2)
        await rig.ok(alert={"text": "Gate"}, **pulse(2, 5))
        await asyncio.sleep(20)
        assert (edges, rig.event_types()) == ([(0, True), (5, False)], ["alert_shown", "alert_ended"])
        assert caplog.text.count("Unexpected error in a listener") == 2


@both_families
@fake_time
async def test_a_pulse_ends_even_if_planning_keeps_failing(protocol, monkeypatch, caplog):
    async with Rig(protocol, relays=2) as rig:
        edges = rig.edges(2)
        await rig.ok(**pulse(2, 5))
        with monkeypatch.context() as patch:
            patch.setattr("signcore.planning.timing.advance", lambda *_: 1 / 0)
            await asyncio.sleep(7)
        assert edges[1][0] < 6 and "ZeroDivisionError" in caplog.text
        await asyncio.sleep(20)
        await rig.ok(text="Back")

"""How wanted state moves on with time."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import TypeVar

from ..basics.window import ALWAYS
from ..card.settings import QuietHours
from ..commands.content import NOTHING
from ..commands.model import Alert, Page
from .changes import Change
from .events import Event
from .habits import Habits
from .pages import current_turn, without_pages
from .wanted_state import (
    ALERT_PATIENCE,
    EARLIEST_PLAUSIBLE_YEAR,
    Moment,
    QueuedAlert,
    StoredPage,
    Turn,
    WantedState,
    ZoneContent,
)

_Held = TypeVar("_Held", ZoneContent, StoredPage)
_SET_CLOCK = datetime(EARLIEST_PLAUSIBLE_YEAR, 1, 1, tzinfo=UTC).timestamp()


def advance(wanted: WantedState, habits: Habits, now: Moment) -> Change:
    """Take away what has had its time, and turn pages. The keys are those whose lifetime ran out."""
    change = Change(wanted)
    if wanted.power is not None and habits.last_switch(now) > wanted.power_given:
        change.wanted = wanted._replace(power=None)
    for zone, own in wanted.zones.items():
        if own.expires <= now.unix:
            change.wanted = change.wanted._replace(zones={**change.wanted.zones, zone: ZoneContent(NOTHING)})
            change.keys.append(("zone", zone))
    if wanted.pages:
        _advance_pages(change, now)
    for queued in wanted.alerts:
        if queued.ends is not None and queued.ends <= now.steady:
            change.end_alert(queued, "finished")
        elif queued.expires <= now.unix and _can_expire(queued):
            change.end_alert(queued, "expired")
            change.keys.append(("alert", queued.name))
    return change


def _advance_pages(change: Change, now: Moment) -> None:
    stale = {name: stored.zone for name, stored in change.wanted.pages.items() if stored.expires <= now.unix}
    change.events += [Event("page_expired", {"name": name, "zone": zone}) for name, zone in stale.items()]
    change.keys += [("page", name) for name in stale]
    wanted = without_pages(change.wanted, list(stale), now)
    zones = {stored.zone for stored in wanted.pages.values()}
    turns = {zone: turn for zone in zones if (turn := current_turn(wanted, zone, now))}
    change.wanted = wanted if turns == wanted.turns else wanted._replace(turns=turns)


def _can_expire(queued: QueuedAlert) -> bool:
    return queued.ends is None or queued.alert.lifetime is not None


def run_clocks(
    wanted: WantedState, pages: Mapping[str, float], alerts: Mapping[str, float], now: Moment
) -> WantedState:
    """Run the clocks of the pages and alerts that can be seen, and stop the others.

    They are given by name, each with the seconds that it needs to be read.
    """
    turns = {
        zone: turn if zone in wanted.pins else _timed_turn(turn, wanted, pages.get(turn.page), now)
        for zone, turn in wanted.turns.items()
    }
    queue = tuple(_timed_alert(queued, alerts.get(queued.name), now) for queued in wanted.alerts)
    unchanged = turns == wanted.turns and queue == wanted.alerts
    return wanted if unchanged else wanted._replace(turns=turns, alerts=queue)


def _whole_time(shown: Page | Alert, reading_time: float) -> float:
    """What stands still has no passes to count."""
    return shown.repeat * reading_time if shown.repeat and reading_time else max(shown.duration, reading_time)


def _timed_turn(turn: Turn, wanted: WantedState, reading_time: float | None, now: Moment) -> Turn:
    if reading_time is None:
        return turn if turn.ends is None else Turn(turn.page, remaining=turn.ends - now.steady)
    if turn.ends is not None:
        return turn
    whole = _whole_time(wanted.pages[turn.page].page, reading_time)
    return Turn(turn.page, ends=now.steady + (whole if turn.remaining is None else turn.remaining))


def _timed_alert(queued: QueuedAlert, reading_time: float | None, now: Moment) -> QueuedAlert:
    alert = queued.alert
    if reading_time is None:
        if queued.ends is None or queued.ends <= now.steady:
            return queued
        remaining = queued.ends - now.steady
        # It has been waiting since now, not since it was accepted.
        expires = queued.expires if alert.lifetime else now.unix + remaining + ALERT_PATIENCE
        return replace(queued, ends=None, remaining=remaining, expires=expires)
    if queued.ends is not None:
        return queued
    seconds = _whole_time(alert, reading_time) if queued.remaining is None else queued.remaining
    ends = math.inf if alert.hold else now.steady + max(seconds, reading_time)
    return replace(queued, announced=True, ends=ends)


def without_late_speech(wanted: WantedState, accepted_before: float) -> WantedState:
    """A passing alert that has waited for an absent card is shown when it returns, but not spoken."""
    alerts = tuple(
        replace(queued, alert=replace(queued.alert, say=None))
        if queued.alert.say and not queued.alert.hold and queued.accepted < accepted_before
        else queued
        for queued in wanted.alerts
    )
    return wanted if alerts == wanted.alerts else wanted._replace(alerts=alerts)


def shifted(wanted: WantedState, seconds: float, *, from_unset_clock: bool) -> WantedState:
    """After the wall clock has jumped by so much: all that was given as a length of time keeps it."""

    def expiry(expires: float) -> float:
        # One that an earlier run gave, by a clock that was set, has been right all along.
        return expires if from_unset_clock and expires > _SET_CLOCK else expires + seconds

    def moved(item: _Held) -> _Held:
        return replace(item, content=item.content.shifted(seconds), expires=expiry(item.expires))

    return wanted._replace(
        power_given=wanted.power_given + seconds,
        zones={zone: moved(own) for zone, own in wanted.zones.items()},
        pages={name: moved(stored) for name, stored in wanted.pages.items()},
        alerts=tuple(
            replace(
                queued,
                alert=replace(queued.alert, content=queued.alert.content.shifted(seconds)),
                expires=expiry(queued.expires),
            )
            for queued in wanted.alerts
        ),
    )


def next_change(wanted: WantedState, habits: Habits, quiet_hours: QuietHours | None, now: Moment) -> float:
    """The steady time at which the plan may next differ, with no command."""
    expiring: list[ZoneContent | StoredPage | QueuedAlert] = [*wanted.zones.values(), *wanted.pages.values()]
    expiring += [queued for queued in wanted.alerts if _can_expire(queued)]
    timed: list[Turn | QueuedAlert] = [*wanted.turns.values(), *wanted.alerts]
    windows = [stored.page.window for stored in wanted.pages.values() if stored.page.window != ALWAYS]
    windows += habits.power_schedule
    if quiet_hours:
        windows.append(quiet_hours.window)
    if habits.brightness_table:
        windows.append(ALWAYS)  # Its levels change on a full minute.
    return min(
        [
            math.inf,
            *[item.expires - now.unix + now.steady for item in expiring],
            *[item.ends for item in timed if item.ends is not None],
            *[now.steady + window.seconds_to_recheck(now.local) for window in windows],
        ]
    )

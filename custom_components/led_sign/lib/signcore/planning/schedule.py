"""What to show now, and how wanted state moves on with time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..basics.window import ALWAYS
from ..card.settings import QuietHours
from ..commands.content import NOTHING, Content
from ..commands.model import Priority
from .board import Board, Event, Moment, QueuedAlert, StoredPage, Turn, ZoneContent, alert_event

WHOLE_SCREEN = ""
"""Stands in for a zone's name when an alert covers them all."""


@dataclass(frozen=True)
class Layer:
    content: Content
    page: str | None = None
    alert: QueuedAlert | None = None

    def same_as(self, other: "Layer") -> bool:
        """Whatever its alert's clock says."""
        same_alert = (self.alert and self.alert.name) == (other.alert and other.alert.name)
        return same_alert and self.page == other.page and self.content == other.content


@dataclass(frozen=True)
class Plan:
    power: bool | None
    brightness: int | None
    layers: dict[str, Layer]
    quiet: bool


def plan(board: Board, zones: Sequence[str], quiet_hours: QuietHours | None, now: Moment) -> Plan:
    quiet = quiet_hours if quiet_hours and quiet_hours.window.contains(now.local) else None
    alerts = _current_alerts(board, dark_by_schedule=bool(quiet and quiet.dark))
    layers = {zone: Layer(queued.alert.content, alert=queued) for zone, queued in alerts.items()}
    for zone in () if WHOLE_SCREEN in layers else zones:
        if zone not in layers and (layer := zone_layer(board, zone, now)):
            layers[zone] = layer

    power, brightness = board.power, board.brightness
    if quiet and not any(queued.alert.priority is Priority.CRITICAL for queued in alerts.values()):
        power = False if quiet.dark else power
        if quiet.brightness is not None:
            brightness = min(quiet.brightness, 100 if brightness is None else brightness)
    if any(queued.alert.wake for queued in alerts.values()):
        power = True
    return Plan(power, brightness, layers, quiet is not None)


def _current_alerts(board: Board, *, dark_by_schedule: bool) -> dict[str, QueuedAlert]:
    current: dict[str, QueuedAlert] = {}
    for queued in sorted(board.alerts, key=lambda queued: -queued.alert.priority):
        alert = queued.alert
        if (board.power is False and not alert.wake) or (
            dark_by_schedule and alert.priority < Priority.CRITICAL
        ):
            continue
        if alert.zone is None:
            # Those behind it wait too, or it could wait for ever.
            return current or {WHOLE_SCREEN: queued}
        current.setdefault(alert.zone, queued)
    return current


def zone_layer(board: Board, zone: str, now: Moment) -> Layer | None:
    """What the zone shows when no alert covers it."""
    if stored := current_page(board, zone, now):
        return Layer(stored.content, stored.page.name)
    if zone in board.zones:
        return Layer(board.zones[zone].content)
    return Layer(NOTHING) if board.ordered_pages(zone) else None


def current_page(board: Board, zone: str, now: Moment) -> StoredPage | None:
    if not board.pages:
        return None
    if zone in board.pins:
        return board.pages[board.pins[zone]]
    turn = board.turns.get(zone)
    stored = board.pages.get(turn.page) if turn else None
    if (
        turn
        and stored
        and stored.page.window.contains(now.local)
        and (turn.ends is None or now.steady < turn.ends)
    ):
        return stored
    return neighbour(board, zone, turn.page if turn else None, 1, now)


def neighbour(board: Board, zone: str, name: str | None, step: int, now: Moment) -> StoredPage | None:
    """The next page that is due, forwards or backwards from the named one."""
    pages = board.ordered_pages(zone)[::step]
    after = next((index + 1 for index, stored in enumerate(pages) if stored.page.name == name), 0)
    return next(
        (stored for stored in pages[after:] + pages[:after] if stored.page.window.contains(now.local)), None
    )


def without_pages(board: Board, names: Sequence[str], now: Moment) -> Board:
    """A zone whose pages all go is left blank, not given back to the stored programs."""
    for name in names:
        zone = board.pages[name].zone
        turns = dict(board.turns)
        if zone in turns and turns[zone].page == name:
            del turns[zone]
            if (following := neighbour(board, zone, name, 1, now)) and following.page.name != name:
                turns[zone] = Turn(following.page.name)
        board = replace(
            board,
            pages={key: stored for key, stored in board.pages.items() if key != name},
            pins={key: pinned for key, pinned in board.pins.items() if pinned != name},
            zones={zone: ZoneContent(NOTHING)} | board.zones,
            turns=turns,
        )
    return board


def expire(board: Board, now: Moment) -> tuple[Board, list[Event]]:
    """Take away what has had its time."""
    unix = now.unix
    stale = [stored for stored in board.pages.values() if stored.expires <= unix]
    events = [Event("page_expired", {"name": stored.page.name, "zone": stored.zone}) for stored in stale]
    board = without_pages(board, [stored.page.name for stored in stale], now)
    if blanked := {zone: ZoneContent(NOTHING) for zone, own in board.zones.items() if own.expires <= unix}:
        board = replace(board, zones=board.zones | blanked)
    for queued in board.alerts:
        finished = queued.ends is not None and queued.ends <= now.steady
        if finished or (queued.expires <= unix and _can_expire(queued)):
            events.append(alert_event("alert_ended", queued, reason="finished" if finished else "expired"))
            board = replace(board, alerts=tuple(other for other in board.alerts if other is not queued))
    return board, events


def _can_expire(queued: QueuedAlert) -> bool:
    return queued.ends is None or queued.alert.lifetime is not None


def confirm(
    board: Board, current: Plan, visible: Mapping[str, float], now: Moment
) -> tuple[Board, list[QueuedAlert]]:
    """Run the clocks of what can be seen, and stop the others. Also gives the alerts seen for the first time.

    `visible` has the layers of `current` that the card shows, each with the seconds it needs to be read.
    """
    if not (board.pages or board.alerts):
        return board, []
    turns = {zone: Turn(turn.page) for zone, turn in board.turns.items()}
    reading_times: dict[str, float] = {}
    for zone, layer in current.layers.items():
        if layer.alert and zone in visible:
            reading_times[layer.alert.name] = visible[zone]
        if layer.page is None:
            continue
        turn = board.turns.get(zone)
        if turn and turn.page == layer.page and turn.ends is not None and turn.ends > now.steady:
            turns[zone] = turn
        elif zone in visible:
            turns[zone] = Turn(
                layer.page, now.steady + max(board.pages[layer.page].page.duration, visible[zone])
            )
        else:
            turns[zone] = Turn(layer.page)
    alerts = tuple(_timed(queued, reading_times.get(queued.name), now) for queued in board.alerts)
    first_seen = [
        after
        for before, after in zip(board.alerts, alerts, strict=True)
        if after.announced != before.announced
    ]
    return replace(board, turns=turns, alerts=alerts), first_seen


def _timed(queued: QueuedAlert, reading_time: float | None, now: Moment) -> QueuedAlert:
    if reading_time is None:
        return (
            queued if queued.ends is None else replace(queued, ends=None, remaining=queued.ends - now.steady)
        )
    if queued.ends is not None:
        return queued
    seconds = queued.alert.duration if queued.remaining is None else queued.remaining
    return replace(
        queued,
        announced=True,
        ends=math.inf if queued.alert.hold else now.steady + max(seconds, reading_time),
    )


def seconds_to_next_change(board: Board, quiet_hours: QuietHours | None, now: Moment) -> float:
    expiring: list[ZoneContent | StoredPage | QueuedAlert] = [*board.zones.values(), *board.pages.values()]
    expiring += [queued for queued in board.alerts if _can_expire(queued)]
    timed: list[Turn | QueuedAlert] = [*board.turns.values(), *board.alerts]
    windows = {stored.page.window for stored in board.pages.values()} | {
        quiet_hours.window if quiet_hours else ALWAYS
    }
    unix = now.unix
    return min(
        [
            math.inf,
            *(item.expires - unix for item in expiring),
            *(item.ends - now.steady for item in timed if item.ends is not None),
            *(window.seconds_to_recheck(now.local) for window in windows if window != ALWAYS),
        ]
    )

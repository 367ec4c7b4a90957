"""How a command changes wanted state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..basics.errors import InvalidError, QueueFullError, TooLargeError
from ..basics.values import suggestion
from ..commands.content import NOTHING
from ..commands.model import Alert, Command, Page
from . import schedule
from .board import (
    ALERT_PATIENCE,
    MOST_ALERTS,
    MOST_PAGES,
    Board,
    Event,
    Moment,
    QueuedAlert,
    StoredPage,
    Turn,
    ZoneContent,
    alert_event,
)

Key = tuple[str, str]
"""A part of wanted state, as its kind and name. A newer command for the same key supersedes an older."""
POWER, BRIGHTNESS, VOLUME = ("power", ""), ("brightness", ""), ("volume", "")


@dataclass
class Change:
    board: Board
    keys: list[Key] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def apply(board: Board, command: Command, zones: Sequence[str], now: Moment, *, lit: bool) -> Change:
    """Raises a `SignError` if any part cannot be done. `lit` is what TOGGLE starts from."""
    change = Change(board)
    for part in (command, command.page, command.alert):
        check_zone(part.zone if part else None, zones)
    addressed = [command.zone] if command.zone else list(zones)

    _settings(change, command, lit)
    if command.clear or command.release:
        _empty(change, addressed, now, release=command.release)
    if command.content:
        zone = command.zone or zones[0]
        own = ZoneContent(command.content.anchored(now.local), _expiry(command.lifetime, now))
        change.board = replace(change.board, zones=change.board.zones | {zone: own})
        change.keys.append(("zone", zone))
    if command.page:
        _page(change, command.page, zones[0], now)
    if command.pin is not None:
        _pin(change, command.pin or None, addressed)
    if command.turn:
        _turn(change, command.turn, addressed, now)
    if command.dismiss:
        _dismiss(change, command.dismiss)
    if command.alert:
        _alert(change, command.alert, now)
    return change


def check_zone(zone: str | None, zones: Sequence[str]) -> None:
    if zone and zone not in zones:
        raise InvalidError(f"zone: there is no zone {zone!r}: {suggestion(zone, zones)}", "zone")


def _expiry(lifetime: float | None, now: Moment) -> float:
    return math.inf if lifetime is None else now.unix + lifetime


def _settings(change: Change, command: Command, lit: bool) -> None:
    if command.power is not None:
        change.board = replace(change.board, power=not lit if command.power == "toggle" else command.power)
        change.keys.append(POWER)
    if command.brightness is not None:
        change.board = replace(change.board, brightness=command.brightness)
        change.keys.append(BRIGHTNESS)
    if command.volume is not None:
        change.board = replace(change.board, volume=command.volume)
        change.keys.append(VOLUME)


def _empty(change: Change, zones: Sequence[str], now: Moment, *, release: bool) -> None:
    pages = [name for name, stored in change.board.pages.items() if stored.zone in zones]
    board = schedule.without_pages(change.board, pages, now)
    kept = {zone: own for zone, own in board.zones.items() if zone not in zones}
    change.board = replace(
        board, zones=kept if release else kept | dict.fromkeys(zones, ZoneContent(NOTHING))
    )
    change.keys += [("zone", zone) for zone in zones]


def _page(change: Change, page: Page, default_zone: str, now: Moment) -> None:
    board = change.board
    before = board.pages.get(page.name)
    zone = page.zone or (before.zone if before else default_zone)
    if before and (page.content is None or before.zone != zone):
        board = schedule.without_pages(board, [page.name], now)
    if page.content:
        if not before and len(board.pages) >= MOST_PAGES:
            raise TooLargeError(f"page: a sign holds at most {MOST_PAGES} pages", "page")
        stored = StoredPage(page, zone, page.content.anchored(now.local), _expiry(page.lifetime, now))
        board = replace(board, pages=board.pages | {page.name: stored})
    change.board = board
    change.keys.append(("page", page.name))


def _pin(change: Change, name: str | None, zones: Sequence[str]) -> None:
    board = change.board
    if name is None:
        change.board = replace(
            board, pins={zone: page for zone, page in board.pins.items() if zone not in zones}
        )
        change.keys += [("turn", zone) for zone in zones if zone in board.pins]
        return
    if name not in board.pages:
        raise InvalidError(f"pin: there is no page {name!r}: {suggestion(name, board.pages)}", "pin")
    zone = board.pages[name].zone
    change.board = replace(board, pins=board.pins | {zone: name})
    change.keys.append(("turn", zone))


def _turn(change: Change, step: int, zones: Sequence[str], now: Moment) -> None:
    turned = False
    for zone in zones:
        board = change.board
        current = schedule.current_page(board, zone, now)
        if current and (following := schedule.neighbour(board, zone, current.page.name, step, now)):
            name = following.page.name
            pins = board.pins | {zone: name} if zone in board.pins else board.pins
            change.board = replace(board, turns=board.turns | {zone: Turn(name)}, pins=pins)
            change.keys.append(("turn", zone))
            turned = True
    if not turned:
        change.warnings.append("there is no page to turn to")


def _dismiss(change: Change, which: str) -> None:
    alerts = change.board.alerts
    if which == "current":
        # Failing one that is on the sign, the one that would be next.
        gone = sorted(alerts, key=lambda queued: (queued.ends is None, -queued.alert.priority))[:1]
    else:
        gone = [queued for queued in alerts if which in ("all", queued.name)]
    if not gone and which not in ("all", "current"):
        change.warnings.append(f"there is no alert {which!r} to dismiss")
    change.board = replace(change.board, alerts=tuple(queued for queued in alerts if queued not in gone))
    change.events += [alert_event("alert_ended", queued, reason="dismissed") for queued in gone]
    change.keys += [("alert", queued.name) for queued in gone]


def _alert(change: Change, alert: Alert, now: Moment) -> None:
    board = change.board
    name = alert.name
    taken = {queued.name: queued for queued in board.alerts}
    while name is None or (alert.name is None and name in taken):
        board = replace(board, alerts_named=board.alerts_named + 1)
        name = f"alert-{board.alerts_named}"
    lifetime = alert.lifetime or (None if alert.hold else ALERT_PATIENCE)
    queued = QueuedAlert(
        name, replace(alert, content=alert.content.anchored(now.local)), _expiry(lifetime, now)
    )
    if name in taken:
        change.events.append(alert_event("alert_ended", taken[name], reason="replaced"))
    elif len(taken) >= MOST_ALERTS:
        raise QueueFullError(f"alert: {MOST_ALERTS} alerts are waiting already: dismiss some", "alert")
    change.board = replace(board, alerts=tuple((taken | {name: queued}).values()))
    change.keys.append(("alert", name))

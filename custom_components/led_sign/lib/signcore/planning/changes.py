"""How a command changes wanted state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..basics.errors import InvalidError, QueueFullError, TooLargeError
from ..basics.values import suggestion
from ..commands.content import NOTHING
from ..commands.model import Alert, Command, Page
from . import pages
from .events import Event, alert_event
from .wanted_state import (
    ALERT_PATIENCE,
    BRIGHTNESS,
    MOST_ALERTS,
    MOST_PAGES,
    POWER,
    VOLUME,
    Key,
    Moment,
    QueuedAlert,
    StoredPage,
    Turn,
    WantedState,
    ZoneContent,
)


@dataclass
class Change:
    """New wanted state, the parts of it that differ, and what to tell listeners and the sender."""

    wanted: WantedState
    keys: list[Key] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def end_alert(self, queued: QueuedAlert, reason: str) -> None:
        others = tuple(other for other in self.wanted.alerts if other.name != queued.name)
        self.wanted = self.wanted._replace(alerts=others)
        self.events.append(alert_event("alert_ended", queued, reason=reason))


def apply(wanted: WantedState, command: Command, zones: Sequence[str], now: Moment, *, lit: bool) -> Change:
    """Raises a `SignError` if any part cannot be done. `lit` is what TOGGLE starts from."""
    change = Change(wanted)
    for part in (command, command.page, command.alert):
        check_zone(part.zone if part else None, zones)
    addressed = [command.zone] if command.zone else list(zones)

    _settings(change, command, now, lit)
    if command.clear or command.release:
        _empty(change, addressed, now, release=command.release)
    if command.content:
        zone = command.zone or zones[0]
        own = ZoneContent(command.content.anchored(now.local), _expiry(command.lifetime, now))
        change.wanted = change.wanted._replace(zones={**change.wanted.zones, zone: own})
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


def _settings(change: Change, command: Command, now: Moment, lit: bool) -> None:
    if command.power is not None:
        power = not lit if command.power == "toggle" else command.power
        change.wanted = change.wanted._replace(power=power, power_given=now.unix)
        change.keys.append(POWER)
    if command.brightness is not None:
        change.wanted = change.wanted._replace(brightness=command.brightness)
        change.keys.append(BRIGHTNESS)
    if command.volume is not None:
        change.wanted = change.wanted._replace(volume=command.volume)
        change.keys.append(VOLUME)


def _empty(change: Change, zones: Sequence[str], now: Moment, *, release: bool) -> None:
    names = [name for name, stored in change.wanted.pages.items() if stored.zone in zones]
    wanted = pages.without_pages(change.wanted, names, now)
    kept = {zone: own for zone, own in wanted.zones.items() if zone not in zones}
    change.wanted = wanted._replace(
        zones=kept if release else kept | dict.fromkeys(zones, ZoneContent(NOTHING))
    )
    change.keys += [("zone", zone) for zone in zones] + [("page", name) for name in names]


def _page(change: Change, page: Page, default_zone: str, now: Moment) -> None:
    wanted = change.wanted
    before = wanted.pages.get(page.name)
    zone = page.zone or (before.zone if before else default_zone)
    if before and (page.content is None or before.zone != zone):
        wanted = pages.without_pages(wanted, [page.name], now)
    if page.content:
        if not before and len(wanted.pages) >= MOST_PAGES:
            raise TooLargeError(f"page: a sign holds at most {MOST_PAGES} pages", "page")
        stored = StoredPage(page, zone, page.content.anchored(now.local), _expiry(page.lifetime, now))
        wanted = wanted._replace(pages={**wanted.pages, page.name: stored})
    change.wanted = wanted
    change.keys.append(("page", page.name))


def _pin(change: Change, name: str | None, zones: Sequence[str]) -> None:
    wanted = change.wanted
    if name is None:
        change.wanted = wanted._replace(
            pins={zone: page for zone, page in wanted.pins.items() if zone not in zones}
        )
        change.keys += [("turn", zone) for zone in zones if zone in wanted.pins]
        return
    if name not in wanted.pages:
        raise InvalidError(f"pin: there is no page {name!r}: {suggestion(name, wanted.pages)}", "pin")
    zone = wanted.pages[name].zone
    change.wanted = wanted._replace(pins={**wanted.pins, zone: name})
    change.keys.append(("turn", zone))


def _turn(change: Change, step: int, zones: Sequence[str], now: Moment) -> None:
    turned = False
    for zone in zones:
        wanted = change.wanted
        current = pages.current_turn(wanted, zone, now)
        if current and (following := pages.neighbour(wanted, zone, current.page, step, now)):
            name = following.page.name
            pins = {**wanted.pins, zone: name} if zone in wanted.pins else wanted.pins
            change.wanted = wanted._replace(turns={**wanted.turns, zone: Turn(name)}, pins=pins)
            change.keys.append(("turn", zone))
            turned = True
    if not turned:
        change.warnings.append("there is no page to turn to")


def _dismiss(change: Change, which: str) -> None:
    alerts = change.wanted.alerts
    if which == "current":
        # Failing one that is on the sign, the one that would be next.
        gone = sorted(alerts, key=lambda queued: (queued.ends is None, -queued.alert.priority))[:1]
    else:
        gone = [queued for queued in alerts if which in ("all", queued.name)]
    if not gone and which not in ("all", "current"):
        change.warnings.append(f"there is no alert {which!r} to dismiss")
    for queued in gone:
        change.end_alert(queued, "dismissed")
    change.keys += [("alert", queued.name) for queued in gone]


def _alert(change: Change, alert: Alert, now: Moment) -> None:
    wanted = change.wanted
    name = alert.name
    taken = {queued.name: queued for queued in wanted.alerts}
    while name is None or (alert.name is None and name in taken):
        wanted = wanted._replace(alerts_named=wanted.alerts_named + 1)
        name = f"alert-{wanted.alerts_named}"
    lifetime = alert.lifetime or (None if alert.hold else ALERT_PATIENCE)
    anchored = replace(alert, content=alert.content.anchored(now.local))
    queued = QueuedAlert(name, anchored, _expiry(lifetime, now), accepted=now.steady)
    if name in taken:
        change.events.append(alert_event("alert_ended", taken[name], reason="replaced"))
    elif len(taken) >= MOST_ALERTS:
        raise QueueFullError(f"alert: {MOST_ALERTS} alerts are waiting already: dismiss some", "alert")
    change.wanted = wanted._replace(alerts=tuple((taken | {name: queued}).values()))
    change.keys.append(("alert", name))

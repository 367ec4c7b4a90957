"""What a sign should show now, and how brightly."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ..card.settings import QuietHours
from ..commands.content import NOTHING, Content
from ..commands.model import Priority
from .habits import CLOCK_DRIFT, Habits
from .pages import current_turn
from .wanted_state import Moment, QueuedAlert, WantedState

WHOLE_SCREEN = ""
"""Stands in for a zone's name when an alert covers them all."""


class Source(Enum):
    """Why power or brightness should have its value. Each one wins over those after it."""

    OVERRIDE = auto()
    """Quiet hours, or an alert that wakes the sign."""
    WISH = auto()
    SCHEDULE = auto()
    USUAL = auto()


@dataclass(frozen=True)
class Layer:
    """The content of one zone, and the page or alert that it comes from."""

    content: Content
    page: str | None = None
    alert: QueuedAlert | None = None

    def same_as(self, other: "Layer") -> bool:
        """Whatever its alert's clock says."""
        same_alert = (self.alert and self.alert.name) == (other.alert and other.alert.name)
        return same_alert and self.page == other.page and self.content == other.content


class Plan(NamedTuple):
    """How the sign should be at one moment. None leaves the card as it is."""

    power: bool | None
    power_source: Source
    brightness: int | None
    brightness_source: Source
    layers: dict[str, Layer]
    quiet: bool


def plan(
    wanted: WantedState, habits: Habits, zones: Sequence[str], quiet_hours: QuietHours | None, now: Moment
) -> Plan:
    quiet = quiet_hours if quiet_hours and quiet_hours.window.contains(now.local) else None
    power, power_source = _base_power(wanted, habits, now)
    brightness, brightness_source = _base_brightness(wanted, habits, now)

    alerts = _current_alerts(wanted, dark=power is False, only_critical=bool(quiet and quiet.dark))
    layers = {zone: Layer(queued.alert.content, alert=queued) for zone, queued in alerts.items()}
    for zone in () if WHOLE_SCREEN in layers else zones:
        if zone not in layers and (layer := _zone_layer(wanted, zone, now)):
            layers[zone] = layer

    if quiet and not any(queued.alert.priority is Priority.CRITICAL for queued in alerts.values()):
        if quiet.dark and power is not False:
            power, power_source = False, Source.OVERRIDE
        if quiet.brightness is not None and (brightness is None or brightness > quiet.brightness):
            brightness, brightness_source = quiet.brightness, Source.OVERRIDE
    if power is not True and any(queued.alert.wake for queued in alerts.values()):
        power, power_source = True, Source.OVERRIDE
    return Plan(power, power_source, brightness, brightness_source, layers, quiet is not None)


def _base_power(wanted: WantedState, habits: Habits, now: Moment) -> tuple[bool | None, Source]:
    if wanted.power is not None:
        return wanted.power, Source.WISH
    if (scheduled := habits.scheduled_power(now)) is None:
        return habits.usual_power, Source.USUAL
    # A card whose clock is ahead of ours has switched already, and is not switched back for a moment.
    if habits.usual_power == habits.scheduled_power(now, CLOCK_DRIFT):
        return habits.usual_power, Source.SCHEDULE
    return scheduled, Source.SCHEDULE


def _base_brightness(wanted: WantedState, habits: Habits, now: Moment) -> tuple[int | None, Source]:
    if wanted.brightness is not None:
        return wanted.brightness, Source.WISH
    if not habits.brightness_table:
        return habits.usual_brightness, Source.USUAL
    return habits.scheduled_brightness(now), Source.SCHEDULE


def _current_alerts(wanted: WantedState, *, dark: bool, only_critical: bool) -> dict[str, QueuedAlert]:
    current: dict[str, QueuedAlert] = {}
    for queued in sorted(wanted.alerts, key=lambda queued: -queued.alert.priority):
        alert = queued.alert
        if (dark and not alert.wake) or (only_critical and alert.priority < Priority.CRITICAL):
            continue
        if alert.zone is None:
            # Those behind it wait too, or it could wait for ever.
            return current or {WHOLE_SCREEN: queued}
        current.setdefault(alert.zone, queued)
    return current


def _zone_layer(wanted: WantedState, zone: str, now: Moment) -> Layer | None:
    """What the zone shows when no alert covers it."""
    if wanted.pages and (turn := current_turn(wanted, zone, now)):
        return Layer(wanted.pages[turn.page].content, turn.page)
    if zone in wanted.zones:
        return Layer(wanted.zones[zone].content)
    return Layer(NOTHING) if wanted.ordered_pages(zone) else None

"""Decides what became of a part of a command."""

from typing import NamedTuple

from ..commands.result import Status
from ..planning.plan import WHOLE_SCREEN, Plan
from ..planning.wanted_state import Key, WantedState
from .parts import Parts
from .presence import Presence
from .results import Verdict

_ASLEEP = {
    Presence.STANDBY: "the card is in standby",
    Presence.PERHAPS_STANDBY: "the card does not answer, and is probably in standby",
}
_COVERED = "an alert covers the zone"


class Judge(NamedTuple):
    """Compares the card with wanted state and the plan, as those were when the claims were taken in hand."""

    parts: Parts
    wanted: WantedState
    plan: Plan

    def verdict(self, key: Key) -> Verdict:
        kind, name = key
        if kind in ("zone", "turn"):
            layer = self.plan.layers.get(WHOLE_SCREEN) or self.plan.layers.get(name)
            if layer and layer.alert:
                return _COVERED
            if layer and layer.page and kind == "zone":
                return "a page is showing in the zone"
            return self._zone(name)
        if kind == "page":
            return self._page(name)
        return self._alert(name) if kind == "alert" else self._setting(kind)

    @property
    def _asleep(self) -> str | None:
        return _ASLEEP.get(self.parts.contact.presence)

    def _setting(self, name: str) -> Verdict:
        parts, wish = self.parts, getattr(self.wanted, name)
        if wish is None:
            return Status.SUPERSEDED
        if error := parts.controls.refusal(name, wish):
            return error
        if getattr(self.plan, name, wish) != wish:
            return "it is quiet hours" if self.plan.quiet and wish else "an alert keeps the sign awake"
        unsent = (name == "power" and parts.controls.power_on_due(self.plan)) or (
            name == "brightness" and parts.controls.brightness_due(self.plan)
        )
        if getattr(parts.record, name) == wish and not unsent:
            return Status.OK
        if name == "power" and not wish and parts.pulse_keeps_awake:
            return "a relay is in a pulse, which a card in standby could not end"
        return self._asleep

    def _zone(self, zone: str) -> Verdict:
        display = self.parts.display
        if self.parts.contact.outdated:
            return self._asleep
        if zone in display.passes.held:
            return "it goes in when the moving text has been through"
        return Status.OK if display.shows(zone) else display.error_in(zone) or self._asleep

    def _page(self, name: str) -> Verdict:
        if name not in self.wanted.pages:
            return self._gone(
                any(item.layer.page == name for item in self.parts.display.acknowledged.values())
            )
        zone = self.wanted.pages[name].zone
        layer = self.plan.layers.get(WHOLE_SCREEN) or self.plan.layers[zone]
        if layer.page == name:
            return self._zone(zone)
        return _COVERED if layer.alert else "the page is not due yet"

    def _alert(self, name: str) -> Verdict:
        if all(queued.name != name for queued in self.wanted.alerts):
            alerts = [item.layer.alert for item in self.parts.display.acknowledged.values()]
            return self._gone(any(alert and alert.name == name for alert in alerts))
        zones = [zone for zone, layer in self.plan.layers.items() if layer.alert and layer.alert.name == name]
        if self.plan.power is False or (self.plan.power is None and self.parts.record.power is False):
            return (
                "it is quiet hours" if self.plan.quiet else "the sign is off, and the alert does not wake it"
            )
        if not zones:
            return "the alert waits its turn"
        if self.parts.record.power is False or self.parts.controls.power_on_due(self.plan):
            return self.parts.controls.refusal("power", True)
        return self._zone(zones[0])

    def _gone(self, still_shown: bool) -> Verdict:
        display = self.parts.display
        pending = still_shown and (display.behind or display.preparing)
        return None if pending and not self._asleep else Status.OK

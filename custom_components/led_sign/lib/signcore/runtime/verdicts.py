"""Decides what became of a part of a command, after a pass over the card."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..basics.errors import SignError
from ..commands.result import Status
from ..planning.board import Board
from ..planning.changes import Key
from ..planning.schedule import WHOLE_SCREEN, Plan
from .context import Context
from .display import Display
from .ledger import Ticket

_STANDBY = "the card is in standby"
_COVERED = "an alert covers the zone"

Verdict = Status | SignError | str | None
"""A string is the reason for deferring. None means that it is too early to say."""


@dataclass(frozen=True)
class Judge:
    context: Context
    display: Display
    board: Board
    plan: Plan
    refusals: Mapping[str, SignError]

    def settle(self, tickets: dict[Key, Ticket]) -> None:
        """Settled tickets are taken out."""
        for key in list(tickets):
            match self._verdict(*key):
                case Status() as status:
                    tickets.pop(key).settle(status)
                case SignError() as error:
                    tickets.pop(key).fail(error)
                case str(reason):
                    tickets.pop(key).defer(reason)

    def _verdict(self, kind: str, name: str) -> Verdict:
        layers = self.plan.layers
        if kind in ("zone", "turn"):
            layer = layers.get(WHOLE_SCREEN) or layers.get(name)
            if layer and layer.alert:
                return _COVERED
            return (
                "a page is showing in the zone"
                if layer and layer.page and kind == "zone"
                else self._zone(name)
            )
        if kind == "page":
            return self._page(name)
        return self._alert(name) if kind == "alert" else self._setting(kind)

    def _setting(self, name: str) -> Verdict:
        wanted = getattr(self.board, name)
        if name in self.refusals:
            return self.refusals[name]
        if getattr(self.plan, name, wanted) != wanted:
            return "it is quiet hours" if self.plan.quiet else "an alert keeps the sign awake"
        if getattr(self.context.card, name) == wanted:
            return Status.OK
        return _STANDBY if self.context.asleep else None

    def _zone(self, zone: str) -> Verdict:
        if self.display.shows(zone):
            return Status.OK
        return self.display.error_in(zone) or (_STANDBY if self.context.asleep else None)

    def _page(self, name: str) -> Verdict:
        if name not in self.board.pages:
            return self._gone(any(item.layer.page == name for item in self.display.acknowledged.values()))
        zone = self.board.pages[name].zone
        layer = self.plan.layers.get(WHOLE_SCREEN) or self.plan.layers[zone]
        return (
            self._zone(zone) if layer.page == name else _COVERED if layer.alert else "the page is not due yet"
        )

    def _alert(self, name: str) -> Verdict:
        if all(queued.name != name for queued in self.board.alerts):
            alerts = [item.layer.alert for item in self.display.acknowledged.values()]
            return self._gone(any(alert and alert.name == name for alert in alerts))
        if self.context.card.power is False:
            return (
                "it is quiet hours" if self.plan.quiet else "the sign is off, and the alert does not wake it"
            )
        for zone, layer in self.plan.layers.items():
            if layer.alert and layer.alert.name == name:
                return self._zone(zone)
        return "the alert waits its turn"

    def _gone(self, still_shown: bool) -> Verdict:
        return None if still_shown and self.display.behind and not self.context.asleep else Status.OK

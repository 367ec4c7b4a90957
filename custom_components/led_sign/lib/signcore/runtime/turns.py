"""Runs the clocks of pages and alerts by what can really be seen, and announces alerts."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ..basics.errors import SignError
from ..commands.model import Priority
from ..composing.composer import Composed
from ..planning import schedule
from ..planning.board import QueuedAlert, alert_event
from .context import Context
from .display import Display, Staged
from .ledger import Ticket
from .oneshots import OneShots


class Turns:
    def __init__(
        self, context: Context, display: Display, one_shots: OneShots, replan: Callable[[], None]
    ) -> None:
        self._context = context
        self._display = display
        self._one_shots = one_shots
        self._replan = replan

    def expire(self) -> None:
        self._context.board, events = schedule.expire(self._context.board, self._context.now())
        for event in events:
            self._context.emit(event)

    @property
    def alert_unstaged(self) -> bool:
        return self._missing_from(self._display.staged, Priority.INFO)

    @property
    def critical_alert_unseen(self) -> bool:
        return self._missing_from(self._display.acknowledged, Priority.CRITICAL)

    def _missing_from(self, present: Mapping[str, Staged], lowest: Priority) -> bool:
        layers = self._context.plan().layers if self._context.board.alerts else {}
        return any(
            not (zone in present and layer.same_as(present[zone].layer))
            for zone, layer in layers.items()
            if layer.alert and layer.alert.alert.priority >= lowest
        )

    def confirm(self, *, online: bool) -> list[QueuedAlert]:
        """Gives the alerts that are seen for the first time."""
        context, display = self._context, self._display
        if not (context.board.pages or context.board.alerts):
            return []
        now = context.now()
        plan = context.plan(now)
        visible = {}
        for zone, layer in plan.layers.items() if online and context.card.power is not False else ():
            seen, staged = display.acknowledged.get(zone), display.staged.get(zone)
            if seen and seen.layer.same_as(layer) and isinstance(seen.outcome, Composed):
                visible[zone] = seen.outcome.pass_seconds
            elif staged and staged.layer.same_as(layer) and display.error_in(zone):
                # What cannot be shown must not hold up the others.
                if layer.alert:
                    self._drop(layer.alert)
                else:
                    visible[zone] = 0
        context.board, first_seen = schedule.confirm(context.board, plan, visible, now)
        return first_seen

    def _drop(self, failed: QueuedAlert) -> None:
        board = self._context.board
        self._context.board = replace(
            board, alerts=tuple(each for each in board.alerts if each is not failed)
        )
        self._context.emit(alert_event("alert_ended", failed, reason="refused"))
        self._replan()

    async def announce(self, queued: QueuedAlert, ticket: Ticket | None) -> None:
        self._context.emit(alert_event("alert_shown", queued))
        alert = queued.alert
        if alert.say and self._context.driver.capabilities.speech is not False:
            try:
                await self._one_shots.say(alert.say, critical=alert.priority is Priority.CRITICAL)
            except SignError as error:
                self._context.log.info("Alert %s: %s", queued.name, error)
                if ticket:
                    ticket.warnings.append(f"say: {error}")

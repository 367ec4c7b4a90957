"""Runs the clocks of pages and alerts by what can really be seen, and announces alerts."""

from ..commands.model import Priority
from ..composing.composed import Composed
from ..planning.events import alert_event
from ..planning.plan import Layer
from ..planning.wanted_state import QueuedAlert
from .context import Context
from .display import Display
from .one_shots import OneShots
from .results import PendingResults
from .wanted import Wanted


class PageRotation:
    """Gives each page and alert its time on the sign, counted only while the card shows it."""

    def __init__(
        self, context: Context, wanted: Wanted, display: Display, one_shots: OneShots, results: PendingResults
    ) -> None:
        self._context = context
        self._wanted = wanted
        self._display = display
        self._one_shots = one_shots
        self._results = results

    def follow(self, *, lit: bool) -> None:
        wanted, display = self._wanted, self._display
        if not (wanted.state.pages or wanted.state.alerts):
            return
        now = wanted.now()
        pages: dict[str, float] = {}
        alerts: dict[str, float] = {}
        for item in display.acknowledged.values() if lit else ():
            seconds = item.outcome.pass_seconds if isinstance(item.outcome, Composed) else 0
            if item.layer.page:
                pages[item.layer.page] = seconds
            elif queued := self._still_queued(item.layer):
                alerts[queued.name] = seconds
        # What cannot be shown must not hold up the others.
        for zone, item in display.staged.items():
            if not display.error_in(zone):
                continue
            if item.layer.page and lit:
                pages.setdefault(item.layer.page, 0)
            elif queued := self._still_queued(item.layer):
                wanted.drop_refused_alert(queued)

        first_seen = [each for each in wanted.state.alerts if each.name in alerts and not each.announced]
        wanted.run_clocks(pages, alerts, now)
        for queued in first_seen:
            self._announce(queued)

    def _still_queued(self, layer: Layer) -> QueuedAlert | None:
        """The layer's alert, unless a later command has replaced it."""
        if not (shown := layer.alert):
            return None
        same = (shown.name, shown.accepted, layer.content)
        queue = self._wanted.state.alerts
        return next((each for each in queue if (each.name, each.accepted, each.alert.content) == same), None)

    def _announce(self, queued: QueuedAlert) -> None:
        self._context.emit(alert_event("alert_shown", queued))
        alert = queued.alert
        if alert.say and self._context.driver.capabilities.speech is not False:
            ticket = self._results.ticket_in_hand(("alert", queued.name))
            self._one_shots.announce(alert.say, ticket, critical=alert.priority is Priority.CRITICAL)

"""The one writer of wanted state."""

from collections.abc import Mapping

from ..commands.model import Command
from ..planning import changes, countdowns, timing
from ..planning.changes import Change
from ..planning.events import Event
from ..planning.habits import Habits
from ..planning.plan import Plan, plan
from ..planning.wanted_state import BRIGHTNESS, POWER, Key, Moment, QueuedAlert, WantedState
from .card_record import CardRecord
from .context import Context

_SMALLEST_JUMP = 1


class Wanted:
    """Holds a sign's `WantedState`. No method waits, so no change can be made to an outdated copy."""

    def __init__(self, context: Context, state: WantedState, record: CardRecord) -> None:
        self.state = state._replace(power_given=min(state.power_given, context.wall_clock()))
        self.given_by = {POWER: 0, BRIGHTNESS: 0}
        """The serial number of the command behind each of these wishes."""
        self._context = context
        self._record = record
        self._zones = context.settings.zone_names
        self._last_seen: Moment | None = None
        self._running: list[tuple[float, Event]] = []
        """The countdowns that have yet to end."""
        self._list_countdowns(context.wall_clock())

    @property
    def habits(self) -> Habits:
        return self._record.habits(self._context.driver.facts)

    def now(self) -> Moment:
        """The time, after keeping lifetimes and timers to their length if the wall clock has jumped."""
        now = self._context.now()
        last, self._last_seen = self._last_seen or now, now
        expected = last.unix + now.steady - last.steady
        if abs(now.unix - expected) > _SMALLEST_JUMP:
            self.state = timing.shifted(self.state, now.unix - expected, from_unset_clock=not last.plausible)
            self._list_countdowns(now.unix)
        return now

    def plan(self, now: Moment | None = None, state: WantedState | None = None) -> Plan:
        now = now or self.now()
        return plan(state or self.state, self.habits, self._zones, self._context.settings.quiet_hours, now)

    def next_change(self, now: Moment) -> float:
        planned = timing.next_change(self.state, self.habits, self._context.settings.quiet_hours, now)
        return min([planned, *[end - now.unix + now.steady for end, _ in self._running]])

    def change_for(self, command: Command, now: Moment) -> Change:
        """What a command would do. Raises a `SignError` if it cannot be done."""
        lit = self._record.power is True if self.state.power is None else self.state.power
        if zone := self._context.settings.defaults.get("timezone"):
            command = command.with_contents(lambda content: content.in_timezone(zone))
        return changes.apply(self.state, command, self._zones, now, lit=lit)

    def commit(self, change: Change, serial: int) -> None:
        """The change must have been worked out from the present state."""
        for key in self.given_by.keys() & change.keys:
            self.given_by[key] = serial
        self._end_countdowns(now := self._context.wall_clock())
        self._take(change)
        self._list_countdowns(now)

    def tick(self, now: Moment) -> list[Key]:
        """Gives the keys whose lifetime has run out."""
        self._end_countdowns(now.unix)
        change = timing.advance(self.state, self.habits, now)
        self._take(change)
        if self._running:
            self._list_countdowns(now.unix)
        return change.keys

    def _list_countdowns(self, now: float) -> None:
        self._running = [(end, event) for end, event in countdowns.endings(self.state) if end > now]

    def _end_countdowns(self, now: float) -> None:
        for ending in [ending for ending in self._running if ending[0] <= now]:
            self._running.remove(ending)
            self._context.emit(ending[1])

    def run_clocks(self, pages: Mapping[str, float], alerts: Mapping[str, float], now: Moment) -> None:
        self.state = timing.run_clocks(self.state, pages, alerts, now)

    def drop_refused_alert(self, queued: QueuedAlert) -> None:
        change = Change(self.state)
        change.end_alert(queued, "refused")
        self._take(change)

    def drop_speech(self, accepted_before: float) -> None:
        self.state = timing.without_late_speech(self.state, accepted_before)

    def drop_power_wish(self, up_to_serial: int) -> None:
        if self.given_by[POWER] <= up_to_serial:
            self.state = self.state._replace(power=None)

    def replace_brightness_wish(self, brightness: int | None, up_to_serial: int) -> None:
        if self.given_by[BRIGHTNESS] <= up_to_serial:
            self.state = self.state._replace(brightness=brightness)

    def choose_program(self, slot: int | None) -> None:
        self.state = self.state._replace(program=slot)

    def _take(self, change: Change) -> None:
        self.state = change.wanted
        for event in change.events:
            self._context.emit(event)

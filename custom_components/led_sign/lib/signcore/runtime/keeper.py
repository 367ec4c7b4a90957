"""The one task that talks to a sign's card."""

import asyncio
import math
from collections.abc import Awaitable
from contextlib import suppress
from dataclasses import replace

from ..commands.model import Priority
from ..composing.composer import Composed
from ..driver import scale
from ..errors import CardRefusedError, GaveWayError, OfflineError, SignError, UnreachableError
from ..planning import schedule
from ..planning.board import QueuedAlert, alert_event
from ..planning.changes import POWER, Key
from ..planning.schedule import Plan
from .clock import CardClock
from .context import Context, steady
from .display import Display
from .fallback import FallbackKeeper
from .ledger import Ledger, Ticket
from .oneshots import OneShots
from .relays import Relays
from .stored import Stored
from .verdicts import Judge
from .watch import Watch

_LONGEST_SLEEP = 30
_TIME_TO_END_PULSES = 5
_TIME_FOR_EARLY_COMMANDS = 0.5


class Keeper:
    def __init__(self, context: Context, caught_up: asyncio.Event) -> None:
        self._caught_up = caught_up
        self._context = context
        self._driver = context.driver
        self._card = context.card
        self.display = Display(context)
        self.watch = Watch(context, self.display)
        self._ledger = Ledger()
        self._relays = Relays(context)
        self._clock = CardClock(context, self.watch)
        self.one_shots = OneShots(context, self.watch, self._relays, self._clock)
        self.stored = Stored(context, self.watch, self.display, self._interrupted)
        self._fallback = FallbackKeeper(context, self.watch, self.display, self.stored)
        self.tried = asyncio.Event()
        """Set once the first attempt to reach the card is over."""
        self._wake_up = asyncio.Event()
        self._refused: dict[str, tuple[object, SignError]] = {}
        self._power_on_owed = False
        self._power_on_untried = False
        self._readers: list[asyncio.Future[None]] = []

    def track(self, keys: list[Key], ticket: Ticket) -> None:
        """Have the card follow a change that was just made to wanted state."""
        for key in keys:
            self._ledger.claim(key, ticket)
            self._refused.pop(key[0], None)
        self.display.insist()
        if POWER in keys and self._driver.capabilities.sleeps:
            # Standby looks the same as absence, so power-on goes out whatever we believe.
            self._power_on_owed = self._power_on_untried = self._context.plan().power is True
        if not self.watch.online:
            self._give_up()
        elif self._urgent():
            self._driver.channel.set_urgent(True)
        self._wake_up.set()

    def _urgent(self) -> bool:
        """Whether a relay or a critical alert is ready to go out."""
        if not self.watch.online:
            return False
        if not self._context.asleep and (self.one_shots.urgent or self._relays.due <= steady()):
            return True
        return steady() >= self.display.ready_at and self._critical_alert_unseen()

    def _critical_alert_unseen(self) -> bool:
        layers = self._context.plan().layers if self._context.board.alerts else {}
        for zone, layer in layers.items():
            if layer.alert and layer.alert.alert.priority is Priority.CRITICAL:
                seen = self.display.acknowledged.get(zone)
                if not (seen and seen.layer.same_as(layer)):
                    return True
        return False

    def link_lost(self) -> None:
        self.watch.poll_soon()
        self._wake_up.set()

    async def read_now(self) -> None:
        self._readers.append(reader := asyncio.get_running_loop().create_future())
        self._wake_up.set()
        await reader

    async def run(self) -> None:
        while True:
            self._wake_up.clear()
            readers, self._readers = self._readers, []
            if readers:
                self.watch.due = -math.inf
            self._driver.channel.set_urgent(self._urgent())
            try:
                await self._step()
            except GaveWayError:
                self.watch.due = steady()
            except UnreachableError as error:
                if self._power_on_owed or not self.watch.dozes(error):
                    self.watch.lost(error)
                else:
                    self._wake_up.set()
            except Exception as error:
                self._context.log.exception("Unexpected error; starting over with this card")
                self.watch.lost(OfflineError(f"internal error: {error!r}"))
            finally:
                for reader in readers:
                    if not reader.done():
                        reader.set_result(None)
            if not self.watch.online:
                self._confirm()
                self._give_up()
            self._driver.channel.set_urgent(self._wake_up.is_set() and self._urgent())
            self.tried.set()
            self.watch.count(at_once=bool(readers))
            self._context.changed()
            timer = asyncio.get_running_loop().call_later(self._seconds_to_rest(), self._wake_up.set)
            try:
                await self._wake_up.wait()
            finally:
                timer.cancel()

    async def wind_down(self) -> None:
        """After `run` was cancelled: answer what is open, and leave no relay in mid-pulse."""
        self._power_on_untried = False
        self._driver.channel.set_urgent(False)
        self._give_up("stopping")
        for reader in self._readers:
            reader.cancel()
        with suppress(UnreachableError, TimeoutError):
            async with asyncio.timeout(_TIME_TO_END_PULSES):
                await self._relays.end_pulses(until=math.inf)

    def _give_up(self, reason: str | None = None) -> None:
        if not self._power_on_untried:
            reason = reason or f"the card is offline: {self.watch.problem}"
            self.one_shots.fail_all(reason)
            self.stored.fail_all(reason)
            for ticket in self._ledger.take().values():
                ticket.defer(reason)

    def _seconds_to_rest(self) -> float:
        context = self._context
        now = context.now()
        times = [
            self.watch.due,
            now.steady + schedule.seconds_to_next_change(context.board, context.settings.quiet_hours, now),
        ]
        if self.watch.online and not context.asleep:
            times += [self._relays.due, self._fallback.due]
            if self.display.behind:
                times.append(self.display.ready_at)
            if self._card.power is not False:
                times.append(now.steady + self.display.stale_at - now.unix)
        # A timer may fire a little early, and would then find nothing due.
        return min(max(min(times) - now.steady, 0) + 0.001, _LONGEST_SLEEP)

    async def _step(self) -> None:
        context, watch = self._context, self.watch
        self._expire()
        if not watch.online:
            if steady() < watch.due and not self._power_on_untried:
                return
            self._power_on_untried = False
            await self._connect(wake=context.plan().power is True and (self._power_on_owed or context.asleep))
            if not self.tried.is_set():
                await self._admit_early_commands()
        self._power_on_untried = False
        tickets = self._ledger.take()
        try:
            await self._converge(tickets)
        finally:
            self._ledger.put_back(tickets)
        # What became urgent during that pass has set the alarm for the next.
        self._driver.channel.set_urgent(more := self._wake_up.is_set() and self._urgent())
        if more:
            return
        if watch.online and not context.asleep:
            await self._clock.keep()
            await self._fallback.hold_off()
        if watch.online and self.stored and not self._interrupted():
            await self.stored.run_next()
            self._wake_up.set()
        if watch.online and steady() >= watch.due and not watch.outdated:
            await watch.poll()
            self._wake_up.set()

    async def _admit_early_commands(self) -> None:
        """Or what was remembered would flash up before the newer content that waits to replace it."""
        self.tried.set()
        with suppress(TimeoutError):
            async with asyncio.timeout(_TIME_FOR_EARLY_COMMANDS):
                await self._caught_up.wait()

    async def _connect(self, *, wake: bool) -> None:
        await self.watch.connect(wake=wake)
        self._power_on_owed &= not wake
        self._refused.clear()

    def _expire(self) -> None:
        self._context.board, events = schedule.expire(self._context.board, self._context.now())
        for event in events:
            self._context.emit(event)

    def _plan(self) -> Plan:
        """Before quiet hours or an alert override a setting that nobody gave, note what to go back to."""
        context, card = self._context, self._card
        plan = context.plan()
        if context.board.power is None and plan.power is not None:
            context.board = replace(context.board, power=card.power is not False)
        elif context.board.brightness is None and plan.brightness is not None:
            context.board = replace(
                context.board, brightness=100 if card.brightness is None else card.brightness
            )
        else:
            return plan
        return self._plan()

    async def _converge(self, tickets: dict[Key, Ticket]) -> None:
        """One pass. Power goes on first and off last."""
        context = self._context
        plan, board, one_shots = self._plan(), context.board, len(self.one_shots)
        if plan.power is True:
            await self._power_on()
        if not context.asleep:
            await self._relays.end_pulses(until=steady())
            await self._relays.restore()
            await self._adjust(plan.brightness, board.volume)
        for _ in range(one_shots):
            await self.one_shots.run_next()
            if not self.watch.online:
                return
            if not context.asleep:
                await self._relays.end_pulses(until=steady())

        if not context.asleep:
            await self._fallback.arm()
        if self.watch.outdated:
            await self.watch.refresh()
        await self.display.stage(plan.layers, context.now())
        # An alert that woke the sign is not followed by a glimpse of what lies beneath.
        content_asked = any(kind in ("zone", "page", "turn") for kind, _ in tickets)
        if plan.power is False and not content_asked:
            await self._power_off()
        if not context.asleep and self.display.behind and steady() >= self.display.ready_at:
            await self._show()
        if plan.power is False and not self.display.behind:
            await self._power_off()
        if not context.asleep and self._relays.changed_since_power_up:
            await self._mark()

        for queued in self._confirm():
            await self._announce(queued, tickets.get(("alert", queued.name)))
        context.changed()
        refusals = {name: error for name, (_, error) in self._refused.items()}
        Judge(context, self.display, board, plan, refusals).settle(tickets)

    async def _set(self, name: str, value: object, request: Awaitable[None]) -> None:
        try:
            await request
        except CardRefusedError as error:
            self._context.log.warning("Cannot set %s: %s", name, error)
            error.field = name
            self._refused[name] = value, error
        else:
            setattr(self._card, name, value)

    def _needs(self, name: str, value: object) -> bool:
        refused = name in self._refused and self._refused[name][0] == value
        return value is not None and getattr(self._card, name) != value and not refused

    async def _power_on(self) -> None:
        if self._context.asleep:
            await self._connect(wake=True)
        elif self._power_on_owed or self._needs("power", True):
            await self._set("power", True, self._driver.set_power(True))
            self._power_on_owed = False

    async def _power_off(self) -> None:
        if self._needs("power", False) and not self._card.pulsing and not self.stored:
            await self._mark()
            await self._set("power", False, self._driver.set_power(False))

    async def _mark(self) -> None:
        await self._driver.mark()
        self._card.marked = self._driver.marked

    async def _adjust(self, brightness: int | None, volume: int | None) -> None:
        if brightness is not None and self._needs("brightness", brightness):
            await self._set(
                "brightness",
                brightness,
                self._driver.set_brightness(scale(brightness, self._driver.top_brightness)),
            )
            await self.watch.brightness_was_set()
        if volume is not None and self._needs("volume", volume):
            await self._set("volume", volume, self._driver.set_volume(volume))

    async def _show(self) -> None:
        # New content would cover the traces of a restart, and these two leave none of their own.
        at_stake = self._card.power is False or self._relays.changed_since_power_up
        if at_stake and self._card.marked and not self._critical_alert_unseen() and await self.watch.poll():
            self._wake_up.set()
            return
        marked = self._card.marked
        try:
            await self.display.send(self._interrupted)
        except CardRefusedError as error:
            self._card.marked = marked and self._driver.marked
            if await self.watch.poll():
                self._wake_up.set()
            else:
                self.display.blame(error)

    def _interrupted(self) -> bool:
        """A long drawing gives way to a one-shot, the end of a pulse, or an alert that is not part of it."""
        if self.one_shots or self._relays.due <= steady():
            return True
        staged = self.display.staged
        layers = self._context.plan().layers if self._context.board.alerts else {}
        return any(
            layer.alert and not (zone in staged and layer.same_as(staged[zone].layer))
            for zone, layer in layers.items()
        )

    def _confirm(self) -> list[QueuedAlert]:
        context, now = self._context, self._context.now()
        if not (context.board.pages or context.board.alerts):
            return []
        plan = context.plan(now)
        visible = {}
        for zone, layer in plan.layers.items() if self.watch.online and self._card.power is not False else ():
            seen, staged = self.display.acknowledged.get(zone), self.display.staged.get(zone)
            if seen and seen.layer.same_as(layer) and isinstance(seen.outcome, Composed):
                visible[zone] = seen.outcome.pass_seconds
            elif staged and staged.layer.same_as(layer) and self.display.error_in(zone):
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
            board, alerts=tuple(queued for queued in board.alerts if queued is not failed)
        )
        self._context.emit(alert_event("alert_ended", failed, reason="refused"))
        self._wake_up.set()

    async def _announce(self, queued: QueuedAlert, ticket: Ticket | None) -> None:
        self._context.emit(alert_event("alert_shown", queued))
        if queued.alert.say and self._driver.capabilities.speech is not False:
            try:
                await self.one_shots.say(
                    queued.alert.say, critical=queued.alert.priority is Priority.CRITICAL
                )
            except SignError as error:
                self._context.log.info("Alert %s: %s", queued.name, error)
                if ticket:
                    ticket.warnings.append(f"say: {error}")

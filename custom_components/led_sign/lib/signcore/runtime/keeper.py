"""The one task that talks to a sign's card."""

import asyncio
import math
from contextlib import suppress

from ..basics.errors import CardRefusedError, GaveWayError, OfflineError, UnreachableError
from ..planning import schedule
from ..planning.changes import POWER, Key
from .clock import CardClock
from .context import Context, steady
from .controls import Controls
from .display import Display
from .fallback import FallbackKeeper
from .ledger import Ledger, Ticket
from .oneshots import OneShots
from .relays import Relays
from .stored import Stored
from .turns import Turns
from .verdicts import Judge
from .watch import Watch

_LONGEST_SLEEP = 30
_TIMER_SLACK = 0.001
"""A timer may fire a little early, and would then find nothing due."""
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
        self._controls = Controls(context, self.watch)
        self._turns = Turns(context, self.display, self.one_shots, self._wake_up.set)
        self._power_on_untried = False
        self._pulse_alarm: asyncio.TimerHandle | None = None
        self._readers: list[asyncio.Future[None]] = []

    def track(self, keys: list[Key], ticket: Ticket) -> None:
        """Have the card follow a change that was just made to wanted state."""
        for key in keys:
            self._ledger.claim(key, ticket)
            self._controls.insist(key[0])
        self.display.insist()
        if POWER in keys and self._driver.capabilities.sleeps:
            self._controls.power_on_owed = self._power_on_untried = self._context.plan().power is True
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
        return steady() >= self.display.ready_at and self._turns.critical_alert_unseen

    def _set_pulse_alarm(self, when: float) -> None:
        """A pulse may run out while this task is queuing for the line with something else."""

        def ring() -> None:
            if self._urgent():
                self._driver.channel.set_urgent(True)
                self._wake_up.set()

        if self._pulse_alarm:
            self._pulse_alarm.cancel()
        loop = asyncio.get_running_loop()
        self._pulse_alarm = loop.call_at(when + _TIMER_SLACK, ring) if when < math.inf else None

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
                if self._controls.power_on_owed or not self.watch.dozes(error):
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
                self._turns.confirm(online=False)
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
        self._set_pulse_alarm(math.inf)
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
        return min(max(min(times) - now.steady, 0) + _TIMER_SLACK, _LONGEST_SLEEP)

    async def _step(self) -> None:
        context, watch = self._context, self.watch
        self._turns.expire()
        if not watch.online:
            if steady() < watch.due and not self._power_on_untried:
                return
            self._power_on_untried = False
            await self._controls.connect()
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
            await watch.poll(giving_way=True)
            self._wake_up.set()

    async def _admit_early_commands(self) -> None:
        """Or what was remembered would flash up before the newer content that waits to replace it."""
        self.tried.set()
        with suppress(TimeoutError):
            async with asyncio.timeout(_TIME_FOR_EARLY_COMMANDS):
                await self._caught_up.wait()

    async def _converge(self, tickets: dict[Key, Ticket]) -> None:
        """One pass. Power goes on first and off last."""
        context = self._context
        plan, board, one_shots = self._controls.plan(), context.board, len(self.one_shots)
        if plan.power is True:
            await self._controls.power_on()
        if not context.asleep:
            await self._relays.end_pulses(until=steady())
            await self._relays.restore()
            await self._controls.adjust(plan.brightness, board.volume)
        for _ in range(one_shots):
            await self.one_shots.run_next()
            if not self.watch.online:
                return
            if not context.asleep:
                await self._relays.end_pulses(until=steady())
        self._set_pulse_alarm(self._relays.due)

        if not context.asleep:
            await self._fallback.arm()
        if self.watch.outdated:
            await self.watch.refresh()
        await self.display.stage(plan.layers, context.now())
        # An alert that woke the sign is not followed by a glimpse of what lies beneath.
        content_asked = any(kind in ("zone", "page", "turn") for kind, _ in tickets)
        darken = plan.power is False and not self.stored
        if darken and not content_asked:
            await self._controls.power_off()
        if not context.asleep and self.display.behind and steady() >= self.display.ready_at:
            await self._show()
        if darken and not self.display.behind:
            await self._controls.power_off()
        if not context.asleep and self._relays.changed_since_power_up:
            await self.watch.mark()

        for queued in self._turns.confirm(online=self.watch.online):
            await self._turns.announce(queued, tickets.get(("alert", queued.name)))
        context.changed()
        Judge(context, self.display, board, plan, self._controls.refusals).settle(tickets)

    async def _show(self) -> None:
        # New content would cover the traces of a restart, and these two leave none of their own.
        at_stake = self._card.power is False or self._relays.changed_since_power_up
        must_check = at_stake and self._card.marked and not self._turns.critical_alert_unseen
        self._driver.channel.set_urgent(self._urgent())
        if (must_check and await self.watch.poll(giving_way=True)) or not await self._wait_for_line():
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
        else:
            self.watch.spare_poll()

    async def _wait_for_line(self) -> bool:
        """False if something else must go first. A frame that is queued could no longer give way to it."""
        if self.one_shots.urgent and not self._turns.critical_alert_unseen:
            return False
        return await self._driver.channel.wait_for_line()

    def _interrupted(self) -> bool:
        """A long drawing gives way to a one-shot, the end of a pulse, or an alert that is not part of it."""
        return bool(self.one_shots) or self._relays.due <= steady() or self._turns.alert_unstaged

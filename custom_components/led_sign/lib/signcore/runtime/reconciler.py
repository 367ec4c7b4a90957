"""The one task that talks to a sign's card."""

import asyncio
import math
from contextlib import suppress

from ..basics.errors import (
    ExpiredError,
    GaveWayError,
    NoReplyError,
    OfflineError,
    SignError,
    StandbyError,
    UnreachableError,
)
from ..card.wire import MalformedError
from ..planning.plan import Plan
from ..planning.wanted_state import Moment, WantedState
from .contact import FIRST_RETRY
from .context import steady
from .next_step import RESERVE_THE_LINE, ROUTINE, Situation, Step, interruption, next_step, reservation
from .parts import Parts
from .presence import Presence
from .steps import RUN_TO_THE_END, STEPS
from .verdicts import Judge

_LONGEST_SLEEP = 30
_TIMER_SLACK = 0.001
"""A timer may fire a little early, and would then find nothing due."""
_TIME_TO_END_PULSES = 5
_TIME_FOR_EARLY_COMMANDS = 0.5
_LONGEST_YIELDING = 60
"""A step that has given way at every try for so many seconds is let through."""
_MOST_IDLE_STEPS = 200
_TIMEOUTS_BETWEEN_MISSES = 5
_SLOW = frozenset({Step.FLASH, Step.ARM_FALLBACK, Step.POLL, Step.CONNECT, Step.KEEP_ALIVE, Step.SET_CLOCK})
"""Results that are clear already do not wait for these."""


class Reconciler:
    """Plans, takes the next step, and reports, for as long as the sign runs. It decides nothing itself."""

    def __init__(self, parts: Parts, caught_up: asyncio.Event) -> None:
        self.tried = asyncio.Event()
        """Set once the first attempt to reach the card is over."""
        self._parts = parts
        self._context = parts.context
        self._channel = parts.context.driver.channel
        self._caught_up = caught_up
        self._running: Step | None = None
        self._last_routine: Step | None = None
        self._alarm: asyncio.TimerHandle | None = None
        self._readers: list[asyncio.Future[None]] = []
        self._yielding_since: dict[Step, float] = {}
        self._missed_at: dict[Step, float] = {}
        self._idle_steps = 0
        self._reported: tuple[WantedState, bool] | None = None

    def notice(self, *, pressing: bool) -> None:
        """A command was accepted. It is `pressing` if the step in hand may have to give way to it."""
        if not self._parts.contact.awake:
            self._turn_away()
        elif pressing:
            self._guard()
        self._context.wake_up.set()

    def link_lost(self) -> None:
        self._parts.contact.poll_soon()
        self._context.wake_up.set()

    async def read_now(self) -> None:
        self._readers.append(reader := asyncio.get_running_loop().create_future())
        self._context.wake_up.set()
        await reader

    async def run(self) -> None:
        while True:
            try:
                await self._cycle()
            except Exception as error:
                await self._recover(error)

    async def _recover(self, error: Exception) -> None:
        parts = self._parts
        self._context.log.exception("Unexpected error; starting over with this card")
        self._channel.reserve_line(False)
        parts.contact.lost(OfflineError(f"internal error: {error!r}"))
        self._give_up(f"the card is offline: {parts.contact.problem}")
        self.tried.set()
        self._context.changed()
        # Should the error be in planning, no step would ever be chosen.
        with suppress(Exception):
            if parts.relays.due <= steady():
                await parts.switching.end_pulse()
        await asyncio.sleep(FIRST_RETRY)

    async def wind_down(self) -> None:
        """After `run` was cancelled: answer what is open, and leave no relay in mid-pulse."""
        self._channel.reserve_line(False)
        self._give_up("stopping")
        with suppress(TimeoutError):
            async with asyncio.timeout(_TIME_TO_END_PULSES):
                await self._parts.switching.end_all_pulses()

    def _give_up(self, reason: str) -> None:
        self._fail_one_offs(OfflineError, reason)
        self._parts.results.defer_all(reason)
        self._release_readers(self._readers)

    def _fail_one_offs(self, kind: type[SignError], reason: str) -> None:
        self._parts.one_shots.fail_all(kind, reason)
        self._parts.flash.fail_all(kind, reason)

    def _turn_away(self) -> bool:
        """Answer what cannot wait for a card that is not awake. False if it is about to be woken."""
        parts = self._parts
        if parts.controls.waking_due(parts.wanted.plan()):
            return False
        if parts.contact.presence is Presence.OFFLINE:
            self._fail_one_offs(OfflineError, reason := f"the card is offline: {parts.contact.problem}")
            parts.results.defer_all(reason)
        else:
            self._fail_one_offs(StandbyError, "the card is in standby and takes nothing but power: ON")
        return True

    def _release_readers(self, readers: list[asyncio.Future[None]]) -> None:
        for reader in readers:
            if not reader.done():
                reader.set_result(None)
        self._readers = [reader for reader in self._readers if not reader.done()]

    async def _cycle(self) -> None:
        parts = self._parts
        self._context.wake_up.clear()
        now = parts.wanted.now()
        for key in parts.wanted.tick(now):
            parts.results.fail(key, ExpiredError("its time was over before it could be shown", key[0]))
        wanted, plan = parts.wanted.state, parts.wanted.plan(now)
        parts.record.follow(plan)
        parts.contact.follow_schedule(now)
        if parts.contact.presence is not Presence.OFFLINE:
            parts.display.stage(plan.layers, now)
        situation = parts.situation(plan, now, self._last_routine, read_now=bool(self._readers))
        step = next_step(situation, now.steady)

        parts.results.take_in_hand()
        try:
            if not isinstance(step, Step) or (step in _SLOW and parts.results):
                self._report(wanted, plan, stepped=False)
                if parts.wanted.state is not wanted:
                    return
            if isinstance(step, Step):
                await self._take(step, situation, wanted, plan)
        finally:
            parts.results.put_back()
        if not isinstance(step, Step):
            await self._rest(step, situation, now)
        elif not self.tried.is_set():
            await self._admit_early_commands()

    async def _take(self, step: Step, situation: Situation, wanted: WantedState, plan: Plan) -> None:
        readers = list(self._readers) if step in (Step.POLL, Step.CONNECT) else []
        sent, yielding_since = self._channel.counters.sent, self._yielding_since.pop(step, steady())
        gives_way = step not in RUN_TO_THE_END and steady() - yielding_since < _LONGEST_YIELDING
        self._running = step
        self._guard(situation)
        try:
            with self._channel.terms(gives_way=gives_way):
                await STEPS[step](self._parts, plan)
        except GaveWayError:
            self._yielding_since[step] = yielding_since
            readers = []
        except UnreachableError as error:
            self._unreachable(step, error)
        except MalformedError as error:
            # Most likely it is a late reply to something else.
            odd = NoReplyError(f"the card's reply makes no sense: {error}")
            odd.resend_withheld = True
            self._unreachable(step, odd)
        else:
            self._missed_at.pop(step, None)
        finally:
            self._running = None
            self._channel.resume()
            self._set_alarm(math.inf)
        if step in ROUTINE:
            self._last_routine = step
        self._parts.contact.count(at_once=bool(readers))
        self._report(wanted, plan, stepped=True)
        self._release_readers(readers)
        self._idle_steps = self._idle_steps + 1 if self._channel.counters.sent == sent else 0
        if self._idle_steps > _MOST_IDLE_STEPS:
            self._idle_steps = 0
            raise RuntimeError(f"step {step.name} is due again and again, and sends nothing")
        if self._idle_steps:
            await asyncio.sleep(0)

    def _unreachable(self, step: Step, error: UnreachableError) -> None:
        """One unanswered try is too little to call the card absent, but a second soon after is enough."""
        patience = _TIMEOUTS_BETWEEN_MISSES * self._context.settings.timeout
        first_miss = steady() - self._missed_at.pop(step, -math.inf) > patience
        if first_miss and error.resend_withheld and isinstance(error, NoReplyError):
            self._missed_at[step] = steady()
            self._parts.contact.poll_soon()
        else:
            self._parts.contact.failed(error)

    def _guard(self, situation: Situation | None = None) -> None:
        """Reserve the line and interrupt the step in hand, now or when the time comes."""
        if situation is None:
            now = self._parts.wanted.now()
            situation = self._parts.situation(self._parts.wanted.plan(now), now, None, read_now=False)
        running, at = self._running, steady()
        reserve_at = -math.inf if running in RESERVE_THE_LINE and situation.awake else reservation(situation)
        self._channel.reserve_line(reserve_at <= at)
        if running:
            if (interrupt_at := interruption(situation, running)) <= at:
                self._channel.interrupt()
            self._set_alarm(min([math.inf, *[when for when in (reserve_at, interrupt_at) if when > at]]))

    def _set_alarm(self, when: float) -> None:
        if self._alarm:
            self._alarm.cancel()
        loop = asyncio.get_running_loop()
        self._alarm = loop.call_at(when + _TIMER_SLACK, self._guard) if when < math.inf else None

    def _report(self, wanted: WantedState, plan: Plan, *, stepped: bool) -> None:
        """State goes out before the results that rest on it."""
        parts, awake = self._parts, self._parts.contact.awake
        parts.rotation.follow(lit=awake and parts.record.power is not False)
        last, self._reported = self._reported, (parts.wanted.state, plan.quiet)
        if stepped or parts.results or not last or last[0] is not parts.wanted.state or last[1] != plan.quiet:
            self._context.changed()
        if (awake or (self.tried.is_set() and self._turn_away())) and parts.results:
            parts.results.judge(Judge(parts, wanted, plan).verdict, parts.display.warnings_on)

    async def _admit_early_commands(self) -> None:
        """Or what was remembered would flash up before the newer content that waits to replace it."""
        self.tried.set()
        self._context.changed()
        if self._parts.contact.awake and not self._parts.relays.pulsing:
            with suppress(TimeoutError):
                async with asyncio.timeout(_TIME_FOR_EARLY_COMMANDS):
                    await self._caught_up.wait()

    async def _rest(self, until: float, situation: Situation, now: Moment) -> None:
        parts = self._parts
        self._guard(situation)
        if not situation.behind:
            self._last_routine = None
        until = min(until, parts.wanted.next_change(now), now.steady + _LONGEST_SLEEP)
        if situation.awake and parts.record.power is not False:
            until = min(
                until, now.steady + parts.display.stale_at - now.unix, *parts.display.passes.waiting.values()
            )
        loop = asyncio.get_running_loop()
        timer = loop.call_at(max(until, loop.time()) + _TIMER_SLACK, self._context.wake_up.set)
        try:
            await self._context.wake_up.wait()
        finally:
            timer.cancel()

"""Commands for the card's flash. They go in order, and an upload gives way to what is urgent."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import replace
from datetime import time
from functools import partial

from ..basics.errors import (
    FlashLimitError,
    GaveWayError,
    InvalidError,
    NoReplyError,
    OfflineError,
    QueueFullError,
    SignError,
    StandbyError,
    TooLargeError,
    UnsupportedError,
)
from ..basics.geometry import Rect
from ..basics.window import Window
from ..card.flash import StoredProgram, Writing
from ..commands.content import Content
from ..commands.model import Command, Store
from ..commands.result import Status
from ..composing.composer import Composed, compose
from ..planning.changes import check_zone
from .context import Context
from .display import Display
from .ledger import Ticket
from .watch import Watch

MOST_WAITING = 16
_HOUR = 3600
_FREE_RESTARTS = 10
"""Beyond these, an upload that keeps giving way counts against the hourly limit each time."""

Job = Callable[[Writing], Awaitable[None]]


class Stored:
    def __init__(
        self, context: Context, watch: Watch, display: Display, interrupted: Callable[[], bool]
    ) -> None:
        self._context = context
        self._watch = watch
        self._display = display
        self._interrupted = interrupted
        self._restarts = 0
        self._queue: deque[tuple[str, Job, Ticket]] = deque()

    def __len__(self) -> int:
        return len(self._queue)

    async def jobs(self, command: Command, warnings: list[str]) -> list[tuple[str, Job]]:
        """Raises a `SignError` if the card could not do them."""
        jobs: list[tuple[str, Job]] = []
        if command.store:
            jobs.append(("store", await self._store(command.store, warnings)))
        if command.program is not None:
            slot = None if command.program == "all" else self._slot(command.program, "program")
            jobs.append(("program", lambda _: self._context.driver.flash.choose(slot)))
        if command.batch is not None:
            if not self._context.driver.flash.has_batches:
                raise UnsupportedError("this card has no batch files", "batch")
            jobs.append(("batch", partial(self._run_batch, command.batch)))
        if command.power_schedule is not None:
            if len(command.power_schedule) > (most := self._context.driver.flash.power_periods):
                raise TooLargeError(f"power_schedule: this card's limit is {most} a day", "power_schedule")
            jobs.append(("power_schedule", partial(self._schedule_power, command.power_schedule)))
        if command.brightness_schedule is not None:
            if not self._context.driver.flash.has_brightness_schedule:
                raise UnsupportedError("this card has no brightness table", "brightness_schedule")
            jobs.append(
                ("brightness_schedule", partial(self._schedule_brightness, command.brightness_schedule))
            )
        if len(self._queue) + len(jobs) > MOST_WAITING:
            raise QueueFullError(f"{MOST_WAITING} commands for the flash are waiting already", jobs[0][0])
        return jobs

    def _slot(self, slot: int, key: str) -> int:
        if slot not in (slots := self._context.driver.flash.slots):
            raise InvalidError(f"{key}: this card's slots are {slots[0]} to {slots[-1]}", key)
        return slot

    async def _store(self, store: Store, warnings: list[str]) -> Job:
        flash, slot = self._context.driver.flash, self._slot(store.slot, "store.slot")
        if store.content is None:
            return partial(flash.remove, slot)
        check_zone(store.zone, self._context.settings.zone_names)
        rect = self._display.rect_of(store.zone or "")
        try:
            flash.check_window(store.window)
            composed = await self.compose(store.content, rect)
        except SignError as error:
            raise type(error)(error.message, f"store.{error.field}" if error.field else "store") from None
        warnings += composed.warnings
        return partial(flash.store, StoredProgram(slot, rect, composed.view, store.window))

    async def compose(self, content: Content, rect: Rect) -> Composed:
        now = self._context.now().local
        return await asyncio.to_thread(
            compose, content.anchored(now), rect, self._context.driver, now, may_draw=True, stored=True
        )

    def add(self, jobs: list[tuple[str, Job]], ticket: Ticket) -> None:
        for key, job in jobs:
            ticket.add_part()
            self._queue.append((key, job, ticket))

    def fail_all(self, reason: str) -> None:
        while self._queue:
            key, _, ticket = self._queue.popleft()
            ticket.fail(OfflineError(reason, key))

    async def run_next(self) -> None:
        key, job, ticket = self._queue[0]
        try:
            if self._context.asleep:
                raise StandbyError("the card is in standby and takes nothing but power: ON")
            await self.write(job)
        except GaveWayError:
            return
        except SignError as error:
            error.field = key
            ticket.fail(error)
            if isinstance(error, NoReplyError | OfflineError):
                self._watch.poll_soon()
        else:
            if key in ("store", "program") and self._display.staged:
                ticket.warnings.append("live content covers the stored programs until `release`")
            self._context.changed()
            ticket.settle(Status.OK)
        self._queue.popleft()

    async def write(self, job: Job) -> None:
        context, written = self._context, False

        def spend() -> None:
            nonlocal written
            now, limit = context.wall_clock(), context.settings.flash_writes_per_hour
            recent = [when for when in context.card.flash_writes if 0 <= now - when < _HOUR]
            if len(recent) >= limit:
                raise FlashLimitError(
                    f"flash wears out, and was written {len(recent)} times in the last hour: "
                    f"flash_writes_per_hour is {limit}"
                )
            context.card.flash_writes, written = [*recent, now], True

        try:
            await job(Writing(spend, context.card.flash_notes, self._interrupted))
        except GaveWayError:
            self._restarts += 1
            if written and self._restarts <= _FREE_RESTARTS:
                context.card.flash_writes.pop()
            # What is urgent must not wait for a survey, and the upload will run again.
            written = False
            raise
        finally:
            if written:
                self._restarts = 0
                self._watch.look_again()

    async def _run_batch(self, name: str, _: Writing) -> None:
        await self._context.driver.flash.run_batch(name)
        if self._display.staged:
            self._watch.look_again()

    async def _schedule_power(self, periods: Sequence[Window], writing: Writing) -> None:
        context = self._context
        await context.driver.flash.set_power_schedule(periods, writing)
        context.driver.learn(replace(context.driver.facts, power_schedule=tuple(periods)))
        if periods:
            context.board = replace(context.board, power=None)

    async def _schedule_brightness(self, levels: Mapping[time, int], writing: Writing) -> None:
        context = self._context
        if levels:
            await context.driver.flash.set_brightness_schedule(levels, writing)
            context.board = replace(context.board, brightness=None)
            self._watch.poll_soon()
        elif context.board.brightness is None:
            # Setting a level is what ends the table.
            level = 100 if context.card.brightness is None else context.card.brightness
            context.board, context.card.brightness = replace(context.board, brightness=level), None

"""Commands for the card's flash. They go in order, and an upload gives way to what is urgent."""

import asyncio
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..basics.errors import (
    FlashLimitError,
    GaveWayError,
    NoReplyError,
    QueueFullError,
    SignError,
    TooLateError,
    UnreachableError,
)
from ..card.flash import Writing
from ..commands.result import Status
from .contact import Contact
from .context import Context, steady
from .display import Display
from .flash_jobs import Job
from .results import NOTHING_WAS_DONE, Ticket

MOST_WAITING = 16
LONGEST_WAIT = 300
_HOUR = 3600
_FREE_RESTARTS = 10
"""Beyond these, an upload that keeps giving way counts against the hourly limit each time."""


@dataclass(frozen=True)
class FlashMemory:
    """What is kept about the card's flash between runs."""

    writes: tuple[float, ...] = ()
    """When we wrote it lately, in Unix time."""
    notes: Mapping[str, str] = field(default_factory=dict)


class _Waiting(NamedTuple):
    job: Job
    ticket: Ticket
    deadline: float


class FlashQueue:
    """The jobs that wait for the card's flash, and the count that keeps it from wearing out."""

    def __init__(self, context: Context, contact: Contact, display: Display, memory: FlashMemory) -> None:
        self._context = context
        self._contact = contact
        self._display = display
        self._writes = list(memory.writes)
        self._notes = dict(memory.notes)
        self._restarts = 0
        self._queue: deque[_Waiting] = deque()
        self._question: tuple[list[Job], asyncio.Future[SignError | None]] | None = None

    def __len__(self) -> int:
        return len(self._queue)

    @property
    def memory(self) -> FlashMemory:
        return FlashMemory(tuple(self._writes), dict(self._notes))

    @property
    def has_notes(self) -> bool:
        return bool(self._notes)

    @property
    def has_question(self) -> bool:
        return self._question is not None

    def check_room(self, jobs: list[Job]) -> None:
        if len(self._queue) + len(jobs) > MOST_WAITING:
            raise QueueFullError(f"{MOST_WAITING} commands for the flash are waiting already", jobs[0].key)

    async def vet(self, jobs: list[Job]) -> None:
        """Raise what the card's contents would make of these jobs, if it can be asked just now."""
        if self._queue or not self._contact.awake or not any(job.vet for job in jobs):
            return
        answer: asyncio.Future[SignError | None] = asyncio.get_running_loop().create_future()
        self._question = jobs, answer
        self._context.driver.channel.interrupt()
        self._context.wake_up.set()
        if error := await answer:
            raise error

    async def ask_question(self) -> None:
        try:
            for job in self._question[0] if self._question else ():
                try:
                    if job.vet:
                        await job.vet(self._notes)
                except UnreachableError:
                    raise
                except SignError as error:
                    if isinstance(error, NOTHING_WAS_DONE):
                        error.field = job.key
                        self._answer(error)
                        return
        finally:
            self._answer(None)

    def _answer(self, error: SignError | None) -> None:
        question, self._question = self._question, None
        if question and not question[1].done():
            question[1].set_result(error)

    def add(self, jobs: list[Job], ticket: Ticket) -> None:
        for job in jobs:
            ticket.add_part()
            self._queue.append(_Waiting(job, ticket, steady() + LONGEST_WAIT))

    def fail_all(self, kind: type[SignError], reason: str) -> None:
        self._answer(None)
        while self._queue:
            job, ticket, _ = self._queue.popleft()
            ticket.fail(kind(reason, job.key))

    async def run_next(self) -> None:
        job, ticket, deadline = self._queue[0]
        try:
            if steady() > deadline:
                raise TooLateError(f"not done: more urgent work kept the card busy for {LONGEST_WAIT} s")
            await self.write(job)
        except GaveWayError:
            raise
        except SignError as error:
            self._queue.popleft()
            error.field = job.key
            ticket.fail(error)
            if isinstance(error, UnreachableError):
                self._contact.poll_soon()
        except BaseException:
            self._queue.popleft()
            ticket.fail(NoReplyError("interrupted: it may or may not have been done", job.key))
            raise
        else:
            self._queue.popleft()
            if job.key in ("store", "program") and self._display.staged:
                ticket.warnings.append("live content covers the stored programs until `release`")
            self._context.changed()
            ticket.settle(Status.OK)

    async def write(self, job: Job) -> None:
        context, written = self._context, False

        def spend() -> None:
            nonlocal written
            now, limit = context.wall_clock(), context.settings.flash_writes_per_hour
            recent = [when for when in self._writes if 0 <= now - when < _HOUR]
            if len(recent) >= limit:
                raise FlashLimitError(
                    f"flash wears out, and was written {len(recent)} times in the last hour: "
                    f"flash_writes_per_hour is {limit}"
                )
            self._writes, written = [*recent, now], True
            # From here on the job itself says where it can be broken off.
            context.driver.channel.stop_giving_way()

        try:
            await job.run(Writing(spend, self._notes, context.driver.channel.interrupted))
        except GaveWayError:
            self._restarts += written
            if written and self._restarts <= _FREE_RESTARTS:
                self._writes.pop()
            # What is urgent must not wait for a survey, and the upload will run again.
            written = False
            raise
        finally:
            if written:
                self._restarts = 0
            if written and job.changes_files:
                self._contact.look_again()

"""Commands that wait to be checked against the card, which can take a thread and so some time."""

import asyncio
import logging
import math
from collections import deque
from collections.abc import Awaitable, Callable
from typing import NamedTuple

from ..basics.errors import InvalidError, OfflineError, QueueFullError, SignError
from ..commands.model import Command
from ..commands.result import Status
from .context import steady
from .results import Ticket

_MOST_WAITING = 20_000
_FLOOD, _FLOOD_TIME = 64, 0.25
"""In a flood of more than so many, waiting or within so many seconds, replaced content is not laid out."""


class Waiting(NamedTuple):
    """A command, and the steady time at which it came."""

    command: Command
    ticket: Ticket
    received: float


class Inbox:
    """Hands commands to `accept` one at a time, in the order in which they came."""

    def __init__(self, accept: Callable[[Waiting], Awaitable[None]], log: logging.Logger) -> None:
        self.emptied = asyncio.Event()
        self.emptied.set()
        self._accept = accept
        self._log = log
        self._queue: deque[Waiting] = deque()
        self._filled = asyncio.Event()
        self._arrivals = deque([-math.inf], maxlen=_FLOOD + 1)

    def put(self, command: Command, ticket: Ticket) -> None:
        if len(self._queue) >= _MOST_WAITING:
            ticket.fail(QueueFullError(f"{_MOST_WAITING} commands are waiting already"))
            return
        self._arrivals.append(now := steady())
        self._queue.append(Waiting(command, ticket, now))
        self.emptied.clear()
        self._filled.set()

    async def run(self) -> None:
        while True:
            await self._filled.wait()
            while self._queue:
                await self._take_next()
            self._filled.clear()
            self.emptied.set()

    def fail_all(self) -> None:
        while self._queue:
            self._queue.popleft().ticket.fail(OfflineError("stopping"))

    async def _take_next(self) -> None:
        queue = self._queue
        flood = len(queue) > _FLOOD or self._arrivals[-1] - self._arrivals[0] < _FLOOD_TIME
        rivals = [queue.popleft()]
        while flood and queue and queue[0].command.replaces(rivals[-1].command):
            rivals.append(queue.popleft())
        try:
            # The newest wins, unless it turns out to be wrong.
            while rivals and not await self._try(rivals.pop()):
                pass
        finally:
            for waiting in rivals:
                waiting.ticket.settle(Status.SUPERSEDED)

    async def _try(self, waiting: Waiting) -> bool:
        ticket = waiting.ticket
        try:
            await self._accept(waiting)
        except SignError as error:
            ticket.warnings.clear()
            ticket.fail(error)
        except asyncio.CancelledError:
            ticket.fail(OfflineError("stopping"))
            raise
        except Exception as error:
            self._log.exception("Unexpected error in a command")
            ticket.fail(InvalidError(f"internal error: {error!r}"))
        else:
            ticket.settle(None)
            return True
        return False

"""One request at a time on a line, shared by its signs."""

import asyncio
import logging
import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from ..basics.errors import NoReplyError, OfflineError, TooLateError, UnreachableError
from .base import Link

_LOGGER = logging.getLogger(__name__)
BITS_PER_BYTE = 10
_SILENCES_BEFORE_RECONNECT = 3
_LOOK_FOR_URGENCY = 0.1
_LONGEST_ECHO = 2048
_TOO_LATE = "not sent: the line did not come free in time"

T = TypeVar("T")


class Bus:
    """Opens its link when a request needs it. Callers take turns, unless one has reserved the line."""

    def __init__(self, link: Link, name: str = "line") -> None:
        self.name = name
        self.link = link
        self.last_good_baud: int | None = None
        self.round_trip = 0.0
        """Seconds that the last answered request took."""
        self.stray_replies = 0
        """Counts the times that bytes came which answered no request."""
        self.on_lost: list[Callable[[], None]] = []
        """One callback for each sign on the line, called when the link breaks."""
        self._open = False
        self._busy = False
        self._waiting: deque[tuple[object, asyncio.Future[None]]] = deque()
        self._reserved: set[object] = set()
        self._silences = 0
        self._receive: Callable[[bytes], None] | None = None
        self._fail: Callable[[UnreachableError], None] | None = None
        self._listeners: list[Callable[[bytes], None]] = []
        self._heard = b""

    @property
    def shared(self) -> bool:
        return len(self.on_lost) > 1

    @property
    def crowded(self) -> bool:
        """Whether a request is waiting for the line."""
        return bool(self._waiting)

    async def exchange(
        self,
        request: bytes,
        find_reply: Callable[[bytes], T | None],
        *,
        baud: int,
        timeout: float,
        caller: object,
        deadline: float = math.inf,
        longest: float = 0,
    ) -> T:
        """Send `request`, and pass what arrives to `find_reply` until that returns something.

        The timeout starts once the request has had its time on the wire. A request with a `deadline`, in the
        loop's time, is never sent after it, and is not left in a queue when no reply comes. The wait goes on
        beyond the timeout, up to `longest`, while nobody has reserved the line.
        """
        await self._take_turn(caller, deadline)
        try:
            await self._ensure_open(baud)
            if deadline < math.inf and asyncio.get_running_loop().time() > deadline:
                raise TooLateError(_TOO_LATE)
            return await self._exchange(request, find_reply, baud, timeout, longest)
        except OfflineError:
            await self._reset()
            raise
        except NoReplyError:
            if deadline < math.inf and self.link.discard_unsent():
                await self._reset()
            raise
        finally:
            self._receive = self._fail = None
            self._pass_turn()

    async def listen(self, find_reply: Callable[[bytes], object], seconds: float) -> bool:
        """Whether a late reply comes. Others have the line meanwhile."""
        found = asyncio.Event()

        def listener(data: bytes) -> None:
            if find_reply(data) is not None:
                found.set()

        self._listeners.append(listener)
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await found.wait()
        finally:
            self._listeners.remove(listener)
        return found.is_set()

    async def close(self) -> None:
        self._open = False
        await self.link.close()

    async def _reset(self) -> None:
        self._open = False
        await self.link.reset()

    async def _ensure_open(self, baud: int) -> None:
        # A TCP peer that lost power leaves a connection that looks open and never answers.
        half_open = self._silences >= _SILENCES_BEFORE_RECONNECT and not self.link.has_baud
        if half_open or not self._open:
            await self._reset()
            await self.link.open(baud, self._on_data, self._on_lost)
            self._open, self._silences = True, 0

    async def _exchange(
        self,
        request: bytes,
        find_reply: Callable[[bytes], T | None],
        baud: int,
        timeout: float,
        longest: float,
    ) -> T:
        loop = asyncio.get_running_loop()
        reply: asyncio.Future[T | UnreachableError] = loop.create_future()
        timer: asyncio.TimerHandle

        def settle(outcome: T | UnreachableError | None) -> None:
            if outcome is not None and not reply.done():
                reply.set_result(outcome)

        def time_out(waited: float) -> None:
            nonlocal timer
            if waited < longest and not self._reserved:
                timer = loop.call_later(_LOOK_FOR_URGENCY, time_out, waited + _LOOK_FOR_URGENCY)
                return
            # Some RS-485 adapters echo what they send.
            self.stray_replies += self._heard not in (b"", request)
            settle(NoReplyError(f"no reply within {waited:.3g} s"))

        self._receive = lambda data: settle(find_reply(data))
        self._fail, self._heard = settle, b""
        self._trace(">", request)
        started = loop.time()
        try:
            await self.link.write(request, baud)
        except OfflineError as error:
            error.sent = True
            raise
        self._silences += 1
        wire_time = len(request) * BITS_PER_BYTE / baud if baud else 0
        timer = loop.call_later(wire_time + timeout, time_out, timeout)
        try:
            outcome = await reply
        finally:
            timer.cancel()
        if isinstance(outcome, UnreachableError):
            outcome.sent = True
            raise outcome
        self.last_good_baud, self.round_trip = baud, loop.time() - started
        return outcome

    def _trace(self, direction: str, data: bytes) -> None:
        if _LOGGER.isEnabledFor(logging.DEBUG):
            details = {"direction": direction, "data": data, "line": self.name}
            _LOGGER.debug("%s %s %s", self.name, direction, data.hex(" "), extra=details)

    def _on_data(self, data: bytes) -> None:
        self._trace("<", data)
        self._silences = 0
        self._heard = (self._heard + data)[-_LONGEST_ECHO:]
        for listener in self._listeners:
            listener(data)
        if self._receive:
            self._receive(data)
        else:
            self.stray_replies += 1

    def _on_lost(self, reason: str) -> None:
        self._open = False
        if self._fail:
            self._fail(OfflineError(reason))
        for callback in self.on_lost:
            callback()

    def reserve(self, caller: object) -> None:
        """After the request in flight, only callers with a reservation get the line."""
        self._reserved.add(caller)
        self._offer_turn()

    def release(self, caller: object) -> None:
        self._reserved.discard(caller)
        self._offer_turn()

    def withdraw(self, caller: object, error: Exception) -> None:
        """A request of this caller that is still waiting ends with the error."""
        for waiter, turn in self._waiting:
            if waiter is caller and not turn.done():
                turn.set_exception(error)

    def _admits(self, caller: object) -> bool:
        return not self._reserved or caller in self._reserved

    async def _take_turn(self, caller: object, deadline: float) -> None:
        if not self._busy and self._admits(caller):
            self._busy = True
            return
        loop = asyncio.get_running_loop()
        turn: asyncio.Future[None] = loop.create_future()
        self._waiting.append((caller, turn))
        timer = None
        if deadline < math.inf:
            timer = loop.call_at(deadline, self.withdraw, caller, TooLateError(_TOO_LATE))
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled() and not turn.exception():
                self._pass_turn()
            raise
        finally:
            self._waiting.remove((caller, turn))
            if timer:
                timer.cancel()

    def _offer_turn(self) -> None:
        if not self._busy:
            self._pass_turn()

    def _pass_turn(self) -> None:
        self._busy = False
        for caller, turn in self._waiting:
            if not turn.done() and self._admits(caller):
                self._busy = True
                turn.set_result(None)
                return

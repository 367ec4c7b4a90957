"""Requests to one card: retries, and finding its baud rate."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from ..basics.errors import CardRefusedError, GaveWayError, NoReplyError, OfflineError
from ..links.bus import Bus
from .settings import Settings
from .wire import MalformedError, ReplyT, Request

_PROBE_TIMEOUT = 0.4
_OPTIONAL_TIMEOUT = 1
_BUSY_PAUSES = (0.1, 0.3, 0.6)

T = TypeVar("T")


@dataclass
class Counters:
    sent: int = 0
    retried: int = 0
    failed: int = 0
    """Requests that never got through. A refusal is an answer."""
    round_trip_ms: int | None = None
    """Of the last request that was answered, without its wait for the line."""


class Channel(ABC):
    bauds: ClassVar[tuple[int, ...]]
    """The likeliest first."""
    try_again: ClassVar[tuple[int, ...]]
    """Refusals which say that the card did nothing, and may do it next time."""

    def __init__(self, bus: Bus, settings: Settings) -> None:
        self.baud = settings.baud or (self.bauds[0] if bus.link.has_baud else 0)
        self.counters = Counters()
        self.unanswered = 0
        """Optional requests that got no usable reply."""
        self._bus = bus
        self._urgent = self._giving_way = False
        self._settings = settings
        self._baud_unknown = bus.link.has_baud and settings.baud is None

    @abstractmethod
    async def _round_trip(self, request: Request[ReplyT], timeout: float) -> ReplyT:
        """Send once. Raises `CardRefusedError`, `UnreachableError`, or `MalformedError` for an odd reply."""

    def set_urgent(self, urgent: bool) -> None:
        """While it is, this card has the line to itself."""
        if urgent == self._urgent:
            return
        self._urgent = urgent
        if urgent and self._giving_way:
            self._bus.withdraw(self)
        (self._bus.reserve if urgent else self._bus.release)(self)

    @contextmanager
    def giving_way(self) -> Iterator[None]:
        """Once something is urgent, requests in here that are not yet on the wire raise `GaveWayError`."""
        self._giving_way = True
        try:
            yield
        finally:
            self._giving_way = False

    @property
    def crowded(self) -> bool:
        return self._bus.crowded

    async def wait_for_line(self) -> bool:
        """True once a request would be next. False if something becomes urgent first."""
        if self._urgent or self._bus.free_for(self):
            return True
        try:
            with self.giving_way():
                await self._bus.wait_until_free(self)
        except GaveWayError:
            return False
        return not self._urgent

    async def _exchange(self, frame: bytes, find_reply: Callable[[bytes], T | None], timeout: float) -> T:
        if self._urgent and self._giving_way:
            raise GaveWayError
        self.counters.sent += 1
        reply = await self._bus.exchange(frame, find_reply, baud=self.baud, timeout=timeout, caller=self)
        self.counters.round_trip_ms = round(self._bus.round_trip * 1000)
        return reply

    async def request(self, request: Request[ReplyT], *, repeatable: bool = True) -> ReplyT:
        may_resend = repeatable and request.repeatable
        pauses = iter(_BUSY_PAUSES)
        while True:
            try:
                return await self._round_trip(request, self._settings.timeout)
            except CardRefusedError as error:
                if error.number not in self.try_again:
                    raise
                if (pause := next(pauses, None)) is None:
                    self.counters.failed += 1
                    raise
                await asyncio.sleep(pause)
            except (NoReplyError, OfflineError):
                if not may_resend:
                    self.counters.failed += 1
                    raise
                may_resend = False
            self.counters.retried += 1

    async def optional(self, request: Request[ReplyT]) -> ReplyT | None:
        """Ask something that the card may not know. Only a broken link is an error."""
        for _ in range(2):
            try:
                return await self._round_trip(request, min(self._settings.timeout, _OPTIONAL_TIMEOUT))
            except CardRefusedError as error:
                if error.number not in self.try_again:
                    break
            except (NoReplyError, MalformedError):
                # An odd reply may be a late one to something else.
                continue
        else:
            self.unanswered += 1
        return None

    async def probe(self, request: Request[ReplyT]) -> None:
        """Send once, at each baud rate if need be, until the card answers anything at all."""
        bauds = [self.baud]
        if self._baud_unknown:
            bauds = list(dict.fromkeys([self._bus.last_good_baud or self.baud, *self.bauds]))
        brief = len(bauds) > 1 or self._bus.shared
        for self.baud in bauds:
            try:
                await self._round_trip(request, min(self._settings.timeout, _PROBE_TIMEOUT if brief else 120))
            except NoReplyError:
                continue
            except (CardRefusedError, MalformedError):
                pass
            self._baud_unknown = False
            return
        rates = f" at {', '.join(map(str, bauds))} baud" if self._bus.link.has_baud else ""
        raise NoReplyError(f"the card does not answer{rates}: check its power, wiring, protocol and address")

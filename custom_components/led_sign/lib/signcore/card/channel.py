"""Requests to one card: retries, and finding its baud rate."""

import asyncio
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar

from ..basics.errors import (
    AsleepError,
    CardRefusedError,
    GaveWayError,
    NoReplyError,
    TooLateError,
    UnreachableError,
)
from ..links.bus import BITS_PER_BYTE, Bus
from .settings import Settings
from .wire import MalformedError, ReplyT, Request

_PROBE_TIMEOUT = 0.4
FLASH_TIMEOUT = 10
"""What Onbon's own library allows. A card may erase a sector before it answers."""
_MOST_SILENCES = 3
_LONGEST_BLOCK, _SMALLEST_BLOCK = 0.2, 64
"""In seconds, and in bytes."""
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


class Terms(NamedTuple):
    """The conditions under which requests are made."""

    gives_way: bool = False
    """After `interrupt`, a request that is not yet on the wire raises `GaveWayError`."""
    resend: bool = True
    """A request that is safe to repeat is sent once more if no reply comes."""
    deadline: float = math.inf
    """After this time of the loop's, a request raises `TooLateError` and is not sent."""
    blind: bool = False
    """Send at once and wait briefly, since the card may hear us though we do not hear it."""


class Channel(ABC):
    """One card's requests on a line that others may share."""

    bauds: ClassVar[tuple[int, ...]]
    """The likeliest first."""
    try_again: ClassVar[tuple[int, ...]]
    """Refusals which say that the card did nothing, and may do it next time."""
    unknown_command: ClassVar[int]
    """The refusal of a command that the card lacks."""

    def __init__(self, bus: Bus, settings: Settings) -> None:
        self.baud = settings.baud or (self.bauds[0] if bus.link.has_baud else 0)
        self.counters = Counters()
        self.unanswered = 0
        """Optional requests that got no usable reply."""
        self._bus = bus
        self._terms = Terms()
        self._reserved = False
        self._interruption = asyncio.Event()
        self._settings = settings
        self._baud_unknown = bus.link.has_baud and settings.baud is None
        self._slow = False
        self._find_late_reply: Callable[[bytes], object] | None = None
        self._answered: set[int] = set()
        self._silences: Counter[int] = Counter()
        """By command that was never answered, how often the card then answered another."""
        self._met_with_silence: int | None = None

    @abstractmethod
    async def _round_trip(self, request: Request[ReplyT], timeout: float) -> ReplyT:
        """Send once. Raises `CardRefusedError`, `UnreachableError`, or `MalformedError` for an odd reply."""

    @abstractmethod
    def _writes_flash(self, request: Request[Any]) -> bool: ...

    @property
    def has_reserved_line(self) -> bool:
        return self._reserved

    def reserve_line(self, reserved: bool) -> None:
        """While it is reserved, this card has the line to itself."""
        if reserved != self._reserved:
            self._reserved = reserved
            (self._bus.reserve if reserved else self._bus.release)(self)

    def interrupt(self) -> None:
        """Ask the work in hand to give way, until `resume`."""
        self._interruption.set()
        if self._terms.gives_way:
            self._bus.withdraw(self, GaveWayError())

    def resume(self) -> None:
        self._interruption.clear()

    def interrupted(self) -> bool:
        return self._interruption.is_set()

    @contextmanager
    def terms(self, **changes: Any) -> Iterator[None]:
        """Requests in here are made on other `Terms`."""
        before, self._terms = self._terms, self._terms._replace(**changes)
        try:
            yield
        finally:
            self._terms = before

    def stop_giving_way(self) -> None:
        """For the rest of the enclosing `terms`: what follows cannot be left half done."""
        self._terms = self._terms._replace(gives_way=False)

    @property
    def blind(self) -> bool:
        return self._terms.blind

    @property
    def shared(self) -> bool:
        return self._bus.shared

    @property
    def crowded(self) -> bool:
        return self._bus.crowded

    def block_size(self, largest: int) -> int:
        """For an upload. Where there is a relay, a block on the wire must not keep it waiting for long."""
        if not (self._settings.relays and self.baud):
            return largest
        in_time = int(self.baud / BITS_PER_BYTE * _LONGEST_BLOCK)
        return largest if largest <= in_time else max(1 << in_time.bit_length() - 1, _SMALLEST_BLOCK)

    async def pause(self, seconds: float) -> None:
        """A wait that gives way as a request would."""
        if not self._terms.gives_way:
            await asyncio.sleep(seconds)
            return
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._interruption.wait()
            raise GaveWayError

    async def _exchange(
        self, request: Request[Any], frame: bytes, find_reply: Callable[[bytes], T | None], timeout: float
    ) -> T:
        terms = self._terms
        if terms.gives_way and self._interruption.is_set():
            raise GaveWayError
        self.counters.sent += 1
        try:
            reply = await self._bus.exchange(
                frame,
                find_reply,
                baud=self.baud,
                timeout=timeout,
                caller=self,
                deadline=terms.deadline,
                longest=FLASH_TIMEOUT * self._writes_flash(request),
            )
        except (GaveWayError, TooLateError):
            self.counters.sent -= 1
            raise
        except NoReplyError:
            self._find_late_reply = find_reply
            if self._met_with_silence is None and request.code not in self._answered:
                self._met_with_silence = request.code
            raise
        self.counters.round_trip_ms = round(self._bus.round_trip * 1000)
        self._answered.add(request.code)
        if self._met_with_silence is not None:
            self._silences[self._met_with_silence] += 1
            self._met_with_silence = None
        return reply

    def _ignores(self, request: Request[Any]) -> bool:
        """Some cards meet a command that they lack with silence, which must not keep them offline."""
        return request.code not in self._answered and self._silences[request.code] >= _MOST_SILENCES

    async def request(self, request: Request[ReplyT]) -> ReplyT:
        """An `UnreachableError` says whether the card may have acted. After any other error it has not."""
        try:
            return await self._until_taken(request)
        except UnreachableError as error:
            first = error
        if isinstance(first, NoReplyError) and self._terms.deadline == math.inf and self._ignores(request):
            raise CardRefusedError(self.unknown_command, "it answers other commands, but never this one")
        if request.repeatable and self._terms.resend:
            self.counters.retried += 1
            try:
                return await self._until_taken(request)
            except UnreachableError as error:
                self.counters.failed += 1
                error.sent |= first.sent
                raise
            except (GaveWayError, TooLateError):
                if not first.sent:
                    raise
            except CardRefusedError as error:
                if not (first.sent and (error.number in self.try_again or self._terms.deadline < math.inf)):
                    raise
        self.counters.failed += 1
        first.resend_withheld = True
        raise first

    async def _until_taken(self, request: Request[ReplyT]) -> ReplyT:
        timeout = self._settings.timeout
        if self._terms.blind:
            return await self._round_trip(request, min(timeout, _PROBE_TIMEOUT))
        pauses = iter(_BUSY_PAUSES)
        while True:
            try:
                return await self._round_trip(request, timeout)
            except CardRefusedError as error:
                if error.number not in self.try_again:
                    raise
                if (pause := next(pauses, None)) is None:
                    self.counters.failed += 1
                    raise
            await self.pause(pause)
            self.counters.retried += 1

    async def optional(self, request: Request[ReplyT]) -> ReplyT | None:
        """Ask something that the card may not know. Only a broken link is an error."""
        if self._ignores(request):
            return None
        for _ in range(2):
            try:
                return await self._round_trip(request, self._settings.timeout)
            except CardRefusedError as error:
                if self._is_final(request, error):
                    break
            except (NoReplyError, MalformedError):
                # An odd reply may be a late one to something else.
                continue
        else:
            self.unanswered += 1
        return None

    def _is_final(self, request: Request[Any], refusal: CardRefusedError) -> bool:
        """Whether asking again would get the same answer."""
        return refusal.number not in self.try_again

    async def probe(self, request: Request[ReplyT]) -> None:
        """Send once, at each baud rate if need be, until the card answers anything at all."""
        bauds = [self.baud]
        if self._baud_unknown:
            bauds = list(dict.fromkeys([self._bus.last_good_baud or self.baud, *self.bauds]))
        timeout = self._settings.timeout
        if (len(bauds) > 1 or self._bus.shared) and timeout > _PROBE_TIMEOUT and not self._slow:
            # Brief tries spare the other signs on the line, and a late reply earns the card a long one.
            strays = self._bus.stray_replies
            if await self._answers(request, bauds + bauds[: len(bauds) > 1], _PROBE_TIMEOUT):
                return
            assert self._find_late_reply
            late = await self._bus.listen(self._find_late_reply, timeout - _PROBE_TIMEOUT)
            worth_waiting = late or (len(bauds) > 1 and self._bus.stray_replies > strays)
        else:
            worth_waiting = True
        if worth_waiting and await self._answers(request, bauds, timeout):
            return
        self.baud, self._slow = bauds[0], False
        rates = f" at {', '.join(map(str, bauds))} baud" if self._bus.link.has_baud else ""
        raise NoReplyError(f"the card does not answer{rates}: check its power, wiring, protocol and address")

    async def _answers(self, request: Request[Any], bauds: Sequence[int], timeout: float) -> bool:
        for self.baud in bauds:
            try:
                await self._round_trip(request, timeout)
            except NoReplyError:
                continue
            except AsleepError:
                self._baud_unknown = False
                raise
            except (CardRefusedError, MalformedError):
                pass
            self._baud_unknown, self._slow = False, self._bus.round_trip > _PROBE_TIMEOUT
            return True
        return False

"""A TCP port that cards call. It asks each caller who it is, and puts it through to whoever expects it."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

from .tcp import drop

_LOGGER = logging.getLogger(__name__)
MOST_UNIDENTIFIED = 32
_MOST_BYTES_UNIDENTIFIED = 4096
_GREETINGS = 5
_SECONDS_BETWEEN_GREETINGS = 2
_REMEMBERED_STRANGERS = 8


@dataclass(frozen=True)
class Caller:
    identity: str
    longest_silence: float | None = None
    """A caller that promises keep-alives is gone after so many seconds without one."""


@dataclass(frozen=True)
class Introduction:
    """How a family's cards say who they are."""

    greeting: bytes
    recognise: Callable[[bytes], Caller | None]
    """Given all that the caller has sent so far."""


class Subscriber(Protocol):
    @property
    def introductions(self) -> Sequence[Introduction]: ...

    def takes(self, caller: Caller, introduction: Introduction, call: "Call") -> bool: ...


class Call(asyncio.Protocol):
    """Whoever takes it replaces `on_data` and `on_end`."""

    def __init__(self, board: "Switchboard") -> None:
        self._board = board
        self._received = b""
        self._timer: asyncio.TimerHandle | None = None
        self._longest_silence: float | None = None
        self.on_data: Callable[[bytes], None] = self._identify
        self.on_end: Callable[[], None] = lambda: None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.Transport)
        self.transport = transport
        waiting = self._board.unidentified
        waiting.append(self)
        # The oldest goes, so that callers who say nothing cannot keep a card out.
        if len(waiting) > MOST_UNIDENTIFIED:
            waiting[0].hang_up()
        self._greet(_GREETINGS)

    def _greet(self, greetings_left: int) -> None:
        if not greetings_left or not self._board.introductions:
            self.hang_up()
            return
        for introduction in self._board.introductions:
            self.transport.write(introduction.greeting)
        self._after(_SECONDS_BETWEEN_GREETINGS, lambda: self._greet(greetings_left - 1))

    def _after(self, seconds: float | None, action: Callable[[], None]) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, action) if seconds else None

    def data_received(self, data: bytes) -> None:
        self.on_data(data)
        if self._longest_silence:
            self._after(self._longest_silence, self.hang_up)

    def _identify(self, data: bytes) -> None:
        self._received += data
        if len(self._received) > _MOST_BYTES_UNIDENTIFIED:
            self.hang_up()
            return
        for introduction in self._board.introductions:
            if caller := introduction.recognise(self._received):
                self._stop_waiting()
                self._longest_silence = caller.longest_silence
                self._board.put_through(caller, introduction, self)
                return

    def _stop_waiting(self) -> None:
        self._after(None, self.hang_up)
        if self in self._board.unidentified:
            self._board.unidentified.remove(self)

    def hang_up(self) -> None:
        self._stop_waiting()
        drop(self.transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_waiting()
        self.on_end()


class Switchboard:
    """One for each address, listening for as long as it has a subscriber."""

    _in_service: ClassVar[dict[tuple[asyncio.AbstractEventLoop, str, int], "Switchboard"]] = {}

    def __init__(self, host: str, port: int) -> None:
        self._key = asyncio.get_running_loop(), host, port
        self._subscribers: list[Subscriber] = []
        self._server: asyncio.Server | None = None
        self._starting = asyncio.Lock()
        self.unidentified: list[Call] = []
        self.strangers: list[str] = []
        """The latest identities that nobody expected."""

    @classmethod
    async def subscribe(cls, host: str, port: int, subscriber: Subscriber) -> "Switchboard":
        """Raises OSError if the port cannot be had."""
        loop = asyncio.get_running_loop()
        board = cls._in_service.setdefault((loop, host, port), cls(host, port))
        board._subscribers.append(subscriber)
        try:
            async with board._starting:
                board._server = board._server or await loop.create_server(lambda: Call(board), host, port)
        except BaseException:
            board.unsubscribe(subscriber)
            raise
        return board

    def unsubscribe(self, subscriber: Subscriber) -> None:
        self._subscribers.remove(subscriber)
        if not self._subscribers:
            del self._in_service[self._key]
            if self._server:
                self._server.close()
            for call in list(self.unidentified):
                call.hang_up()

    @property
    def introductions(self) -> list[Introduction]:
        return list(dict.fromkeys(each for known in self._subscribers for each in known.introductions))

    def put_through(self, caller: Caller, introduction: Introduction, call: Call) -> None:
        if any(subscriber.takes(caller, introduction, call) for subscriber in self._subscribers):
            return
        call.hang_up()
        if caller.identity not in self.strangers:
            # Only the first few are a warning: anyone who can reach the port can invent names.
            level = logging.WARNING if len(self.strangers) < _REMEMBERED_STRANGERS else logging.DEBUG
            _LOGGER.log(
                level, "Dropped a call on port %d from unknown card %r", self._key[2], caller.identity
            )
            self.strangers = [*self.strangers, caller.identity][-_REMEMBERED_STRANGERS:]

"""A card that calls us."""

import asyncio
from contextlib import suppress

from ..basics.errors import OfflineError
from .base import Link, OnData, OnLost
from .switchboard import Call, Caller, Introduction, Switchboard
from .tcp import MOST_UNSENT_BYTES, describe, may_hold_unsent

_SECONDS_TO_WAIT_FOR_A_CALL = 3


class NotCalledError(OfflineError):
    """We are listening, and only the card can do more."""


class DialInLink(Link):
    def __init__(self, host: str, port: int, identity: str, introduction: Introduction) -> None:
        self.introductions = [introduction]
        self._address = host, port
        self._identity = identity
        self._board: Switchboard | None = None
        self._call: Call | None = None
        self._called = asyncio.Event()
        self._callbacks: tuple[OnData, OnLost] | None = None

    async def open(self, baud: int, on_data: OnData, on_lost: OnLost) -> None:
        place = "{}:{}".format(*self._address)
        try:
            self._board = board = self._board or await Switchboard.subscribe(*self._address, self)
        except OSError as error:
            raise OfflineError(f"cannot listen on {place}: {describe(error)}") from error
        with suppress(TimeoutError):
            async with asyncio.timeout(_SECONDS_TO_WAIT_FOR_A_CALL):
                await self._called.wait()
        if not self._call:
            others = f"; unknown cards that did: {', '.join(board.strangers)}" if board.strangers else ""
            raise NotCalledError(f"card {self._identity} has not called {place}{others}")
        self._callbacks = on_data, on_lost

    def takes(self, caller: Caller, introduction: Introduction, call: Call) -> bool:
        if caller.identity.upper() != self._identity.upper() or introduction not in self.introductions:
            return False
        # A card that lost power calls again while its old connection still looks open.
        self._end_call("the card has called again")
        self._call = call
        call.on_data = self._deliver
        call.on_end = lambda: self._end_call("the card hung up")
        self._called.set()
        return True

    def _deliver(self, data: bytes) -> None:
        if self._callbacks:
            self._callbacks[0](data)

    def _end_call(self, reason: str) -> None:
        call, self._call = self._call, None
        callbacks, self._callbacks = self._callbacks, None
        self._called.clear()
        if call:
            call.on_end = lambda: None
            call.hang_up()
        if callbacks:
            callbacks[1](reason)

    async def write(self, data: bytes, baud: int) -> None:
        if self._call and self._call.transport.get_write_buffer_size() <= MOST_UNSENT_BYTES:
            self._call.transport.write(data)
            return
        self._end_call("the card takes no data")
        raise OfflineError(f"card {self._identity} takes no data")

    def discard_unsent(self) -> bool:
        if stuck := self._call is not None and may_hold_unsent(self._call.transport):
            self._end_call("the card takes no data")
        return stuck

    async def reset(self) -> None:
        """The call stays. A card in standby is silent, and could not say who it is if it called again."""
        self._callbacks = None

    async def close(self) -> None:
        await self.reset()
        self._end_call("closed")
        if self._board:
            self._board.unsubscribe(self)
            self._board = None

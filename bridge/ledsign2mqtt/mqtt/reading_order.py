"""Gives each sign its commands in their order, and lets no sign wait for those of another."""

import asyncio
import logging
import math
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from signcore.basics.background import in_turn

_LOGGER = logging.getLogger(__name__)
_LARGE = 32 * 1024
"""Such a payload is read in a thread."""
_CLOSE_BEHIND = 0.002
"""A command that follows the sign's last within so many seconds may be part of a flood."""
_MOST_IN_A_TURN, _LONGEST_TURN = 128, 0.003
_ROUNDS_BETWEEN_TURNS = 4
"""Of the event loop. A turn's commands take as many to be answered, and so no round is long."""
_MOST_BYTES, _BYTES_BESIDE_A_PAYLOAD = 32 * 1024 * 1024, 1024

Raw = TypeVar("Raw")
Read = TypeVar("Read")


@dataclass(slots=True)
class _Entry(Generic[Raw, Read]):
    """One message. That to a group is in the queue of each member, and is read once."""

    raw: Raw
    size: int
    signs_left: int
    is_read: bool = False
    value: Read | None = None
    reading: asyncio.Task[None] | None = None


class ReadingOrder(Generic[Raw, Read]):
    """A lone command is read at once. Behind a large payload or in a flood, it joins its sign's queue."""

    def __init__(self, read: Callable[[Raw], Read | None], use: Callable[[str, Raw, Read], None]) -> None:
        """`use` is called for each sign of a message, unless `read` gives None."""
        self._read = read
        self._use = use
        self._queues: OrderedDict[str, deque[_Entry[Raw, Read]]] = OrderedDict()
        """In the order in which they will have their turns."""
        self._last_came: dict[str, float] = {}
        self._bytes = 0
        self._turns: asyncio.Task[None] | None = None

    def add(self, names: Sequence[str], size: int, raw: Raw) -> None:
        entry: _Entry[Raw, Read] = _Entry(raw, size, len(names))
        now = time.monotonic()
        self._bytes += size + _BYTES_BESIDE_A_PAYLOAD
        for name in names:
            if name in self._queues:
                self._queues[name].append(entry)
            elif size < _LARGE and now - self._last_came.get(name, -math.inf) > _CLOSE_BEHIND:
                self._hand_over(name, entry)
            else:
                self._queues[name] = deque([entry])
                # Two commands in a row go before the rest of a long flood.
                self._queues.move_to_end(name, last=False)
                self._start_turns()
            self._last_came[name] = now
        # This slows the reading of the socket, so that the excess stays with the broker.
        if self._bytes > _MOST_BYTES:
            self._take_turn()

    def finish(self) -> None:
        """Hand over all that waits, however long it takes."""
        while self._queues:
            name, queue = self._queues.popitem(last=False)
            for entry in queue:
                self._hand_over(name, entry)

    def _start_turns(self) -> None:
        self._turns = self._turns or asyncio.create_task(self._take_turns())

    async def _take_turns(self) -> None:
        while self._take_turn():
            for _ in range(_ROUNDS_BETWEEN_TURNS):
                await asyncio.sleep(0)
        self._turns = None

    def _take_turn(self) -> bool:
        """Whether it ended before all that is ready was handed over."""
        left, stop_at = _MOST_IN_A_TURN, time.monotonic() + _LONGEST_TURN
        for name, queue in list(self._queues.items()):
            while queue and left and self._is_ready(queue[0]):
                self._hand_over(name, queue.popleft())
                left = left - 1 if time.monotonic() < stop_at else 0
            if queue:
                self._queues.move_to_end(name)
            else:
                del self._queues[name]
            if not left:
                return True
        return False

    def _is_ready(self, entry: _Entry[Raw, Read]) -> bool:
        """If not, it is being read, and there will be a turn when that is done."""
        if entry.is_read or entry.size < _LARGE:
            return True
        if not entry.reading:
            entry.reading = asyncio.create_task(self._read_in_thread(entry))
        return False

    async def _read_in_thread(self, entry: _Entry[Raw, Read]) -> None:
        entry.value, entry.is_read = await in_turn(self._try_to_read, entry.raw), True
        self._start_turns()

    def _try_to_read(self, raw: Raw) -> Read | None:
        try:
            return self._read(raw)
        except Exception:
            _LOGGER.exception("Unexpected error in reading a command")
            return None

    def _hand_over(self, name: str, entry: _Entry[Raw, Read]) -> None:
        entry.signs_left -= 1
        if not entry.signs_left:
            self._bytes -= entry.size + _BYTES_BESIDE_A_PAYLOAD
        if not entry.is_read:
            entry.value, entry.is_read = self._try_to_read(entry.raw), True
        try:
            if entry.value is not None:
                self._use(name, entry.raw, entry.value)
        except Exception:
            _LOGGER.exception("Unexpected error in a command")

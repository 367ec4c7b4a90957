"""Reads large payloads in a thread, and still gives each sign its commands in their order."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from typing import TypeVar

from signcore.basics.background import in_turn

_LOGGER = logging.getLogger(__name__)
_LARGE = 32 * 1024

T = TypeVar("T")


class ReadingOrder:
    """Only a sign that has a large payload before it waits."""

    def __init__(self) -> None:
        self._last: dict[str, asyncio.Task[None]] = {}

    def add(self, names: Sequence[str], size: int, read: Callable[[], T], use: Callable[[T], None]) -> None:
        earlier = {self._last[name] for name in names if name in self._last} if self._last else None
        if size < _LARGE and not earlier:
            use(read())
            return

        async def later() -> None:
            try:
                if earlier:
                    await asyncio.wait(earlier)
                use(await in_turn(read) if size >= _LARGE else read())
            except Exception:
                _LOGGER.exception("Unexpected error in reading a command")
            finally:
                for name in names:
                    if self._last.get(name) is task:
                        del self._last[name]

        self._last |= dict.fromkeys(names, task := asyncio.create_task(later()))

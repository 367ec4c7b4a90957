"""A limit on how often a rule acts, which ends a loop through other programs' topics."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

MOST_MESSAGES = 100
"""For one rule and topic, within `PERIOD` seconds."""
PERIOD = 5
_SLOW_PACE = 1
_MOST_TOPICS = 2000
"""Further topics of one period share a count, in case a loop makes up new ones."""

T = TypeVar("T")


@dataclass
class _Held(Generic[T]):
    newest: T | None
    timer: asyncio.TimerHandle


class Throttle(Generic[T]):
    """Over the limit, only a topic's newest message goes to `release`, once a second, until it pauses."""

    def __init__(self, on_limit: Callable[[], None], release: Callable[[T], None]) -> None:
        self._on_limit = on_limit
        self._release = release
        self._counts: dict[str, int] = {}
        self._counted_since = 0.0
        self._held: dict[str, _Held[T]] = {}

    def admits(self, topic: str, message: T) -> bool:
        if (now := asyncio.get_running_loop().time()) > self._counted_since + PERIOD:
            self._counts, self._counted_since = {}, now
        if topic not in self._counts and len(self._counts) >= _MOST_TOPICS:
            topic = "#"
        if held := self._held.get(topic):
            held.newest = message
            return False
        self._counts[topic] = self._counts.get(topic, 0) + 1
        if self._counts[topic] <= MOST_MESSAGES:
            return True
        self._hold(topic, message)
        self._on_limit()
        return False

    def _hold(self, topic: str, message: T | None) -> None:
        self._held[topic] = _Held(
            message, asyncio.get_running_loop().call_later(_SLOW_PACE, self._next, topic)
        )

    def _next(self, topic: str) -> None:
        if (newest := self._held.pop(topic).newest) is None:
            self._counts.pop(topic, None)
            return
        self._hold(topic, None)
        self._release(newest)

    def stop(self) -> None:
        for held in self._held.values():
            held.timer.cancel()

"""Keeps a retained message and the plain one after it out of the same batch.

aedes, the broker of Node-RED, handles the packets of one read side by side. A plain message then overtakes a
retained one, which waits for the store, and aedes drops the overtaken one as a duplicate. A result follows
its state at once, so subscribers would miss many states. aedes speaks only MQTT 3.1.1.
"""

import asyncio
from collections.abc import Callable

_Message = tuple[str, bytes, bool]


class RetainedFirst:
    """A plain message goes out only once the broker has answered since the retained ones before it."""

    def __init__(
        self, send: Callable[[str, bytes, bool], None], round_trip: Callable[[Callable[[], None]], None]
    ) -> None:
        self.idle = asyncio.Event()
        self.idle.set()
        self._send = send
        self._round_trip = round_trip
        self._retained_in_flight = False
        self._due: list[_Message] = []
        """Plain ones, for when the answer comes."""
        self._later: list[_Message] = []

    def publish(self, topic: str, payload: bytes, retain: bool) -> None:
        if self._due:
            self._later.append((topic, payload, retain))
        else:
            self._start([(topic, payload, retain)])

    def _start(self, messages: list[_Message]) -> None:
        for message in messages:
            if self._retained_in_flight and not message[2]:
                self._due.append(message)
            else:
                self._retained_in_flight |= message[2]
                self._send(*message)
        if self._due:
            self.idle.clear()
            self._round_trip(self._answered)
        else:
            self.idle.set()

    def _answered(self) -> None:
        waiting, self._due, self._later = self._due + self._later, [], []
        self._retained_in_flight = False
        self._start(waiting)

"""Subscribes, and tells the messages that come with a subscription from those that are new.

Brokers differ in when they send what they hold, and in how they mark it. So before subscribing we publish two
probes, of which only the second is retained. When that one comes, the broker has begun to send what it holds.
If the first comes too, it also resends what nobody retained, as ioBroker does, and no flag can be trusted.
"""

import asyncio
import secrets
from collections.abc import Callable, Sequence

from .message import Message
from .session import Session

_PATIENCE = 3
"""For the probe. A broker's ACL may have dropped it."""
_QUIET = 0.5
"""A broker that resends everything is done once it has been silent for so long."""


class Subscriber:
    """The one reader of a session's messages."""

    def __init__(self, session: Session, probe_topic: str, deliver: Callable[[Message], None]) -> None:
        self._session = session
        self._probes = f"{probe_topic}/1", f"{probe_topic}/2"
        self._probe_filter = f"{probe_topic}/+"
        self._deliver = deliver
        self._filters: Sequence[str] = ()
        self._held: list[Message] = []
        self._mark = b""
        self._resends = False
        self._probe_came = asyncio.Event()

    async def subscribe(self, filters: Sequence[str], *, no_local: bool) -> tuple[list[str], list[Message]]:
        """In place of the earlier ones. Gives those that were refused, and all that came meanwhile.

        Later messages go to `deliver`, so the caller must deal with these before it next waits.
        """
        session = self._session
        session.receive, self._mark, self._resends = self._hold, secrets.token_hex(4).encode(), False
        self._probe_came.clear()
        await session.unsubscribe([each for each in self._filters if each not in filters])
        self._filters = filters
        session.publish(self._probes[0], self._mark)
        session.publish(self._probes[1], self._mark, retain=True)
        refused = await session.subscribe(filters, no_local=no_local)
        probing = session.retains and not await session.subscribe([self._probe_filter], no_local=False)
        trusted = not probing or await session.wait_for(self._probe_came, _PATIENCE)
        # The answer to this comes after the rest of what a broker sends at once.
        await session.unsubscribe([self._probe_filter])
        if self._resends:
            await self._quiet()
        if session.retains:
            session.publish(self._probes[1], b"", retain=True)
        held, self._held = self._held, []
        session.receive = self._deliver_unsure if self._resends else self._deliver
        all_old = self._resends or not trusted
        return refused, [each._replace(replayed=True) if all_old or each.retained else each for each in held]

    def _deliver_unsure(self, message: Message) -> None:
        """This broker will resend it, retained or not."""
        self._deliver(message._replace(retained=message.retained or None))

    async def _quiet(self) -> None:
        for _ in range(round(_PATIENCE / _QUIET)):
            count = len(self._held)
            await self._session.wait(_QUIET)
            if len(self._held) == count:
                return

    def _hold(self, message: Message) -> None:
        if message.topic not in self._probes:
            self._held.append(message)
        elif message.payload == self._mark and message.topic == self._probes[0]:
            self._resends = True
        elif message.payload == self._mark:
            self._resends |= not message.retained
            self._probe_came.set()

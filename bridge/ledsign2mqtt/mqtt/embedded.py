"""A broker of our own, for those who have none."""

import asyncio
import hmac
import logging
from dataclasses import dataclass
from typing import Any

from amqtt.adapters import StreamReaderAdapter, StreamWriterAdapter
from amqtt.broker import Broker
from amqtt.errors import BrokerError
from amqtt.plugins.base import BaseAuthPlugin
from amqtt.session import Session

from ..config.model import MqttConfig
from ..errors import cannot_listen


class Login(BaseAuthPlugin):  # type: ignore[misc]
    @dataclass
    class Config:
        username: str = ""
        password: str = ""

    async def authenticate(self, *, session: Session) -> bool:
        wanted = self.config
        given = f"{session.username}\0{session.password or ''}".encode()
        return not wanted.username or hmac.compare_digest(
            given, f"{wanted.username}\0{wanted.password}".encode()
        )


class _YieldingReader(StreamReaderAdapter):  # type: ignore[misc]
    async def read(self, n: int = -1) -> Any:
        # Packets are handled in tasks, and those not yet started are cancelled at the end of the stream.
        await asyncio.sleep(0)
        return await super().read(n)


class _Broker(Broker):  # type: ignore[misc]
    """As it comes, amqtt loses the messages of a client that leaves at once, as `mosquitto_pub` does."""

    async def stream_connected(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, listener_name: str
    ) -> None:
        await self._client_connected(listener_name, _YieldingReader(reader), StreamWriterAdapter(writer))

    async def _client_message_loop(self, session: Session, handler: Any) -> None:
        left = asyncio.ensure_future(handler.wait_disconnect())

        async def left_with_nothing_waiting() -> Any:
            farewell = await left
            while not session.delivered_message_queue.empty():  # noqa: ASYNC110 - the queue has no event for it
                await asyncio.sleep(0.01)
            return farewell

        handler.wait_disconnect = left_with_nothing_waiting
        await super()._client_message_loop(session, handler)

    async def _publish_retained_messages_for_subscription(
        self, wanted: tuple[str, int], session: Session
    ) -> None:
        # A new client would get those of everyone's subscriptions, and reset the connection by leaving.
        if any(subscriber is session for subscriber, _ in self.subscriptions.get(wanted[0], ())):
            await super()._publish_retained_messages_for_subscription(wanted, session)


async def start_broker(config: MqttConfig, remedy: str) -> Broker:
    # Its log has tracebacks for clients that merely leave, and at debug level their passwords.
    for name in ("amqtt", "transitions"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    login = {"username": config.username or "", "password": config.password or ""}
    broker = _Broker(
        {
            "listeners": {"default": {"type": "tcp", "bind": config.address}},
            "plugins": {f"{__name__}.Login": login},
        }
    )
    try:
        await broker.start()
    except BrokerError as error:
        cause = error.__cause__ if isinstance(error.__cause__, OSError) else OSError(str(error))
        raise cannot_listen("The embedded broker", config.host, config.port, cause, remedy) from None
    return broker

"""The embedded broker where Mosquitto is not installed: amqtt, which speaks only MQTT 3.1.1."""

import asyncio
import hmac
import logging
from typing import Any

from amqtt.adapters import BufferReader, StreamReaderAdapter, StreamWriterAdapter
from amqtt.broker import Broker
from amqtt.errors import BrokerError
from amqtt.mqtt.connect import ConnectPacket
from amqtt.plugins.base import BaseAuthPlugin
from amqtt.session import Session

from ..config.model import MqttConfig
from ..errors import cannot_listen

_LOGGER = logging.getLogger(__name__)
_REMEDY = "install Mosquitto, which the bridge then runs in place of amqtt, or set the client to MQTT 3.1.1"
_CONNECT, _CONNACK = 0x10, 0x20
_WRONG_VERSION, _NOT_AUTHORISED = 1, 5
_LONGEST_GREETING = 256 * 1024
_TIME_TO_GREET = 10


class AlreadyChecked(BaseAuthPlugin):  # type: ignore[misc]
    """amqtt lets nobody in unless a plugin agrees."""

    async def authenticate(self, *, session: Session) -> bool:
        return True


class _YieldingReader(StreamReaderAdapter):  # type: ignore[misc]
    """Gives the greeting, which has been read already, and then the rest."""

    def __init__(self, greeting: bytes, reader: asyncio.StreamReader) -> None:
        super().__init__(reader)
        self._unread = greeting

    async def read(self, n: int = -1) -> Any:
        if self._unread and n >= 0:
            data, self._unread = self._unread[:n], self._unread[n:]
            return data
        # Packets are handled in tasks, and those not yet started are cancelled at the end of the stream.
        await asyncio.sleep(0)
        return await super().read(n)


async def _read_greeting(reader: asyncio.StreamReader) -> tuple[bytes, bytes]:
    """The first packet's header and body."""
    header = await reader.readexactly(2)
    while header[-1] > 127 and len(header) < 4:
        header += await reader.readexactly(1)
    length = sum((byte & 127) << 7 * at for at, byte in enumerate(header[1:]))
    if header[0] != _CONNECT or length > _LONGEST_GREETING:
        raise ValueError("not a greeting")
    return header, await reader.readexactly(length)


class _Broker(Broker):  # type: ignore[misc]
    """As it comes, amqtt takes over a session before it checks the login, and hangs on MQTT 5.

    It also loses the messages of a client that leaves at once, as `mosquitto_pub` does.
    """

    def __init__(self, config: MqttConfig) -> None:
        listeners = {"default": {"type": "tcp", "bind": config.address}}
        super().__init__({"listeners": listeners, "plugins": {f"{__name__}.AlreadyChecked": {}}})
        self._login = f"{config.username}\0{config.password or ''}".encode() if config.username else None
        self._told_of_version_5 = False

    async def stream_connected(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, listener_name: str
    ) -> None:
        try:
            async with asyncio.timeout(_TIME_TO_GREET):
                header, body = await _read_greeting(reader)
                refusal = await self._refusal(header, body)
        except Exception:  # amqtt raises all sorts for bytes that are not MQTT
            writer.close()
            return
        if refusal:
            writer.write(bytes([_CONNACK, 2, 0, refusal]))
            writer.close()
            return
        adapter = _YieldingReader(header + body, reader)
        await self._client_connected(listener_name, adapter, StreamWriterAdapter(writer))

    async def _refusal(self, header: bytes, body: bytes) -> int | None:
        if body.startswith(b"\0\4MQTT\5"):
            if not self._told_of_version_5:
                _LOGGER.warning("Refused a client that speaks MQTT 5: %s", _REMEDY)
            self._told_of_version_5 = True
            return _WRONG_VERSION
        greeting = await ConnectPacket.from_stream(BufferReader(header + body))
        given = f"{greeting.username}\0{greeting.password or ''}".encode()
        return _NOT_AUTHORISED if self._login and not hmac.compare_digest(given, self._login) else None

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


async def start_amqtt(config: MqttConfig, remedy: str) -> Broker:
    # Its log has tracebacks for clients that merely leave, and at debug level their passwords.
    for name in ("amqtt", "transitions"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    broker = _Broker(config)
    try:
        await broker.start()
    except BrokerError as error:
        cause = error.__cause__ if isinstance(error.__cause__, OSError) else OSError(str(error))
        raise cannot_listen("The embedded broker", config.host, config.port, cause, remedy) from None
    return broker

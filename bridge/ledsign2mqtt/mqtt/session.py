"""One connection to the broker: paho's client, driven by our event loop."""

import asyncio
import secrets
import socket
import ssl
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from signcore.links.tcp import describe

from ..config.model import MqttConfig

_KEEPALIVE = 30
_ANSWER_TIMEOUT = 10
_GREETING_TIMEOUT = 4
"""Some brokers meet MQTT 5 with silence."""
_FLUSH_TIMEOUT = 2
_RUSH = 0.005
_BATCH = 500
_FEW = 8
_LIVE, _REPLAYS = 1, 2
"""Subscription identifiers."""
_NO_REPLAYS = SubscribeOptions(
    noLocal=True, retainAsPublished=True, retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND
)
_BAD_LOGIN, _NOT_AUTHORISED = 134, 135


class BrokerError(Exception):
    """The connection failed or ended. The message says why."""


class HandshakeError(BrokerError):
    """The broker did not take this version of MQTT, or hung up without saying."""


@dataclass(frozen=True, slots=True)
class Message:
    topic: str
    payload: bytes
    replayed: bool = False
    """The broker had it before we subscribed."""
    retained: bool | None = None
    """None where the broker does not tell."""
    response_topic: str | None = None
    correlation: bytes | None = None


class Session:
    """Everything goes at QoS 0 in a clean session, so no command is ever delivered late or twice."""

    def __init__(self, config: MqttConfig, receive: Callable[[Message], None], *, version_5: bool) -> None:
        self.version_5 = version_5
        self._config = config
        self._receive = receive
        self._loop = asyncio.get_running_loop()
        self._ended: asyncio.Future[str] = self._loop.create_future()
        self._answer: asyncio.Future[Sequence[ReasonCode]] = self._loop.create_future()
        self._descriptor: int | None = None
        self._flushing = self._replays_over = False
        self._received = self._unflushed = 0
        self._last_read = 0.0
        self._has_subscription_ids = False
        self._client = paho.Client(
            CallbackAPIVersion.VERSION2,
            f"ledsign2mqtt{secrets.token_hex(5)}",
            protocol=paho.MQTTv5 if version_5 else paho.MQTTv311,
            transport="websockets" if config.websocket_path else "tcp",
            reconnect_on_failure=False,
        )

    async def open(self, will_topic: str, will: str) -> None:
        client = self._client
        client.will_set(will_topic, will, qos=1, retain=True)
        await asyncio.to_thread(self._dial)
        if (connection := client.socket()) is None:
            raise HandshakeError("it closed the connection")
        self._descriptor = connection.fileno()
        self._set_option(socket.TCP_NODELAY, True)
        client.on_connect = self._on_connect
        client.on_subscribe = lambda _client, _data, _id, reasons, _properties: self._answered(reasons)
        client.on_message = self._on_message
        client.on_socket_close = lambda *_: self._end("it closed the connection")
        client.on_socket_register_write = lambda *_: self._flush_soon()
        self._loop.add_reader(self._descriptor, self._read)
        self._flush_soon()
        self._tick()
        try:
            (reason,) = await self._await_answer(_GREETING_TIMEOUT if self.version_5 else _ANSWER_TIMEOUT)
        except BrokerError as error:
            raise HandshakeError(f"{error}: check the url's scheme and port") from None
        if reason.value in (_BAD_LOGIN, _NOT_AUTHORISED):
            raise BrokerError("it refused the login: check username and password")
        if reason.is_failure:
            raise HandshakeError(f"it refused the connection: {reason}")

    def _set_option(self, option: int, on: bool) -> None:
        if self._descriptor is not None:
            # paho's wrapper for websockets has no setsockopt.
            with socket.fromfd(self._descriptor, socket.AF_INET, socket.SOCK_STREAM) as raw:
                raw.setsockopt(socket.IPPROTO_TCP, option, on)

    def _dial(self) -> None:
        config, client = self._config, self._client
        client.username_pw_set(config.username, config.password)
        if config.websocket_path:
            client.ws_set_options(config.websocket_path)
        try:
            if config.tls:
                client.tls_set_context(tls_context(config))
            client.connect(config.host, config.port, _KEEPALIVE)
        except ssl.SSLCertVerificationError as error:
            raise BrokerError(f"its certificate is not trusted ({error.verify_message}): check ca") from None
        except ssl.SSLError as error:
            raise BrokerError(f"TLS failed ({error.reason}): check the port, cert and key") from None
        except OSError as error:
            raise BrokerError(describe(error)) from None
        except ValueError as error:
            raise BrokerError(str(error)) from None

    async def subscribe(self, filters: Sequence[str]) -> list[str]:
        """Returns those that the broker refused."""
        return await self._subscribe(filters, SubscribeOptions(noLocal=True) if self.version_5 else 0)

    async def subscribe_below(self, topics: Sequence[str]) -> list[str]:
        """Like `subscribe`, so that live messages show whether they are retained, if the broker can.

        That takes two subscriptions, since the flag that shows it is also the one that marks a replay.
        """
        trees = [f"{topic}/#" for topic in topics]
        if not self._has_subscription_ids:
            return await self.subscribe(trees)
        replays = [f"{topic}/+/#" for topic in topics]
        return await self._subscribe(trees, _NO_REPLAYS, _LIVE) or await self._subscribe(
            replays, SubscribeOptions(noLocal=True), _REPLAYS
        )

    def end_replays(self, topics: Sequence[str]) -> None:
        """Until then, live messages may arrive twice, and one copy is dropped."""
        if self._has_subscription_ids:
            self._client.unsubscribe([f"{topic}/+/#" for topic in topics])
            # Again with no identifier, which paho is slow to read.
            self._client.subscribe([(f"{topic}/#", _NO_REPLAYS) for topic in topics])
            self._replays_over = True

    async def _subscribe(
        self, filters: Sequence[str], options: Any, identifier: int | None = None
    ) -> list[str]:
        more = None
        if identifier:
            more = Properties(PacketTypes.SUBSCRIBE)  # type: ignore[no-untyped-call]
            more.SubscriptionIdentifier = identifier
        self._answer = self._loop.create_future()
        self._client.subscribe([(each, options) for each in filters], properties=more)
        reasons = await self._await_answer()
        return [each for each, reason in zip(filters, reasons, strict=False) if reason.is_failure]

    def publish(
        self, topic: str, payload: bytes | str, *, retain: bool = False, correlation: bytes | None = None
    ) -> None:
        properties = None
        if correlation is not None:
            properties = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
            properties.CorrelationData = correlation
        self._unflushed += 1
        self._client.publish(topic, payload, retain=retain, properties=properties)

    async def wait(self, seconds: float | None = None) -> None:
        """Raises `BrokerError` as soon as the connection ends."""
        await asyncio.wait([self._ended], timeout=seconds)
        if self._ended.done():
            raise BrokerError(self._ended.result())

    async def close(self) -> None:
        """Send what is waiting and say goodbye, so that the will is not published."""
        if self._descriptor is not None:
            self._client.disconnect()
            with suppress(BrokerError):
                await self.wait(_FLUSH_TIMEOUT)
        self._end("closed")
        self._client.on_socket_close = None
        if connection := self._client.socket():
            connection.close()

    async def _await_answer(self, seconds: float = _ANSWER_TIMEOUT) -> Sequence[ReasonCode]:
        either: list[asyncio.Future[Any]] = [self._answer, self._ended]
        await asyncio.wait(either, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        if not self._answer.done():
            raise BrokerError(self._ended.result() if self._ended.done() else "it does not answer")
        return self._answer.result()

    def _answered(self, reasons: Sequence[ReasonCode]) -> None:
        if not self._answer.done():
            self._answer.set_result(reasons)

    def _on_connect(self, _client: Any, _data: Any, _flags: Any, reason: ReasonCode, offer: Any) -> None:
        self._has_subscription_ids = (
            self.version_5 and getattr(offer, "SubscriptionIdentifierAvailable", 1) > 0
        )
        self._answered([reason])

    def _on_message(self, _client: Any, _data: Any, message: paho.MQTTMessage) -> None:
        self._received += 1
        properties = vars(message.properties) if message.properties else {}
        identifiers = list(properties.get("SubscriptionIdentifier", ()))
        if identifiers == [_REPLAYS] and not message.retain:
            return
        live_only = identifiers == [_LIVE] or (self._replays_over and not identifiers)
        self._receive(
            Message(
                message.topic,
                bytes(message.payload),
                replayed=bool(message.retain) and not live_only,
                retained=bool(message.retain) if live_only or message.retain else None,
                response_topic=properties.get("ResponseTopic"),
                correlation=properties.get("CorrelationData"),
            )
        )

    def _read(self) -> None:
        # Looking for a second packet would delay a lone command, but under load batches cost far less.
        in_a_rush = self._loop.time() - self._last_read < _RUSH
        try:
            for _ in range(_BATCH if in_a_rush else 1):
                received = self._received
                self._client.loop_read()
                if received == self._received:
                    break
        except Exception as error:  # paho raises all sorts for bytes that are not MQTT
            self._end(f"it sent something that is not MQTT ({type(error).__name__})")
        self._last_read = self._loop.time()
        # TLS and websockets may hold bytes that the socket no longer signals.
        pending = getattr(self._client.socket(), "pending", None)
        if self._descriptor is not None and pending and pending():
            self._loop.call_soon(self._read)

    def _flush_soon(self) -> None:
        if not self._flushing and self._descriptor is not None:
            self._flushing = True
            self._loop.call_soon(self._flush)

    def _flush(self) -> None:
        # paho sends each packet by itself. Where there are many, let the system join them.
        many, self._unflushed = self._unflushed > _FEW, 0
        if many:
            self._set_option(socket.TCP_NODELAY, False)
        if self._descriptor is not None:
            self._client.loop_write()
        if many:
            self._set_option(socket.TCP_NODELAY, True)
        if self._descriptor is None:
            return
        self._flushing = self._client.want_write()
        if self._flushing:
            self._loop.add_writer(self._descriptor, self._flush)
        else:
            self._loop.remove_writer(self._descriptor)

    def _tick(self) -> None:
        if self._descriptor is not None:
            self._client.loop_misc()
            self._loop.call_later(_KEEPALIVE / 6, self._tick)

    def _end(self, reason: str) -> None:
        if self._descriptor is not None:
            self._loop.remove_reader(self._descriptor)
            self._loop.remove_writer(self._descriptor)
            self._descriptor = None
        if not self._ended.done():
            self._ended.set_result(reason)


def tls_context(config: MqttConfig) -> ssl.SSLContext:
    """Raises ValueError."""
    try:
        context = ssl.create_default_context(cafile=config.ca)
        if config.cert:
            # An empty password, since OpenSSL would otherwise ask for one at the terminal.
            context.load_cert_chain(config.cert, config.key, password="")
    except OSError as error:
        raise ValueError(f"ca, cert and key must be readable PEM files with no password: {error}") from None
    return context

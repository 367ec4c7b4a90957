"""One connection to the broker: paho's client, driven by our event loop."""

import asyncio
import logging
import secrets
import socket
import ssl
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from signcore.links.tcp import describe

from ..config.model import MqttConfig
from .client import Client
from .message import Message
from .retained_first import RetainedFirst
from .tls import tls_context

_LOGGER = logging.getLogger(__name__)
_MOST_WARNINGS = 100
_LONGEST_BATCH = 0.004
"""Seconds of reading, after which the signs have their turn."""
_KEEPALIVE = 30
_ANSWER_TIMEOUT = 10
_GREETING_TIMEOUT = 4
"""Some brokers meet MQTT 5 with silence."""
_FLUSH_TIMEOUT = 2
_RUSH = 0.005
_FEW = 8
_BAD_LOGIN, _NOT_AUTHORISED, _NO_RETAIN, _NO_QOS = 134, 135, 154, 155
_FILTERS_IN_A_PACKET = 8
"""As many as every broker takes."""
_PACKET_OVERHEAD = 16


class BrokerError(Exception):
    """The connection failed or ended. The message says why."""


class HandshakeError(BrokerError):
    """The broker did not take this version of MQTT, or hung up without saying."""


class WillRefusedError(BrokerError):
    """The broker takes only a plainer last will, which `Terms` now has."""


@dataclass
class Terms:
    """What earlier connections have taught us about the broker."""

    version_5: bool
    retains_will: bool = True
    will_qos: int = 1
    warned_of: set[str] = field(default_factory=set)


class Session:
    """Everything goes at QoS 0 in a clean session, so no command is ever delivered late or twice."""

    def __init__(self, config: MqttConfig, terms: Terms) -> None:
        self.version_5 = version_5 = terms.version_5
        self.receive: Callable[[Message], None] = lambda message: None
        self.retains = True
        self._in_order = RetainedFirst(self._send, self._round_trip)
        self._largest_packet: int | None = None
        self._config = config
        self._terms = terms
        self._keepalive = _KEEPALIVE
        self._loop = asyncio.get_running_loop()
        self._ended: asyncio.Future[str] = self._loop.create_future()
        self._answers: dict[int | None, asyncio.Future[Sequence[ReasonCode]]] = {}
        """By packet id. None is that of the greeting."""
        self._descriptor: int | None = None
        self._flushing = self._waiting_to_write = False
        self._unflushed = 0
        self._last_read = 0.0
        self._reading_on = False
        self._client = Client(
            f"ledsign2mqtt{secrets.token_hex(5)}",
            lambda message: self.receive(message),
            version_5=version_5,
            websockets=bool(config.websocket_path),
        )

    async def open(self, will_topic: str | None) -> None:
        """The will is `offline`."""
        client, terms, greeting = self._client, self._terms, self._expect(None)
        if will_topic:
            client.will_set(will_topic, "offline", qos=terms.will_qos, retain=terms.retains_will)
        await asyncio.to_thread(self._dial)
        if (connection := client.socket()) is None:
            raise HandshakeError("it closed the connection")
        self._descriptor = connection.fileno()
        self._set_option(socket.TCP_NODELAY, True)
        client.on_connect = self._on_connect
        client.on_subscribe = client.on_unsubscribe = self._on_answer
        client.on_socket_close = lambda *_: self._end("it closed the connection")
        client.on_socket_register_write = lambda *_: self._flush_soon()
        self._loop.add_reader(self._descriptor, self._on_readable)
        self._flush_soon()
        try:
            (reason,) = await self._await_answer(
                greeting, _GREETING_TIMEOUT if self.version_5 else _ANSWER_TIMEOUT
            )
        except BrokerError as error:
            raise HandshakeError(f"{error}: check the url's scheme and port") from None
        if reason.value in (_BAD_LOGIN, _NOT_AUTHORISED):
            raise BrokerError("it refused the login: check username and password")
        if reason.value == _NO_RETAIN and terms.retains_will:
            terms.retains_will = False
            raise WillRefusedError(str(reason))
        if reason.value == _NO_QOS and terms.will_qos:
            terms.will_qos = 0
            raise WillRefusedError(str(reason))
        if reason.is_failure:
            raise HandshakeError(f"it refused the connection: {reason}")
        if will_topic and not self.retains:
            lost = "new subscribers get state, availability and discovery only on `get` or a change"
            self._warn_once("retain", f"The broker retains nothing, so {lost}")
        if not terms.will_qos:
            self._warn_once(
                "qos", "The broker takes only QoS 0, so a subscriber may miss the bridge's last will"
            )
        self._tick()

    def _set_option(self, option: int, on: bool) -> None:
        if self._descriptor is not None:
            # paho's wrapper for websockets has no setsockopt.
            raw = socket.socket(socket.AF_INET, socket.SOCK_STREAM, 0, self._descriptor)
            with suppress(OSError):
                raw.setsockopt(socket.IPPROTO_TCP, option, on)
            raw.detach()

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

    async def subscribe(self, filters: Sequence[str], *, no_local: bool) -> list[str]:
        """Returns those that the broker refused. On MQTT 5, live messages show whether they are retained."""
        await self.wait_for(self._in_order.idle, _ANSWER_TIMEOUT)
        options: Any = SubscribeOptions(noLocal=no_local, retainAsPublished=True) if self.version_5 else 0
        groups = [
            filters[at : at + _FILTERS_IN_A_PACKET] for at in range(0, len(filters), _FILTERS_IN_A_PACKET)
        ]
        answers = [
            self._expect(self._client.subscribe([(each, options) for each in group])[1]) for group in groups
        ]
        refused = []
        for group, answer in zip(groups, answers, strict=True):
            reasons = await self._await_answer(answer)
            refused += [each for each, reason in zip(group, reasons, strict=False) if reason.is_failure]
        return refused

    async def unsubscribe(self, filters: Sequence[str]) -> None:
        for answer in [self._expect(self._client.unsubscribe(each)[1]) for each in filters]:
            await self._await_answer(answer)

    def publish(
        self, topic: str, payload: bytes | str, *, retain: bool = False, correlation: bytes | None = None
    ) -> bool:
        """False if it is over the broker's limit. A broker that retains nothing gets it unretained."""
        payload = payload.encode() if isinstance(payload, str) else payload
        if self._largest_packet:
            size = len(topic.encode()) + len(payload) + len(correlation or b"") + _PACKET_OVERHEAD
            if size > self._largest_packet:
                limit = f"the broker's limit is {self._largest_packet}: raise its max_packet_size"
                self._warn_once(topic, f"{topic} cannot be published: it takes {size} bytes, and {limit}")
                return False
        if not self.version_5:
            self._in_order.publish(topic, payload, retain)
            return True
        properties = None
        if correlation is not None:
            properties = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
            properties.CorrelationData = correlation
        self._send(topic, payload, retain and self.retains, properties)
        return True

    def _send(self, topic: str, payload: bytes, retain: bool, properties: Properties | None = None) -> None:
        self._unflushed += 1
        self._client.publish(topic, payload, retain=retain, properties=properties)

    def _round_trip(self, then: Callable[[], None]) -> None:
        """Ending a subscription that we never had does nothing but get an answer."""
        packet_id = self._client.unsubscribe(f"{self._config.base_topic}/bridge/probe")[1]
        self._expect(packet_id).add_done_callback(lambda _: then())

    def _warn_once(self, about: str, warning: str) -> None:
        if about not in self._terms.warned_of and len(self._terms.warned_of) < _MOST_WARNINGS:
            self._terms.warned_of.add(about)
            _LOGGER.warning("%s", warning)

    async def wait(self, seconds: float | None = None) -> None:
        """Raises `BrokerError` as soon as the connection ends."""
        await asyncio.wait([self._ended], timeout=seconds)
        if self._ended.done():
            raise BrokerError(self._ended.result())

    async def wait_for(self, event: asyncio.Event, seconds: float | None) -> bool:
        """Whether the event came in time. Raises `BrokerError` as soon as the connection ends."""
        if event.is_set() and not self._ended.done():
            return True
        waiting = asyncio.ensure_future(event.wait())
        either: list[asyncio.Future[Any]] = [waiting, self._ended]
        try:
            await asyncio.wait(either, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        finally:
            waiting.cancel()
        if self._ended.done():
            raise BrokerError(self._ended.result())
        return event.is_set()

    async def close(self) -> None:
        """Send what is waiting and say goodbye, so that the will is not published."""
        if self._descriptor is not None:
            with suppress(BrokerError):
                await self.wait_for(self._in_order.idle, _FLUSH_TIMEOUT)
                self._client.disconnect()
                await self.wait(_FLUSH_TIMEOUT)
        self._end("closed")
        self._client.on_socket_close = None
        if connection := self._client.socket():
            connection.close()

    def _expect(self, packet_id: int | None) -> "asyncio.Future[Sequence[ReasonCode]]":
        self._answers[packet_id] = answer = self._loop.create_future()
        return answer

    async def _await_answer(
        self, answer: "asyncio.Future[Sequence[ReasonCode]]", seconds: float = _ANSWER_TIMEOUT
    ) -> Sequence[ReasonCode]:
        either: list[asyncio.Future[Any]] = [answer, self._ended]
        await asyncio.wait(either, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        if not answer.done():
            raise BrokerError(self._ended.result() if self._ended.done() else "it does not answer")
        return answer.result()

    def _on_answer(
        self, _client: Any, _data: Any, packet_id: int | None, reasons: Any, _: Any = None
    ) -> None:
        if answer := self._answers.pop(packet_id, None):
            answer.set_result(reasons)

    def _on_connect(self, _client: Any, _data: Any, _flags: Any, reason: ReasonCode, offer: Any) -> None:
        self.retains = bool(getattr(offer, "RetainAvailable", True))
        self._largest_packet = getattr(offer, "MaximumPacketSize", None)
        if keepalive := getattr(offer, "ServerKeepAlive", None):
            # paho pays no heed to this, and has no public way to change it once connected.
            self._keepalive = self._client._keepalive = keepalive
        self._on_answer(None, None, None, [reason])

    def _on_readable(self) -> None:
        if not self._reading_on:
            self._read()

    def _read(self) -> None:
        # Looking for a second packet would delay a lone command, but under load batches cost far less.
        in_a_rush = (started := self._loop.time()) - self._last_read < _RUSH
        stop_at = started + _LONGEST_BATCH if in_a_rush or self._reading_on else started
        self._reading_on = False
        try:
            while self._descriptor is not None and self._client.read_packet():
                if self._loop.time() >= stop_at:
                    break
            self._reading_on = self._descriptor is not None and self._client.has_more
        except Exception as error:
            self._end(f"it sent something that is not MQTT ({type(error).__name__})")
        self._last_read = self._loop.time()
        if self._reading_on:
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
        elif self._waiting_to_write:
            self._loop.remove_writer(self._descriptor)
        self._waiting_to_write = self._flushing

    def _tick(self) -> None:
        if self._descriptor is not None:
            self._client.loop_misc()
            self._loop.call_later(self._keepalive / 6, self._tick)

    def _end(self, reason: str) -> None:
        if self._descriptor is not None:
            self._loop.remove_reader(self._descriptor)
            self._loop.remove_writer(self._descriptor)
            self._descriptor = None
        if not self._ended.done():
            self._ended.set_result(reason)

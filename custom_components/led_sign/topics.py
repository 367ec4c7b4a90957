"""A bridge's topics, through Home Assistant's MQTT client."""

import asyncio
from collections.abc import Callable
from typing import Any

from homeassistant.components import mqtt
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.json import json_bytes
from homeassistant.util.json import json_loads_object
from homeassistant.util.ulid import ulid_now

from .connection import Json
from .const import LOGGER
from .messages import failure

BRIDGE = "bridge"
INFO_TIMEOUT = 10
RESULT_TIMEOUT = 60


def read_info(payload: Any) -> Json | None:
    """None unless it is a ledsign2mqtt bridge's: Zigbee2MQTT, for one, has a `bridge/info` too."""
    try:
        info = json_loads_object(payload)
    except ValueError:
        return None
    return info if info.get("name") == "ledsign2mqtt" and isinstance(info.get("signs"), dict) else None


class Topics:
    """Follows the bridge itself, and pairs commands with results. What concerns a sign is passed on."""

    def __init__(
        self,
        hass: HomeAssistant,
        base: str,
        on_bridge: Callable[[], None] = lambda: None,
        on_sign: Callable[[str, str, bytes], None] = lambda name, leaf, payload: None,
    ) -> None:
        self.base = base
        self.info: Json = {}
        self._hass = hass
        self._on_bridge = on_bridge
        self._on_sign = on_sign
        self._online: bool | None = None
        self._heard = asyncio.Event()
        self._waiting: dict[str, asyncio.Future[Json | None]] = {}
        self._subscriptions: list[CALLBACK_TYPE] = []

    @property
    def online(self) -> bool:
        return bool(self._online and self._subscriptions) and mqtt.is_connected(self._hass)

    async def async_open(self) -> str | None:
        """Gives the translation key of what went wrong, if anything. Call `close` either way."""
        if not await mqtt.async_wait_for_mqtt_client(self._hass):
            return "no_mqtt"
        # One subscription for all: once the info is here, results are sure to arrive too.
        self._subscriptions = [
            await mqtt.async_subscribe(self._hass, f"{self.base}/+/+", self._receive, encoding=None),
            mqtt.async_subscribe_connection_status(self._hass, self._broker_changed),
        ]
        try:
            await asyncio.wait_for(self._heard.wait(), INFO_TIMEOUT)
        except TimeoutError:
            return "no_bridge"
        return None

    def close(self) -> None:
        while self._subscriptions:
            self._subscriptions.pop()()
        self._give_up()

    async def async_command(self, name: str, command: Json) -> Json:
        """Send to a sign, or to `BRIDGE`, and wait for the result."""
        if not self.online:
            raise failure("bridge_offline", topic=self.base)
        command_id = ulid_now()
        self._waiting[command_id] = self._hass.loop.create_future()
        try:
            # At QoS 1 the client could deliver it twice, or after an outage: a gate would open late.
            payload = json_bytes(command | {"id": command_id})
            await mqtt.async_publish(self._hass, f"{self.base}/{name}/set", payload, qos=0, retain=False)
            result = await asyncio.wait_for(self._waiting[command_id], RESULT_TIMEOUT)
        except TimeoutError:
            result = None
        finally:
            del self._waiting[command_id]
        if result is None:
            raise failure("no_result", topic=self.base)
        return result

    def _give_up(self) -> None:
        for waiter in self._waiting.values():
            if not waiter.done():
                waiter.set_result(None)

    @callback
    def _broker_changed(self, connected: bool) -> None:
        if not connected:
            self._online = False
            self._bridge_changed()

    def _bridge_changed(self) -> None:
        if not self._online:
            self._give_up()
        if self.info and self._online is not None:
            self._heard.set()
        self._on_bridge()

    @callback
    def _receive(self, message: mqtt.ReceiveMessage) -> None:
        name, leaf = message.topic.split("/")[-2:]
        payload = message.payload
        assert not isinstance(payload, str)
        try:
            if leaf == "result" and payload:
                self._settle(json_loads_object(payload))
            elif name != BRIDGE:
                self._on_sign(name, leaf, bytes(payload))
            elif leaf == "availability":
                self._online = payload == b"online"
                self._bridge_changed()
            elif leaf == "info" and (info := read_info(payload)):
                self.info = info
                self._bridge_changed()
        except ValueError as error:
            LOGGER.warning("Ignoring a message on %s: %s", message.topic, error)

    def _settle(self, result: Json) -> None:
        if (waiter := self._waiting.get(str(result.pop("id", None)))) and not waiter.done():
            waiter.set_result(result)

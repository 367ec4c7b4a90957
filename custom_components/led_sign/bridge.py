"""The signs of a ledsign2mqtt bridge."""

import asyncio
from contextlib import closing
from typing import override

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady, HomeAssistantError
from homeassistant.util.json import json_loads_object

from .connection import Connection, Json, LedSignEntry, SignHandle
from .const import CONF_BASE_TOPIC, CONF_WITHDREW_DISCOVERY, DOMAIN, LOGGER
from .handover import Handover
from .issues import set_issue
from .lib.signcore.planning.events import EVENT_TYPES
from .topics import BRIDGE, Topics

RETRY_DELAY = 10


class BridgedSign(SignHandle):
    def __init__(self, hass: HomeAssistant, entry: LedSignEntry, name: str, topics: Topics) -> None:
        super().__init__(hass, f"{entry.entry_id}:{name}", name)
        self._topics = topics
        self._card_online: bool | None = None
        self._absence_logged = False

    @override
    async def _async_result_of(self, command: Json) -> Json:
        return await self._topics.async_command(self.name, command)

    def receive(self, leaf: str, payload: bytes) -> None:
        if leaf == "availability":
            self._card_online = payload == b"online"
            self.update()
        elif leaf == "state" and payload:
            self.state = json_loads_object(payload)
            self.on_change.fire()
        elif leaf == "wanted" and payload:
            self.wanted = json_loads_object(payload)
            self.on_change.fire()
        elif leaf == "preview" and payload:
            self.set_preview(payload)
        elif leaf == "event" and (event := json_loads_object(payload)).get("event_type") in EVENT_TYPES:
            self.on_event.fire(event)

    def update(self) -> None:
        self.available = self._topics.online and bool(self._card_online)
        if self.rows and self._card_online is not None and self.available == self._absence_logged:
            self._absence_logged = not self.available
            if self.available:
                LOGGER.info("%s is back", self.name)
            else:
                missing = "its card" if self._topics.online else "the bridge"
                LOGGER.warning("%s is unavailable: %s is offline", self.name, missing)
        self.on_change.fire()


class BridgeConnection(Connection):
    """Signs are taken up only once the bridge has stopped announcing them, so none appears twice."""

    def __init__(self, hass: HomeAssistant, entry: LedSignEntry) -> None:
        super().__init__(hass, entry)
        self._topics = Topics(hass, entry.data[CONF_BASE_TOPIC], self._bridge_changed, self._sign_message)
        # Retained messages come in any order, so this has signs that the info has yet to name.
        self._heard: dict[str, BridgedSign] = {}
        self._changed = asyncio.Event()
        self._handover = Handover(hass, entry, self._topics.base)

    @override
    async def async_start(self) -> None:
        self.entry.async_on_unload(self._topics.close)
        if trouble := await self._topics.async_open():
            raise ConfigEntryNotReady(
                translation_domain=DOMAIN,
                translation_key=trouble,
                translation_placeholders={"topic": self._topics.base},
            )
        set_issue(self.hass, "discovery_off", self._topics.base, None)
        if not self._topics.info["discovery"]:
            await self._async_take_up_signs()
        self.entry.async_create_background_task(self.hass, self._async_follow_bridge(), "follow bridge")

    def _sign(self, name: str) -> BridgedSign:
        if name not in self._heard:
            self._heard[name] = BridgedSign(self.hass, self.entry, name, self._topics)
        return self._heard[name]

    def _sign_message(self, name: str, leaf: str, payload: bytes) -> None:
        if leaf in ("availability", "state", "wanted", "preview", "event"):
            self._sign(name).receive(leaf, payload)

    def _bridge_changed(self) -> None:
        self._changed.set()
        for sign in self._heard.values():
            sign.update()

    async def _async_follow_bridge(self) -> None:
        while await self._changed.wait():
            self._changed.clear()
            if not self._topics.info["discovery"]:
                await self._async_take_up_signs()
            elif self._topics.online:
                data = {**self.entry.data, CONF_WITHDREW_DISCOVERY: True}
                self.hass.config_entries.async_update_entry(self.entry, data=data)
                self._handover.note(self._topics.info["signs"])
                if not await self._async_set_discovery(False):
                    await asyncio.sleep(RETRY_DELAY)
                    self._changed.set()

    async def _async_set_discovery(self, on: bool) -> bool:
        try:
            error = (await self._topics.async_command(BRIDGE, {"discovery": on})).get("error")
        except HomeAssistantError as failure:
            error = {"message": str(failure)}
        if error:
            LOGGER.warning("Cannot switch the bridge's discovery: %s", error["message"])
        return not error

    async def _async_take_up_signs(self) -> None:
        await self._handover.async_wait(
            [name for name in self._topics.info["signs"] if not self._sign(name).rows]
        )
        listed = self._topics.info["signs"]
        for name in listed:
            self._sign(name).describe(listed[name])
            self._sign(name).update()
            self._handover.apply(self._sign(name), self._register(self._sign(name)))
        for name in self._heard.keys() - listed.keys():
            del self._heard[name]
        self._set_signs([self._heard[name] for name in listed])

    @override
    async def async_remove(self) -> None:
        if self.entry.data.get(CONF_WITHDREW_DISCOVERY):
            # Home Assistant would do this only afterwards, when the MQTT entities need the ids already.
            self._set_signs([])
            with closing(self._topics):
                if await self._topics.async_open() or not await self._async_set_discovery(True):
                    set_issue(self.hass, "discovery_off", self._topics.base, {"topic": self._topics.base})

    @override
    def diagnostics(self) -> Json:
        info = self._topics.info
        return {"online": self._topics.online, "version": info["version"], "discovery": info["discovery"]}

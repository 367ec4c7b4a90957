"""The display's power and brightness."""

from typing import Any, override

from homeassistant.components.light import ATTR_BRIGHTNESS, LightEntity
from homeassistant.components.light.const import ColorMode
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import Json, LedSignEntry
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.LIGHT, SignLight, async_add_entities)


class SignLight(SignEntity, LightEntity):
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012 - Home Assistant declares it per instance

    @property
    @override
    def is_on(self) -> bool | None:
        return self._is_on

    @property
    @override
    def brightness(self) -> int | None:
        percent = self._sign.state.get("brightness")
        return None if percent is None else round(percent * 255 / 100)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        command: Json = {"power": "ON"}
        if ATTR_BRIGHTNESS in kwargs:
            brightness = {"brightness": max(round(kwargs[ATTR_BRIGHTNESS] * 100 / 255), 1)}
            # If it is lit only for an alert or by its schedule, dimming it must not keep it lit.
            command = brightness if self.is_on else command | brightness
        await self._sign.async_send(command)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_set("OFF")

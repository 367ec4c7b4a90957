"""The card's relays."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import LedSignEntry
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.SWITCH, SignRelay, async_add_entities)


class SignRelay(SignEntity, SwitchEntity):
    @property
    @override
    def is_on(self) -> bool | None:
        return self._is_on

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._async_set("ON")

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_set("OFF")

"""Buttons: dismiss, next page, clear and the like."""

from typing import override

from homeassistant.components.button import ButtonEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import LedSignEntry
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.BUTTON, SignButton, async_add_entities)


class SignButton(SignEntity, ButtonEntity):
    @override
    async def async_press(self) -> None:
        await self._async_set(self._row.press)

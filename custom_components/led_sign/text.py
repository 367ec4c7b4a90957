"""The text of a zone."""

from typing import override

from homeassistant.components.text import TextEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import LedSignEntry
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.TEXT, SignText, async_add_entities)


class SignText(SignEntity, TextEntity):
    @property
    @override
    def native_value(self) -> str | None:
        text: str | None = self._value
        return text

    @override
    async def async_set_value(self, value: str) -> None:
        await self._async_set(value)

"""The volume of speech."""

from typing import override

from homeassistant.components.number import NumberEntity
from homeassistant.const import PERCENTAGE, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import LedSignEntry
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.NUMBER, SignVolume, async_add_entities)


class SignVolume(SignEntity, NumberEntity):
    _attr_native_unit_of_measurement = PERCENTAGE

    @property
    @override
    def native_value(self) -> float | None:
        percent: int | None = self._value
        return percent

    @override
    async def async_set_native_value(self, value: float) -> None:
        await self._async_set(str(value))

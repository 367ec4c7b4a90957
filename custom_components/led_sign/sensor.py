"""Sensors: the current page, alerts waiting, and diagnostics."""

from datetime import datetime
from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorStateClass
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.typing import StateType
from homeassistant.util.enum import try_parse_enum

from .connection import LedSignEntry, SignHandle
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.SENSOR, SignSensor, async_add_entities)


class SignSensor(SignEntity, SensorEntity):
    def __init__(self, sign: SignHandle, unique_id: str) -> None:
        super().__init__(sign, unique_id)
        self._attr_native_unit_of_measurement = self._row.unit
        self._attr_state_class = try_parse_enum(SensorStateClass, self._row.state_class)

    @property
    @override
    def native_value(self) -> StateType | datetime:
        value: StateType = self._value
        if value and self.device_class == SensorDeviceClass.TIMESTAMP:
            return datetime.fromisoformat(str(value))
        return value

"""What happened on a sign: an alert shown or ended, a page expired, a card restarted."""

from typing import override

from homeassistant.components.event import EventEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import Json, LedSignEntry
from .entity import SignEntity, serve
from .lib.signcore.planning.events import EVENT_TYPES

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.EVENT, SignEvent, async_add_entities)


class SignEvent(SignEntity, EventEntity):
    _attr_event_types = list(EVENT_TYPES)  # noqa: RUF012 - Home Assistant declares it per instance

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._sign.on_event.listen(self._happened))

    @callback
    def _happened(self, event: Json) -> None:
        details = dict(event)
        self._trigger_event(details.pop("event_type"), details)
        self.async_write_ha_state()

"""A picture of what the sign shows."""

from typing import override

from homeassistant.components.image import ImageEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .connection import LedSignEntry, SignHandle
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.IMAGE, SignPreview, async_add_entities)


class SignPreview(SignEntity, ImageEntity):
    _attr_content_type = "image/png"

    def __init__(self, sign: SignHandle, unique_id: str) -> None:
        SignEntity.__init__(self, sign, unique_id)
        ImageEntity.__init__(self, sign.hass)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._sign.on_preview.listen(self._redrawn))
        self._attr_image_last_updated = dt_util.utcnow() if self._sign.preview else None

    @callback
    def _redrawn(self) -> None:
        self._attr_image_last_updated = dt_util.utcnow()
        self.async_write_ha_state()

    @override
    async def async_image(self) -> bytes | None:
        return self._sign.preview

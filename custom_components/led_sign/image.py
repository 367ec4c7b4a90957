"""A picture of what the sign shows."""

import math
from typing import override

from homeassistant.components.image import ImageEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .connection import LedSignEntry, SignHandle
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0
TIME_TO_DRAW_NEWS = 3


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.IMAGE, SignPreview, async_add_entities)


class SignPreview(SignEntity, ImageEntity):
    """Its picture is always the newest. Its state is recorded, and so passes over mere ticks and turns."""

    _attr_content_type = "image/png"

    def __init__(self, sign: SignHandle, unique_id: str) -> None:
        SignEntity.__init__(self, sign, unique_id)
        ImageEntity.__init__(self, sign.hass)
        self._news_at = -math.inf
        self._asked: object = None
        self._texts: dict[tuple[str, str | None], str] = {}
        """By zone and page, what each showed last."""

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._sign.on_preview.listen(self._redrawn))
        self.async_on_remove(self._sign.on_command.listen(self._expect_news))
        self.async_on_remove(self._sign.on_change.listen(self._look_for_news))
        self._attr_image_last_updated = dt_util.utcnow() if self._sign.preview else None
        self._look_for_news()

    def _expect_news(self) -> None:
        self._news_at = self.hass.loop.time()

    def _look_for_news(self) -> None:
        state = self._sign.state
        asked = self._sign.wanted, [state.get(key) for key in ("power", "brightness", "alert", "pages")]
        pages = (None, *state.get("pages", ()))
        texts = {key: text for key, text in self._texts.items() if key[1] in pages}
        texts |= {(zone, shown["page"]): shown["text"] for zone, shown in state.get("zones", {}).items()}
        if (asked, texts) != (self._asked, self._texts):
            self._asked, self._texts = asked, texts
            self._expect_news()

    @callback
    def _redrawn(self) -> None:
        news = self.hass.loop.time() - self._news_at < TIME_TO_DRAW_NEWS
        if news or self._follows_display or not self._attr_image_last_updated:
            self._attr_image_last_updated = dt_util.utcnow()
            self.async_write_ha_state()

    @override
    async def async_image(self) -> bytes | None:
        return self._sign.preview

"""Buttons: dismiss, next page, clear and the like."""

from typing import override

from homeassistant.components.button import ButtonEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import LedSignEntry
from .direct import DirectSign
from .entity import SignEntity, serve
from .rows import GLYPH_BUTTONS

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.BUTTON, SignButton, async_add_entities)


class SignButton(SignEntity, ButtonEntity):
    @override
    async def async_press(self) -> None:
        if self._row in GLYPH_BUTTONS and isinstance(self._sign, DirectSign):
            await self._async_require_admin()
            await self._sign.async_set_glyphs(self._row is GLYPH_BUTTONS[0])
        else:
            await self._async_set(self._row.press)

    async def _async_require_admin(self) -> None:
        """An automation has no user, and only administrators can write one."""
        if self._context and self._context.user_id:
            user = await self.hass.auth.async_get_user(self._context.user_id)
            if not (user and user.is_admin):
                raise Unauthorized(self._context, entity_id=self.entity_id)

"""Keeps one page of a zone in view, or lets them take turns."""

from typing import override

from homeassistant.components.select import SelectEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import Json, LedSignEntry
from .entity import SignEntity, serve

PARALLEL_UPDATES = 0
IN_TURN = "all_in_turn"


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.SELECT, SignPage, async_add_entities)


class SignPage(SignEntity, SelectEntity):
    """Its state is the pinned page, so it does not change as pages turn."""

    @property
    def _wanted(self) -> Json:
        state = self._sign.state
        from_older_bridge = {
            "pages": state.get("pages", []),
            "pinned": next(iter(state.get("pinned", ())), None),
        }
        wanted: Json = self._sign.wanted.get(str(self._row.zone), from_older_bridge)
        return wanted

    @property
    @override
    def options(self) -> list[str]:
        return [IN_TURN, *self._wanted["pages"]]

    @property
    @override
    def current_option(self) -> str:
        return self._wanted["pinned"] or IN_TURN

    @override
    async def async_select_option(self, option: str) -> None:
        await self._sign.async_send({"pin": option != IN_TURN and option, "zone": self._row.zone})

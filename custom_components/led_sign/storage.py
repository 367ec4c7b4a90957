"""A sign's wanted state, kept in Home Assistant's storage."""

import asyncio
from collections.abc import Callable
from typing import Any, override

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError, HomeAssistantError
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store
from homeassistant.util.json import json_loads_object

from .connection import Json
from .const import DOMAIN, LOGGER
from .lib.signcore.runtime import memory
from .preloading import preload_text

_SAVE_DELAY = 1


class _Store(Store[Json]):
    written: Json | None = None

    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Json
    ) -> Json:
        # `memory.load` reads every earlier format as it is.
        return old_data

    @override
    async def _async_write_data(self, data: dict[str, Any]) -> None:
        # `Store` only logs a failure, but a pulse's result says when it is not on disk.
        await super()._async_write_data(data)
        self.written = data["data"]


class SignStorage:
    """Writes only what has changed, at most once a second however busy the sign is."""

    source: Callable[[], memory.Memory]

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._hass = hass
        self._store = _Store(hass, memory.VERSION, f"{DOMAIN}.{entry_id}", atomic_writes=True)
        self._set_aside = _Store(hass, memory.VERSION, f"{DOMAIN}.{entry_id}.damaged")
        self._timer: asyncio.TimerHandle | None = None
        self._writing = asyncio.Lock()

    async def async_load(self) -> memory.Memory | None:
        try:
            stored = self._store.written = await self._store.async_load()
        except HomeAssistantError as error:
            raise ConfigEntryError(
                translation_domain=DOMAIN,
                translation_key="unreadable_storage",
                translation_placeholders={"detail": str(error)},
            ) from error
        if stored is None:
            return None
        try:
            recalled = await self._hass.async_add_executor_job(_recall, stored)
        except ValueError as error:
            recalled = memory.Memory(damage=(str(error),))
        if recalled.damage:
            await self._set_aside.async_save(stored)
            LOGGER.error(
                "A sign's memory is damaged (%s): set aside as %s; going on with what could be read",
                "; ".join(recalled.damage),
                self._set_aside.path,
            )
        return recalled

    def save_soon(self) -> None:
        self._timer = self._timer or self._hass.loop.call_later(_SAVE_DELAY, self._save_in_background)

    def _save_in_background(self) -> None:
        self._hass.async_create_task(self.save_now())

    async def save_now(self) -> bool:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        async with self._writing:
            # In the form that it is read back in, to compare it with that.
            current: Json = json_loads_object(json_bytes(memory.dump(self.source())))
            if current != self._store.written:
                await self._store.async_save(current)
            return current == self._store.written

    async def async_remove(self) -> None:
        await self._store.async_remove()
        await self._set_aside.async_remove()


def _recall(stored: Json) -> memory.Memory:
    preload_text(stored)
    return memory.load(stored)

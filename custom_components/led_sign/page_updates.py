"""Keeps an entry's pages of entities on its signs."""

import asyncio
import math
from collections.abc import Mapping
from contextlib import closing, suppress
from typing import Any

import probatio
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry, ConfigEntryChange
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.start import async_at_started

from .connection import Json, LedSignEntry, SignHandle
from .const import LOGGER
from .entity_page import EntityPage

LIFETIME = 600
"""A page outlasts a restart of Home Assistant, and goes by itself if that has gone for good."""
RENEWAL = 180
LOOK_AGAIN = 10
"""For what changes with no event: a condition on the time, the end of a countdown."""


def signs_for(entry: LedSignEntry, data: Mapping[str, Any]) -> list[SignHandle]:
    """A direct entry has one sign, which its pages do not name."""
    return [sign for sign in entry.runtime_data.signs.values() if sign.name in data.get("signs", [sign.name])]


async def async_remove_page(sign: SignHandle, name: str) -> None:
    # Failing this, its lifetime ends it.
    with suppress(HomeAssistantError):
        await sign.async_send({"page": {"name": name, "remove": True}})


@callback
def async_keep_pages(hass: HomeAssistant, entry: LedSignEntry) -> None:
    """Subentries take effect with no reload, which would end a relay's pulse and a passing alert."""
    updaters: dict[str, _PageUpdater] = {}

    @callback
    def follow(change: ConfigEntryChange | None = None, changed: ConfigEntry = entry) -> None:
        if changed is not entry:
            return
        for key in updaters.keys() - entry.subentries.keys():
            updaters.pop(key).change(None)
        for key, subentry in entry.subentries.items():
            if key not in updaters:
                updaters[key] = _PageUpdater(hass, entry, subentry.data)
                entry.async_create_background_task(hass, updaters[key].run(), f"page {subentry.title}")
            updaters[key].change(subentry.data)

    @callback
    def start(hass: HomeAssistant) -> None:
        entry.async_on_unload(async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, follow))
        follow()

    # Until then many entities are unavailable, and their pages would go.
    entry.async_on_unload(async_at_started(hass, start))


class _PageUpdater:
    """Sends one page when it changes, and often enough to renew its lifetime."""

    def __init__(self, hass: HomeAssistant, entry: LedSignEntry, data: Mapping[str, Any]) -> None:
        self._hass = hass
        self._entry = entry
        self._data: Mapping[str, Any] | None = data
        self._name: str = data["name"]
        self._woken = asyncio.Event()
        self._sent: dict[SignHandle, tuple[Json | None, float]] = {}
        """The page that each sign has, and since when."""
        self._trouble: str | None = None

    def change(self, data: Mapping[str, Any] | None) -> None:
        """None deletes the page."""
        if data != self._data:
            self._data = data
            self._woken.set()

    async def run(self) -> None:
        while (data := self._data) is not None:
            self._woken.clear()
            with closing(EntityPage(self._hass, data, self._woken.set)) as page:
                try:
                    await page.async_open()
                    while self._data is data:
                        await self._async_update(page, signs_for(self._entry, data))
                        await self._async_wait()
                except (HomeAssistantError, probatio.Invalid) as error:
                    self._complain(str(error))
                    await self._async_wait()
        for sign in self._sent:
            await async_remove_page(sign, self._name)

    async def _async_wait(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(LOOK_AGAIN):
                await self._woken.wait()
        self._woken.clear()

    async def _async_update(self, page: EntityPage, signs: list[SignHandle]) -> None:
        for sign in self._sent.keys() - set(signs):
            del self._sent[sign]
            await async_remove_page(sign, self._name)
        try:
            keys = await page.async_keys()
        except HomeAssistantError as error:
            self._complain(str(error))
            keys = None
        await asyncio.gather(*(self._async_send(sign, keys) for sign in signs))

    async def _async_send(self, sign: SignHandle, keys: Json | None) -> None:
        now = self._hass.loop.time()
        before, since = self._sent.get(sign, ({}, -math.inf))
        held = self._name in sign.state.get("pages", ())
        # Clearing the sign takes this page too, and so may a bridge's restart.
        if keys == before and held == bool(keys) and (keys is None or now < since + RENEWAL):
            return
        page = keys | {"lifetime": LIFETIME} if keys else {"name": self._name, "remove": True}
        try:
            await sign.async_send({"page": page}, routine=keys in (before, None))
        except HomeAssistantError as error:
            if sign.available:
                self._complain(str(error))
                # Its last value must not stand for the one that could not be shown.
                await async_remove_page(sign, self._name)
        else:
            self._sent[sign] = keys, now
            self._trouble = None if keys else self._trouble

    def _complain(self, trouble: str) -> None:
        if not self._trouble:
            LOGGER.warning("The page %s is not shown: %s", self._name, trouble)
        self._trouble = trouble

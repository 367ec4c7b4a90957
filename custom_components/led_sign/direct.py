"""A sign that Home Assistant drives itself."""

import asyncio
from contextlib import AsyncExitStack
from pathlib import Path
from typing import override

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE, EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.util import dt as dt_util
from homeassistant.util import slugify
from PIL import ImageFont

from .connection import Connection, Json, LedSignEntry, SignHandle
from .issues import set_issue
from .lib.signcore.basics.errors import SignError, SilentModeError
from .lib.signcore.commands.model import Command
from .lib.signcore.commands.result import Result
from .lib.signcore.commands.schema import parse_command
from .lib.signcore.drawing.preview import PreviewFeed
from .lib.signcore.sign import Sign
from .lines import shared_bus
from .preloading import preload_text
from .rows import GLYPH_BUTTONS, unique_id_of
from .settings import settings_of
from .storage import SignStorage


class DirectSign(SignHandle):
    direct = True

    def __init__(self, hass: HomeAssistant, entry: LedSignEntry, sign: Sign) -> None:
        super().__init__(hass, entry.entry_id, entry.title)
        self._sign = sign
        self._in_order = asyncio.Lock()

    @override
    async def _async_result_of(self, command: Json) -> Json:
        async with self._in_order:
            try:
                result = self._sign.submit(await self.hass.async_add_executor_job(_parse, command))
            except SignError as error:
                return Result.failure(error).to_json()
        # A script that is stopped must not cancel the library's future.
        return (await asyncio.shield(result)).to_json()

    @override
    def describe(self, info: Json) -> None:
        super().describe(info)
        self.rows |= {unique_id_of(self.id, row): row for row in GLYPH_BUTTONS}

    async def async_set_glyphs(self, wanted: bool) -> None:
        result = await asyncio.shield(self._sign.submit(Command(glyphs=wanted)))
        self._raise_error_of(result.to_json())


def _parse(command: Json) -> Command:
    preload_text(command)
    return parse_command(command)


def _font_trouble(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            ImageFont.truetype(file)
    except OSError as error:
        return error.strerror or str(error)
    return None


class DirectConnection(Connection):
    """It loads with the card away too: content is then kept for its return."""

    @override
    async def async_start(self) -> None:
        hass, entry = self.hass, self.entry
        # A locale and an icon are looked up on disk.
        settings = await hass.async_add_executor_job(settings_of, hass, entry.data, entry.options)
        storage = SignStorage(hass, entry.entry_id)
        memory = await storage.async_load()
        await hass.async_add_executor_job(preload_text, entry.options)
        await self._check_font(settings.font_file)

        self._running = AsyncExitStack()
        entry.async_on_unload(self._running.aclose)
        bus = await self._running.enter_async_context(shared_bus(hass, entry.data))
        self._timezone, self._language = dt_util.get_default_time_zone(), hass.config.language
        self._sign = sign = Sign(slugify(entry.title), settings, bus, self._timezone, storage, memory)
        self._handle = handle = DirectSign(hass, entry, sign)
        storage.source = lambda: sign.memory
        self._running.push_async_callback(storage.save_now)
        self._running.push_async_callback(sign.stop)
        entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._async_stop))
        entry.async_on_unload(hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._follow_configuration))

        sign.start()
        await sign.first_attempt()
        self._follow_sign()
        sign.on_change.append(self._follow_sign)
        self._running.callback(sign.on_change.clear)
        sign.on_event.append(lambda event: handle.on_event.fire(event.to_json()))
        if settings.preview:
            feed = PreviewFeed(sign.snapshot, handle.set_preview)
            feed.poke()
            sign.on_change.append(feed.poke)
            entry.async_create_background_task(hass, feed.run(), "preview")

    @property
    def reported_size(self) -> tuple[int, int] | None:
        return self._sign.memory.facts.size

    async def _async_stop(self, event: Event) -> None:
        """Entries are not unloaded when Home Assistant stops, yet a relay's pulse has to end."""
        await self._running.aclose()

    @callback
    def _follow_configuration(self, event: Event) -> None:
        if (dt_util.get_default_time_zone(), self.hass.config.language) != (self._timezone, self._language):
            self.hass.config_entries.async_schedule_reload(self.entry.entry_id)

    async def _check_font(self, path: Path | None) -> None:
        if path and (trouble := await self.hass.async_add_executor_job(_font_trouble, path)):
            details = {"sign": self.entry.title, "path": str(path), "detail": trouble}
            set_issue(self.hass, "missing_font", self.entry.entry_id, details)

    def _follow_sign(self) -> None:
        sign, handle = self._sign, self._handle
        before = handle.available, handle.state, handle.wanted
        handle.available, handle.state, handle.wanted = sign.available, sign.state, sign.wanted
        if (info := sign.info) != handle.info:
            handle.describe(info)
            self._set_signs([handle])
        if (handle.available, handle.state, handle.wanted) != before:
            handle.on_change.fire()
        silent = isinstance(sign.problem, SilentModeError)
        set_issue(self.hass, "silent_mode", handle.id, {"sign": handle.name} if silent else None)

    @override
    async def async_remove(self) -> None:
        await SignStorage(self.hass, self.entry.entry_id).async_remove()

    @override
    def diagnostics(self) -> Json:
        # The message would name the host.
        return {"problem": self._sign.problem and type(self._sign.problem).__name__}

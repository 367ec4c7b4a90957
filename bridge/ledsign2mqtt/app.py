"""The running bridge: its parts, started, reloaded and stopped in order."""

import asyncio
import logging
import signal
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from .config import Config, load_config
from .errors import UserError
from .fleet import Fleet
from .mqtt.service import MqttService
from .state_file import StateFile

if TYPE_CHECKING:
    from .virtual.card import VirtualCard

_LOGGER = logging.getLogger(__name__)
_REMEDIES = (
    "If that is a broker already, name it in mqtt.url; if not, choose another port in mqtt.listen.",
    "Choose another port in web.listen.",
)


class Bridge:
    def __init__(self, fleet: Fleet, state: StateFile, *, version_5: bool) -> None:
        self.fleet = fleet
        self._version_5 = version_5
        self.mqtt = MqttService(fleet, state, version_5=self._version_5)
        self._state = state

    async def reload(self, path: Path) -> None:
        """A bad file changes nothing."""
        old = self.fleet.config
        try:
            new = await asyncio.to_thread(load_config, path)
        except (UserError, OSError) as error:
            _LOGGER.error("Keeping the old configuration: %s", error)
            return
        fixed = ["data_dir", "web"] + ["mqtt"] * (old.mqtt.embedded or new.mqtt.embedded)
        if changed := [key for key in fixed if getattr(old, key) != getattr(new, key)]:
            _LOGGER.warning("A change to %s takes a restart", " and ".join(changed))
            new = replace(new, **{key: getattr(old, key) for key in changed})
        reconnect = new.mqtt != old.mqtt
        if reconnect:
            await self.mqtt.close()
        await self.fleet.reconfigure(new)
        if reconnect:
            self.mqtt = MqttService(self.fleet, self._state, version_5=self._version_5)
        await self.mqtt.caught_up()
        _LOGGER.info("Reloaded %s", path)

    async def close(self) -> None:
        await self.fleet.close()
        await self.mqtt.close()


@asynccontextmanager
async def running(
    config: Config, cards: "Mapping[str, VirtualCard] | None" = None, remedies: tuple[str, str] = _REMEDIES
) -> AsyncIterator[Bridge]:
    """The web page shows the pixels of `cards`. `remedies` go with a broker's and a page's busy port."""
    async with AsyncExitStack() as stack:
        state = StateFile(config.data_dir)
        state.claim()
        state.load()
        stack.push_async_callback(state.close)
        version_5 = True
        if config.mqtt.embedded:
            from .mqtt.embedded import start_broker

            stop_broker, version_5 = await start_broker(config.mqtt, remedies[0])
            stack.push_async_callback(stop_broker)
        bridge = Bridge(Fleet(config, state), state, version_5=version_5)
        stack.push_async_callback(bridge.close)
        if config.web:
            from .web.server import start_web

            stack.push_async_callback(await start_web(config.web, bridge.fleet, cards or {}, remedies[1]))
        yield bridge


class Signals:
    """Catches them from now on, so that one that comes during the start is not lost."""

    def __init__(self) -> None:
        self._caught: asyncio.Queue[str] = asyncio.Queue()
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            # Windows has neither; there Ctrl+C cancels the main task.
            with suppress(AttributeError, NotImplementedError):
                asyncio.get_running_loop().add_signal_handler(
                    getattr(signal, name), self._caught.put_nowait, name
                )

    async def until_stopped(self, on_hangup: Callable[[], Awaitable[None]] | None = None) -> None:
        while await self._caught.get() == "SIGHUP" and on_hangup:
            await on_hangup()


async def run_bridge(path: Path) -> None:
    signals = Signals()
    async with running(load_config(path)) as bridge:
        await signals.until_stopped(lambda: bridge.reload(path))

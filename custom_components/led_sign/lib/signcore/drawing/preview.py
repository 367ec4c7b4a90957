"""Pictures of what a sign shows."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from ..basics.geometry import Rect
from ..card.views import Bitmap, ClockView, Scene, TimerView

_LOGGER = logging.getLogger(__name__)
_SECONDS_BETWEEN_PREVIEWS = 1
_SECONDS_AFTER_ERROR = 30


@dataclass(frozen=True)
class Snapshot:
    """All that a picture depends on. Drawing it blocks, so do that in a thread."""

    scene: Scene
    screen: Rect
    brightness: int
    time: datetime = field(compare=False)

    @property
    def keeps_time(self) -> bool:
        return any(isinstance(view, ClockView | TimerView) for view in self.scene.values())

    def pixels(self) -> Bitmap:
        from .paint import paint_scene

        return paint_scene(self.scene, self.screen, self.time)

    def png(self) -> bytes:
        from .panel import panel_png

        return panel_png(self.pixels(), self.brightness)


class PreviewFeed:
    """Draws when the sign changes, at most once a second. A running clock is redrawn each minute."""

    def __init__(
        self,
        snapshot: Callable[[], Snapshot],
        deliver: Callable[[bytes], None],
        executor: Executor | None = None,
    ) -> None:
        self._executor = executor
        self._snapshot = snapshot
        self._deliver = deliver
        self._changed = asyncio.Event()

    def poke(self) -> None:
        self._changed.set()

    async def run(self) -> None:
        while True:
            try:
                await self._follow()
            except Exception:
                _LOGGER.exception("Unexpected error in drawing a preview")
                await asyncio.sleep(_SECONDS_AFTER_ERROR)

    async def _follow(self) -> None:
        drawn: Snapshot | None = None
        last_png = b""
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(
                    60.5 - self._snapshot().time.second if drawn and drawn.keeps_time else None
                ):
                    await self._changed.wait()
            self._changed.clear()
            snapshot = self._snapshot()
            if (
                drawn
                and snapshot == drawn
                and not (drawn.keeps_time and snapshot.time.minute != drawn.time.minute)
            ):
                continue
            drawn = snapshot
            if (
                png := await asyncio.get_running_loop().run_in_executor(self._executor, snapshot.png)
            ) != last_png:
                last_png = png
                self._deliver(png)
            await asyncio.sleep(_SECONDS_BETWEEN_PREVIEWS)

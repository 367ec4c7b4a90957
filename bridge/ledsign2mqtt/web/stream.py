"""What the page shows, as lines of JSON that are sent when something has changed."""

import asyncio
import base64
import json
from collections.abc import Awaitable, Callable, Mapping
from datetime import datetime
from typing import Any

from signcore.card.views import Bitmap, Scene
from signcore.commands.model import Command
from signcore.commands.result import Result
from signcore.drawing.panel import DIODE_COLORS
from signcore.planning.wanted_state import WantedState
from signcore.runtime.memory import alert_keys, page_keys
from signcore.sign import Sign

from ..fleet import Fleet
from ..virtual.card import VirtualCard
from .animation import Animation

_SECONDS_BETWEEN_LOOKS = 0.25
_SECONDS_BETWEEN_FRAMES = 0.04
_PIXELS_A_SECOND = 300_000
_SECONDS_BETWEEN_LAYOUTS = 1
MOST_PANELS = 4
"""With more signs than these, the page shows only the panel of the one that is chosen."""

Write = Callable[[bytes], Awaitable[None]]


def encode(data: object) -> bytes:
    # A lone surrogate can arrive in JSON, and comes out as the escape that it was.
    return json.dumps(data, ensure_ascii=False).encode(errors="backslashreplace")


class _Lines:
    """Writes each kind of line about a sign only when it differs from the last."""

    def __init__(self, fleet: Fleet, write: Write) -> None:
        self._fleet = fleet
        self._write = write
        self._sent: dict[tuple[str, str], object] = {}
        self._animations: dict[str, Animation] = {}

    @property
    def now(self) -> datetime:
        return datetime.now(self._fleet.config.timezone).replace(tzinfo=None)

    def forget(self) -> None:
        self._sent.clear()
        self._animations.clear()

    def is_news(self, kind: str, name: str, value: object) -> bool:
        news, self._sent[kind, name] = self._sent.get((kind, name)) != value, value
        return news

    async def send(self, kind: str, name: str, data: Mapping[str, Any]) -> None:
        if self.is_news(kind, name, data):
            await self._write(encode({"type": kind, "name": name, **data}) + b"\n")

    async def send_frame(self, name: str, bitmap: Bitmap, brightness: int) -> None:
        pixels = base64.b64encode(bitmap.pixels).decode()
        frame = {"width": bitmap.width, "height": bitmap.height, "brightness": brightness, "pixels": pixels}
        await self.send("frame", name, frame)

    async def send_scene(self, sign: Sign, scene: Scene, brightness: int) -> float:
        """Gives the seconds until its next frame."""
        animation = self._animations.get(sign.name)
        if (
            not animation
            or animation.scene != scene
            or self.is_news("screen", sign.name, sign.capabilities.screen)
        ):
            animation = self._animations[sign.name] = await asyncio.to_thread(
                Animation, scene, sign, animation
            )
            bitmap = await asyncio.to_thread(animation.frame, self.now)
        else:
            bitmap = animation.frame(self.now)
        await self.send_frame(sign.name, bitmap, brightness)
        if not animation.moves:
            return _SECONDS_BETWEEN_LOOKS
        return max(_SECONDS_BETWEEN_FRAMES, len(bitmap.pixels) / _PIXELS_A_SECOND)


async def stream_signs(
    fleet: Fleet, cards: Mapping[str, VirtualCard], chosen: str | None, write: Write
) -> None:
    """A virtual card shows its own pixels; a real one, our likeness of what it has acknowledged."""
    lines, overview = _Lines(fleet, write), None
    while True:
        if overview != (overview := _overview(fleet)):
            lines.forget()
            await lines.send("bridge", "", overview)
        names = list(fleet.signs)
        if len(names) > MOST_PANELS:
            names = [chosen if chosen and chosen in names else names[0]]
        pause = _SECONDS_BETWEEN_LOOKS
        for name, sign in [(name, fleet.signs[name]) for name in names]:
            card, wanted = cards.get(name), sign.memory.wanted
            if lines.is_news("wanted", name, (wanted.zones, wanted.pages, wanted.alerts)):
                await lines.send("content", name, _content(wanted))
            due = [page for page, stored in wanted.pages.items() if stored.page.window.contains(lines.now)]
            await lines.send("sign", name, _status(sign, card) | {"due": due})
            if card:
                await lines.send_frame(name, card.pixels(), card.brightness)
                pause = _SECONDS_BETWEEN_FRAMES
            else:
                snapshot = sign.snapshot()
                pause = min(pause, await lines.send_scene(sign, snapshot.scene, snapshot.brightness))
        await asyncio.sleep(pause)


async def stream_draft(fleet: Fleet, sign: Sign, command: Command | Result, write: Write) -> None:
    """The result of a dry run, and then the sign as it would be, until the page hangs up."""
    lines, loop = _Lines(fleet, write), asyncio.get_running_loop()
    while True:
        result = (
            await sign.submit(command._replace(dry_run=True)) if isinstance(command, Command) else command
        )
        await lines.send("result", sign.name, {k: v for k, v in result.to_json().items() if k != "preview"})
        if result.scene is None:
            return
        # A clock that the bridge redraws has another layout each time.
        again = loop.time() + _SECONDS_BETWEEN_LAYOUTS
        while loop.time() < again or not _keeps_time(command):  # noqa: ASYNC110 - it paces the frames
            await asyncio.sleep(await lines.send_scene(sign, result.scene, 100))


def _keeps_time(command: Command | Result) -> bool:
    parts = (command, command.page, command.alert) if isinstance(command, Command) else ()
    return any(
        part and part.content and part.content.key in ("clock", "countdown", "countup") for part in parts
    )


def _overview(fleet: Fleet) -> dict[str, Any]:
    mqtt = fleet.config.mqtt
    return {
        "signs": list(fleet.signs),
        "most_panels": MOST_PANELS,
        "groups": {name: vars(group) for name, group in fleet.config.groups.items()},
        "mqtt": {
            "host": mqtt.host,
            "port": mqtt.port,
            "base_topic": mqtt.base_topic,
            "username": mqtt.username,
        },
        "diodes": DIODE_COLORS,
    }


def _status(sign: Sign, card: VirtualCard | None) -> dict[str, Any]:
    return {
        "available": sign.available,
        "problem": sign.problem and sign.problem.message,
        "info": sign.info,
        "state": sign.state,
        "virtual": card is not None,
        "said": card.spoken[-1] if card and card.spoken else None,
    }


def _content(wanted: WantedState) -> dict[str, Any]:
    """Each item with the keys that would bring it back, for editing and undoing."""
    return {
        "zones": {
            zone: {"summary": own.content.summary, "keys": dict(own.content.source)}
            for zone, own in wanted.zones.items()
        },
        "pages": [
            {
                "summary": stored.content.summary,
                "keys": page_keys(stored) | {"lifetime": stored.page.lifetime},
            }
            for stored in wanted.ordered_pages()
        ],
        "alerts": [
            {
                "summary": queued.alert.content.summary,
                "keys": alert_keys(queued) | {"hold": queued.alert.hold, "duration": queued.alert.duration},
            }
            for queued in wanted.alerts
        ],
    }

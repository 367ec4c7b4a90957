"""What the page shows, as lines of JSON that are sent when something has changed."""

import asyncio
import base64
import json
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from signcore.card.views import Bitmap
from signcore.drawing.panel import DIODE_COLORS
from signcore.drawing.preview import Snapshot
from signcore.sign import Sign

from ..fleet import Fleet
from ..virtual.card import VirtualCard

_SECONDS_BETWEEN_LOOKS = 0.25
_SECONDS_BETWEEN_VIRTUAL_FRAMES = 0.04


async def stream_signs(
    fleet: Fleet, cards: Mapping[str, VirtualCard], write: Callable[[bytes], Awaitable[None]]
) -> None:
    """A virtual card shows its own pixels; a real one, our preview of what it has acknowledged."""
    sent: dict[tuple[str, str], object] = {}

    def is_news(kind: str, name: str, value: object) -> bool:
        news, sent[kind, name] = sent.get((kind, name)) != value, value
        return news

    async def send(kind: str, name: str, data: Mapping[str, Any]) -> None:
        if is_news(kind, name, data):
            await write(json.dumps({"type": kind, "name": name, **data}).encode() + b"\n")

    while True:
        if is_news("layout", "", overview := _overview(fleet)):
            sent = {("layout", ""): overview}
            await send("bridge", "", overview)
        for name, sign in list(fleet.signs.items()):
            card = cards.get(name)
            await send("sign", name, _status(sign, card))
            if card:
                await send("frame", name, _frame(card.pixels(), card.brightness))
            elif is_news("snapshot", name, _with_time(snapshot := sign.snapshot())):
                await send(
                    "frame", name, _frame(await asyncio.to_thread(snapshot.pixels), snapshot.brightness)
                )
        await asyncio.sleep(_SECONDS_BETWEEN_VIRTUAL_FRAMES if cards else _SECONDS_BETWEEN_LOOKS)


def _with_time(snapshot: Snapshot) -> tuple[Snapshot, object]:
    return snapshot, snapshot.keeps_time and snapshot.time.replace(microsecond=0)


def _overview(fleet: Fleet) -> dict[str, Any]:
    mqtt = fleet.config.mqtt
    return {
        "signs": list(fleet.signs),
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


def _frame(bitmap: Bitmap, brightness: int) -> dict[str, Any]:
    pixels = base64.b64encode(bitmap.pixels).decode()
    return {"width": bitmap.width, "height": bitmap.height, "brightness": brightness, "pixels": pixels}

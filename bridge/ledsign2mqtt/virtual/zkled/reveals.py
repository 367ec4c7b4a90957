"""Effects in which a page stays where it is, and its pixels appear in some order.

The manual only names its effects, so these shapes are a reading of the names.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from PIL import Image

from .screen import Size

Order = Callable[[float, float, Size], float]
"""When a pixel appears, from 0 to 1. Its place runs from -1 to 1, rightwards and downwards."""

_SLAT = 8


def _turn(x: float, y: float) -> float:
    """Clockwise from the top, from 0 to 1."""
    return math.atan2(x, -y) / math.tau % 1


def _slat(place: float, length: int) -> float:
    return (place + 1) / 2 * length % _SLAT / _SLAT


_ORDERS: dict[int, Order] = {
    0x06: lambda x, y, _: (1 + x) / 2,
    0x07: lambda x, y, _: (1 - x) / 2,
    0x08: lambda x, y, _: (1 - y) / 2,
    0x09: lambda x, y, _: (1 + y) / 2,
    0x0A: lambda x, y, _: 1 - abs(x),
    0x0B: lambda x, y, _: abs(x),
    0x0C: lambda x, y, _: 1 - abs(y),
    0x12: lambda x, y, _: abs(x) * (3 + y) / 4,
    0x19: lambda x, y, size: _slat(y, size[1]),
    0x1A: lambda x, y, size: _slat(x, size[0]),
    0x1B: lambda x, y, _: max(abs(x), abs(y)),
    0x1C: lambda x, y, _: 1 - max(abs(x), abs(y)),
    0x1D: lambda x, y, _: (abs(x) + abs(y)) / 2,
    0x1E: lambda x, y, _: 1 - (abs(x) + abs(y)) / 2,
    0x1F: lambda x, y, _: min(abs(x), abs(y)),
    0x20: lambda x, y, _: _turn(x, y),
    0x21: lambda x, y, _: _turn(x, y) * 2 % 1,
    0x22: lambda x, y, _: _turn(x, y) * 4 % 1,
    0x23: lambda x, y, _: _turn(abs(x), -1 - y) * 4,
    0x24: lambda x, y, _: _turn(abs(x), y - 1) * 4,
    0x25: lambda x, y, _: _turn(abs(x), y) * 2,
    0x26: lambda x, y, _: _turn(1 - abs(x), abs(y) - 1) * 4,
    0x2F: lambda x, y, _: (1.2 + x + math.sin(y * math.tau) / 5) / 2.4,
    0x30: lambda x, y, _: (1.2 - x + math.sin(y * math.tau) / 5) / 2.4,
}
ROLLED = {0x0D: 0x06, 0x0E: 0x07, 0x0F: 0x0B, 0x10: 0x0A, 0x11: 0x0C}
"""Like another effect, with the roller of a scroll at the edge."""
REVEALS = _ORDERS.keys() | ROLLED.keys()
_VERTICAL = (0x08, 0x09, 0x0C, 0x11, 0x19)
_MOST_STEPS = 255


def steps(entry: int, size: Size) -> int:
    return min(size[entry in _VERTICAL], _MOST_STEPS)


@lru_cache(maxsize=16)
def _step_of_each_pixel(entry: int, size: Size) -> Image.Image:
    order, last = _ORDERS[ROLLED.get(entry, entry)], steps(entry, size) - 1
    columns, rows = ([(2 * at + 1) / length - 1 for at in range(length)] for length in size)
    return Image.frombytes("L", size, bytes(round(order(x, y, size) * last) for y in rows for x in columns))


def frame(entry: int, page: Image.Image, step: int) -> Image.Image:
    order = _step_of_each_pixel(entry, page.size)
    shown = Image.new("L", page.size)
    shown.paste(page, mask=order.point(lambda at: 255 * (at < step)))
    if entry in ROLLED:
        shown.paste(max(page.tobytes()), mask=order.point(lambda at: 255 * (step <= at < step + 2)))
    return shown

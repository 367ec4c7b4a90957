"""How a page enters and leaves a zone."""

import math
import zlib
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PIL import Image

from signcore.drawing.paint import canvas

from . import reveals
from .screen import Size, placed

AT_ONCE = 1
SIDEWAYS = (2, 3)
RANDOM = 0xFFFF
ENTRIES = range(1, 0x31)
TEXT_EXITS = range(6)
PICTURE_EXITS = range(9)

_SCROLLS = {2: (-1, 0), 3: (1, 0), 4: (0, -1), 5: (0, 1)}
_REVERSED_ENTRIES = {6: 0x0B, 7: 0x0A, 8: 0x2E}
"""A picture's last exits are entries played backwards."""

Motion = Callable[[Image.Image, float], Image.Image]
"""From a page, and the share of the way that it has yet to go."""


class Move(NamedTuple):
    steps: int
    frame: Callable[[int], Image.Image]


def _from_corner(x: int, y: int, page: Image.Image, left: float) -> Image.Image:
    return placed(page, page.size, round(x * left * page.width), round(y * left * page.height))


def _sway(page: Image.Image, left: float) -> Image.Image:
    return placed(page, page.size, round(page.width * left * math.cos((1 - left) * 3 * math.pi)))


def _spill(page: Image.Image, left: float) -> Image.Image:
    half, width, height = page.width // 2, *page.size
    hidden = round(half * left)
    frame = placed(page.crop((0, 0, half - hidden, height)), page.size, hidden)
    frame.paste(page.crop((half + hidden, 0, width, height)), (half, 0))
    return frame


def _comb(from_start: Callable[[int, int], bool], page: Image.Image, left: float) -> Image.Image:
    frame = canvas(*page.size)
    for y in range(page.height):
        x = round(page.width * left) * (-1 if from_start(y, page.height) else 1)
        frame.paste(page.crop((0, y, page.width, y + 1)), (x, y))
    return frame


def _laser(page: Image.Image, left: float) -> Image.Image:
    """The beam comes from the left, and builds the page from its far side."""
    edge, frame = max(round(page.width * left), 1), page.copy()
    frame.paste(page.crop((edge - 1, 0, edge, page.height)).resize((edge, page.height)))
    return frame


def _snow(page: Image.Image, left: float) -> Image.Image:
    """Rows pile up from the bottom. Those still falling are spread out."""
    landed = round(page.height * left)
    frame = placed(page.crop((0, landed, *page.size)), page.size, 0, landed)
    for y in range(landed):
        frame.paste(page.crop((0, y, page.width, y + 1)), (0, landed - (landed - y) * 3))
    return frame


def _grow(page: Image.Image, left: float) -> Image.Image:
    height = max(round(page.height * (1 - left)), 1)
    squeezed = page.resize((page.width, height), Image.Resampling.NEAREST)
    return placed(squeezed, page.size, 0, (page.height - height) // 2)


def _turned(way: Image.Transpose, motion: Motion) -> Motion:
    return lambda page, left: motion(page.transpose(way), left).transpose(way)


_FINE_COMB = partial(_comb, lambda y, _: y % 2 == 0)
_MOTIONS: dict[int, Motion] = {
    0x13: _spill,
    0x14: _sway,
    0x15: partial(_from_corner, 1, 1),
    0x16: partial(_from_corner, 1, -1),
    0x17: partial(_from_corner, -1, 1),
    0x18: partial(_from_corner, -1, -1),
    0x27: _FINE_COMB,
    0x28: _turned(Image.Transpose.TRANSPOSE, _FINE_COMB),
    0x29: partial(_comb, lambda y, height: y < height // 2),
    0x2A: _snow,
    0x2B: _turned(Image.Transpose.FLIP_TOP_BOTTOM, _snow),
    0x2C: _laser,
    0x2D: _turned(Image.Transpose.FLIP_LEFT_RIGHT, _laser),
    0x2E: _grow,
}


def _chosen(effect: int, among: range, page: Image.Image) -> int:
    """Chance depends on the page alone, so that looking twice gives the same."""
    return among[zlib.crc32(page.tobytes()) % len(among)] if effect == RANDOM else effect


def at_rest(entry: int, page: Image.Image, size: Size) -> Image.Image:
    return placed(page, size, _resting_x(entry, page, size))


def _resting_x(entry: int, page: Image.Image, size: Size) -> int:
    """A long line that scrolls left comes to rest with its end in view."""
    return size[0] - page.width if entry == 2 else 0


def enter(entry: int, page: Image.Image, size: Size) -> Move:
    entry = _chosen(entry, ENTRIES, page)
    if entry in _SCROLLS:
        dx, dy = _SCROLLS[entry]
        steps, x = page.width if dx else page.height, _resting_x(entry, page, size)
        return Move(steps, lambda step: placed(page, size, x - dx * (steps - step), -dy * (steps - step)))
    if entry in reveals.REVEALS:
        return Move(reveals.steps(entry, size), partial(reveals.frame, entry, page))
    if entry in _MOTIONS:
        return Move(page.width, lambda step: _MOTIONS[entry](page, 1 - step / page.width))
    return Move(0, lambda _: page)


def leave(way: int, shown: Image.Image) -> Move:
    way = _chosen(way, TEXT_EXITS[1:], shown)
    if way in _REVERSED_ENTRIES:
        steps, frame = enter(_REVERSED_ENTRIES[way], shown, shown.size)
        return Move(steps, lambda step: frame(steps - step))
    dx, dy = _SCROLLS.get(way, (0, 0))
    steps = abs(dx) * shown.width + abs(dy) * shown.height
    return Move(steps, lambda step: placed(shown, shown.size, dx * step, dy * step))

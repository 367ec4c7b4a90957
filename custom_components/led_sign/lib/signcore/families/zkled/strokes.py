"""Bitmaps as few ZkLED drawing commands."""

from collections.abc import Iterator

from ...geometry import Rect
from ...views import Bitmap
from . import commands
from .fields import BLACK

Stroke = commands.SetBrush | commands.SetTextColor | commands.FillRect | commands.DrawPoints

_POINTS_IN_A_FRAME = 300
_POINTS_WORTH_A_RECT = 11
"""A rectangle and its reply take 42 bytes on the line; a point takes 4."""


def wipe(rect: Rect) -> list[Stroke]:
    return [commands.SetBrush(BLACK), commands.FillRect(rect)]


def paint(rect: Rect, bitmap: Bitmap, before: Bitmap | None) -> list[Stroke]:
    """Only what differs from `before`, so that a growing bar does not blink."""
    strokes = [] if before else wipe(rect)
    changes: dict[int, set[tuple[int, int]]] = {}
    old = before.pixels if before else bytes(len(bitmap.pixels))
    for index, (was, color) in enumerate(zip(old, bitmap.pixels, strict=True)):
        if was != color:
            changes.setdefault(color, set()).add((rect.x + index % rect.width, rect.y + index // rect.width))
    for color, pixels in sorted(changes.items()):
        strokes.append(commands.SetBrush(color or BLACK))
        strokes += [commands.FillRect(block) for block in _take_blocks(pixels)]
        if points := sorted(pixels):
            # Points take "the pen's colour", which no command sets. It must be one of these two.
            strokes.append(commands.SetTextColor(color or BLACK))
            for start in range(0, len(points), _POINTS_IN_A_FRAME):
                strokes.append(commands.DrawPoints(tuple(points[start : start + _POINTS_IN_A_FRAME])))
    return strokes


def _take_blocks(pixels: set[tuple[int, int]]) -> Iterator[Rect]:
    for x, y in sorted(pixels):
        if (x, y) not in pixels:
            continue
        width = height = 1
        while (x, y + height) in pixels:
            height += 1
        while all((x + width, row) in pixels for row in range(y, y + height)):
            width += 1
        if width * height >= _POINTS_WORTH_A_RECT:
            pixels -= {(column, row) for column in range(x, x + width) for row in range(y, y + height)}
            yield Rect(x, y, width, height)

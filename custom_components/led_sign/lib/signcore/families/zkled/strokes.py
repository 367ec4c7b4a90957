"""Bitmaps and still text as few ZkLED drawing commands."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...basics.geometry import Rect
from ...card import typeset
from ...card.views import Bitmap, Effect, StoredPictureView, TextView, View
from ...card.wire import Request
from . import commands
from .fields import BLACK
from .programs import picture_source, placement, text_format

Stroke = commands.SetBrush | commands.SetTextColor | commands.FillRect | commands.DrawPoints

_POINTS_IN_A_FRAME = 300
_POINTS_WORTH_A_RECT = 11
"""A rectangle and its reply take 42 bytes on the line; a point takes 4."""


def wipe(rect: Rect) -> list[Stroke]:
    return [commands.SetBrush(BLACK), commands.FillRect(rect)]


def fits(view: TextView, rect: Rect) -> bool:
    width, height = typeset.block_size(typeset.split_lines(view.runs))
    return width <= rect.width and height <= rect.height


def stands_still(view: View, rect: Rect) -> bool:
    """Whether it is text that a drawing shows whole."""
    return isinstance(view, TextView) and view.style.effect is Effect.STILL and fits(view, rect)


def is_one_screenful(view: TextView, rect: Rect) -> bool:
    return len(typeset.paginate(typeset.split_lines(view.runs), rect.height)) == 1


def drawing(rect: Rect, view: View, before: View | None, encoding: str) -> list[Request[Any]]:
    if isinstance(view, Bitmap):
        return [*_paint(rect, view, before if isinstance(before, Bitmap) else None)]
    if isinstance(view, StoredPictureView):
        return [*wipe(rect), commands.DrawPicture(rect, placement(view.style), picture_source(view))]
    assert isinstance(view, TextView)
    requests: list[Request[Any]] = [*wipe(rect)]
    lines = typeset.paginate(typeset.split_lines(view.runs), rect.height)[0]
    for at, run in typeset.place(lines, rect.width, rect.height, view.style.align, view.style.valign):
        box = Rect(
            rect.x + at.x, rect.y + at.y, min(at.width, rect.width - at.x), min(at.height, rect.height - at.y)
        )
        if box.width > 0 and box.height > 0:
            requests.append(commands.DrawText(box, text_format(run), run.font.encode(run.text, encoding)))
    return requests


def outcome(rect: Rect, before: View | None, sent: Sequence[Request[Any]]) -> Bitmap | None:
    """What the first requests of a bitmap's `drawing` leave on the card. None before its wipe is done."""
    if not isinstance(before, Bitmap) and len(sent) < len(wipe(rect)):
        return None
    pixels = bytearray(before.pixels if isinstance(before, Bitmap) else rect.width * rect.height)
    color = 0
    for request in sent:
        points: Sequence[tuple[int, int]] = ()
        match request:
            case commands.SetBrush(brush):
                color = 0 if brush == BLACK else brush
            case commands.FillRect(box):
                points = [(x, y) for x in range(box.x, box.right) for y in range(box.y, box.bottom)]
            case commands.DrawPoints(given):
                points = given
        for x, y in points:
            pixels[(y - rect.y) * rect.width + x - rect.x] = color
    return Bitmap(rect.width, rect.height, bytes(pixels))


def _paint(rect: Rect, bitmap: Bitmap, before: Bitmap | None) -> list[Stroke]:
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

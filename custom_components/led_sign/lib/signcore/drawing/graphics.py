"""Bars, charts and text from a font file, as bitmaps."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from PIL import ImageDraw

from ..basics.colors import Color
from ..card import typeset
from ..card.views import CENTER, Bitmap, Run
from .glyphs import font_has, outline_font
from .paint import canvas, from_bitmap, paint_lines, to_bitmap

_SMALLEST_SCRIPT, _READABLE_SCRIPT = 8, 11
_THINNEST_BAR = 3


def progress_bar(width: int, height: int, percent: int, color: Color, label: Sequence[Run]) -> Bitmap | None:
    """The label goes above the bar, or before it in a low zone. None if there is no room for both."""
    image = canvas(width, height)
    left, top, bottom = 0, 0, height - 1
    if label:
        lines = typeset.split_lines(label)
        label_width, label_height = typeset.block_size(lines)
        if label_width <= width and label_height + _THINNEST_BAR <= height:
            image.paste(paint_lines(lines, width, label_height, CENTER, CENTER))
            top = label_height
        elif label_width + 16 <= width and label_height <= height:
            image.paste(paint_lines(lines, label_width, height, CENTER, CENTER))
            left = label_width + 2
        else:
            return None
    margin = (bottom - top + 1) // 6
    top, bottom = top + margin, bottom - margin
    draw = ImageDraw.Draw(image)
    inset = 2 if bottom - top >= 4 else 0
    if inset:
        draw.rectangle((left, top, width - 1, bottom), outline=color)
    if (filled := round((width - left - 2 * inset) * percent / 100)) > 0:
        draw.rectangle((left + inset, top + inset, left + inset + filled - 1, bottom - inset), color)
    return to_bitmap(image)


def line_chart(width: int, height: int, rows: Sequence[int | None], color: Color) -> Bitmap:
    """At most one row for each column. None is a gap."""
    image = canvas(width, height)
    rows = [*rows] * (2 if len(rows) == 1 else 1)
    points = [(round(index * (width - 1) / (len(rows) - 1)), row) for index, row in enumerate(rows)]
    for is_gap, group in groupby(points, lambda point: point[1] is None):
        if not is_gap:
            stretch = [(x, y or 0) for x, y in group]
            ImageDraw.Draw(image).line(stretch, color)
            ImageDraw.Draw(image).point(stretch, color)
    return to_bitmap(image)


def bar_chart(width: int, height: int, spans: Sequence[tuple[int, int]], color: Color) -> Bitmap:
    """Each bar goes from its first row to before its second."""
    image = canvas(width, height)
    pitch = width // len(spans)
    left = (width - pitch * len(spans)) // 2
    for index, (top, bottom) in enumerate(spans):
        x = left + index * pitch
        image.paste(color, (x, top, x + pitch - (pitch > 2), bottom))
    return to_bitmap(image)


def with_label(figure: Bitmap, label: Sequence[Run], width: int, height: int) -> Bitmap:
    """The label takes the room that the figure leaves, above it or to its left."""
    image = canvas(width, height)
    left, top = width - figure.width, height - figure.height
    if label:
        room = (width, top) if top else (left - 1, height)
        image.paste(paint_lines(typeset.split_lines(label), *room, CENTER, CENTER))
    image.paste(from_bitmap(figure), (left, top))
    return to_bitmap(image)


def script_text(
    runs: Sequence[Run], path: Path, width: int, height: int, align: int, valign: int, *, shaped: bool
) -> Bitmap | None:
    """Text in the user's font, shrunk until it fits. None if it never does, or the font lacks a character."""
    lines = typeset.split_lines(runs)
    line_height = min(typeset.line_height(lines[0]), height // len(lines))
    for size in range(line_height, (_READABLE_SCRIPT if line_height >= 16 else _SMALLEST_SCRIPT) - 1, -1):
        font = outline_font(str(path), size, shapes=not shaped)
        boxes = [font.getbbox("".join(run.text for run in line), "1", anchor="ls") for line in lines]
        top, bottom = min(box[1] for box in boxes), max(box[3] for box in boxes)
        if bottom - top <= line_height and all(box[2] <= width for box in boxes):
            break
    else:
        return None
    if not all(font_has(font, char) for char in {char for run in runs for char in run.text}):
        return None
    image = canvas(width, height)
    draw = ImageDraw.Draw(image)
    draw.fontmode = "1"
    baseline = typeset.offset(height - line_height * len(lines), valign) + (line_height - bottom - top) // 2
    for line, box in zip(lines, boxes, strict=True):
        x: float = typeset.offset(width - int(box[2]), align)
        for run in line:
            draw.text((x, baseline), run.text, run.color, font, anchor="ls")
            x += font.getlength(run.text, "1")
        baseline += line_height
    return to_bitmap(image)

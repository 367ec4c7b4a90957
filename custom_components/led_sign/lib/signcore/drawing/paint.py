"""Views as pixels. A canvas is an 8-bit image that holds `Color` values."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from PIL import Image, ImageDraw

from ..basics import timeformat
from ..basics.colors import Color
from ..basics.geometry import Rect
from ..card import symbols, typeset
from ..card.views import (
    CENTER,
    Bitmap,
    ClockView,
    Font,
    QrView,
    Run,
    Scene,
    StoredPictureView,
    Style,
    TableView,
    TemperatureView,
    TextView,
    TimerView,
    View,
)
from .glyphs import glyph


def canvas(width: int, height: int) -> Image.Image:
    return Image.new("L", (width, height))


def to_bitmap(image: Image.Image) -> Bitmap:
    return Bitmap(*image.size, image.tobytes())


def from_bitmap(bitmap: Bitmap) -> Image.Image:
    return Image.frombytes("L", (bitmap.width, bitmap.height), bitmap.pixels)


def paint_runs(image: Image.Image, placed: Iterable[tuple[Rect, Run]]) -> None:
    for rect, run in placed:
        x = rect.x
        for symbol in symbols.split(run.text) if run.font.glyphs else run.text:
            if x >= image.width:
                break
            if width := run.font.measure(symbol):
                image.paste(run.color, (x, rect.y), _mask(symbol, width, run.font))
            x += width


def _mask(symbol: str, width: int, font: Font) -> Image.Image:
    if not font.glyphs:
        return glyph(symbol, width - font.letter_gap, font.height)
    from .symbols import symbol_mask

    return symbol_mask(symbol, font.height, font.font_file)


def paint_lines(
    lines: Sequence[typeset.Line], width: int, height: int, align: int, valign: int
) -> Image.Image:
    image = canvas(width, height)
    paint_runs(image, typeset.place(lines, width, height, align, valign))
    return image


def paint_scene(scene: Scene, screen: Rect, now: datetime) -> Bitmap:
    """What moves is drawn at rest, with its beginning in view. `now` is the card's own time, with no zone."""
    image = canvas(screen.width, screen.height)
    for rect, view in scene.items():
        image.paste(paint_view(view, rect, now), (rect.x, rect.y))
    return to_bitmap(image)


def paint_view(view: View, rect: Rect, now: datetime) -> Image.Image:
    match view:
        case Bitmap():
            return from_bitmap(view)
        case QrView():
            return from_bitmap(view.likeness)
        case TableView():
            return paint_table(view, rect)
        case StoredPictureView(picture):
            # Its pixels are on the card alone, so a frame with its name stands in.
            label = Run(str(picture), font=Font(8, 8, 8))
            return paint_table(TableView(((rect._replace(x=0, y=0), label),), Color.RED), rect)
        case TextView(runs, style):
            return _paint_text(typeset.mirrored(runs) if style.right_to_left else runs, style, rect)
        case TemperatureView(run, style, fahrenheit, before):
            reading = replace(run, text=f"{run.text}--{'°F' if fahrenheit else '℃'}")
            return _paint_text([*before, reading], style, rect)
        case ClockView(run, style, offset):
            text = timeformat.format_clock(run.text, now + timedelta(seconds=offset))
            return _paint_text([replace(run, text=text)], style, rect)
        case TimerView(run, style, time, up):
            seconds = (now.replace(microsecond=0) - time).total_seconds() * (1 if up else -1)
            text = timeformat.format_timer(run.text, max(int(seconds), 0))
            return _paint_text([replace(run, text=text)], style, rect)


def paint_table(table: TableView, rect: Rect) -> Image.Image:
    image = canvas(rect.width, rect.height)
    if table.border is None:
        paint_runs(image, table.cells)
        return image
    for box, run in table.cells:
        image.paste(paint_lines([[run]], box.width, box.height, CENTER, CENTER), box[:2])
    for box, _ in table.cells:
        ImageDraw.Draw(image).rectangle((box.x, box.y, box.right - 1, box.bottom - 1), outline=table.border)
    return image


def _paint_text(runs: Sequence[Run], style: Style, rect: Rect) -> Image.Image:
    first_page = typeset.paginate(typeset.split_lines(runs), rect.height)[0]
    return paint_lines(first_page, rect.width, rect.height, style.align, style.valign)

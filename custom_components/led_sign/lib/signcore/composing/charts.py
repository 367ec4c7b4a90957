"""The geometry of bars and charts, and how they are written with our glyphs or the card's characters."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..basics.text import Charset
from ..card.symbols import BLANK_TILE, TILE, ChartPart, Shape
from ..card.views import Font
from ..commands.content import Chart

Span = tuple[int, int]
"""The first row of a bar, and the row after its last."""
Marks = Mapping[str, tuple[float, float]]
"""Characters, each with the part of its cell's height that it fills, from the top."""

_BLOCKS: Marks = {chr(0x2580 + eighths): (1 - eighths / 8, 1) for eighths in range(1, 9)}
_ASCII: Marks = {"_": (0.9, 1), ".": (0.75, 1), "m": (0.35, 1), "#": (0, 1), '"': (0, 0.35)}
_LINE: Marks = {"_": (0.9, 1), ".": (0.7, 0.8), "-": (0.45, 0.55), "'": (0.1, 0.2)}


class Levels(NamedTuple):
    """Heights from 0 to 1. None is a gap."""

    values: list[float | None]
    zero: float

    def spans(self, height: int) -> list[Span]:
        """A bar of nothing keeps one row, so that it differs from a gap."""
        zero = round(height * (1 - self.zero))

        def span(level: float) -> Span:
            end = round(height * (1 - level))
            end = end if end != zero else zero - 1 if zero else 1
            return min(end, zero), max(end, zero)

        return [(zero, zero) if level is None else span(level) for level in self.values]

    def rows(self, height: int) -> list[int | None]:
        """Where a line passes."""
        return [None if level is None else round((height - 1) * (1 - level)) for level in self.values]


def levels_of(chart: Chart, most: int, *, centred: bool = False) -> Levels:
    """The newest values that there is room for. Bars start at zero; a line fills the height.

    With `centred`, a zero line that lies between bars is in the middle.
    """
    samples = chart.values[-most:]
    reach = [sample for sample in samples if sample is not None] or [0]
    reach += [0] * (chart.kind == "bar")
    low = min(reach) if chart.min is None else chart.min
    high = max(reach) if chart.max is None else chart.max
    if centred and low < 0 < high:
        low, high = min(low, -high), max(high, -low)

    def level(sample: float) -> float:
        return min(max((sample - low) / (high - low), 0), 1) if high > low else 0.5 * (chart.kind == "line")

    return Levels([None if sample is None else level(sample) for sample in samples], level(0))


def bar_in_characters(percent: int, font: Font, width: int, *, blocks: bool) -> str:
    full, empty = "■□" if blocks else "#-"
    cells = max(width // font.measure(full), 1)
    filled = round(cells * percent / 100)
    return full * filled + empty * (cells - filled)


def bar_in_tiles(percent: int, width: int) -> str:
    count = max(width // TILE, 2)
    edge = 2 + round((count * TILE - 4) * percent / 100)
    places = [0, *[1] * (count - 2), 2]
    return "".join(
        ChartPart(Shape.GAUGE, place, min(max(edge - at * TILE, 0), TILE)).symbol
        for at, place in enumerate(places)
    )


def marks_for(chart: Chart, font: Font, charset: Charset, width: int) -> Marks:
    """GBK has blocks of eight heights. GB2312 has nothing that looks more like a bar than ASCII does."""
    if chart.kind == "line":
        return _LINE
    roomy = not font.only_ascii and len(chart.values) * font.wide <= width
    return (
        _BLOCKS if roomy and levels_of(chart, width).zero == 0 and all(map(charset.has, _BLOCKS)) else _ASCII
    )


def chart_in_characters(levels: Levels, kind: str, marks: Marks, columns: int, rows: int) -> str:
    steps, pitch = 16, columns // len(levels.values)
    blank = " " if "".join(marks).isascii() else "\u3000"
    line = [(0, 0) if y is None else (y, y + 1) for y in levels.rows(rows * steps)]
    spans = levels.spans(rows * steps) if kind == "bar" else line
    gap = kind == "bar" and pitch > 2

    def mark(span: Span, row: int) -> str:
        top, bottom = (each / steps for each in _within(span, row, steps))
        nearest = min(marks, key=lambda char: abs(marks[char][0] - top) + abs(marks[char][1] - bottom))
        return (nearest if top < bottom else blank) * (pitch - gap) + blank * gap

    return "\n".join("".join(mark(span, row) for span in spans) for row in range(rows))


def bars_in_tiles(levels: Levels, columns: int, rows: int, height: int) -> str:
    """Thin bars, two to a tile, need `centred` levels."""
    spans, pitch = levels.spans(rows * height), columns // len(levels.values)
    zero = round(rows * height * (1 - levels.zero))
    lines = []
    for row in range(rows):
        parts = [_within(span, row, height) for span in spans]
        if pitch:
            lines.append("".join(_wide_bar(part, pitch) for part in parts))
        else:
            lines.append(_thin_bars(parts, zero - row * height, height))
    return "\n".join(lines)


def _within(span: Span, row: int, height: int) -> Span:
    top, bottom = (min(max(edge - row * height, 0), height) for edge in span)
    return top, bottom


def _wide_bar(span: Span, pitch: int) -> str:
    if span[0] == span[1]:
        return ChartPart(Shape.RISING, 0, 0).symbol * pitch
    return ChartPart(Shape.BAR, *span).symbol * (pitch - 1) + ChartPart(Shape.BAR_END, *span).symbol


def _thin_bars(spans: Sequence[Span], zero: int, height: int) -> str:
    if 0 < zero < height:
        shape, nothing, sizes = Shape.CENTRED, zero, [top if top < zero else bottom for top, bottom in spans]
    else:
        shape, nothing = Shape.RISING if zero > 0 else Shape.HANGING, 0
        sizes = [bottom - top for top, bottom in spans]
    sizes = [nothing] * (len(sizes) % 2) + sizes
    return "".join(ChartPart(shape, *pair).symbol for pair in zip(sizes[::2], sizes[1::2], strict=True))


def line_in_tiles(levels: Levels, columns: int, height: int) -> str:
    points = levels.rows(height) * (2 if len(levels.values) == 1 else 1)
    pitch = columns // (len(points) - 1)
    tiles = []
    for start, end in pairwise(points):
        if start is not None and end is not None:
            rows = [round(start + (end - start) * step / pitch) for step in range(pitch + 1)]
            tiles += [ChartPart(Shape.LINE, *pair) for pair in pairwise(rows)]
            continue
        # A value beside a gap is a short dash, or one between two gaps would not be seen.
        blanks = [BLANK_TILE] * pitch
        if start is not None:
            blanks[0] = ChartPart(Shape.LINE, start, start)
        tiles += blanks
    if points[-2] is None and points[-1] is not None:
        tiles[-1] = ChartPart(Shape.LINE, points[-1], points[-1])
    return "".join(tile.symbol for tile in tiles)

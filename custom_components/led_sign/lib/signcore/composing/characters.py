"""Tables, bars and charts made of characters, for cards that cannot draw."""

import re
from collections.abc import Sequence

from ..basics.geometry import Rect
from ..card.views import Font
from ..commands.content import Chart

_NUMERIC = re.compile(r"[-+$€£¥]?\d[\d.,:]*\s?\D{0,4}")
_LEVELS = "_.-=#"


def place_cells(rows: Sequence[Sequence[str]], font: Font, width: int) -> list[list[tuple[Rect, str]]]:
    """Columns spread over the width, on the character grid. A column of numbers is flush right."""
    count = max(map(len, rows))
    columns = [[row[index] if index < len(row) else "" for row in rows] for index in range(count)]
    widths = [max(-(-font.measure(cell) // font.narrow) for cell in column) for column in columns]
    spare = max(width // font.narrow - sum(widths), count - 1)
    placed: list[list[tuple[Rect, str]]] = [[] for _ in rows]
    for index, column in enumerate(columns):
        left = sum(widths[:index]) + spare * index // max(count - 1, 1)
        # The first row may be a heading.
        flush_right = index > 0 and all(_NUMERIC.fullmatch(cell) for cell in column[len(rows) > 1 :] if cell)
        for row, cell in enumerate(column):
            size = font.measure(cell)
            x = (left + widths[index]) * font.narrow - size if flush_right else left * font.narrow
            if cell:
                placed[row].append((Rect(x, row * font.height, size, font.height), cell))
    return placed


def table_text(placed: Sequence[Sequence[tuple[Rect, str]]], font: Font) -> str:
    """Lines of equal width, so that the columns stay straight under any alignment."""
    right = max((rect.right for row in placed for rect, _ in row), default=0)
    lines = []
    for row in placed:
        line = ""
        for x, cell in [*((rect.x, cell) for rect, cell in row), (right, "")]:
            line += " " * ((x - font.measure(line)) // font.narrow) + cell
        lines.append(line)
    return "\n".join(lines)


def bar_text(percent: int, font: Font, width: int, *, blocks: bool) -> str:
    full, empty = "■□" if blocks else "#-"
    cells = max(width // font.measure(full), 1)
    filled = round(cells * percent / 100)
    return full * filled + empty * (cells - filled)


def chart_levels(chart: Chart, most: int) -> list[float]:
    """The newest values that there is room for, from 0 to 1. Bars start at zero; a line fills the height."""
    samples = chart.values[-most:]
    low = chart.min if chart.min is not None else min(*samples, 0) if chart.kind == "bar" else min(samples)
    high = max(samples) if chart.max is None else chart.max
    if high <= low:
        return [0.5 * (chart.kind == "line")] * len(samples)
    return [min(max((sample - low) / (high - low), 0), 1) for sample in samples]


def chart_text(levels: Sequence[float], rows: int) -> str:
    def mark(level: float, row: int) -> str:
        part = level * rows - row
        return " " if part <= 0 and row else _LEVELS[round(min(part, 1) * (len(_LEVELS) - 1))]

    return "\n".join("".join(mark(level, row) for level in levels) for row in reversed(range(rows)))

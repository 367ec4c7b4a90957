"""Bars and charts made of characters, for cards that cannot draw."""

from collections.abc import Sequence

from ..card.views import Font
from ..commands.content import Chart

_LEVELS = "_.-=#"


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

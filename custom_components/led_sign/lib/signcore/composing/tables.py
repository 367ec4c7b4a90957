"""Where a table's cells go."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from ..basics.geometry import Rect
from ..card import typeset
from ..card.views import Run

_NUMERIC = re.compile(r"[-+$€£¥]?\d[\d.,:]*\s?\D{0,4}")
_BORDER_AND_PADDING = 3
_SHORTEST = 3

Rows = Sequence[Sequence[Run]]
Cells = list[tuple[Rect, Run]]


def _columns(rows: Rows) -> list[list[Run]]:
    empty = replace(rows[0][0], text="")
    return [[row[at] if at < len(row) else empty for row in rows] for at in range(max(map(len, rows)))]


def place_cells(rows: Rows, width: int) -> list[Cells]:
    """Columns spread over the width, on the character grid. A column of numbers is flush right."""
    columns, font = _columns(rows), rows[0][0].font
    widths = [max(-(-font.measure(cell.text) // font.narrow) for cell in column) for column in columns]
    spare = max(width // font.narrow - sum(widths), len(columns) - 1)
    placed: list[Cells] = [[] for _ in rows]
    for index, column in enumerate(columns):
        left = sum(widths[:index]) + spare * index // max(len(columns) - 1, 1)
        # The first row may be a heading.
        body = [cell.text for cell in column[len(rows) > 1 :] if cell.text]
        flush_right = index > 0 and all(map(_NUMERIC.fullmatch, body))
        for row, cell in enumerate(column):
            size = font.measure(cell.text)
            x = (left + widths[index]) * font.narrow - size if flush_right else left * font.narrow
            if cell.text:
                placed[row].append((Rect(x, row * font.height, size, font.height), cell))
    return placed


def as_text(placed: Sequence[Cells], blank: Run, *, keep_columns: bool) -> tuple[Run, ...]:
    """With columns, lines are of equal width, so that they stay straight under any alignment."""
    right, font = max((rect.right for row in placed for rect, _ in row), default=0), blank.font
    lines = []
    for row in placed:
        line: typeset.Line = []
        for x, cell in [*((rect.x, cell) for rect, cell in row), (right, None)]:
            spaces = (x - typeset.line_width(line)) // font.narrow if keep_columns else bool(line and cell)
            like = cell or (line[-1] if line else blank)
            line.append(replace(like, text=" " * spaces + (cell.text if cell else "")))
        lines.append(line)
    runs = typeset.join_lines(lines)
    return runs if runs[0].text else (blank,)


def place_boxes(rows: Rows, width: int, height: int) -> Cells | None:
    """A grid that fills the zone, in which neighbours share a border. None if the text does not fit."""
    columns, font = _columns(rows), rows[0][0].font
    needs = [max(font.measure(cell.text) for cell in column) + _BORDER_AND_PADDING for column in columns]
    spare = width - 1 - sum(needs)
    if spare < 0 or len(rows) * font.height > height:
        return None
    xs = [edge + spare * at // len(needs) for at, edge in enumerate(accumulate(needs, initial=0))]
    ys = [(height - 1) * row // len(rows) for row in range(len(rows) + 1)]
    return [
        (Rect(xs[at], ys[row], xs[at + 1] - xs[at] + 1, ys[row + 1] - ys[row] + 1), column[row])
        for row in range(len(rows))
        for at, column in enumerate(columns)
    ]


def shortened(rows: Rows, width: int) -> list[list[Run]] | None:
    """With the longest words cut until the columns fit. None if they fit already, or never would."""
    columns, font = _columns(rows), rows[0][0].font

    def size(cell: Run) -> int:
        return -(-font.measure(cell.text) // font.narrow)

    widths = [max(map(size, column)) for column in columns]
    # A number that is cut is a wrong number.
    least = [
        max(size(c) if _is_figure(c.text) else min(size(c), _SHORTEST) for c in column) for column in columns
    ]
    room = width // font.narrow - (len(columns) - 1)
    if not sum(least) <= room < sum(widths):
        return None
    while sum(widths) > room:
        widths[max(range(len(widths)), key=lambda at: (widths[at] > least[at], widths[at]))] -= 1
    return [[_cut(cell, most * font.narrow) for cell, most in zip(row, widths, strict=False)] for row in rows]


def _is_figure(text: str) -> bool:
    return bool(_NUMERIC.fullmatch(text) or re.match(r"\W*\d", text))


def _cut(cell: Run, width: int) -> Run:
    """After a word if little is lost that way, else with a full stop. Never within a number."""
    text, font = cell.text, cell.font
    if font.measure(text) <= width:
        return cell
    end = next(end for end in range(len(text), -1, -1) if font.measure(text[:end]) <= width)
    words = text[: end + 1].rpartition(" ")[0].rstrip()
    if words and len(words) >= end - _SHORTEST:
        return replace(cell, text=words)
    while end and (
        font.measure(f"{text[:end]}.") > width or re.match(r"\d[.,:]?\d|[.,:]\d", text[end - 1 :])
    ):
        end -= 1
    return replace(cell, text=f"{text[:end].rstrip(' .')}.")

"""Where text falls when every character has a fixed cell."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ..basics.geometry import Rect
from .views import Run

Line = list[Run]

# Chinese and Japanese may break between any two characters; other scripts only at spaces.
_WORD = re.compile("[\u2e80-\u9fff\uff00-\uffdf][，。！？、：；）]*| +|[^ \u2e80-\u9fff\uff00-\uffdf]+")


def split_lines(runs: Iterable[Run]) -> list[Line]:
    """An empty line keeps an empty run, and so a height."""
    lines: list[Line] = [[]]
    for run in runs:
        if "\n" not in run.text:
            lines[-1].append(run)
            continue
        first, *others = run.text.split("\n")
        lines[-1].append(replace(run, text=first))
        lines += [[replace(run, text=text)] for text in others]
    return lines


def join_lines(lines: Sequence[Line], separator: str = "\n") -> tuple[Run, ...]:
    if len(lines) == 1 and len(lines[0]) == 1:
        return (lines[0][0],)
    runs = [run for line in lines for run in (*line, replace(line[-1], text=separator))][:-1]
    return merge([run for run in runs if run.text] or runs[:1])


def merge(runs: Iterable[Run]) -> tuple[Run, ...]:
    """Join neighbours that look the same."""
    groups = groupby(runs, lambda run: (run.color, run.font))
    return tuple(Run("".join(run.text for run in group), *look) for look, group in groups)


def line_width(line: Line) -> int:
    return sum(run.font.measure(run.text) for run in line)


def line_height(line: Line) -> int:
    return max(run.font.height for run in [run for run in line if run.text] or line)


def block_size(lines: Sequence[Line]) -> tuple[int, int]:
    font = lines[0][0].font
    gaps = font.line_gap * (len(lines) - 1)
    return max(map(line_width, lines)) - font.letter_gap, sum(map(line_height, lines)) + gaps


def mirrored(runs: Iterable[Run]) -> tuple[Run, ...]:
    """With each line's characters in the opposite order."""
    return join_lines(
        [[replace(run, text=run.text[::-1]) for run in line[::-1]] for line in split_lines(runs)]
    )


def wrap(lines: Sequence[Line], width: int, *, split_words: bool = False) -> list[Line]:
    """Break lines between words. A word wider than `width` sticks out, unless it may be split."""
    wrapped: list[Line] = []
    for line in lines:
        if line_width(line) <= width:
            wrapped.append(line)
            continue
        current: Line = []
        used = 0
        for word in _words(line, width if split_words else None):
            blank = word[0].text == " "
            if current and not blank and used + line_width(word) > width:
                wrapped.append(_trimmed(current))
                current, used = [], 0
            current += word
            used += line_width(word)
        wrapped.append(_trimmed(current))
    return wrapped


def _words(line: Line, widest: int | None) -> Iterator[Line]:
    characters = [Run(char, run.color, run.font) for run in line for char in run.text]
    for match in _WORD.finditer("".join(run.text for run in line)):
        word = characters[match.start() : match.end()]
        yield from ([char] for char in word) if widest is not None and line_width(word) > widest else [word]


def _trimmed(characters: Line) -> Line:
    while len(characters) > 1 and characters[-1].text == " ":
        characters.pop()
    return list(merge(characters))


def offset(spare: int, alignment: int) -> int:
    """Where a block starts. One that is too large starts at the edge, so that its beginning shows."""
    return max(spare, 0) * alignment // 2


def place(
    lines: Sequence[Line], width: int, height: int, align: int, valign: int
) -> Iterator[tuple[Rect, Run]]:
    y = offset(height - block_size(lines)[1], valign)
    for line in lines:
        x = offset(width - line_width(line) + line[0].font.letter_gap, align)
        y += line_height(line)
        for run in line:
            rect = Rect(x, y - run.font.height, run.font.measure(run.text), run.font.height)
            x = rect.right
            if run.text.strip():
                yield rect, run
        y += line[0].font.line_gap


def paginate(lines: Sequence[Line], height: int) -> list[list[Line]]:
    """The screenfuls in which a card shows more lines than fit."""
    pages: list[list[Line]] = [[]]
    for line in lines:
        if pages[-1] and block_size([*pages[-1], line])[1] > height:
            pages.append([])
        pages[-1].append(line)
    return pages

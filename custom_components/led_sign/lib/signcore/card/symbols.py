"""The symbols that glyphs are made for, and their widths.

A symbol is one character, or a Thai letter with its marks. Parts of charts and digits that have punctuation
in their own cell are private-use characters, as icons are.
"""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ..basics.icons import is_icon

TILE = 8
"""The width of a cell of our fonts on the card. A wider symbol takes several."""
ARROWS = "←↑→↓↔↕↖↗↘↙"
FRACTIONS = "¼½¾"
THAI_VOWEL_MARKS = "\u0e31\u0e34\u0e35\u0e36\u0e37\u0e38\u0e39\u0e47\u0e4d"
THAI_TONE_MARKS = "\u0e48\u0e49\u0e4a\u0e4b\u0e4c"
TIGHT = {
    f"{digit}{mark}": chr(0x10F000 + 10 * index + digit)
    for index, mark in enumerate(":.,")
    for digit in range(10)
}
"""A digit and the mark after it, in the room of one character."""

_SYMBOL = re.compile(f"[\u0e01-\u0e2e][{THAI_VOWEL_MARKS}]?[{THAI_TONE_MARKS}]?|.", re.DOTALL)
_WIDE_ARABIC = re.compile(
    r"ARABIC LETTER (?:(?:SH?EEN|SAD|DAD|TAH|ZAH)\b"
    r"|(?:BEH|PEH|TT?EH|THEH|FEH|VEH|KAF|KEHEH|GAF)(?: FINAL| ISOLATED|$))"
)
_FIRST_PART, _SIZES = 0x100000, 33


class Shape(IntEnum):
    """What a `ChartPart` is. Its two numbers are in pixels."""

    BAR = 0
    """One bar, from the first row to before the second, that goes on in the next tile."""
    BAR_END = 1
    """The same with a gap after it."""
    RISING = 2
    """Two thin bars of these lengths, from the bottom."""
    HANGING = 3
    CENTRED = 4
    """Two thin bars from the middle to these rows."""
    LINE = 5
    """From the first row on the left to the second on the right."""
    GAUGE = 6
    """Of a progress bar: its left end, middle or right end (0, 1, 2), with so many columns filled."""


class ChartPart(NamedTuple):
    """One tile of a bar or chart."""

    shape: Shape
    first: int
    second: int

    @property
    def symbol(self) -> str:
        return chr(_FIRST_PART + (self.shape * _SIZES + self.first) * _SIZES + self.second)

    @classmethod
    def of(cls, symbol: str) -> "ChartPart | None":
        shape, sizes = divmod(ord(symbol[0]) - _FIRST_PART, _SIZES * _SIZES)
        return cls(Shape(shape), *divmod(sizes, _SIZES)) if 0 <= shape < len(Shape) else None


BLANK_TILE = ChartPart(Shape.RISING, 0, 0)


def split(text: str) -> list[str]:
    return _SYMBOL.findall(text)


def narrow_width(height: int) -> int:
    return max(height // 2, TILE)


@lru_cache(maxsize=2048)
def width(symbol: str, height: int) -> int:
    char = symbol[0]
    if ChartPart.of(char):
        return TILE
    if char in THAI_VOWEL_MARKS + THAI_TONE_MARKS:
        return 0
    # Private-use characters have no width of their own in Unicode, and the other ranges are old and settled.
    wide = (
        is_icon(char)
        or char in ARROWS + FRACTIONS
        or "\u2e80" <= char <= "\ud7a3"
        or "\uff01" <= char <= "\uff60"
        or "\uffe0" <= char <= "\uffe6"
        or _WIDE_ARABIC.match(unicodedata.name(char, ""))
    )
    return height if wide else narrow_width(height)

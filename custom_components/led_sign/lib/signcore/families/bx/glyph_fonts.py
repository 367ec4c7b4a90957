"""Our glyphs on a BX card. Not every card lets a font be read, so its number tells its set and version."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import NamedTuple

from ...basics.errors import CardRefusedError, NoReplyError
from ...card.glyph_sets import BASIC, GRID, SETS, VERSION, GlyphSet
from ...card.symbols import TILE
from ...card.wire import MalformedError

SizeOf = Callable[[str], Awaitable[int | None]]
"""A font file's size, 0 if it is there but the size is not told, and None if it is not there."""

_FIRST, _VERSIONS, _MOST_SETS, _CHOICES = 600, 10, 10, 4
_VERSIONS_ASKED = (VERSION, *range(VERSION - 1, 0, -1), VERSION + 1)


class FoundGlyphs(NamedTuple):
    """By the number of the font."""

    usable: dict[int, GlyphSet]
    others: list[int]
    """Of another version, or incomplete."""
    guessed: bool = False


def numbers_for(glyph_set: GlyphSet, version: int | None = None) -> range:
    """Several, since one may be taken."""
    first = _FIRST + ((version or VERSION) % _VERSIONS * _MOST_SETS + SETS.index(glyph_set)) * _CHOICES
    return range(first, first + _CHOICES)


def font_name(number: int) -> str:
    return f"O{number:03}"


def has_our_cell(width: int, height: int) -> bool:
    """No Chinese font is so narrow."""
    return width == TILE and any(height == each.height for each in SETS)


async def among_named(heights: Mapping[int, int], size_of: SizeOf) -> FoundGlyphs:
    """`heights` are those of the fonts that have our cell, by number."""
    found = FoundGlyphs({}, [])
    for number, height in heights.items():
        ours = next((each for each in SETS if number in numbers_for(each) and each.height == height), None)
        if ours:
            try:
                size = await size_of(font_name(number))
            except (CardRefusedError, MalformedError, NoReplyError):
                size = 0
            _file_under(found, number, ours, VERSION, size or 0)
        elif number >= _FIRST:
            found.others.append(number)
    return found


async def among_unnamed(heights: Sequence[int], size_of: SizeOf) -> FoundGlyphs:
    """`heights` are those of the fonts that have our cell."""
    found, left = FoundGlyphs({}, []), list(heights)
    try:
        for version in _VERSIONS_ASKED:
            for choice in range(_CHOICES):
                for each in SETS:
                    number = numbers_for(each, version)[choice]
                    if each.height in left and (size := await size_of(font_name(number))) is not None:
                        left.remove(each.height)
                        _file_under(found, number, each, version, size)
    except (CardRefusedError, MalformedError, NoReplyError):
        # A wrong guess is put right when the card refuses the font.
        likely = [each for each in SETS if heights.count(each.height) > (each.name != BASIC)]
        return FoundGlyphs({numbers_for(each)[0]: each for each in likely}, [], guessed=True)
    return found


def _file_under(found: FoundGlyphs, number: int, glyph_set: GlyphSet, version: int, size: int) -> None:
    if version == VERSION and not 0 < size < len(GRID) ** 2 * glyph_set.height:
        found.usable[number] = glyph_set
    else:
        found.others.append(number)

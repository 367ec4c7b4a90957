"""The fonts on a card. Ours are known by their face name, which tells their set and version."""

import re
from dataclasses import replace

from ...card.capabilities import Facts
from ...card.glyph_sets import SETS, VERSION, GlyphSet
from ...card.symbols import TILE
from ...card.views import Font
from . import commands
from .channel import ZkledChannel

_MOST_FONTS = 64
_OUR_NAME = re.compile(rb"ledsign2mqtt \w+-\d+ v\d+")


def glyph_details(glyph_set: GlyphSet) -> commands.FontDetails:
    name = f"ledsign2mqtt {glyph_set} v{VERSION}".encode()
    return commands.FontDetails(glyph_set.height, TILE, character_set=commands.SIMPLIFIED_CHINESE, name=name)


async def read_fonts(channel: ZkledChannel) -> Facts:
    ask = channel.optional
    count, current = await ask(commands.CountFonts()), await ask(commands.GetFont())
    fonts, glyphs, others = [], [], []
    ours = {glyph_details(each).name: each for each in SETS}
    for index in range(min(count.value, _MOST_FONTS) if count else 0):
        found = await ask(commands.GetFontId(index))
        details = await ask(commands.GetFontDetails(found.value)) if found else None
        if not (found and details):
            continue
        if (name := details.name.partition(b"\0")[0]) in ours:
            glyphs.append(replace(Font.of_glyphs(ours[name], found.value), id=found.value))
        elif _OUR_NAME.fullmatch(name):
            others.append(found.value)
        elif font := _font(found.value, details):
            fonts.append(font)
    if not count or (count.value and not (fonts or glyphs or others)):
        return Facts()
    return Facts(
        fonts=tuple(sorted(fonts, key=lambda font: not current or font.id != current.value)),
        glyph_fonts=tuple(sorted(glyphs, key=lambda font: SETS.index(font.glyph_set))),
        other_glyphs=tuple(others),
    )


def _font(number: int, details: commands.FontDetails) -> Font | None:
    """The structure is Windows' LOGFONT, where a height may be negative and a width 0."""
    if not 3 < (height := abs(details.height)) < 256:
        return None
    stated = details.width if 1 < details.width < 256 else None
    if details.character_set == commands.ENGLISH:
        narrow = stated or height // 2
        return Font(height, narrow, 2 * narrow, number)
    wide = stated or height
    return Font(height, wide // 2, wide, number, number)

"""Stand-ins for a card's glyphs: the same cells, though not the same strokes."""

from functools import lru_cache

import pylopdf_fonts_zh_cn
from PIL import Image, ImageDraw, ImageFont
from unscii.raw_unscii.unscii_8 import unscii_8_bytes
from unscii.raw_unscii.unscii_16 import unscii_16_bytes

_UNASSIGNED = "\U0010fffd"
_BASELINE = 0.875


@lru_cache(maxsize=16)
def outline_font(path: str, size: int, *, shapes: bool = True) -> ImageFont.FreeTypeFont:
    """With `shapes`, it joins and orders letters itself if the system has the library for that."""
    return ImageFont.truetype(path, size, layout_engine=None if shapes else ImageFont.Layout.BASIC)


def font_has(font: ImageFont.FreeTypeFont, char: str) -> bool:
    """FreeType gives every missing character the same glyph."""
    if char.isspace():
        return True
    mask, missing = font.getmask(char), font.getmask(_UNASSIGNED)
    return mask.size != missing.size or bytes(mask) != bytes(missing)


@lru_cache(maxsize=4096)
def glyph(char: str, width: int, height: int) -> Image.Image:
    """A mask that fills one cell. A character that no font has is a box."""
    rows = (unscii_16_bytes if height > 11 else unscii_8_bytes).get(ord(char))
    if rows and (char.isascii() or (width < height and len(rows) <= 16)):
        return Image.frombytes("1", (8, len(rows)), bytes(rows)).resize(
            (width, height), Image.Resampling.NEAREST
        )
    cell = Image.new("1", (width, height))
    font = outline_font(str(pylopdf_fonts_zh_cn.sans_path()), min(width, height))
    if char.isspace():
        return cell
    if font_has(font, char):
        ImageDraw.Draw(cell).text((width // 2, int(height * _BASELINE)), char, 1, font, anchor="ms")
    elif min(width, height) > 3:
        ImageDraw.Draw(cell).rectangle((1, 1, width - 2, height - 2), outline=1)
    return cell

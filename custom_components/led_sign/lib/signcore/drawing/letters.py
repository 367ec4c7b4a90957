"""Letters of European alphabets and Hebrew, 8 pixels wide and 8 or 16 high."""

import io
import unicodedata
from functools import cache

from PIL import Image, ImageDraw, ImageFont, ImageOps
from unscii.raw_unscii.unscii_8 import unscii_8_bytes
from unscii.raw_unscii.unscii_16 import unscii_16_bytes

from ..card.symbols import TIGHT

_SAME_AS = dict(zip("‘’“”˚―‚′″ћЇїЅѕЈјІіҺһӘә", "''\"\"°—,'\"ħÏïSsJjIihhƏə", strict=True))
_MIRRORED = {"Є": "Э", "є": "э"}
_LOOSE = {symbol: pair for pair, symbol in TIGHT.items()}
_ABOVE = {
    "\u0300": (0x30, 0x18),
    "\u0301": (0x0C, 0x18),
    "\u0302": (0x18, 0x66),
    "\u0303": (0x36, 0x6C),
    "\u0306": (0x42, 0x3C),
    "\u0308": (0x66,),
    "\u0309": (0x38, 0x0C, 0x18),
}
"""Marks, row by row."""
_DOT_BELOW, _HORN = "\u0323", "\u031b"
_BASELINE = 13


def unscii(char: str, height: int) -> Image.Image | None:
    rows = (unscii_16_bytes if height == 16 else unscii_8_bytes).get(ord(char))
    return Image.frombytes("1", (8, height), bytes(rows)) if rows and len(rows) == height else None


def letter(char: str, height: int) -> Image.Image:
    """unscii's own, else made from its letters, else from an outline font of the same weight."""
    if char in _LOOSE:
        return _tight(_LOOSE[char][0], _LOOSE[char][1], height)
    if found := unscii(_SAME_AS.get(char, char), height):
        return found
    if char in _MIRRORED:
        return ImageOps.mirror(letter(_MIRRORED[char], height))
    if char in "Ґґ":
        return _with_upturn(letter("Г" if char == "Ґ" else "г", height))
    base, *marks = list(unicodedata.normalize("NFD", char))
    if marks and {*marks} <= {*_ABOVE, _DOT_BELOW, _HORN}:
        dotless = base == "i" and marks != [_DOT_BELOW]
        return _with_marks(letter("ı" if dotless else base, height), marks)
    return _from_outline(char, height)


def _tight(digit: str, mark: str, height: int) -> Image.Image:
    """The digit gives up a column in its middle, so that the mark has a gap on both sides."""
    whole, cell = letter(digit, height), Image.new("1", (8, height))
    cell.paste(whole.crop((1, 0, 4, height)), (0, 0))
    cell.paste(whole.crop((5, 0, 7, height)), (3, 0))
    bottom = (cell.getbbox() or (0, 0, 0, height))[3]
    dot = height // 8
    rows = {":": (bottom // 3, bottom - 2 * dot), ".": (bottom - dot,), ",": (bottom - dot, bottom)}[mark]
    for top in rows:
        cell.paste(1, (6, top, 8 - (top == bottom), top + dot))
    return cell


def fraction(char: str) -> Image.Image:
    """16 pixels each way."""
    over, _, under = list(unicodedata.normalize("NFKD", char))
    cell = Image.new("1", (16, 16))
    for digit, corner in (over, (-1, 0)), (under, (8, 8)):
        cell.paste(1, corner, letter(digit, 8))
    ImageDraw.Draw(cell).line((12, 1, 3, 14), 1)
    return cell


def _with_upturn(cell: Image.Image) -> Image.Image:
    cell = _lowered(cell, cell.height // 8)
    _, top, right, _ = cell.getbbox() or (0, 0, 0, 0)
    cell.paste(1, (right - 2, top - cell.height // 8, right, top))
    return cell


def _lowered(cell: Image.Image, room: int) -> Image.Image:
    """With so many dark rows on top. Rows that repeat the one before are the first to go."""
    rows = list(cell.tobytes())
    while any(rows[:room]):
        inner = [at for at in range(1, len(rows) * 3 // 4) if rows[at] and rows[at - 1]]
        repeats = [at for at in inner if rows[at] == rows[at - 1]] or inner
        del rows[repeats[-(len(rows) - rows.count(0)) % len(repeats)]]
        rows.insert(0, 0)
    return Image.frombytes("1", cell.size, bytes(rows))


def _with_marks(cell: Image.Image, marks: list[str]) -> Image.Image:
    low = cell.height == 8
    above = [row for mark in reversed(marks) for row in _ABOVE.get(mark, ())[: 1 if low else None]]
    above = [*above, 0] if above else []
    cell = _lowered(cell, len(above))
    _, top, right, bottom = cell.getbbox() or (0, 0, 0, 0)
    rows = bytearray(cell.tobytes())
    rows[top - len(above) : top] = above
    if _HORN in marks:
        rows[top - 1] |= 0x03
        rows[top] |= 0xFF >> right - 1
    if _DOT_BELOW in marks:
        # A letter with a tail has its dot beside that.
        rows[_BASELINE + 1] |= 0x18 if bottom <= _BASELINE + 1 else 0x01
    return Image.frombytes("1", cell.size, bytes(rows))


@cache
def _outlines() -> ImageFont.FreeTypeFont:
    import pymupdf_fonts

    file = io.BytesIO(pymupdf_fonts.myfont("cascadiab"))
    return ImageFont.truetype(file, 13, layout_engine=ImageFont.Layout.BASIC)


def _from_outline(char: str, height: int) -> Image.Image:
    cell = Image.new("1", (8, 16))
    ImageDraw.Draw(cell).text((0, _BASELINE), char, 1, _outlines(), anchor="ls")
    if height == 16:
        return cell
    squat = cell.crop((0, 3, 8, 15)).convert("L").resize((8, 8), Image.Resampling.BOX)
    return squat.point(lambda level: 255 * (level > 127), "1")

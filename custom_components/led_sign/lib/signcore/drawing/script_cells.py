"""Arabic, Thai and East Asian symbols from a font file, in cells of a fixed width."""

import unicodedata
from functools import lru_cache

from PIL import Image, ImageDraw, ImageFont

from ..card.symbols import THAI_TONE_MARKS
from .glyphs import outline_font

_OVERSAMPLING = 4
_INK = 105
_TALLEST = {"ARABIC": "\ufe8d\ufedd\ufe9d\ufeef\ufee1\ufed1", "THAI": "โป\u0e35\u0e49ก\u0e39"}
"""For each script, what reaches highest and lowest."""
_SLACK = {"ARABIC": 1, "THAI": -1}
"""Arabic may lose a row of its longest strokes. Thai needs one for stacked marks."""


def _face(path: str, size: int) -> ImageFont.FreeTypeFont:
    return outline_font(path, size, shapes=False)


@lru_cache(maxsize=8)
def _fitted(path: str, script: str, height: int) -> tuple[int, int]:
    """The largest size at which the script stays within the height, and its baseline."""
    for size in range(height + height // 4, 3, -1):
        _, top, _, bottom = _face(path, size).getbbox(_TALLEST[script], "1", anchor="ls")
        if bottom - top <= height + _SLACK[script]:
            break
    return size, height - int(bottom)


def script_cell(symbol: str, path: str, width: int, height: int) -> Image.Image:
    script = unicodedata.name(symbol[0], "").partition(" ")[0]
    if len(symbol) > 1 and symbol[-1] in THAI_TONE_MARKS:
        return _with_tone(script_cell(symbol[:-1], path, width, height), symbol[-1], path)
    if script in _TALLEST:
        return _narrowed(symbol, path, *_fitted(path, script, height), (width, height))
    cell = Image.new("1", (width, height))
    ImageDraw.Draw(cell).text((width // 2, height * 7 // 8), symbol, 1, _face(path, height), anchor="ms")
    return cell


def _with_tone(cell: Image.Image, mark: str, path: str) -> Image.Image:
    """Only a shaping engine would lift the mark over a vowel, and not every system has one."""
    size, _ = _fitted(path, "THAI", cell.height)
    ink = _ink(mark, path, size, 2 * size, 3 * size, "1")
    ink = ink.crop(ink.getbbox())
    top = (cell.getbbox() or (0, 0))[1]
    cell.paste(1, (max(cell.width - 1 - ink.width, 0), max(top - 1 - ink.height, 0)), ink)
    return cell


def _narrowed(symbol: str, path: str, size: int, baseline: int, cell_size: tuple[int, int]) -> Image.Image:
    width, height = cell_size
    form = unicodedata.decomposition(symbol[0]).partition(" ")[0]
    joins_left = form in ("<initial>", "<medial>") or symbol == "ـ"
    joins_right = form in ("<final>", "<medial>") or symbol == "ـ"
    room = width - (not joins_left and not joins_right)
    ink = _ink(symbol, path, size, baseline, height, "1")
    if ink.width > room:
        times = _OVERSAMPLING
        large = _ink(symbol, path, times * size, times * baseline, times * height, "L")
        ink = large.resize((room, height), Image.Resampling.BOX).point(
            lambda level: 255 * (level >= _INK), "1"
        )
    spare = width - ink.width
    left = spare // 2 if joins_left == joins_right else spare - min(spare, 1) if joins_left else min(spare, 1)
    cell = Image.new("1", cell_size)
    cell.paste(ink, (left, 0))
    # The stroke that joins letters is drawn out to the edges of the cell.
    if joins_left or joins_right:
        stroke = _ink("ـ", path, size, baseline, height, "1").getbbox() or (0, baseline - 1, 0, baseline)
        if joins_left:
            cell.paste(1, (0, stroke[1], left + 1, stroke[3]))
        if joins_right:
            cell.paste(1, (left + ink.width - 1, stroke[1], width, stroke[3]))
    return cell


def _ink(symbol: str, path: str, size: int, baseline: int, height: int, mode: str) -> Image.Image:
    """As wide as what is lit, and as high as the cell."""
    image = Image.new(mode, (4 * size, height))
    ImageDraw.Draw(image).text((size, baseline), symbol, 255, _face(path, size), anchor="ls")
    left, _, right, _ = image.getbbox() or (0, 0, 1, 0)
    return image.crop((left, 0, right, height))

"""The picture of each symbol. The fonts for a card, drawn text and the preview are all made from these."""

from functools import cache, lru_cache

import pylopdf_fonts_zh_cn
from PIL import Image, ImageChops, ImageDraw, ImageOps

from ..basics import icons
from ..basics.icons import is_icon
from ..card import glyph_sets, symbols
from ..card.symbols import TILE, ChartPart, Shape
from .glyphs import font_has, outline_font
from .letters import fraction, letter
from .script_cells import script_cell

_SQUARE = "■□▲▼▶◀●○◆"
"""These keep their proportions in a tall cell."""
_UPSIDE_DOWN = {"↓": "↑", "↘": "↗", "↙": "↖"}
_ICON_GRID = 24
_ICON_INK = 120


@cache
def _letters(height: int) -> frozenset[str]:
    return frozenset(glyph_sets.letters(height))


def _built_in() -> str:
    return str(pylopdf_fonts_zh_cn.sans_path())


@lru_cache(maxsize=4096)
def in_font_file(char: str, path: str) -> bool:
    try:
        return font_has(outline_font(path, 16, shapes=False), char)
    except OSError:
        return False


def can_draw(char: str, height: int, font_file: str | None) -> bool:
    if char in _letters(height) or is_icon(char):
        return True
    if height < 16:
        return False
    if symbols.width(char, height) == height and in_font_file(char, _built_in()):
        return True
    # Other scripts than these cannot be cut into cells.
    in_cells = "\u0e01" <= char <= "\u0e59" or char in glyph_sets.script_symbols("arabic")
    return bool(
        font_file and (in_cells or symbols.width(char, height) == height) and in_font_file(char, font_file)
    )


def draw_symbol(symbol: str, height: int, font_file: str | None = None) -> Image.Image:
    """A mask of the symbol's width."""
    width = symbols.width(symbol, height)
    if part := ChartPart.of(symbol):
        return _chart_part(part, height)
    if is_icon(symbol):
        return _icon(symbol, height)
    if symbol in _letters(height):
        return _letter(symbol, height).resize((width, height), Image.Resampling.NEAREST)
    from_file = font_file and in_font_file(symbol[0], font_file)
    return script_cell(symbol, font_file if font_file and from_file else _built_in(), width or 1, height)


symbol_mask = lru_cache(maxsize=512)(draw_symbol)


def _letter(char: str, height: int) -> Image.Image:
    if char in _UPSIDE_DOWN:
        return ImageOps.flip(_letter(_UPSIDE_DOWN[char], height))
    if char == "↕":
        return _letter("↔", height).transpose(Image.Transpose.ROTATE_90)
    if height > 8 and char in symbols.FRACTIONS:
        return fraction(char)
    if height == 8 or char in symbols.ARROWS:
        return letter(char, 8)
    return letter(char, 8).crop((0, -4, 8, 12)) if char in _SQUARE else letter(char, 16)


def _icon(char: str, side: int) -> Image.Image:
    scale = 4
    large = Image.new("L", (_ICON_GRID * scale,) * 2)
    ImageDraw.Draw(large).text((0, 0), char, 255, outline_font(icons.font_file(), large.width), anchor="la")
    # Icons leave a margin of two units, which a small one cannot spare.
    margin = (2 if side < 32 else 1) * scale
    left, top, right, bottom = large.getbbox() or (0, 0, 0, 0)
    margin = max(min(margin, left, top, large.width - right, large.height - bottom), 0)
    far = large.width - margin
    small = large.resize((side, side), Image.Resampling.BOX, (margin, margin, far, far))
    threshold = min(_ICON_INK, max(small.tobytes()))
    return small.point(lambda level: 255 * (level >= max(threshold, 1)), "1")


def _chart_part(part: ChartPart, height: int) -> Image.Image:
    cell = Image.new("1", (TILE, height))
    shape, first, second = part
    if shape in (Shape.BAR, Shape.BAR_END):
        cell.paste(1, (0, first, TILE - (shape is Shape.BAR_END), second))
    elif shape is Shape.LINE:
        ImageDraw.Draw(cell).line((0, first, TILE - 1, second), 1)
    elif shape is Shape.GAUGE:
        return _gauge(first, second, height)
    else:
        zero = {Shape.RISING: height, Shape.HANGING: 0, Shape.CENTRED: height // 2}[shape]
        for left, size in (0, first), (TILE // 2, second):
            top, bottom = sorted((zero, height - size if shape is Shape.RISING else size))
            cell.paste(1, (left, top, left + TILE // 2 - 1, bottom))
    return cell


def _gauge(place: int, filled: int, height: int) -> Image.Image:
    """A third of a frame that is three tiles wide, with what is filled of its inside."""
    frame, inside, fill = (Image.new("1", (3 * TILE, height)) for _ in range(3))
    top, bottom = height // 6, height - height // 6
    ImageDraw.Draw(frame).rectangle((0, top, 3 * TILE - 1, bottom - 1), outline=1)
    inside.paste(1, (2, top + 2, 3 * TILE - 2, bottom - 2))
    fill.paste(1, (0, 0, place * TILE + filled, height))
    whole = ImageChops.logical_or(frame, ImageChops.logical_and(inside, fill))
    return whole.crop((place * TILE, 0, (place + 1) * TILE, height))


@lru_cache(maxsize=3)  # the basic sets, for the next card
def tiles(glyph_set: glyph_sets.GlyphSet, font_file: str | None) -> bytes:
    """The cells of a set's font in the order of their codes, each a byte for every row."""
    height, grid = glyph_set.height, glyph_sets.GRID
    data = bytearray(len(grid) ** 2 * height)
    for symbol, codes in glyph_sets.layout(glyph_set).items():
        rows, across = draw_symbol(symbol, height, font_file).tobytes(), len(codes) // 2
        for column in range(across):
            first, second = codes[2 * column : 2 * column + 2]
            at = (grid.index(first) * len(grid) + grid.index(second)) * height
            data[at : at + height] = rows[column::across]
    return bytes(data)

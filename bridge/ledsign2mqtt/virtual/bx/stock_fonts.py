"""The fonts that the card comes with."""

from collections.abc import Iterator
from functools import cache

from PIL import Image

from signcore.basics.text import Encoding
from signcore.card.maintenance.files import Typeface
from signcore.drawing.glyphs import glyph
from signcore.families.bx.files.envelope import CHECKSUM_SIZE, HEADER_SIZE, FileHeader
from signcore.families.bx.files.fonts import BYTE_PAIRS, ENCODING_CODES, NARROW_GLYPHS, FontFile
from signcore.families.bx.font_names import remembered
from signcore.families.bx.frame import crc
from signcore.families.bx.models import Model

from ..card import CardSpec
from ..quirks import Quirk

_CELLS = {"E000": (8, 16), "E001": (12, 24), "E002": (16, 32), "E003": (8, 8), "O000": (16, 16)}


def stock_glyph(char: str, width: int, height: int) -> Image.Image:
    return glyph(char if char.isprintable() else " ", width, height)


class StockFont:
    """Its file is drawn only as far as it is read: all of a Chinese font takes longer than a reply may."""

    def __init__(self, name: str, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._chinese = name.startswith("O")
        self.encoding = ENCODING_CODES[Encoding.GB2312 if self._chinese else Encoding.ASCII]
        self.glyph_bytes = (94 * 94 if self._chinese else NARROW_GLYPHS) * ((width + 7) // 8) * height
        self.size = HEADER_SIZE + 2 + self.glyph_bytes + 1 + CHECKSUM_SIZE
        self._drawn = FileHeader(FontFile.file_types[0], name, self.size).pack() + bytes([width, height])
        self._parts = self._draw()

    def _draw(self) -> Iterator[bytes]:
        height, width = self.height, self.width
        typeface = Typeface(
            "", height, width, width, lambda char, _: stock_glyph(char, width, height).tobytes()
        )
        if self._chinese:
            firsts, seconds = BYTE_PAIRS[Encoding.GB2312]
            yield from (typeface.wide_glyphs(Encoding.GB2312, [first], seconds) for first in firsts)
        else:
            yield typeface.narrow_glyphs(NARROW_GLYPHS)
        yield bytes([self.encoding])
        yield crc(self._drawn)

    def file_up_to(self, end: int) -> bytes:
        while len(self._drawn) < min(end, self.size):
            self._drawn += next(self._parts)
        return self._drawn[:end]


_stock_font = cache(StockFont)


def fonts_as_bought(spec: CardSpec, model: Model) -> dict[str, StockFont]:
    cells = _CELLS
    if spec.fonts is not None:
        cells = {name: (cell.width, cell.height) for name, cell in remembered(spec.fonts).items()}
    if Quirk.ODD_FONTS in spec.quirks:
        cells = {"E002": (8, 16)}
    if Quirk.SCRIPT_FONTS in spec.quirks and model.generation == 6:
        cells = cells | {"K100": (8, 16), "K300": (8, 16)}
    return (
        {}
        if Quirk.NO_FONTS in spec.quirks
        else {name: _stock_font(name, *cell) for name, cell in cells.items()}
    )

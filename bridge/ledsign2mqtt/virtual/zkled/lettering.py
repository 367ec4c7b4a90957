"""Text as pixels, in one font and one colour."""

import re
from dataclasses import dataclass

from PIL import Image

from signcore.basics.colors import Color
from signcore.basics.text import Encoding
from signcore.card import typeset
from signcore.card.views import Font, Run
from signcore.card.wire import MalformedError
from signcore.drawing import paint
from signcore.families.zkled.commands import ENGLISH, FontDetails
from signcore.families.zkled.errors import NOT_A_FONT
from signcore.families.zkled.fields import TextFormat
from signcore.families.zkled.file_formats import GRIDS, NARROW_GLYPHS, unpack_font

from .refusal import RefusalError, require


def decode(data: bytes) -> str:
    try:
        return data.decode("gb2312")
    except UnicodeDecodeError:
        # This has a character for every pair of bytes, so that each finds its cell again.
        pairs = re.findall(rb"[\x81-\xfe][\x40-\xfe]|.", data, re.DOTALL)
        return "".join(pair.decode("gb2312", "ignore") or pair.decode("gb18030", "replace") for pair in pairs)


@dataclass(frozen=True)
class Face:
    """A font on the card. Those it comes with have no glyphs of their own, and borrow the library's."""

    details: FontDetails
    glyphs: bytes = b""
    encoding: Encoding = Encoding.GB2312

    @classmethod
    def from_file(cls, file: bytes) -> "Face":
        try:
            details, glyphs = unpack_font(file)
        except MalformedError:
            raise RefusalError(NOT_A_FONT) from None
        require(0 < details.height < 256 and 1 < details.width < 256, NOT_A_FONT)
        for encoding in GRIDS:
            if (encoding is Encoding.ASCII) != (details.character_set == ENGLISH):
                continue
            if (face := cls(details, glyphs, encoding)).size == len(glyphs):
                return face
        raise RefusalError(NOT_A_FONT)

    @property
    def font(self) -> Font:
        height, width = self.details.height, self.details.width
        return (
            Font(height, width, 2 * width)
            if self.encoding is Encoding.ASCII
            else Font(height, width // 2, width)
        )

    @property
    def size(self) -> int:
        first, second = GRIDS[self.encoding]
        return self._wide_offset(len(first) * len(second))

    def _cell_size(self, width: int) -> int:
        return (width + 7) // 8 * self.font.height

    def _wide_offset(self, index: int) -> int:
        return NARROW_GLYPHS * self._cell_size(self.font.narrow) + index * self._cell_size(self.font.wide)

    def glyph(self, char: str) -> Image.Image:
        width = self.font.measure(char)
        first, second = GRIDS[self.encoding]
        code = char.encode("gb2312", "ignore") or char.encode("gb18030", "ignore")[:2]
        if char.isascii():
            at = ord(char) * self._cell_size(width)
        elif code and code[0] in first and code[1] in second:
            at = self._wide_offset(first.index(code[0]) * len(second) + second.index(code[1]))
        else:
            return Image.new("1", (width, self.font.height))
        return Image.frombytes("1", (width, self.font.height), self.glyphs[at : at + self._cell_size(width)])


@dataclass(frozen=True)
class Pen:
    face: Face
    color: Color
    format: TextFormat

    def pages(self, text: str, width: int, height: int, *, overhang: bool = False) -> list[Image.Image]:
        """Screenfuls. With `overhang` a page is as wide as its longest line; without, that line is cut."""
        text = text.replace("\t", "    ")
        if self.face.encoding is Encoding.ASCII and not self.face.glyphs:
            text = "".join(char if char.isascii() else "  " for char in text)
        if self.format.single_line:
            text = text.replace("\n", "")
        lines = typeset.split_lines([Run(text, self.color, self.face.font)])
        if self.format.wrap and not self.format.single_line:
            lines = typeset.wrap(lines, width, split_words=True)
        return [
            self._paint(page, max(width, typeset.block_size(page)[0] * overhang), height)
            for page in typeset.paginate(lines, height)
        ]

    def _paint(self, lines: list[typeset.Line], width: int, height: int) -> Image.Image:
        # The manual's own clocks use an alignment of 3, which it does not define.
        align, valign = self.format.align % 3, self.format.valign % 3
        if not self.face.glyphs:
            return paint.paint_lines(lines, width, height, align, valign)
        image = paint.canvas(width, height)
        for (x, y, _, _), run in typeset.place(lines, width, height, align, valign):
            for char in run.text:
                image.paste(self.color, (x, y), self.face.glyph(char))
                x += run.font.measure(char)
        return image

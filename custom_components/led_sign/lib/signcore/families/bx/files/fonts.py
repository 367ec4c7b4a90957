"""Fonts: E000 to E999 for single bytes, O000 to O999 for Chinese, and K for other scripts."""

from typing import Annotated, Self

from ....basics.text import Encoding
from ....card.wire import U8, U16, U32, Fixed, Reader, Record
from .envelope import FileContent

NARROW_GLYPHS = 256
FONT_ENCODINGS = {0: Encoding.ASCII, 1: Encoding.GB2312, 2: Encoding.GBK}
ENCODING_CODES = {encoding: code for code, encoding in FONT_ENCODINGS.items()}
BYTE_PAIRS = {
    Encoding.GB2312: (bytes(range(0xA1, 0xFF)), bytes(range(0xA1, 0xFF))),
    Encoding.GBK: (bytes(range(0x81, 0xFF)), bytes([*range(0x40, 0x7F), *range(0x80, 0xFF)])),
}
"""A Chinese font has a glyph for each first byte with each second byte."""
SCRIPTS = dict(
    zip(
        "0123456789A",
        (
            "french",
            "hebrew",
            "arabic",
            "cyrillic",
            "japanese",
            "spanish",
            "korean",
            "thai",
            "lao",
            "tibetan",
            "burmese",
        ),
        strict=True,
    )
)
"""By the character after the K in a font's name."""
_STYLE_SIZE = 23


class FontStyle(Record):
    """What newer fonts say about themselves."""

    checksum: U16 = 0
    quarter_turns: U8 = 0
    italic: U8 = 0
    bold: U8 = 0
    underline: U8 = 0
    version: U8 = 0
    language: U8 = 0
    """English, Chinese, Korean, French, German, Russian, Japanese or Vietnamese, from 0."""
    typeface: U16 = 0
    """Song, Kai, Hei, FangSong or YaHei, from 0."""
    glyph_bytes: U32 = 0
    created: Annotated[bytes, Fixed(8)] = bytes(8)
    length: U8 = _STYLE_SIZE - 1


class FontFile(FileContent):
    # The vendor's library writes 3, and the manual says 4.
    file_types = (3, 4)
    width: U8
    height: U8
    glyphs: bytes
    """Row by row, each padded to whole bytes, top bit leftmost, 1 for lit."""
    style: FontStyle | None = None
    encoding: U8 = 0

    def pack(self) -> bytes:
        style = self.style.pack() if self.style else b""
        return bytes([self.width, self.height]) + self.glyphs + style + bytes([self.encoding])

    @classmethod
    def read(cls, reader: Reader) -> Self:
        """Nothing announces a style. It is there if the end of the data states the length of the rest."""
        width, height = reader.take(2)
        data, encoding = reader.take(max(reader.remaining - 1, 0)), reader.number(1)
        if len(data) > _STYLE_SIZE:
            style = FontStyle.unpack(data[-_STYLE_SIZE:])
            if style.length and style.glyph_bytes == len(data) - _STYLE_SIZE:
                return cls(width, height, data[:-_STYLE_SIZE], style, encoding)
        return cls(width, height, data, None, encoding)

    def rows(self, character: bytes) -> bytes | None:
        """The glyph of a character of one or two bytes. None if the font lacks it."""
        index = character[0]
        if len(character) == 2:
            firsts, seconds = BYTE_PAIRS[Encoding.GBK if self.encoding == 2 else Encoding.GB2312]
            if character[0] not in firsts or character[1] not in seconds:
                return None
            index = firsts.index(character[0]) * len(seconds) + seconds.index(character[1])
        size = (self.width + 7) // 8 * self.height
        rows = self.glyphs[index * size : (index + 1) * size]
        return rows if len(rows) == size else None

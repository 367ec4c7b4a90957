"""From a font file to glyphs in a card's fixed cells."""

import io
import string
from contextlib import suppress
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from signcore.card.maintenance.files import Typeface
from signcore.drawing.glyphs import font_has, glyph

from ..errors import UserError
from . import terminal

_USUAL_HEIGHT = 16
_SIZES = range(4, 129)
_ASCII = string.ascii_letters + string.digits + string.punctuation
_OVERSAMPLING = 4
_INK_THRESHOLD = 100
_CJK_BASELINE = 0.875

Face = ImageFont.FreeTypeFont


def _ink(face: Face, text: str, mode: str = "1") -> tuple[Image.Image, int]:
    """The lit pixels, and how far their top is below the baseline."""
    size = int(face.size)
    image = Image.new(mode, (int(face.getlength(text)) + 2 * size, 3 * size))
    # Pillow places text by its tallest glyph, and rounds: alone, letters would stand a pixel apart in height.
    # So all of them follow, outside the image.
    padded = f"{text}{' ' * 12}{_ASCII}" if text.isascii() else text
    ImageDraw.Draw(image).text((size, 2 * size), padded, 255, face, anchor="ls")
    box = image.getbbox() or (0, 0, 0, 0)
    return image.crop(box), box[1] - 2 * size


class FontFile:
    """FreeType reads them all. An outline font opens at any size, and a bitmap font only at its own."""

    def __init__(self, path: Path, height: int | None, narrow: int | None) -> None:
        self._path = path
        self._data = terminal.read_file(path)
        self._scalable = self._open(_SIZES[-1] + 1) is not None
        self.borrowed: set[str] = set()
        """Characters that the file lacks, which come from the built-in font."""
        if self._scalable:
            height = height or _USUAL_HEIGHT
            narrow = narrow or height // 2
            self._latin = self._largest_within(height)
            self._cjk = self._latin.font_variant(size=min(height, 2 * narrow))
            self._cjk_baseline = (height - int(self._cjk.size)) // 2 + int(self._cjk.size * _CJK_BASELINE)
            ink, top = _ink(self._latin, _ASCII)
            self._baseline = (height - ink.height) // 2 - top
        else:
            self._latin = self._cjk = self._largest_within(height or _SIZES[-1])
            ascent, descent = self._latin.getmetrics()
            height = height or ascent + descent
            narrow = narrow or int(self._latin.getlength("M")) or height // 2
            self._baseline = self._cjk_baseline = (height - ascent - descent) // 2 + ascent
        self.typeface = Typeface(
            self._latin.getname()[0] or path.stem, height, narrow, 2 * narrow, self._rows
        )
        self._enlarged: dict[Face, Face] = {}

    def _open(self, size: int) -> Face | None:
        with suppress(OSError):
            return ImageFont.truetype(io.BytesIO(self._data), size, layout_engine=ImageFont.Layout.BASIC)
        return None

    def _largest_within(self, height: int) -> Face:
        sizes = range(height + height // 4, _SIZES[0] - 1, -1) if self._scalable else reversed(_SIZES)
        smallest = None
        for face in filter(None, map(self._open, sizes)):
            smallest = _ink(face, _ASCII)[0].height if self._scalable else sum(face.getmetrics())
            if smallest <= height:
                return face
        if smallest:
            raise UserError(f"{self._path} is {smallest} pixels high, and cannot be made {height}")
        raise UserError(f"{self._path} is damaged, or is not a TTF, OTF or BDF font")

    def _rows(self, char: str, width: int) -> bytes:
        return self.cell(char, width).tobytes()

    def cell(self, char: str, width: int) -> Image.Image:
        height = self.typeface.height
        cell = Image.new("1", (width, height))
        if char.isspace() or not char.isprintable():
            return cell
        face, baseline = (self._latin, self._baseline) if char.isascii() else (self._cjk, self._cjk_baseline)
        if not font_has(face, char):
            self.borrowed.add(char)
            return glyph(char, width, height)
        if not self._scalable and (advance := int(face.getlength(char))) <= width:
            ImageDraw.Draw(cell).text(((width - advance) // 2, baseline), char, 1, face, anchor="ls")
            return cell
        ink, top = _ink(face, char)
        # A dark column keeps letters apart. Chinese characters bring their own.
        room = width - char.isascii()
        if ink.width > room:
            ink = self._squeezed(face, char, ink, room)
        bearing = (room - ink.width + 1) // 2
        cell.paste(ink, (bearing, max(0, min(baseline + top, height - ink.height))))
        return cell

    def _squeezed(self, face: Face, char: str, ink: Image.Image, width: int) -> Image.Image:
        source = ink.convert("L")
        if self._scalable:
            if face not in self._enlarged:
                self._enlarged[face] = face.font_variant(size=face.size * _OVERSAMPLING)
            source = _ink(self._enlarged[face], char, "L")[0]
        narrowed = source.resize((width, ink.height), Image.Resampling.BOX)
        return narrowed.point(lambda level: 255 * (level >= _INK_THRESHOLD), "1")

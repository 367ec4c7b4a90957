"""An area's text, with its escapes, as lines of character cells."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from PIL import Image

from signcore.basics.colors import Color
from signcore.card.views import Bitmap
from signcore.drawing.paint import canvas, from_bitmap
from signcore.families.bx import escapes
from signcore.families.bx.bitmaps import with_red_and_green_swapped
from signcore.families.bx.errors import Refusal
from signcore.families.bx.fields import Area
from signcore.families.bx.files.fonts import FontFile
from signcore.families.bx.files.pictures import PictureFile

from .flash import Flash
from .refusal import require
from .stock_fonts import StockFont, stock_glyph

Line = list[Image.Image]

_COLORS = {digit: color for color, digit in escapes.COLOR_DIGITS.items()}
_CLOCK_FIELDS = {letter: field for field, letter in escapes.CLOCK_LETTERS.items()}
_WEEKDAYS = "一二三四五六日"


def _pieces(area: Area) -> list[escapes.Piece]:
    return list(escapes.decode(area.text, spoken=area.sound.mode == 1))


def speech_of(area: Area) -> str:
    """What the voice chip is given: the characters and its own tags."""
    pieces = escapes.decode((b"", area.text, area.sound.text)[min(area.sound.mode, 2)])
    return "".join(piece for piece in pieces if isinstance(piece, str))


class Habits(NamedTuple):
    """How this card treats an area's fields."""

    alignments: int
    """The bits of the alignment that it heeds."""
    typesets: bool
    scroll_time: float


class Markup:
    def __init__(
        self, flash: Flash, now: Callable[[], datetime], celsius: Callable[[], float | None], habits: Habits
    ) -> None:
        self.habits = habits
        self._flash = flash
        self._now = now
        self._celsius = celsius

    def raw_pixels(self, bitmap: Bitmap) -> Image.Image:
        """A picture's first colour goes to the panel's first diode, whichever that is."""
        wiring = self._flash.kept.parameters
        return from_bitmap(
            with_red_and_green_swapped(bitmap) if wiring.green_first and wiring.color > 1 else bitmap
        )

    def check_fonts(self, area: Area) -> None:
        names = [piece.name for piece in _pieces(area) if isinstance(piece, escapes.UseFont)]
        require(all(name in self._flash.contents for name in names), Refusal.NO_FONT)

    def lines(self, area: Area) -> list[Line]:
        fonts = {"E": "E000", "O": "O000", "K": ""}
        color = Color.RED
        lines: list[Line] = [[]]
        for piece in [*_pieces(area), escapes.NewLine()]:
            match piece:
                case escapes.UseFont(name):
                    fonts |= {"K": "", name[0]: name}
                case escapes.UseColor(digit):
                    color = _COLORS[digit]
                case escapes.NewLine():
                    # An empty line is as high as a space.
                    lines[-1] = lines[-1] or [canvas(0, self._cell(" ", fonts["E"], color).height)]
                    lines.append([])
                case escapes.ShowPicture(library, name):
                    found = self._flash.contents.get(library)
                    if isinstance(found, PictureFile) and name in found.pictures:
                        lines[-1].append(self.raw_pixels(found.pictures[name]))
                case _:
                    for char in self._characters(piece):
                        font = fonts["K"] or fonts["E" if char.isascii() else "O"]
                        lines[-1].append(self._cell(char, font, color))
        return lines[:-1]

    def _characters(self, piece: escapes.Piece) -> str:
        match piece:
            case escapes.ClockField("W"):
                return "星期" + _WEEKDAYS[self._now().weekday()]
            case escapes.ClockField(letter):
                return self._now().strftime(_CLOCK_FIELDS[letter])
            case escapes.Temperature(unit, _, decimals):
                if (celsius := self._celsius()) is None:
                    return "--"
                return f"{celsius * 1.8 + 32 if unit == 'F' else celsius:.{decimals}f}"
        return piece if isinstance(piece, str) else ""

    def _cell(self, char: str, font_name: str, color: Color) -> Image.Image:
        """Without its font, a character takes no room."""
        font = self._flash.contents.get(font_name)
        if not isinstance(font, FontFile | StockFont):
            return canvas(0, 0)
        size = font.width, font.height
        cell = canvas(*size)
        # No source tells the order of the glyphs in a K font, so it lends only its size.
        if isinstance(font, StockFont) or font_name.startswith("K"):
            cell.paste(color, (0, 0), stock_glyph(char, *size))
        elif rows := font.rows(char.encode("gb18030")[:2]):
            cell.paste(color, (0, 0), Image.frombytes("1", size, rows))
        return cell

"""An area's text, with its escapes, as lines of character cells."""

import re
from datetime import datetime

from PIL import Image

from signcore.colors import Color
from signcore.drawing.glyphs import glyph
from signcore.drawing.paint import canvas
from signcore.families.bx.areas import CLOCK_ESCAPES, COLOR_DIGITS

Line = list[Image.Image]
FONTS = {"E000": (8, 16), "E001": (12, 24), "E002": (16, 32), "E003": (8, 8), "O000": (16, 16)}

_TOKEN = re.compile(rb"\\F....|\\[CD].|\\n|[\x81-\xfe].|.", re.DOTALL)
_COLORS = {digit: color for color, digit in COLOR_DIGITS.items()}
_CLOCK = {escape: field for field, escape in CLOCK_ESCAPES.items() if escape != "%"}


def cells(text: bytes, now: datetime) -> list[Line]:
    fonts = {"E": FONTS["E000"], "O": FONTS["O000"]}
    color = Color.RED
    lines: list[Line] = [[]]
    for raw in _TOKEN.findall(text):
        token = raw.decode("gbk", "replace")
        if token.startswith("\\F") and token[2:] in FONTS:
            fonts[token[2]] = FONTS[token[2:]]
        elif token.startswith("\\C"):
            color = _COLORS.get(token[2:], color)
        elif token == "\\n":
            lines[-1] = lines[-1] or [canvas(0, fonts["E"][1])]
            lines.append([])
        else:
            for char in now.strftime(_CLOCK[token]) if token in _CLOCK else token:
                size = fonts["E" if char.isascii() else "O"]
                cell = canvas(*size)
                cell.paste(color, (0, 0), glyph(char, *size))
                lines[-1].append(cell)
    lines[-1] = lines[-1] or [canvas(0, fonts["E"][1])]
    return lines

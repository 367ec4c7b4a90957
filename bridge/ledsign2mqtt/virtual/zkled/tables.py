"""The table program's little language: cells, their borders and their text."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from PIL import Image, ImageDraw

from signcore.basics.geometry import Rect
from signcore.card.wire import Reader
from signcore.drawing.paint import canvas
from signcore.families.zkled.errors import BAD_PARAMETER
from signcore.families.zkled.fields import TextFormat

from .lettering import Pen
from .refusal import require
from .screen import lit_part

_LEFT, _TOP, _RIGHT, _BOTTOM = 8, 4, 2, 1
_HEX = re.compile("[0-9A-Fa-f]*")
_TOKEN = re.compile(r"%.?|[^%]+", re.DOTALL)


@dataclass(frozen=True)
class _Cell:
    format: TextFormat
    rect: Rect = Rect(0, 0, 0, 0)  # noqa: RUF009 - it is immutable
    borders: int = 0
    border_color: int = 0
    border_width: int = 1
    diagonals: str = ""
    text: str = ""


def _cells(source: str, usual: TextFormat) -> Iterator[_Cell]:
    at = 0

    def number(digits: int) -> int:
        nonlocal at
        text, at = source[at : at + digits], at + digits
        require(len(text) == digits and _HEX.fullmatch(text), BAD_PARAMETER)
        return int(text, 16)

    cell = _Cell(usual)
    while found := _TOKEN.match(source, at):
        token, at = found[0], found.end()
        if token in ("%R", "%K", "%k"):
            yield cell
            cell = replace(cell, diagonals="", text="")
        match token:
            case "%R":
                borders, changed = number(1), number(1)
                rect = Rect(*(number(4) if changed & 8 >> i else old for i, old in enumerate(cell.rect)))
                cell = replace(cell, borders=borders, rect=rect)
            case "%K":
                cell = replace(cell, borders=15 - _LEFT, rect=cell.rect._replace(x=cell.rect.right))
            case "%k":
                cell = replace(cell, borders=15 - _TOP, rect=cell.rect._replace(y=cell.rect.bottom))
            case "%J" | "%j":
                cell = replace(cell, diagonals=cell.diagonals + token[1])
            case "%B":
                cell = replace(cell, border_color=number(1), border_width=2 if number(1) == 1 else 1)
            case "%Q":
                cell = replace(cell, format=TextFormat.read(Reader(number(8).to_bytes(4, "little"))))
            case "%q":
                cell = replace(cell, format=usual)
            case _:
                require(not token.startswith("%"), BAD_PARAMETER)
                # The manual's example spells a line break with a backslash and an n.
                cell = replace(cell, text=cell.text + token.replace("\\n", "\n"))
    yield cell


def paint_table(
    source: str, usual: TextFormat, size: tuple[int, int], pen_for: Callable[[TextFormat], Pen]
) -> Image.Image:
    image = canvas(*size)
    draw = ImageDraw.Draw(image)
    for cell in _cells(source, usual):
        x, y, width, height = cell.rect
        if not (width and height):
            continue
        require(width <= size[0] and height <= size[1], BAD_PARAMETER)
        text = pen_for(cell.format).pages(cell.text, width, height)[0]
        image.paste(text, (x, y), lit_part(text))
        color = pen_for(TextFormat(cell.border_color)).color
        right, bottom, extra = x + width - 1, y + height - 1, cell.border_width - 1
        sides = {
            _LEFT: (x, y, x + extra, bottom),
            _TOP: (x, y, right, y + extra),
            _RIGHT: (right - extra, y, right, bottom),
            _BOTTOM: (x, bottom - extra, right, bottom),
        }
        for side, box in sides.items():
            if cell.borders & side:
                draw.rectangle(box, color)
        for diagonal in cell.diagonals:
            draw.line((x, y, right, bottom) if diagonal == "J" else (x, bottom, right, y), color)
    return image

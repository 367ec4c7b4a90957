"""Reads a panel back as text, knowing only the shapes of the 16-pixel glyphs."""

import string
from functools import cache

from signcore.card.views import Bitmap
from signcore.drawing.glyphs import glyph

_CHARACTERS = string.ascii_letters + string.digits + string.punctuation + "欢迎光临℃°■□＼"


@cache
def _shapes():
    """Each glyph as its columns, a number each."""
    shapes = []
    for char in _CHARACTERS:
        cell = glyph(char, 8 if char.isascii() else 16, 16)
        columns = [sum(bool(cell.getpixel((x, y))) << y for y in range(16)) for x in range(cell.width)]
        shapes.append((char, columns))
    return shapes


def _read_line(columns):
    """None if there are marks that are not whole glyphs."""
    text, x, end = "", 0, 0
    while x < len(columns):
        for char, shape in _shapes():
            if columns[x : x + len(shape)] == shape:
                text += " " * (bool(text) and x - end >= 4) + char
                x = end = x + len(shape)
                break
        else:
            if columns[x]:
                return None
            x += 1
    return text


def read_text(bitmap):
    """Lines joined by newlines, gaps as one space. Anything else is `?`."""
    rows = [bitmap.pixels[y * bitmap.width : (y + 1) * bitmap.width] for y in range(bitmap.height)]
    lines, top = [], 0
    while lit := [y for y in range(top, bitmap.height) if any(rows[y])]:
        for y in range(max(lit[0] - 15, top), min(lit[0], bitmap.height - 16) + 1):
            columns = [
                sum(bool(rows[y + down][x]) << down for down in range(16)) for x in range(bitmap.width)
            ]
            if line := _read_line(columns):
                lines.append(line)
                top = y + 16
                break
        else:
            lines.append("?")
            top = (lit[0] // 16 + 1) * 16
    return "\n".join(lines)


def colors(bitmap):
    return set(bitmap.pixels) - {0}


def part(bitmap, x, y, width, height):
    rows = (bitmap.pixels[row * bitmap.width + x :][:width] for row in range(y, y + height))
    return Bitmap(width, height, b"".join(rows))

"""Pixels as a picture of an LED panel."""

import io
from functools import lru_cache

from PIL import Image, ImageDraw, ImageFilter
from PIL.ImageChops import screen

from ..card.views import Bitmap
from .paint import from_bitmap

DIODE_COLORS = (
    (34, 32, 32),
    (255, 48, 32),
    (48, 255, 64),
    (255, 190, 24),
    (64, 96, 255),
    (255, 64, 255),
    (48, 240, 255),
    (255, 255, 255),
)
"""By `Color` value. The first is an unlit diode."""
_WIDEST_PICTURE = 1024


@lru_cache(maxsize=8)
def _lenses(width: int, height: int, pitch: int) -> Image.Image:
    lens = Image.new("L", (64, 64))
    ImageDraw.Draw(lens).ellipse((5, 5, 58, 58), 255)
    lens = lens.resize((pitch, pitch), Image.Resampling.BOX)
    row = Image.new("L", (width * pitch, pitch))
    for x in range(width):
        row.paste(lens, (x * pitch, 0))
    return Image.frombytes("L", (width * pitch, height * pitch), row.tobytes() * height)


@lru_cache(maxsize=2)  # the signs of a group often show the same
def panel_png(bitmap: Bitmap, brightness: int) -> bytes:
    pitch = max(2, min(8, _WIDEST_PICTURE // max(bitmap.width, bitmap.height)))
    # Even the lowest setting is well visible on a real panel.
    level = 0.45 + 0.55 * brightness / 100
    unlit, *lit = DIODE_COLORS
    diodes = from_bitmap(bitmap)
    diodes.putpalette([*unlit, *(round(channel * level) for color in lit for channel in color)])
    diodes = diodes.convert("RGB").resize(
        (bitmap.width * pitch, bitmap.height * pitch), Image.Resampling.NEAREST
    )
    panel = Image.composite(
        diodes, Image.new("RGB", diodes.size), _lenses(bitmap.width, bitmap.height, pitch)
    )
    glow = panel.filter(ImageFilter.BoxBlur(pitch / 2)).point(lambda value: value // 32 * 12)
    output = io.BytesIO()
    screen(panel, glow).save(output, "PNG", compress_level=3)
    return output.getvalue()

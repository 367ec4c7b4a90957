"""Pixels as BX cards take them: for each 8 a byte for each diode colour, leftmost on top, 0 for lit."""

from dataclasses import replace

from ...basics.colors import Palette
from ...card.views import Bitmap
from ...card.wire import MalformedError

_SWAPPED = bytes.maketrans(b"\1\2\5\6", b"\2\1\6\5")


def plane_count(palette: Palette) -> int:
    return palette.mask.bit_length()


def with_red_and_green_swapped(bitmap: Bitmap) -> Bitmap:
    """Pixels go to the panel as they come, so one that is wired green first needs them in that order."""
    return replace(bitmap, pixels=bitmap.pixels.translate(_SWAPPED))


def row_bytes(width: int, planes: int) -> int:
    return (width + 7) // 8 * planes


def pack_rows(bitmap: Bitmap, planes: int) -> bytes:
    rows = (bitmap.pixels[y * bitmap.width : (y + 1) * bitmap.width] for y in range(bitmap.height))
    return bytes(
        0xFF - sum(0x80 >> x for x, pixel in enumerate(row[start : start + 8]) if pixel >> plane & 1)
        for row in rows
        for start in range(0, bitmap.width, 8)
        for plane in range(planes)
    )


def unpack_rows(data: bytes, width: int, height: int, planes: int) -> Bitmap:
    stride = row_bytes(width, planes)
    if len(data) < stride * height:
        raise MalformedError(f"{len(data)} bytes are too few for a picture of {width}x{height}")
    pixels = bytes(
        sum(
            (~data[y * stride + x // 8 * planes + plane] >> 7 - x % 8 & 1) << plane for plane in range(planes)
        )
        for y in range(height)
        for x in range(width)
    )
    return Bitmap(width, height, pixels)

"""QR codes as bitmaps."""

import segno

from ..basics.colors import Color
from ..basics.errors import TooLargeError
from ..card import typeset
from ..card.views import Bitmap, Style
from .paint import canvas, to_bitmap

_QUIET_MODULES = 4


def qr_code(text: str, width: int, height: int, color: Color, style: Style) -> Bitmap:
    """Dark modules on a lit square, since many readers take nothing else. It has a lit margin all round."""
    try:
        modules = segno.make_qr(text, error="l", encoding=None if text.isascii() else "utf-8").matrix
    except segno.DataOverflowError:
        raise TooLargeError("the text is too long for any QR code") from None
    count, room = len(modules), min(width, height)
    if not (scale := room // (count + 2)):
        raise TooLargeError(
            f"this code needs {count + 2} pixels each way, and the zone has {room}: "
            + ("use a larger zone" if count == 21 else "shorten the text, or use a larger zone")
        )
    side = min(room, (count + 2 * _QUIET_MODULES) * scale)
    left, top = typeset.offset(width - side, style.align), typeset.offset(height - side, style.valign)
    image = canvas(width, height)
    image.paste(color, (left, top, left + side, top + side))
    margin = (side - count * scale) // 2
    for row, line in enumerate(modules):
        for column, dark in enumerate(line):
            if dark:
                x, y = left + margin + column * scale, top + margin + row * scale
                image.paste(0, (x, y, x + scale, y + scale))
    return to_bitmap(image)

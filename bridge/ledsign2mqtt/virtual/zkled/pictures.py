"""BMP files as the card reads them."""

import io
from dataclasses import dataclass

import segno
from PIL import Image

from signcore.card.typeset import offset
from signcore.families.zkled.commands import PictureDetails
from signcore.families.zkled.errors import BAD_PICTURE
from signcore.families.zkled.fields import TextFormat
from signcore.families.zkled.file_formats import BMP_HEADER_SIZE

from .refusal import RefusalError, require
from .screen import Size, placed

_DEPTHS = (1, 4, 16, 24, 32)
_MOST_PIXELS = 4096 * 4096
_DIODE_ON = [0] * 128 + [1] * 128


@dataclass(frozen=True)
class Picture:
    details: PictureDetails
    image: Image.Image
    size: int

    @classmethod
    def from_file(cls, file: bytes) -> "Picture":
        try:
            details = PictureDetails.unpack(file[BMP_HEADER_SIZE:])
            require(details.bits in _DEPTHS and not details.compression, BAD_PICTURE)
            require(abs(details.width * details.height) <= _MOST_PIXELS, BAD_PICTURE)
            diodes = Image.open(io.BytesIO(file), formats=["BMP"]).convert("RGB").point(_DIODE_ON * 3)
        except (OSError, ValueError):
            raise RefusalError(BAD_PICTURE) from None
        return cls(details, diodes.convert("L", (1, 2, 4, 0)), len(file))

    @classmethod
    def of_qr_code(cls, text: bytes, room: int) -> "Picture":
        """The manual does not say how it looks: here it is red, and as large as will fit."""
        code = segno.make_qr(text)
        side = len(code.matrix) + 2
        lit = bytes(not dark for row in code.matrix_iter(border=1) for dark in row)
        image = Image.frombytes("L", (side, side), lit)
        image = image.resize((side * max(room // side, 1),) * 2, Image.Resampling.NEAREST)
        return cls(PictureDetails(40, *image.size, planes=1, bits=1), image, 0)

    def page(self, size: Size, style: TextFormat) -> Image.Image:
        x = offset(size[0] - self.image.width, style.align % 3)
        return placed(self.image, size, x, offset(size[1] - self.image.height, style.valign % 3))

"""Picture libraries, T000 to T999. Unlike all else on these cards, their numbers are big-endian."""

import struct
from typing import Self

from ....card.views import Bitmap
from ....card.wire import Reader
from ..bitmaps import pack_rows, row_bytes, unpack_rows
from ..fields import Ascii
from .envelope import FileContent

PICTURE_NAME = Ascii(8)
LIBRARIES = range(100)
"""The numbers that are for users. Files cannot be listed, so each one has to be asked for."""
_PLANES = 2
_SIZES = struct.Struct(">3H")


def library_name(number: int) -> str:
    return f"T{number:03}"


def library_of_program(program: str) -> str:
    """Where we keep a picture that is stored as a program."""
    return f"T9{program[2:]}"


class PictureFile(FileContent):
    """A count, a name and an offset for each picture, then the pictures, always in red and green."""

    file_types = (4,)
    pictures: dict[str, Bitmap]

    def pack(self) -> bytes:
        index, data = len(self.pictures).to_bytes(2, "big"), b""
        for name, picture in self.pictures.items():
            index += PICTURE_NAME.pack(name) + len(data).to_bytes(4, "big")
            data += _SIZES.pack(row_bytes(picture.width, 1), picture.width, picture.height)
            data += pack_rows(picture, _PLANES)
        return index + data

    @classmethod
    def read(cls, reader: Reader) -> Self:
        count = int.from_bytes(reader.take(2), "big")
        offsets = [(PICTURE_NAME.read(reader), int.from_bytes(reader.take(4), "big")) for _ in range(count)]
        data = reader.take(reader.remaining)
        return cls({name: _picture(Reader(data[offset:])) for name, offset in offsets})


def _picture(reader: Reader) -> Bitmap:
    _, width, height = _SIZES.unpack(reader.take(_SIZES.size))
    return unpack_rows(reader.take(reader.remaining), width, height, _PLANES)

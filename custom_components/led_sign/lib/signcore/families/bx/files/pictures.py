"""Picture libraries, T000 to T999. Unlike all else on these cards, their numbers are big-endian."""

import struct
from typing import Self

from ....basics.colors import Palette
from ....card.views import Bitmap
from ....card.wire import U8, Reader
from ..bitmaps import pack_rows, plane_count, row_bytes, unpack_rows
from ..fields import Ascii
from .envelope import FileContent
from .programs import LOGO

PICTURE_NAME = Ascii(8)
LIBRARIES = range(100)
"""The numbers that are for users. Files cannot be listed, so each one has to be asked for."""
_ENTRY_SIZE = 12
_SIZES = struct.Struct(">3H")


def library_name(number: int) -> str:
    return f"T{number:03}"


def library_of_program(program: str) -> str:
    """Where we keep a picture that is stored as a program."""
    return "T998" if program == LOGO else f"T9{program[2:]}"


def index_size(content: bytes) -> int:
    return 2 + _ENTRY_SIZE * int.from_bytes(content[:2], "big")


def read_index(reader: Reader) -> dict[str, int]:
    """Each picture's name and offset."""
    count = int.from_bytes(reader.take(2), "big")
    return {PICTURE_NAME.read(reader): int.from_bytes(reader.take(4), "big") for _ in range(count)}


class PictureFile(FileContent):
    """A count, a name and an offset for each picture, then the pictures."""

    file_types = (4,)
    pictures: dict[str, Bitmap]
    planes: U8 = 2
    """Red and green, also for a panel of one colour. With 3, blue follows."""

    @classmethod
    def for_panel(cls, pictures: dict[str, Bitmap], palette: Palette) -> Self:
        return cls(pictures, max(plane_count(palette), 2))

    def pack(self) -> bytes:
        index, data = len(self.pictures).to_bytes(2, "big"), b""
        for name, picture in self.pictures.items():
            index += PICTURE_NAME.pack(name) + len(data).to_bytes(4, "big")
            data += _SIZES.pack(row_bytes(picture.width, 1), picture.width, picture.height)
            data += pack_rows(picture, self.planes)
        return index + data

    @classmethod
    def read(cls, reader: Reader) -> Self:
        """Only the length of the last picture tells the number of colours."""
        offsets, data = read_index(reader), reader.take(reader.remaining)
        if not offsets:
            return cls({})
        width, height, rows = _sized(data[max(offsets.values()) :])
        planes = 3 if 0 < row_bytes(width, 3) * height == len(rows) else 2
        sized = {name: _sized(data[offset:]) for name, offset in offsets.items()}
        return cls({name: unpack_rows(rows, w, h, planes) for name, (w, h, rows) in sized.items()}, planes)


def _sized(data: bytes) -> tuple[int, int, bytes]:
    _, width, height = _SIZES.unpack(Reader(data).take(_SIZES.size))
    return width, height, data[_SIZES.size :]

"""What is inside a card's batch, font and picture files."""

import struct
import zlib
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

from ...basics.colors import Color
from ...basics.errors import InvalidError
from ...basics.text import Encoding
from ...basics.values import shown
from ...card.views import Bitmap
from ...card.wire import U16, U32, Fixed, MalformedError, Reader, Record, Request, Sized
from .commands import REQUESTS, FontDetails, PictureDetails
from .frame import END, START

NARROW_GLYPHS = 128
GRIDS: dict[Encoding, tuple[Sequence[int], Sequence[int]]] = {
    Encoding.ASCII: ((), ()),
    Encoding.GB2312: (range(0xA1, 0xFF), range(0xA1, 0xFF)),
    Encoding.GBK: (range(0x81, 0xFF), range(0x40, 0xFF)),
    Encoding.BIG5: (range(0xA1, 0xFA), (*range(0x40, 0x7F), *range(0xA1, 0xFF))),
}
"""The first and second bytes of the wide characters, which follow the narrow ones in a font file."""
FONT_NUMBERS = range(1, 0xFF)
PICTURE_NUMBERS = range(1, 0xFFFF)
BMP_HEADER_SIZE = 14

_HEADER_SIZE = 16
_LONGEST_NAME = 47


class _Header(Record):
    mark: Annotated[bytes, Fixed(2)]
    version: U16
    size: U32
    spare: U32
    data_offset: U32


def _wrap(mark: bytes, details: bytes, data: bytes) -> bytes:
    offset = _HEADER_SIZE + len(details)
    return _Header(mark, 0, offset + len(data), 0, offset).pack() + details + data


def _unwrap(mark: bytes, file: bytes) -> bytes:
    header = _Header.unpack(file)
    if header.mark != mark:
        raise MalformedError(f"it does not start with {mark.decode()}")
    if header.size != len(file):
        raise MalformedError(f"it has {len(file)} bytes, and its header says {header.size}")
    return file[header.data_offset :]


def file_crc(file: bytes) -> int:
    return zlib.crc32(len(file).to_bytes(4, "little") + file)


def is_batch_name(name: bytes) -> bool:
    """Windows' rules for a file name, in a length that the card takes."""
    text = name.decode("gbk", "replace")
    plain = text.isprintable() and not set(text) & set('<>:"/\\|?*\ufffd')
    # The second byte of a Chinese character can be the bar that parts the names in an event.
    return 0 < len(name) <= _LONGEST_NAME and plain and b"|" not in name


def batch_name(text: str) -> bytes:
    if not is_batch_name(name := text.encode("gbk", "replace")):
        raise InvalidError(
            f"{shown(text)} cannot name a batch file: use up to {_LONGEST_NAME} bytes and none of <>:/\\|?*"
        )
    return name


def pack_batch(requests: Iterable[Request[Any]]) -> bytes:
    items = (Sized(2).pack(request.code.to_bytes(2, "little") + request.pack()) for request in requests)
    return _wrap(b"BA", b"", b"".join(START + item + END for item in items))


def unpack_batch(file: bytes) -> list[Request[Any]]:
    reader = Reader(_unwrap(b"BA", file))
    requests = []
    while reader.remaining:
        start, item, end = reader.take(2), Reader(Sized(2).read(reader)), reader.take(2)
        if (start, end) != (START, END):
            raise MalformedError("a command lacks its start or its end")
        if (code := item.number(2)) not in REQUESTS:
            raise MalformedError(f"{code:04X} is not a command")
        requests.append(REQUESTS[code].read(item))
    return requests


def pack_font(details: FontDetails, glyphs: bytes) -> bytes:
    return _wrap(b"ZK", details.pack(), glyphs)


def unpack_font(file: bytes) -> tuple[FontDetails, bytes]:
    glyphs = _unwrap(b"ZK", file)
    return FontDetails.unpack(file[_HEADER_SIZE:]), glyphs


def pack_picture(bitmap: Bitmap) -> bytes:
    """A BMP of 4 bits a pixel. Pillow writes 8, which the card does not take, or 24, six times as much."""
    width, height = bitmap.width, bitmap.height
    # Rows run upwards, padded to four bytes. As a hex digit, each pixel takes its 4 bits.
    rows = (bitmap.pixels[y * width : (y + 1) * width].hex()[1::2] for y in reversed(range(height)))
    pixels = bytes.fromhex("".join(row + "0" * (-width % 8) for row in rows))
    palette = b"".join(bytes([*reversed(color.rgb), 0]) for color in Color).ljust(16 * 4, b"\0")
    details = PictureDetails(40, width, height, planes=1, bits=4, image_size=len(pixels)).pack() + palette
    offset = BMP_HEADER_SIZE + len(details)
    return struct.pack("<2sI4xI", b"BM", offset + len(pixels), offset) + details + pixels

"""BX framing: A5 preamble, escaped header, data and checksum, 5A."""

import re
import struct
from dataclasses import dataclass, field
from enum import IntEnum
from functools import reduce

ANY_CARD = 0xFFFE
ALL_CARDS_SILENTLY = 0xFFFF
HOST = 0x8000
HOSTS = range(HOST, 0xE000)
"""As a destination, any of them is whichever card is at the other end of a network connection."""
ANY_DEVICE = 0xFE

_PREAMBLE = b"\xa5" * 8
_ADDRESSES = struct.Struct("<HH3xB")
_OPTIONS = struct.Struct("<BBBBH")
_BARCODE_SIZE = 16
_LONGEST_FRAME = 8192
_CRC_TABLE = [reduce(lambda crc, _: crc >> 1 ^ 0xA001 * (crc & 1), range(8), byte) for byte in range(256)]
_ESCAPES = [(b"\xa6", b"\xa6\x01"), (b"\xa5", b"\xa6\x02"), (b"\x5b", b"\x5b\x01"), (b"\x5a", b"\x5b\x02")]
_FRAME = re.compile(rb"\xa5([^\xa5\x5a]+)\x5a")


class Check(IntEnum):
    CRC = 0
    SUM = 1
    NONE = 2


@dataclass(frozen=True)
class Frame:
    destination: int
    source: int
    data: bytes
    display_mode: int = 0
    device_type: int = ANY_DEVICE
    check: int = Check.CRC
    barcode: bytes = b""
    intact: bool = field(default=True, compare=False)

    def encode(self) -> bytes:
        body = (
            _ADDRESSES.pack(self.destination, self.source, bool(self.barcode))
            + self.barcode
            + _OPTIONS.pack(self.check, self.display_mode, self.device_type, 2, len(self.data))
            + self.data
        )
        body += _checksum(self.check, body)
        for plain, escaped in _ESCAPES:
            body = body.replace(plain, escaped)
        return _PREAMBLE + body + b"\x5a"


def crc(data: bytes) -> bytes:
    """CRC-16/ARC, as frames and files end in it."""
    value = 0
    for byte in data:
        value = value >> 8 ^ _CRC_TABLE[(value ^ byte) & 0xFF]
    return value.to_bytes(2, "little")


def _checksum(check: int, body: bytes) -> bytes:
    return (sum(body) & 0xFFFF).to_bytes(2, "little") if check == Check.SUM else crc(body)


def _decode(body: bytes) -> Frame | None:
    for plain, escaped in reversed(_ESCAPES):
        body = body.replace(escaped, plain)
    try:
        destination, source, has_barcode = _ADDRESSES.unpack_from(body)
        options_at = _ADDRESSES.size + _BARCODE_SIZE * (has_barcode & 1)
        check, display_mode, device_type, _, length = _OPTIONS.unpack_from(body, options_at)
    except struct.error:
        return None
    data = body[options_at + _OPTIONS.size : -2]
    intact = len(data) == length and (check == Check.NONE or _checksum(check, body[:-2]) == body[-2:])
    barcode = body[_ADDRESSES.size : options_at]
    return Frame(destination, source, data, display_mode, device_type, check, barcode, intact)


class FrameStream:
    """Finds frames in bytes that arrive in any pieces, with noise between them."""

    def __init__(self) -> None:
        self._buffer = b""

    def feed(self, data: bytes) -> list[Frame]:
        buffer = self._buffer + data
        frames = [frame for body in _FRAME.findall(buffer) if (frame := _decode(body))]
        start = buffer.rfind(b"\xa5")
        unfinished = start > buffer.rfind(b"\x5a") and len(buffer) - start < _LONGEST_FRAME
        self._buffer = buffer[start:] if unfinished else b""
        return frames

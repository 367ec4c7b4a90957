"""Wire layouts that only ZkLED cards use."""

import struct
from datetime import datetime
from typing import NamedTuple

from ...geometry import Rect
from ...wire import U16, MalformedError, Reader, Record

BLACK = 8
"""A colour is one bit for each diode, but 0 means "the current colour"."""
FOREVER = 0xFFFF
PERMANENT = 0b10
ERASE_FIRST = 0b100
ALL_TEMPORARY = 0xFF00
PROGRAM_ZONES = (1, 2, 3)


class RectLayout:
    def pack(self, value: Rect) -> bytes:
        return struct.pack("<4H", *value)

    def read(self, reader: Reader) -> Rect:
        return Rect(*struct.unpack("<4H", reader.take(8)))


class PointLayout:
    def pack(self, value: tuple[int, int]) -> bytes:
        return struct.pack("<2H", *value)

    def read(self, reader: Reader) -> tuple[int, int]:
        return reader.number(2), reader.number(2)


class TimeLayout:
    """Year, month, weekday (ignored), day, hour, minute, second, reserved."""

    def pack(self, value: datetime) -> bytes:
        return struct.pack(
            "<8H", value.year, value.month, 0, value.day, value.hour, value.minute, value.second, 0
        )

    def read(self, reader: Reader) -> datetime:
        year, month, _, day, hour, minute, second, _ = struct.unpack("<8H", reader.take(16))
        try:
            return datetime(year, month, day, hour, minute, second)
        except ValueError as error:
            raise MalformedError(str(error)) from error


class TextFormat(NamedTuple):
    """Font 0 and colour 0 are the card's current ones. Alignments are 0 (start), 1 (centre) or 2 (end)."""

    color: int = 0
    font: int = 0
    align: int = 0
    valign: int = 0
    wrap: bool = False
    single_line: bool = False

    def pack(self) -> bytes:
        flags = self.align << 6 | self.valign << 4 | self.wrap << 2 | self.single_line << 1
        return bytes([flags, self.font, self.color, 0])

    @classmethod
    def read(cls, reader: Reader) -> "TextFormat":
        flags, font, color, _ = reader.take(4)
        return cls(color & 15, font, flags >> 6, flags >> 4 & 3, bool(flags & 4), bool(flags & 2))


class Slot(Record):
    """Where a program goes. The high byte of `program` is its number in the zone."""

    zone: U16
    program: U16
    style: U16
    spare: U16 = 0


class Animation(Record):
    """Larger delays are slower."""

    entry: U16
    entry_delay: U16
    centiseconds_stay: U16
    highlight: U16
    highlight_delay: U16
    highlight_stay: U16
    exit: U16
    exit_delay: U16
    times: U16

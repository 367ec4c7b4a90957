"""Wire layouts that only ZkLED cards use."""

import struct
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from ipaddress import IPv4Address
from typing import Annotated, NamedTuple

from ...basics.geometry import Rect
from ...card.wire import U16, MalformedError, Reader, Record, Sized

BLACK = 8
"""A colour is one bit for each diode, but 0 means "the current colour"."""
FOREVER = 0xFFFF
PERMANENT = 0b10
ERASE_FIRST = 0b100
QUEUED = 0b1000
ALL_TEMPORARY = 0xFF00
STORED = 1
"""In a selection of programs."""
ALL_ZONES = 0xFFFF
PROGRAM_NUMBERS = range(64)
TOP_BRIGHTNESS = 990
USUAL_PORT = 30000
SURE_ZONES = (1, 2, 3)
"""One table of the manual allows text only in these."""
PROGRAM_ZONES = range(1, 9)
"""Elsewhere the manual allows as many as the card has, and other clients use 4 and 7."""
RANDOM = 0xFFFF
MOST_QR_BYTES = 128
_PICTURE_FILE, _QR_CODE = 0, 2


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


@dataclass(frozen=True)
class TimeLayout:
    """Year, month, weekday (0 is Sunday, and only the card fills it in), day, hour, minute, second, 0."""

    with_weekday: bool = False

    def pack(self, value: datetime) -> bytes:
        weekday = value.isoweekday() % 7 * self.with_weekday
        return struct.pack(
            "<8H", value.year, value.month, weekday, value.day, value.hour, value.minute, value.second, 0
        )

    def read(self, reader: Reader) -> datetime:
        year, month, _, day, hour, minute, second, _ = struct.unpack("<8H", reader.take(16))
        try:
            return datetime(year, month, day, hour, minute, second)
        except ValueError as error:
            raise MalformedError(str(error)) from error


class MomentLayout:
    """A time, or with no month a span from now."""

    def pack(self, value: datetime | timedelta) -> bytes:
        if isinstance(value, datetime):
            return TimeLayout().pack(value)
        minutes, seconds = divmod(value.seconds, 60)
        return struct.pack("<6x4H2x", value.days, *divmod(minutes, 60), seconds)

    def read(self, reader: Reader) -> datetime | timedelta:
        data = reader.take(16)
        month, days, hours, minutes, seconds = struct.unpack("<2xH2x4H2x", data)
        if month:
            return TimeLayout().read(Reader(data))
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)


class TimeOfDayLayout:
    def pack(self, value: time) -> bytes:
        return bytes([value.hour, value.minute])

    def read(self, reader: Reader) -> time:
        try:
            return time(reader.number(1), reader.number(1))
        except ValueError as error:
            raise MalformedError(str(error)) from error


class IpLayout:
    def pack(self, value: IPv4Address) -> bytes:
        return value.packed

    def read(self, reader: Reader) -> IPv4Address:
        return IPv4Address(reader.take(4))


class NameLayout:
    """Bytes up to a zero."""

    def pack(self, value: bytes) -> bytes:
        return value + b"\0"

    def read(self, reader: Reader) -> bytes:
        return b"".join(iter(lambda: reader.take(1), b"\0"))


class NamesLayout:
    def pack(self, value: tuple[bytes, ...]) -> bytes:
        return NameLayout().pack(b"|".join(value))

    def read(self, reader: Reader) -> tuple[bytes, ...]:
        return tuple(NameLayout().read(reader).split(b"|"))


Box = Annotated[Rect, RectLayout()]
Point = Annotated[tuple[int, int], PointLayout()]
Text = Annotated[bytes, Sized(2)]
Name = Annotated[bytes, NameLayout()]
TimeOfDay = Annotated[time, TimeOfDayLayout()]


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

    @property
    def number(self) -> int:
        return self.program >> 8


class PictureSource(Record):
    """The number of a file on the card, or in a later edition of the manual the text of a QR code."""

    kind: U16
    version: U16
    data: Annotated[bytes, Sized(4)]

    @classmethod
    def file(cls, picture: int) -> "PictureSource":
        return cls(_PICTURE_FILE, 0, picture.to_bytes(2, "little"))

    @classmethod
    def qr_code(cls, text: bytes) -> "PictureSource":
        return cls(_QR_CODE, 0, text)

    @property
    def is_qr_code(self) -> bool:
        return self.kind == _QR_CODE

    @property
    def picture(self) -> int:
        return int.from_bytes(self.data[:2], "little")


class Animation(Record):
    """Larger delays are slower. Only a picture has a highlight, and its delay is a number of blinks."""

    entry: U16
    entry_delay: U16
    centiseconds_stay: U16
    highlight: U16
    highlight_delay: U16
    highlight_stay: U16
    exit: U16
    exit_delay: U16
    times: U16

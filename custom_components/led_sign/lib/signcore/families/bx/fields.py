"""Wire layouts that only BX cards use."""

from dataclasses import dataclass
from enum import IntEnum
from ipaddress import IPv4Address
from typing import Annotated, NamedTuple, Self

from ...basics.geometry import Rect
from ...card.wire import U8, U16, Counted, Fixed, Int, Reader, Record, Sized

ALL_AREAS = (0xFF,)
STORED_AREA = 0xFF
"""The number of every area in a program file."""
_PIXEL_FLAG = 0x8000


@dataclass(frozen=True)
class Ascii:
    """So many characters, padded with zeros."""

    size: int

    def pack(self, value: str) -> bytes:
        return Fixed(self.size).pack(value.encode("latin-1"))

    def read(self, reader: Reader) -> str:
        return reader.take(self.size).partition(b"\0")[0].decode("latin-1")


class Ipv4:
    def pack(self, value: IPv4Address) -> bytes:
        return value.packed

    def read(self, reader: Reader) -> IPv4Address:
        return IPv4Address(reader.take(4))


FileName = Annotated[str, Ascii(4)]
Ip = Annotated[IPv4Address, Ipv4()]


class InPixels(int):
    """A position or width that is sent with the pixel flag, even if it is a multiple of 8."""


class Columns:
    """A horizontal position or width. Units of 8 pixels where possible: generation 5 knows no others."""

    def pack(self, value: int) -> bytes:
        return Int(2).pack(value | _PIXEL_FLAG if value % 8 or isinstance(value, InPixels) else value // 8)

    def read(self, reader: Reader) -> int:
        value = reader.number(2)
        return InPixels(value ^ _PIXEL_FLAG) if value & _PIXEL_FLAG else value * 8


class AreaIds:
    """Areas to delete. A count of FF means all of them and is followed by no ids."""

    def pack(self, value: tuple[int, ...]) -> bytes:
        return b"\xff" if value == ALL_AREAS else Counted(1, Int(1)).pack(value)

    def read(self, reader: Reader) -> tuple[int, ...]:
        count = reader.number(1)
        return ALL_AREAS if count == 0xFF else tuple(reader.take(count))


class RunMode(IntEnum):
    """What a live area does in the long run. The manual has the first three."""

    LOOP = 0
    HOLD_LAST_PAGE = 1
    DELETE_AFTER_TIMEOUT = 2
    HOLD_AFTER_TIMEOUT = 3
    ONCE = 4
    COUNTED = 5


class AreaSound(NamedTuple):
    """Mode 0 is silent, 1 speaks the area's text, 2 speaks `text`."""

    mode: int = 0
    voice: int = 0
    repeats: int = 0
    volume: int = 0
    speed: int = 0
    text: bytes = b""

    def pack(self) -> bytes:
        if not self.mode:
            return b"\0"
        settings = bytes([self.mode, self.repeats << 4 | self.voice, self.volume, self.speed])
        return settings + (Sized(4).pack(self.text) if self.mode == 2 else b"")

    @classmethod
    def read(cls, reader: Reader) -> Self:
        mode = reader.number(1)
        if not mode:
            return cls()
        voice, volume, speed = reader.take(3)
        return cls(mode, voice & 15, voice >> 4, volume, speed, Sized(4).read(reader) if mode == 2 else b"")


class Typesetting(NamedTuple):
    """Only newer firmware knows these, so they are sent only when they are not 0."""

    direction: int = 0
    """Bit 0 goes from right to left, and bit 1 in columns."""
    letter_gap: int = 0

    def pack(self) -> bytes:
        return Sized(1).pack(bytes(self).rstrip(b"\0"))

    @classmethod
    def read(cls, reader: Reader) -> Self:
        return cls(*Sized(1).read(reader)[:2])


class Area(Record):
    """A rectangle of text."""

    kind: U8
    x: Annotated[int, Columns()]
    y: U16
    width: Annotated[int, Columns()]
    height: U16
    number: U8
    line_gap: U8 = 0
    run_mode: U8 = 0
    timeout: U16 = 0
    sound: AreaSound = AreaSound()
    typesetting: Typesetting = Typesetting()
    alignment: U8 = 0
    """Two bits for left, right or centre, then two for top, bottom or centre."""
    lines: U8 = 2
    """1 for a single line, 2 for several."""
    wrapping: U8 = 1
    """1 breaks lines only where the text says so, 2 also at the edge."""
    effect: U8 = 1
    exit: U8 = 0
    speed: U8 = 0
    half_seconds_stay: U8 = 0
    text: Annotated[bytes, Sized(4)] = b""

    @property
    def rect(self) -> Rect:
        return Rect(self.x, self.y, self.width, self.height)

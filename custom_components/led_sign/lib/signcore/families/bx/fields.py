"""Wire layouts that only BX cards use."""

from datetime import datetime
from typing import Annotated, NamedTuple

from ...wire import U8, U16, Counted, Int, MalformedError, Reader, Record, Sized

ALL_AREAS = (0xFF,)
_PIXEL_FLAG = 0x8000


class Columns:
    """A horizontal position or width. Units of 8 pixels where possible: generation 5 knows no others."""

    def pack(self, value: int) -> bytes:
        return Int(2).pack(value | _PIXEL_FLAG if value % 8 else value // 8)

    def read(self, reader: Reader) -> int:
        value = reader.number(2)
        return value ^ _PIXEL_FLAG if value & _PIXEL_FLAG else value * 8


class AreaIds:
    """Areas to delete. A count of FF means all of them and is followed by no ids."""

    def pack(self, value: tuple[int, ...]) -> bytes:
        return b"\xff" if value == ALL_AREAS else Counted(1, Int(1)).pack(value)

    def read(self, reader: Reader) -> tuple[int, ...]:
        count = reader.number(1)
        return ALL_AREAS if count == 0xFF else tuple(reader.take(count))


class BcdTime:
    """Year (low byte first), month, day, hour, minute, second, weekday."""

    def pack(self, value: datetime) -> bytes:
        return bytes.fromhex(f"{value:%y}{value.year // 100:02}{value:%m%d%H%M%S}0{value.isoweekday()}")

    def read(self, reader: Reader) -> datetime:
        digits = reader.take(8).hex()
        try:
            return datetime(int(digits[2:4] + digits[:2]), *(int(digits[i : i + 2]) for i in range(4, 14, 2)))  # type: ignore[arg-type]
        except ValueError as error:
            raise MalformedError(f"{digits} is not a time") from error


class AreaSound(NamedTuple):
    """Mode 0 is silent, 1 speaks the area's text, 2 speaks `text`."""

    mode: int = 0
    voice: int = 0
    volume: int = 0
    speed: int = 0
    text: bytes = b""

    def pack(self) -> bytes:
        if not self.mode:
            return b"\0"
        return bytes(self[:4]) + (Sized(4).pack(self.text) if self.mode == 2 else b"")

    @classmethod
    def read(cls, reader: Reader) -> "AreaSound":
        mode = reader.number(1)
        if not mode:
            return cls()
        voice, volume, speed = reader.take(3)
        return cls(mode, voice, volume, speed, Sized(4).read(reader) if mode == 2 else b"")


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
    extension: Annotated[bytes, Sized(1)] = b""
    alignment: U8 = 0
    lines: U8 = 2
    """1 for a single line, 2 for several."""
    wrapping: U8 = 1
    """1 breaks lines only where the text says so, 2 also at the edge."""
    effect: U8 = 1
    exit: U8 = 0
    speed: U8 = 0
    half_seconds_stay: U8 = 0
    text: Annotated[bytes, Sized(4)] = b""

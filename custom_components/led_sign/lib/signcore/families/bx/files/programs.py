"""Programs, P000 to P999, and the boot logo, which is a program named LOGO."""

from datetime import date, datetime
from typing import Annotated, Self

from ....card.wire import U8, U16, Counted, Int, MalformedError, Reader
from ..fields import Area
from ..times import Lifetime, PlayPeriod
from .envelope import FileContent

LOGO = "LOGO"
FALLBACK = "P999"
"""Where we keep the message for when the bridge is gone."""
MOST_PROGRAMS = 32
EVERY_DAY = 1
_AFTER_PLAY_PERIOD = 21


def program_name(number: int) -> str:
    return f"P{number:03}"


class _Hours:
    """Whether the program is timed, then a list that holds at most one period."""

    def pack(self, value: PlayPeriod | None) -> bytes:
        return b"\1\1" + value.pack() if value else b"\0\0"

    def read(self, reader: Reader) -> PlayPeriod | None:
        timed = reader.number(1)
        periods = Counted(1, PlayPeriod).read(reader)
        return periods[0] if timed and periods else None


class _StoredArea:
    """An area after its length, which counts its own four bytes in two of the manual's three examples."""

    def pack(self, value: Area) -> bytes:
        data = value.pack()
        return Int(4).pack(4 + len(data)) + data

    def read(self, reader: Reader) -> Area:
        stated, before = reader.number(4), reader.remaining
        area = Area.read(reader)
        if stated - (before - reader.remaining) not in (0, 4):
            raise MalformedError(f"an area does not have the {stated} bytes that it claims")
        return area


class ProgramFile(FileContent):
    file_types = (0,)
    priority: U8 = 0xFF
    seconds: U16 = 0
    """How long it plays. With 0, until its areas have shown everything `times` times."""
    times: U8 = 1
    lifetime: Annotated[tuple[date, date] | None, Lifetime()] = None
    weekdays: U8 = EVERY_DAY
    """Bit 0 is every day, and bits 1 to 7 are Monday to Sunday."""
    hours: Annotated[PlayPeriod | None, _Hours()] = None
    areas: Annotated[tuple[Area, ...], Counted(1, _StoredArea())] = ()

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        try:
            return super().unpack(data)
        except MalformedError:
            # The vendor's library puts a byte after the period that the manual does not have.
            return super().unpack(data[:_AFTER_PLAY_PERIOD] + data[_AFTER_PLAY_PERIOD + 1 :])

    def is_due(self, now: datetime) -> bool:
        return (
            (not self.lifetime or self.lifetime[0] <= now.date() <= self.lifetime[1])
            and bool(self.weekdays & (EVERY_DAY | 1 << now.isoweekday()))
            and (not self.hours or self.hours.start <= now.time().replace(microsecond=0) <= self.hours.end)
        )


def program_slot(name: str) -> int | None:
    """None for a name that is no slot's."""
    return next((slot for slot in range(MOST_PROGRAMS) if program_name(slot) == name), None) if name else None

"""Dates and times, which BX cards take as binary-coded decimals."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import Annotated, TypeVar

from ...card.wire import MalformedError, Reader, Record

_FOREVER = b"\xff\xff"
LAST_DAY = date(2099, 12, 31)

T = TypeVar("T")


class BadTimeError(MalformedError):
    """Cards have an error number of their own for this."""


def _bcd(*numbers: int) -> bytes:
    return bytes(number // 10 << 4 | number % 10 for number in numbers)


def _build(kind: Callable[..., T], data: bytes) -> T:
    try:
        return kind(*(int(f"{byte:02x}") for byte in data))
    except ValueError:
        raise BadTimeError(f"{data.hex(' ')} is not a date or time") from None


def _pack_date(day: date) -> bytes:
    return _bcd(day.year % 100, day.year // 100, day.month, day.day)


def _moment(year: int, century: int, month: int, day: int, *clock: int) -> datetime:
    return datetime(100 * century + year, month, day, *clock)  # type: ignore[arg-type]


class BcdTime:
    """Year (low byte first), month, day, hour, minute, second, weekday."""

    def pack(self, value: datetime) -> bytes:
        return _pack_date(value) + _bcd(value.hour, value.minute, value.second, value.isoweekday())

    def read(self, reader: Reader) -> datetime:
        return _build(_moment, reader.take(8)[:7])


class StatusTime:
    """Year, month, day, weekday, hour, minute, second. Read to the minute, and as None if it is nonsense.

    The vendor's own programs take the century first, and swap weekday and second.
    """

    def pack(self, value: datetime) -> bytes:
        return _pack_date(value) + _bcd(value.isoweekday(), value.hour, value.minute, value.second)

    def read(self, reader: Reader) -> datetime | None:
        data = reader.take(8)
        year = data[:2] if data[1] == 0x20 else data[1::-1]
        try:
            return _build(_moment, year + data[2:4] + data[5:7])
        except BadTimeError:
            return None


class TimeOfDay:
    def __init__(self, *, seconds: bool) -> None:
        self._size = 3 if seconds else 2

    def pack(self, value: time) -> bytes:
        return _bcd(value.hour, value.minute, value.second)[: self._size]

    def read(self, reader: Reader) -> time:
        return _build(time, reader.take(self._size))


class PowerPeriod(Record):
    """It cannot run past midnight."""

    on: Annotated[time, TimeOfDay(seconds=False)]
    off: Annotated[time, TimeOfDay(seconds=False)]


class PlayPeriod(Record):
    start: Annotated[time, TimeOfDay(seconds=True)]
    end: Annotated[time, TimeOfDay(seconds=True)]


class Lifetime:
    """A first and a last day, or None for ever. Senders leave any date after a first year of FFFF."""

    def pack(self, value: tuple[date, date] | None) -> bytes:
        return b"".join(map(_pack_date, value)) if value else _FOREVER * 4

    def read(self, reader: Reader) -> tuple[date, date] | None:
        first, last = reader.take(4), reader.take(4)
        if first.startswith(_FOREVER):
            return None
        end = LAST_DAY if last.startswith(_FOREVER) else _build(_moment, last).date()
        return _build(_moment, first).date(), end

"""Content as the user asked for it, before it is fitted to a card."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, tzinfo
from datetime import time as time_of_day
from typing import Any, NamedTuple

from ..card.views import Effect, Exit

Rgb = tuple[int, int, int]
FontChoice = int | str
FIT = "fit"


class Piece(NamedTuple):
    text: str
    color: Rgb | None = None
    font: FontChoice | None = None
    icon: str | None = None
    """The name of one that goes before the text."""


@dataclass(frozen=True)
class Text:
    pieces: tuple[Piece, ...]


@dataclass(frozen=True)
class Clock:
    format: str
    label: Text | None = None


@dataclass(frozen=True)
class Timer:
    """`time` is a number of seconds or a time of day, or lacks a zone, only until the content is anchored."""

    up: bool
    time: datetime | time_of_day | float
    format: str | None = None
    relative: bool = False
    """It was given in seconds, and so must not follow a jump of the clock."""
    label: Text | None = None


@dataclass(frozen=True)
class Table:
    rows: tuple[tuple[Piece, ...], ...]
    borders: Rgb | bool = False


@dataclass(frozen=True)
class Picture:
    data: bytes


@dataclass(frozen=True)
class StoredPicture:
    stored: str | int
    library: int | None = None


@dataclass(frozen=True)
class Qr:
    text: str


@dataclass(frozen=True)
class Progress:
    percent: int
    label: Text | None = None


@dataclass(frozen=True)
class Chart:
    values: tuple[float | None, ...]
    """None is a gap."""
    kind: str = "bar"
    min: float | None = None
    max: float | None = None
    label: Text | None = None


@dataclass(frozen=True)
class Temperature:
    label: Text | None = None
    fahrenheit: bool = False


Body = Text | Clock | Timer | Table | Picture | StoredPicture | Qr | Progress | Chart | Temperature
Labelled = Clock | Timer | Progress | Chart | Temperature
USUAL_BLINK = 0.0
"""In place of a period: whatever suits the card."""


class Look(NamedTuple):
    """None leaves the choice to us."""

    color: Rgb | None = None
    font: FontChoice | None = None
    effect: Effect | None = None
    exit: Exit | None = None
    speed: int | None = None
    stay: float | None = None
    align: int | None = None
    valign: int | None = None
    timezone: tzinfo | None = None
    blink: float | None = None
    letter_gap: int | None = None
    line_gap: int | None = None
    right_to_left: bool | None = None
    icon: str | None = None


@dataclass(frozen=True)
class Content:
    body: Body
    look: Look = Look()  # noqa: RUF009 - it is immutable
    source: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """The keys that it was made from. They are public contract, so they are also how it is stored."""

    @property
    def key(self) -> str:
        if isinstance(self.body, Timer):
            return "countup" if self.body.up else "countdown"
        return "picture" if isinstance(self.body, StoredPicture) else type(self.body).__name__.lower()

    @property
    def needs_pixels(self) -> bool:
        """Whether no characters could stand in for it."""
        return isinstance(self.body, Picture | Qr)

    @property
    def need_for_pixels(self) -> int:
        """A rank: pictures, then bars and charts, then text."""
        return 2 if self.needs_pixels else int(isinstance(self.body, Progress | Chart))

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """Its text, label or cells."""
        if isinstance(body := self.body, Table):
            return tuple(cell for row in body.rows for cell in row)
        text = body if isinstance(body, Text) else body.label if isinstance(body, Labelled) else None
        return text.pieces if text else ()

    def with_pieces(self, pieces: Sequence[Piece]) -> "Content":
        """With other text, another label, or as many other cells."""
        if isinstance(body := self.body, Table):
            cells = iter(pieces)
            rows = tuple(tuple(next(cells) for _ in row) for row in body.rows)
            return replace(self, body=replace(body, rows=rows))
        if isinstance(body, Labelled):
            return replace(self, body=replace(body, label=Text(tuple(pieces)) if pieces else None))
        return replace(self, body=Text(tuple(pieces))) if isinstance(body, Text) else self

    @property
    def summary(self) -> str:
        """What state reports as the text."""
        match self.body:
            case Text(pieces) | Progress(_, Text(pieces)):
                return "".join(piece.text for piece in pieces)
            case Progress(percent):
                return f"{percent}%"
            case Table(rows):
                return "\n".join(" ".join(cell.text for cell in row) for row in rows)
        return f"[{self.key}]"

    def in_timezone(self, zone: tzinfo) -> "Content":
        """With that zone, if it is a timer that names none."""
        if self.look.timezone or not isinstance(self.body, Timer):
            return self
        return replace(self, look=self.look._replace(timezone=zone))

    def anchored(self, now: datetime) -> "Content":
        """With a timer tied to a moment, so that it runs on through a restart."""
        timer = self.body
        if not isinstance(timer, Timer):
            return self
        if isinstance(timer.time, datetime):
            time = (
                timer.time
                if timer.time.tzinfo
                else timer.time.replace(tzinfo=self.look.timezone or now.tzinfo)
            )
        elif isinstance(timer.time, time_of_day):
            # The next, or for a count-up the last.
            there = now.astimezone(self.look.timezone or now.tzinfo)
            time = datetime.combine(there.date(), timer.time, there.tzinfo)
            if (time > there) == timer.up:
                time += timedelta(days=-1 if timer.up else 1)
        else:
            time = datetime.fromtimestamp(
                round(now.timestamp() + timer.time * (-1 if timer.up else 1)), now.tzinfo
            )
        pattern = timer.format or ("%dd %H:%M:%S" if abs(time - now) >= timedelta(days=1) else "%H:%M:%S")
        relative = not isinstance(timer.time, datetime | time_of_day)
        return self._with_timer(replace(timer, time=time, format=pattern, relative=relative))

    def shifted(self, seconds: float) -> "Content":
        """Anchored content, after the wall clock has jumped by so much."""
        timer = self.body
        if not (isinstance(timer, Timer) and timer.relative and isinstance(timer.time, datetime)):
            return self
        time = datetime.fromtimestamp(round(timer.time.timestamp() + seconds), timer.time.tzinfo)
        return self._with_timer(replace(timer, time=time))

    def _with_timer(self, timer: Timer) -> "Content":
        assert isinstance(timer.time, datetime)
        source = {**self.source, self.key: {"time": timer.time.isoformat(), "format": timer.format}}
        return replace(self, body=timer, source=source)


NOTHING = Content(Text((Piece(""),)), source={"text": ""})

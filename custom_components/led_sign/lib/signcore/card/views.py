"""What a driver is asked to show in a rectangle: content, fitted to one card."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from ..basics.colors import Color
from ..basics.geometry import Rect


class Effect(StrEnum):
    STILL = "still"
    SCROLL_LEFT = "scroll_left"
    SCROLL_RIGHT = "scroll_right"
    SCROLL_UP = "scroll_up"
    SCROLL_DOWN = "scroll_down"
    WIPE_LEFT = "wipe_left"
    WIPE_RIGHT = "wipe_right"
    WIPE_UP = "wipe_up"
    WIPE_DOWN = "wipe_down"

    @property
    def scrolls_sideways(self) -> bool:
        return self in (Effect.SCROLL_LEFT, Effect.SCROLL_RIGHT)


class Exit(StrEnum):
    NONE = "none"
    CLEAR = "clear"
    SCROLL_LEFT = "scroll_left"
    SCROLL_RIGHT = "scroll_right"
    SCROLL_UP = "scroll_up"
    SCROLL_DOWN = "scroll_down"


START, CENTER, END = range(3)


@dataclass(frozen=True)
class Font:
    """A font on the card. ASCII takes `narrow` pixels and all else `wide`. With no id, the card chooses."""

    height: int = 16
    narrow: int = 8
    wide: int = 16
    id: int | None = None
    wide_id: int | None = None

    def measure(self, text: str) -> int:
        if text.isascii():
            return len(text) * self.narrow
        return sum(self.narrow if char.isascii() else self.wide for char in text)


@dataclass(frozen=True)
class Run:
    text: str
    color: Color = Color.RED
    font: Font = Font()


@dataclass(frozen=True)
class Style:
    effect: Effect = Effect.STILL
    exit: Exit | None = None
    speed: int | None = None
    stay: float = 0
    align: int = CENTER
    valign: int = CENTER


@dataclass(frozen=True)
class TextView:
    """Lines are already broken, with newlines inside the runs."""

    runs: tuple[Run, ...]
    style: Style = Style()


@dataclass(frozen=True)
class ClockView:
    """A clock that the card keeps running. The run's text is the format."""

    run: Run
    style: Style
    offset: int = 0


@dataclass(frozen=True)
class TimerView:
    """A countdown or count-up that the card keeps running. `time` is on the card's own clock."""

    run: Run
    style: Style
    time: datetime
    up: bool


@dataclass(frozen=True)
class TemperatureView:
    """The reading of the card's own sensor, after the run's text."""

    run: Run
    style: Style


@dataclass(frozen=True)
class TableView:
    """Cells, placed relative to the zone."""

    cells: tuple[tuple[Rect, Run], ...]


@dataclass(frozen=True)
class Bitmap:
    """One `Color` value for each pixel, row by row."""

    width: int
    height: int
    pixels: bytes


View = TextView | ClockView | TimerView | TemperatureView | TableView | Bitmap
Scene = dict[Rect, View]

BLANK = TextView((Run(" "),))

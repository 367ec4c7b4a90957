"""What a driver is asked to show in a rectangle: content, fitted to one card."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from ..basics.colors import Color
from ..basics.geometry import Rect
from . import glyph_sets, symbols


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
    CLOSE_SIDES = "close_sides"
    OPEN_SIDES = "open_sides"
    CLOSE_VERTICAL = "close_vertical"
    UNROLL_RIGHT = "unroll_right"
    UNROLL_LEFT = "unroll_left"
    UNROLL_OUT = "unroll_out"
    UNROLL_IN = "unroll_in"
    UNROLL_VERTICAL = "unroll_vertical"
    CURTAINS = "curtains"
    SPILL = "spill"
    SWAY = "sway"
    FROM_BOTTOM_RIGHT = "from_bottom_right"
    FROM_TOP_RIGHT = "from_top_right"
    FROM_BOTTOM_LEFT = "from_bottom_left"
    FROM_TOP_LEFT = "from_top_left"
    BLINDS_HORIZONTAL = "blinds_horizontal"
    BLINDS_VERTICAL = "blinds_vertical"
    BOX_OUT = "box_out"
    BOX_IN = "box_in"
    DIAMOND_OUT = "diamond_out"
    DIAMOND_IN = "diamond_in"
    CROSS_OUT = "cross_out"
    WHEEL_1 = "wheel_1"
    WHEEL_2 = "wheel_2"
    WHEEL_4 = "wheel_4"
    FAN_TOP = "fan_top"
    FAN_BOTTOM = "fan_bottom"
    FAN_CENTER = "fan_center"
    FAN_CORNERS = "fan_corners"
    COMB_HORIZONTAL = "comb_horizontal"
    COMB_VERTICAL = "comb_vertical"
    INTERLEAVE = "interleave"
    SNOW = "snow"
    BUBBLES = "bubbles"
    LASER_LEFT = "laser_left"
    LASER_RIGHT = "laser_right"
    GROW = "grow"
    WAVE_LEFT = "wave_left"
    WAVE_RIGHT = "wave_right"
    RANDOM = "random"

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
    CLOSE_SIDES = "close_sides"
    OPEN_SIDES = "open_sides"
    CLOSE_VERTICAL = "close_vertical"
    RANDOM = "random"

    @property
    def only_for_pictures(self) -> bool:
        return self in (Exit.CLOSE_SIDES, Exit.OPEN_SIDES, Exit.CLOSE_VERTICAL)


START, CENTER, END = range(3)


@dataclass(frozen=True)
class Font:
    """A font on the card. ASCII takes `narrow` pixels and all else `wide`. With no id, the card chooses."""

    height: int = 16
    narrow: int = 8
    wide: int = 16
    id: int | None = None
    wide_id: int | None = None
    script: str | None = None
    """Its wide characters are those of this script, rather than Chinese."""
    letter_gap: int = 0
    line_gap: int = 0
    glyphs: str | None = None
    """It is the set of our own glyphs of this name, in which each symbol has its own width."""
    font_file: str | None = None
    """What the symbols of that set's script are drawn from."""

    @classmethod
    def of_glyphs(cls, glyph_set: glyph_sets.GlyphSet, number: int | None = None) -> "Font":
        name, height = glyph_set
        return cls(height, symbols.narrow_width(height), height, wide_id=number, glyphs=name)

    @property
    def glyph_set(self) -> glyph_sets.GlyphSet:
        return glyph_sets.GlyphSet(self.glyphs or "", self.height)

    def encode(self, text: str, encoding: str) -> bytes:
        return glyph_sets.encode(text, self.glyph_set) if self.glyphs else text.encode(encoding)

    @property
    def only_ascii(self) -> bool:
        return self.id is not None and self.wide_id is None

    def measure(self, text: str) -> int:
        """With the gap after each character."""
        if text.isascii():
            return len(text) * (self.narrow + self.letter_gap)
        if self.glyphs:
            return sum(symbols.width(each, self.height) for each in symbols.split(text))
        return sum((self.narrow if char.isascii() else self.wide) + self.letter_gap for char in text)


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
    right_to_left: bool = False
    blink: float | None = None
    """The period in seconds, where the card does it itself."""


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
    fahrenheit: bool = False
    before: tuple[Run, ...] = ()
    """Text in other fonts or colours, which comes first."""


@dataclass(frozen=True)
class TableView:
    """Cells, placed relative to the zone. With a `border`, each is a box with its text in the middle."""

    cells: tuple[tuple[Rect, Run], ...]
    border: Color | None = None


@dataclass(frozen=True)
class StoredPictureView:
    """A picture in the card's flash, by its name or number. Only the card knows whether it is there."""

    picture: str | int
    library: int | None
    style: Style


@dataclass(frozen=True)
class Bitmap:
    """One `Color` value for each pixel, row by row."""

    width: int
    height: int
    pixels: bytes


@dataclass(frozen=True)
class QrView:
    """A QR code that the card makes itself. `likeness` is how we would draw it."""

    text: str
    style: Style
    likeness: Bitmap


View = TextView | ClockView | TimerView | TemperatureView | TableView | StoredPictureView | QrView | Bitmap
Scene = dict[Rect, View]

BLANK = TextView((Run(" "),))

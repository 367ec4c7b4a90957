"""What a card said about itself, and what follows from that and the configuration."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..basics.colors import Palette
from ..basics.geometry import Rect
from ..basics.text import Charset, Encoding
from ..basics.window import Window
from .glyph_sets import VERSION
from .views import Effect, Exit, Font

NO_FONTS = "the card has no fonts: upload one with `ledsign2mqtt card font`, or set `fonts` if it has some"


@dataclass(frozen=True)
class Facts:
    """Read from the card. None where it has not said."""

    model: str | None = None
    serial: str | None = None
    firmware: str | None = None
    size: tuple[int, int] | None = None
    colors: Palette | None = None
    fonts: tuple[Font, ...] | None = None
    """The card's default font is first. Empty if it has none."""
    encoding: Encoding | None = None
    speech: bool | None = None
    stored_programs: bool | None = None
    power_schedule: tuple[Window, ...] | None = None
    """The hours in which the card's own schedule has it lit. Empty if it has none."""
    script_fonts: tuple[Font, ...] | None = None
    """Fonts that each hold one script, beside those for ASCII and Chinese."""
    names_fonts: bool | None = None
    """Its firmware is new enough to tell what its fonts are called."""
    green_first: bool | None = None
    runs_at_start: bool | None = None
    """It runs commands of its own at power-up, which may look like our content."""
    glyph_fonts: tuple[Font, ...] | None = None
    """Our own, of the present version."""
    other_glyphs: tuple[int, ...] | None = None
    """The numbers of our own fonts that are of another version, or incomplete."""

    def updated(self, newer: "Facts") -> "Facts":
        return Facts(**vars(self) | {name: value for name, value in vars(newer).items() if value is not None})


@dataclass(frozen=True)
class Capabilities:
    """All that code above the driver knows of a card."""

    manufacturer: str
    model: str
    serial: str | None
    firmware: str | None
    width: int
    height: int
    size_known: bool
    colors: Palette
    fonts: tuple[Font, ...]
    charset: Charset
    effects: tuple[Effect, ...]
    exits: tuple[Exit, ...]
    longest_stay: float
    max_zones: int
    max_drawings: int
    """How many zones can hold a bitmap at once."""
    relays: int
    speech: bool | None
    """None where only trying will tell."""
    speech_options: tuple[str, ...]
    speech_control: bool
    reboot: bool
    sleeps: bool
    """Switched off, the card answers nothing but power-on."""
    temperature: bool = False
    """It can show the reading of a sensor, if one is fitted."""
    blinks_pictures: bool = False
    has_fonts: bool = True
    """If not, `fonts` has a stand-in."""
    script_fonts: tuple[Font, ...] = ()
    typesetting: tuple[str, ...] = ()
    """Which of `letter_gap`, `line_gap` and `direction` the card does itself."""
    glyph_fonts: tuple[Font, ...] = ()
    other_glyphs: tuple[int, ...] = ()

    @property
    def size_warning(self) -> str:
        return f"the card does not tell its size, so {self.width}x{self.height} is assumed: set `size`"

    @cached_property
    def screen(self) -> Rect:
        return Rect(0, 0, self.width, self.height)

    def to_json(self) -> dict[str, Any]:
        return {
            "manufacturer": self.manufacturer,
            "model": self.model,
            "serial": self.serial,
            "firmware": self.firmware,
            "width": self.width if self.size_known else None,
            "height": self.height if self.size_known else None,
            "colors": [color.name.lower() for color in self.colors.colors],
            "fonts": sorted({font.height for font in self.fonts}),
            "encoding": self.charset.encoding,
            "effects": ["auto", *self.effects],
            "drawing": self.max_drawings > 0,
            "relays": self.relays,
            "speech": self.speech,
            "speech_control": self.speech_control,
            "reboot": self.reboot,
            "temperature": self.temperature,
            "scripts": sorted({font.script for font in self.script_fonts if font.script}),
            "glyphs": {
                "version": VERSION,
                "sets": [str(font.glyph_set) for font in self.glyph_fonts],
            }
            if self.glyph_fonts
            else None,
        }

"""What a card said about itself, and what follows from that and the configuration."""

from dataclasses import dataclass
from typing import Any

from ..basics.colors import Palette
from ..basics.geometry import Rect
from ..basics.text import Charset, Encoding
from ..basics.window import Window
from .views import Effect, Exit, Font


@dataclass(frozen=True)
class Facts:
    """Read from the card. None where it has not said."""

    model: str | None = None
    serial: str | None = None
    firmware: str | None = None
    size: tuple[int, int] | None = None
    colors: Palette | None = None
    fonts: tuple[Font, ...] | None = None
    """The card's default font is first."""
    encoding: Encoding | None = None
    speech: bool | None = None
    stored_programs: bool | None = None
    power_schedule: tuple[Window, ...] | None = None
    """The hours in which the card's own schedule has it lit. Empty if it has none."""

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

    @property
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
        }

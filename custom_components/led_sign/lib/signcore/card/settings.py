"""A sign's settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..basics.colors import Palette
from ..basics.geometry import Rect
from ..basics.text import Encoding
from ..basics.window import Window
from .views import Font

DEFAULT_ZONE = "main"


@dataclass(frozen=True)
class QuietHours:
    window: Window
    brightness: int | None = None
    dark: bool = False


@dataclass(frozen=True)
class Fallback:
    text: str
    after: float = 120


@dataclass(frozen=True)
class Settings:
    """None means: ask the card, or take the family's default."""

    protocol: str
    connection: str
    baud: int | None = None
    address: int | None = None
    model: str | None = None
    size: tuple[int, int] | None = None
    colors: Palette | None = None
    fonts: tuple[Font, ...] | None = None
    encoding: Encoding | None = None
    speech: bool | None = None
    drawing: bool | None = None
    font_file: Path | None = None
    locale: str | None = None
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Checked values of the keys that stand beside content, for content that leaves them out."""
    relays: int = 0
    restore_relays: bool = False
    pulse: Mapping[int, float] = field(default_factory=dict)
    """Seconds, for each relay that has a button."""
    min_interval: float | None = None
    poll_interval: float = 10
    timeout: float = 2
    scroll_time: float = 1
    """How long the card takes to move text, as a multiple of our estimate."""
    preview: bool = True
    zones: Mapping[str, Rect] = field(default_factory=dict)
    quiet_hours: QuietHours | None = None
    fallback: Fallback | None = None
    flash_writes_per_hour: int = 12
    options: Mapping[str, Any] = field(default_factory=dict)
    """Settings that only one family has."""

    @property
    def language(self) -> str | None:
        return self.locale and self.locale.partition("_")[0]

    @property
    def zone_names(self) -> list[str]:
        return list(self.zones) or [DEFAULT_ZONE]

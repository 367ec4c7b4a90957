"""What a card can be told to do by itself, and when."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import time

from ...basics.geometry import Rect
from ..speech import Speech
from ..views import View


@dataclass(frozen=True)
class BatchStep:
    """One command of a batch file. None leaves a thing as it is."""

    power: bool | None = None
    brightness: int | None = None
    volume: int | None = None
    shows: tuple[Rect, View] | None = None
    relays: Mapping[int, bool] = field(default_factory=dict)
    say: Speech | None = None


@dataclass(frozen=True)
class EventTiming:
    at: time | None = None
    days: frozenset[int] | None = None
    """Monday is 0. None is every day."""
    after: int | None = None
    """Seconds of silence."""

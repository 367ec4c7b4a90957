"""What a driver is asked to speak."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Speech:
    """An announcement. None leaves an option to the card."""

    text: str
    volume: int | None = None
    speed: int | None = None
    voice: int | None = None
    repeat: int | None = None
    queue: bool | None = None
    language: str | None = None
    digits: bool | None = None
    music: int | None = None

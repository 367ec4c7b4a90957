"""What a card family must provide. Nothing above this asks which family a card is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import ClassVar

from ..basics.errors import CardRefusedError, LessonError, UnsupportedError
from ..basics.geometry import Rect
from ..basics.text import Encoding
from ..basics.values import Validator
from ..links.bus import Bus
from .capabilities import Capabilities, Facts
from .channel import Channel
from .flash import Flash
from .settings import Settings
from .speech import Speech
from .views import Font, Scene, View

ASSUMED_SIZE = (128, 32)
SPEECH_ENCODINGS = {Encoding.GB2312: 0, Encoding.GBK: 1, Encoding.BIG5: 2}
"""Both families number them alike."""


@dataclass(frozen=True)
class Reading:
    """What a poll found. None where the card did not say."""

    power: bool | None = None
    brightness_level: int | None = None
    marked: bool | None = None
    """Whether the card's RAM holds anything of ours, which a restart would have erased."""
    faded: bool = False
    """What is missing may have timed out, as content does on a card with a fallback."""
    program: int | None = None
    """The slot of the stored program that is playing."""


def scale(percent: int, top: int) -> int:
    return (percent * top + 50) // 100


class Driver(ABC):
    """One card, spoken to in its own protocol."""

    setting_fields: ClassVar[dict[str, Validator]]
    max_zones: ClassVar[int]
    top_brightness: ClassVar[int]
    min_interval: ClassVar[float]
    relay_variants: ClassVar[Sequence[Mapping[str, object]]] = ({},)
    speech_variants: ClassVar[Sequence[Mapping[str, object]]] = ({},)
    """Settings to try in turn, for what a card acknowledges whether or not it does it."""
    alignment_remedy: ClassVar[Mapping[str, object]] = {}
    """Settings for a card that does not centre its text."""
    fallback_looks_like_ours: ClassVar[bool] = False
    """Whether `read` may take the card's fallback message for our mark."""

    channel: Channel
    flash: Flash

    def __init__(self, bus: Bus, settings: Settings) -> None:
        self.settings = settings
        self.shown: Scene = {}
        """What the card has acknowledged."""
        self.learn(Facts())

    def learn(self, facts: Facts) -> None:
        self.facts = facts
        given = self.settings
        fonts = given.fonts and tuple(self._matched(font) for font in given.fonts)
        overrides = Facts(
            given.model, None, None, given.size, given.colors, fonts, given.encoding, given.speech
        )
        self.capabilities = self._describe(facts.updated(overrides))

    def _matched(self, font: Font) -> Font:
        """A configured font without an id is the card's font of that height."""
        for known in self.facts.fonts or ():
            if font.id is None and known.height == font.height:
                return replace(font, id=known.id, wide_id=known.wide_id)
        return font

    def _relearn_glyphs(self, facts: Facts, refusal: CardRefusedError) -> None:
        """After the card has refused a font. Raises a `LessonError` if our glyphs have been taken off it."""
        if facts.glyph_fonts not in (None, self.facts.glyph_fonts):
            self.learn(self.facts.updated(facts))
            raise LessonError(refusal.number, "its glyphs have changed") from None

    def speech_bytes(self, text: str) -> tuple[bytes, int, dict[str, str]]:
        """The text for the voice chip, its encoding's number, and the characters that were replaced."""
        charset = self.capabilities.charset
        if charset.encoding not in SPEECH_ENCODINGS:
            charset = replace(charset, encoding=Encoding.GB2312)
        text, replaced = charset.adapt(text.replace("\n", " "), self.settings.language)
        # The chip takes [v5] and the like as commands.
        text = text.replace("[", "(").replace("]", ")")
        return text.encode(charset.encoding), SPEECH_ENCODINGS[charset.encoding], replaced

    @abstractmethod
    def _describe(self, facts: Facts) -> Capabilities: ...

    @abstractmethod
    async def probe(self, *, wake: bool = False) -> None:
        """Return once the card has answered. With `wake`, switch it on if it could be asleep."""

    @abstractmethod
    async def identify(self) -> Facts: ...

    @abstractmethod
    async def read(self) -> Reading: ...

    @property
    @abstractmethod
    def marked(self) -> bool:
        """Whether `read` should find something of ours."""

    async def mark(self) -> None:  # noqa: B027 - not every card can
        """Leave something invisible in RAM if nothing of ours is there, so that a restart gets noticed."""

    def expect_leftovers(self) -> None:  # noqa: B027 - `forget` finds them on most cards
        """Earlier content may still be there, even if the card says that it has none."""

    @abstractmethod
    async def forget(self) -> None:
        """Stop trusting what we believe the card's RAM holds."""

    @property
    def pause_after_content(self) -> float:
        return self.min_interval if self.settings.min_interval is None else self.settings.min_interval

    @property
    def renewal_due(self) -> float:
        """The steady time at which to `forget`, and send the scene again, or the card would spoil it."""
        return math.inf

    def usable(self, rect: Rect) -> Rect | None:
        """The largest part of a rectangle in which the card can show something."""
        return rect

    @abstractmethod
    def check(self, view: View, rect: Rect) -> None:
        """Raise `UnsupportedError` or `TooLargeError` if `show` could not do it. No I/O."""

    def seconds_per_pixel(self, speed: int | None) -> float:
        return self._estimated_seconds_per_pixel(speed) * self.settings.scroll_time

    @abstractmethod
    def _estimated_seconds_per_pixel(self, speed: int | None) -> float:
        """The manuals give no figures."""

    @abstractmethod
    async def show(self, scene: Scene, interrupted: Callable[[], bool], *, keep_mark: bool = False) -> bool:
        """Bring `shown` closer to `scene`, and say whether it got there. RAM only.

        After a `LessonError`, `check` and `capabilities` tell what the card can do instead.

        With `keep_mark`, a scene that leaves nothing of ours on the card is followed at once by `mark`.
        """

    @abstractmethod
    async def set_power(self, on: bool) -> None: ...

    @abstractmethod
    async def set_brightness(self, level: int) -> None: ...

    @abstractmethod
    async def set_volume(self, percent: int) -> None: ...

    @abstractmethod
    async def set_clock(self, local: datetime) -> None: ...

    async def let_go_of_relays(self) -> None:  # noqa: B027 - on most cards they are ours from the start
        """Undo what `set_relay` did to put them under our control."""

    def relays_at_power_up(self) -> dict[int, bool]:
        return dict.fromkeys(range(1, self.settings.relays + 1), False)

    def relays_set_with(self, number: int) -> Sequence[int]:
        """The other relays that a command for this one cannot leave out."""
        return ()

    def relay_follows_power(self, number: int, *, switched: bool, dark: bool) -> bool:
        """Whether the screen's power may be driving it. `switched` is by us, since the card started."""
        return False

    @abstractmethod
    async def set_relay(self, number: int, states: Mapping[int, bool]) -> None:
        """Switch one relay. `states` has it and `relays_set_with` it, as they should be afterwards."""

    @abstractmethod
    def check_speech(self, speech: Speech) -> None:
        """Raise `TooLargeError` if `say` could not do it. No I/O."""

    @property
    def speech_due(self) -> float | None:
        """Where speech goes out as content, the steady time from which `say` would not have to wait."""
        return None

    @abstractmethod
    async def say(self, speech: Speech) -> str | None:
        """May return a warning. After a `LessonError` nothing was said, and another call goes another way."""

    async def control_speech(self, action: str) -> None:
        raise UnsupportedError("this card cannot stop or pause speech", "speech")

    async def reboot(self) -> None:
        raise UnsupportedError("this card cannot reboot", "reboot")


def printable(raw: bytes) -> str | None:
    text = raw.split(b"\0")[0].decode("latin-1").strip()
    return text if text and text.isascii() and text.isprintable() else None

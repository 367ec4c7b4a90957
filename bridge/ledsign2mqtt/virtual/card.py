"""What every virtual card has, whatever its family."""

import math
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, ClassVar

from signcore.basics.colors import Palette
from signcore.card.views import Bitmap, Font
from signcore.card.wire import Request

from .quirks import Quirk

_REMEMBERED = 1000
_SLOW_REPLY = 1.5
_SLOW_FLASH = 6


@dataclass(frozen=True)
class CardSpec:
    """The card as it was bought. None takes the family's usual value."""

    size: tuple[int, int] = (128, 32)
    colors: Palette = Palette.DUAL
    address: int | None = None
    baud: int | None = None
    model: str | None = None
    speech: bool = True
    """Where the model does not settle it."""
    quirks: frozenset[Quirk] = frozenset()
    fonts: tuple[Font, ...] | None = None
    lacks: Mapping[int, int | None] = field(default_factory=dict)
    """The codes of commands that it does not know, each with its refusal, or None for silence."""
    reply_seconds: float = 0
    scroll_time: float = 1
    batch: int = 0
    """Cards with one address differ in their serial numbers by this."""


class VirtualCard(ABC):
    """Does no I/O and runs no task: whatever moves is worked out from `clock` when someone looks."""

    unknown_command: ClassVar[int]
    lacked_with: ClassVar[Mapping[Quirk, tuple[int, ...]]]
    """The commands that a quirk takes away."""

    def __init__(self, spec: CardSpec, clock: Callable[[], float] = time.monotonic) -> None:
        self.spec = spec
        self.clock = clock
        self.flash_writes = 0
        self.requests: deque[Request[Any]] = deque(maxlen=_REMEMBERED)
        """The latest requests that were addressed to this card and understood."""
        self.spoken: deque[str] = deque(maxlen=_REMEMBERED)
        self.set_time(datetime(2000, 1, 1))
        self.scroll_time = spec.scroll_time * (2 if self.has(Quirk.SLOW_SCROLL) else 1)
        self.not_known = None if self.has(Quirk.IGNORES_UNKNOWN) else self.unknown_command
        """How it answers a command that it lacks. None is not at all."""
        lacked = (code for quirk in spec.quirks for code in self.lacked_with.get(quirk, ()))
        self.lacks = {**dict.fromkeys(lacked, self.not_known), **spec.lacks}
        self._reply_seconds = max(spec.reply_seconds, _SLOW_REPLY * self.has(Quirk.SLOW))
        self._erasing_until = -math.inf

    def has(self, quirk: Quirk) -> bool:
        return quirk in self.spec.quirks

    def begin_erasing(self) -> None:
        """Before an upload."""
        self._erasing_until = self.clock() + _SLOW_FLASH * self.has(Quirk.SLOW_FLASH)

    @property
    def seconds_to_reply(self) -> float:
        """For how long a line should hold back what `receive` has just given."""
        return max(self._reply_seconds, self._erasing_until - self.clock())

    def set_time(self, local: datetime) -> None:
        self._time_set = local, self.clock()

    def local_time(self) -> datetime:
        """It has a battery, so it runs on through a loss of power."""
        local, when = self._time_set
        return local + timedelta(seconds=self.clock() - when)

    @abstractmethod
    def receive(self, data: bytes) -> bytes:
        """Take bytes from the line, in any pieces, and give those that the card sends back."""

    @abstractmethod
    def power_cycle(self) -> bytes:
        """Lose RAM and keep flash. Gives what the card prints as it starts."""

    @abstractmethod
    def pixels(self) -> Bitmap:
        """What the panel shows at this moment."""

    @property
    @abstractmethod
    def baud(self) -> int: ...

    @property
    @abstractmethod
    def lit(self) -> bool: ...

    @property
    @abstractmethod
    def brightness(self) -> int:
        """In percent."""

    @property
    @abstractmethod
    def relays(self) -> tuple[bool, ...]:
        """True is closed. The first is what commands call relay 1."""

"""What every virtual card has, whatever its family."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from signcore.basics.colors import Palette
from signcore.card.views import Bitmap
from signcore.card.wire import Request

_REMEMBERED = 1000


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


class VirtualCard(ABC):
    """Does no I/O and runs no task: whatever moves is worked out from `clock` when someone looks."""

    def __init__(self, spec: CardSpec, clock: Callable[[], float] = time.monotonic) -> None:
        self.spec = spec
        self.clock = clock
        self.flash_writes = 0
        self.requests: deque[Request[Any]] = deque(maxlen=_REMEMBERED)
        """The latest requests that were addressed to this card and understood."""
        self.spoken: deque[str] = deque(maxlen=_REMEMBERED)
        self.set_time(datetime(2000, 1, 1))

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

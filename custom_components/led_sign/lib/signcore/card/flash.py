"""What a card keeps through a loss of power, and does with no bridge."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time
from typing import ClassVar

from ..basics.errors import TooLargeError, UnsupportedError
from ..basics.geometry import Rect
from ..basics.window import ALWAYS, Window
from .views import View


@dataclass(frozen=True)
class StoredProgram:
    slot: int
    rect: Rect
    view: View
    window: Window = ALWAYS
    dates: tuple[date, date] | None = None
    """The first and the last day on which it plays."""


@dataclass(frozen=True)
class Writing:
    """What a write needs from the sign."""

    spend: Callable[[], None]
    """Call once before writing, and not if the card has it already. Raises `FlashLimitError`."""
    notes: dict[str, str]
    """Kept with the sign's memory, for what cannot be read back from the card."""
    interrupted: Callable[[], bool]
    """Ask between the blocks of an upload. If so, abandon it and raise `GaveWayError`."""


class Flash(ABC):
    """Methods raise a `SignError`. They destroy nothing on the card but what they were asked to replace."""

    slots: ClassVar[range]
    power_periods: ClassVar[int]
    """How many periods a power schedule may have."""
    has_batches: ClassVar[bool] = False
    has_dates: ClassVar[bool] = False
    has_brightness_schedule: ClassVar[bool] = False

    @abstractmethod
    def check(self, view: View, rect: Rect) -> None:
        """Raise `UnsupportedError` or `TooLargeError` if the view could not be stored. No I/O."""

    def check_window(self, window: Window) -> None:  # noqa: B027 - some cards take them all
        """Raise `UnsupportedError` if a program cannot be kept to these days and hours."""

    def check_power_schedule(self, periods: Sequence[Window]) -> None:
        """Raise `UnsupportedError` or `TooLargeError` if the card could not keep it. No I/O."""
        if len(periods) > self.power_periods:
            raise TooLargeError(f"this card's limit is {self.power_periods} a day")

    @abstractmethod
    async def vet_store(self, program: StoredProgram, notes: Mapping[str, str]) -> None:
        """Raise what `store` would because of what the card holds. Like the next two, it changes nothing."""

    async def vet_choice(self, slot: int) -> None:  # noqa: B027 - some cards only tell when asked to play it
        """Raise what `choose` would."""

    async def vet_batch(self, name: str) -> None:  # noqa: B027 - some cards have none
        """Raise what `run_batch` would."""

    @abstractmethod
    async def store(self, program: StoredProgram, writing: Writing) -> None: ...

    @abstractmethod
    async def remove(self, slot: int, writing: Writing) -> None:
        """An empty slot is no error."""

    @abstractmethod
    async def choose(self, slot: int | None) -> None:
        """Play only this stored program, or with None all of them in turn. Writes no flash."""

    async def run_batch(self, name: str) -> None:
        raise UnsupportedError("this card has no batch files")

    @abstractmethod
    async def set_power_schedule(self, periods: Sequence[Window], writing: Writing) -> None:
        """Lit in these hours of every day, and dark outside them. None at all ends the schedule."""

    async def set_brightness_schedule(self, percent_from: Mapping[time, int], writing: Writing) -> None:
        """Times are on the half hour, and the last level lasts past midnight. `set_brightness` ends it."""
        raise UnsupportedError("this card has no brightness table")

    @abstractmethod
    async def set_fallback(self, view: View | None, after: float, writing: Writing) -> None:
        """Have the card fill its screen with `view` once we have been silent for `after` seconds.

        Called on every connection, before any live content. None takes away what an earlier call left.
        """

    @abstractmethod
    async def keep_alive(self) -> None:
        """Hold the fallback off. Called three times in every `after`, at the card's pace for content."""

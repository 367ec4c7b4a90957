"""A command, checked for form but not yet against a card."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from enum import IntEnum
from operator import attrgetter
from typing import Literal, NamedTuple

from ..basics.window import ALWAYS, Window
from ..card.speech import Speech
from .content import Content, Picture

Switch = bool | Literal["toggle"]
CommandId = str | int | float | None


class Priority(IntEnum):
    INFO = 0
    WARNING = 1
    CRITICAL = 2


@dataclass(frozen=True)
class RelayAction:
    number: int
    state: Switch = True
    pulse: float | None = None


@dataclass(frozen=True)
class Page:
    """With no content, a request to remove the page."""

    name: str
    content: Content | None
    zone: str | None = None
    duration: float = 10
    order: float = 0
    window: Window = ALWAYS
    lifetime: float | None = None
    repeat: int | None = None
    """Passes of moving text, in place of `duration`."""


@dataclass(frozen=True)
class Alert:
    content: Content
    name: str | None = None
    zone: str | None = None
    """None is the whole screen."""
    priority: Priority = Priority.INFO
    duration: float = 10
    hold: bool = False
    wake: bool = False
    say: Speech | None = None
    lifetime: float | None = None
    repeat: int | None = None


@dataclass(frozen=True)
class Store:
    """With no content, a request to empty the slot."""

    slot: int
    content: Content | None
    zone: str | None = None
    """None is the whole screen."""
    window: Window = ALWAYS
    dates: tuple[date, date] | None = None


class Command(NamedTuple):
    """Every key that a command can have. None, False and () stand for one that was left out."""

    id: CommandId = None
    dry_run: bool = False
    not_after: datetime | None = None
    power: Switch | None = None
    brightness: int | None = None
    volume: int | None = None
    zone: str | None = None
    content: Content | None = None
    lifetime: float | None = None
    clear: bool = False
    release: bool = False
    page: Page | None = None
    pin: str | Literal[False] | None = None
    turn: int | None = None
    alert: Alert | None = None
    dismiss: str | None = None
    relay: tuple[RelayAction, ...] = ()
    say: Speech | None = None
    speech: str | None = None
    sync_clock: bool = False
    reboot: bool = False
    store: Store | None = None
    program: int | Literal["all"] | None = None
    batch: str | None = None
    power_schedule: tuple[Window, ...] | None = None
    brightness_schedule: Mapping[time, int] | None = None
    glyphs: bool | None = None
    """Upload ours, or remove them. It has no key, so that it is for a front end's administrators only."""
    warnings: tuple[str, ...] = ()
    """About how it was written."""

    def replaces(self, older: "Command") -> bool:
        """Whether both do nothing but give the same zone its content."""
        return self.zone == older.zone and self._is_only_content() and older._is_only_content()

    def _is_only_content(self) -> bool:
        return self.content is not None and _other_keys(self) == _NO_OTHER_KEYS

    @property
    def asks_for_something(self) -> bool:
        return self._replace(id=None, zone=None, dry_run=False, not_after=None, warnings=()) != _NOTHING_ASKED

    def one_shots(self) -> list[str]:
        """The keys that `wanted_state` leaves out."""
        return [
            name
            for name, own, kept in zip(self._fields, self, self.wanted_state(), strict=True)
            if own != kept
        ]

    @property
    def has_picture(self) -> bool:
        parts = (self.content, self.page and self.page.content, self.alert and self.alert.content)
        return any(part and isinstance(part.body, Picture) for part in parts)

    def with_contents(self, change: Callable[[Content], Content]) -> "Command":
        """With that change to the content of its zone, its page and its alert."""
        page, alert = self.page, self.alert
        return self._replace(
            content=self.content and change(self.content),
            page=replace(page, content=change(page.content)) if page and page.content else page,
            alert=alert and replace(alert, content=change(alert.content)),
        )

    def wanted_state(self) -> "Command":
        """Only the parts that may be applied late, or twice."""
        return Command(
            id=self.id,
            dry_run=self.dry_run,
            not_after=self.not_after,
            power=None if self.power == "toggle" else self.power,
            brightness=self.brightness,
            volume=self.volume,
            zone=self.zone,
            content=self.content,
            lifetime=self.lifetime,
            clear=self.clear,
            release=self.release,
            page=self.page,
            pin=self.pin,
            warnings=self.warnings,
        )


_NOTHING_ASKED = Command()
_WITH_CONTENT = ("id", "zone", "content", "lifetime", "not_after", "warnings")
_other_keys = attrgetter(*(key for key in Command._fields if key not in _WITH_CONTENT))
_NO_OTHER_KEYS = _other_keys(_NOTHING_ASKED)

"""What users have asked of a sign."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from types import MappingProxyType
from typing import Any, NamedTuple

from ..commands.content import Content
from ..commands.model import Alert, Page

MOST_PAGES = 64
MOST_ALERTS = 32
ALERT_PATIENCE = 300
"""Seconds that an alert which is not held waits for its turn, unless it has a lifetime of its own."""
EARLIEST_PLAUSIBLE_YEAR = 2025
_EMPTY: Mapping[str, Any] = MappingProxyType({})

Key = tuple[str, str]
"""A part of wanted state, as its kind and name. A newer command for the same key supersedes an older."""
POWER, BRIGHTNESS, VOLUME = ("power", ""), ("brightness", ""), ("volume", "")


class Moment(NamedTuple):
    """One instant on three clocks. Hours go by `local`, and durations by `steady`, which never jumps."""

    local: datetime
    unix: float
    steady: float

    @property
    def plausible(self) -> bool:
        """False on a computer that has started without a clock."""
        return self.local.year >= EARLIEST_PLAUSIBLE_YEAR


@dataclass(frozen=True)
class ZoneContent:
    """What a zone shows when no page is due. Lifetimes are in Unix time, so that they outlast a restart."""

    content: Content
    expires: float = math.inf


@dataclass(frozen=True)
class StoredPage:
    """A page, with its zone settled."""

    page: Page
    zone: str
    content: Content
    expires: float = math.inf


@dataclass(frozen=True)
class QueuedAlert:
    """An alert that is on the sign or waits for it."""

    name: str
    alert: Alert
    expires: float = math.inf
    announced: bool = False
    accepted: float = 0
    """In steady time."""
    remaining: float | None = None
    """Seconds left when it was interrupted."""
    ends: float | None = None
    """Set while it is on the sign."""


@dataclass(frozen=True)
class Turn:
    """The page whose turn it is in a zone."""

    page: str
    remaining: float | None = None
    """Seconds left when it was covered."""
    ends: float | None = None
    """Set while the card shows the page."""


class WantedState(NamedTuple):
    """The users' wishes, and nothing that we worked out. Never changed in place. None is no wish."""

    power: bool | None = None
    power_given: float = 0
    """In Unix time. The wish ends when the card's own schedule next switches."""
    brightness: int | None = None
    volume: int | None = None
    program: int | None = None
    """The one stored program to play."""
    zones: Mapping[str, ZoneContent] = _EMPTY
    pages: Mapping[str, StoredPage] = _EMPTY
    alerts: tuple[QueuedAlert, ...] = ()
    turns: Mapping[str, Turn] = _EMPTY
    pins: Mapping[str, str] = _EMPTY
    alerts_named: int = 0

    def ordered_pages(self, zone: str | None = None) -> list[StoredPage]:
        """By `order`, then by when each was first set."""
        pages = [stored for stored in self.pages.values() if zone in (None, stored.zone)]
        return sorted(pages, key=lambda stored: stored.page.order)

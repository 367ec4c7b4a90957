"""A sign's wanted state."""

import math
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ..commands.content import Content
from ..commands.model import Alert, Page

MOST_PAGES = 64
MOST_ALERTS = 32
ALERT_PATIENCE = 300
"""Seconds that an alert which is not held waits for its turn, unless it has a lifetime of its own."""


class Moment(NamedTuple):
    """Hours and lifetimes go by the wall clock. Durations go by `steady`, which never jumps."""

    local: datetime
    unix: float
    steady: float


@dataclass(frozen=True)
class ZoneContent:
    content: Content
    expires: float = math.inf


@dataclass(frozen=True)
class StoredPage:
    page: Page
    zone: str
    content: Content
    expires: float = math.inf


@dataclass(frozen=True)
class QueuedAlert:
    name: str
    alert: Alert
    expires: float = math.inf
    announced: bool = False
    remaining: float | None = None
    """Seconds left when it was interrupted."""
    ends: float | None = None
    """Set while it is on the sign."""


@dataclass(frozen=True)
class Turn:
    page: str
    ends: float | None = None
    """Set once the card shows the page."""


@dataclass(frozen=True)
class Board:
    """Never changed in place. None leaves the card as it is."""

    power: bool | None = None
    brightness: int | None = None
    volume: int | None = None
    zones: dict[str, ZoneContent] = field(default_factory=dict)
    pages: dict[str, StoredPage] = field(default_factory=dict)
    alerts: tuple[QueuedAlert, ...] = ()
    turns: dict[str, Turn] = field(default_factory=dict)
    pins: dict[str, str] = field(default_factory=dict)
    alerts_named: int = 0

    def ordered_pages(self, zone: str | None = None) -> list[StoredPage]:
        """By `order`, then by when each was first set."""
        pages = [stored for stored in self.pages.values() if zone in (None, stored.zone)]
        return sorted(pages, key=lambda stored: stored.page.order)


@dataclass(frozen=True)
class Event:
    type: str
    details: dict[str, str] = field(default_factory=dict)

    def to_json(self) -> dict[str, str]:
        return {"event_type": self.type, **self.details}


EVENT_TYPES = ("alert_shown", "alert_ended", "page_expired", "card_restarted")


def alert_event(kind: str, queued: QueuedAlert, **more: str) -> Event:
    alert = queued.alert
    return Event(
        kind,
        {"name": queued.name, "text": alert.content.summary, "priority": alert.priority.name.lower(), **more},
    )

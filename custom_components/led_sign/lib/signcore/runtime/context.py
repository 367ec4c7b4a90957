"""What the parts of a running sign share."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import datetime, tzinfo

from ..card.driver import Driver
from ..card.settings import Settings
from ..planning import schedule
from ..planning.board import Board, Event, Moment


@dataclass
class CardState:
    """What the card has acknowledged or reported. None is unknown."""

    power: bool | None = None
    brightness: int | None = None
    volume: int | None = None
    relays: dict[int, bool] = field(default_factory=dict)
    pulsing: dict[int, float] = field(default_factory=dict)
    """For each relay in a pulse, the steady time at which it must open again."""
    restoring: dict[int, bool] = field(default_factory=dict)
    """Relay states that a restart undid, to be put back."""
    marked: bool = False
    """Its RAM should hold something of ours."""
    screen_used: bool = False
    """We may have put something on the screen."""
    flash_writes: list[float] = field(default_factory=list)
    """When we wrote it lately, in Unix time."""
    flash_notes: dict[str, str] = field(default_factory=dict)
    clock_set: datetime | None = None


@dataclass
class Context:
    log: logging.Logger
    driver: Driver
    timezone: tzinfo
    wall_clock: Callable[[], float]
    board: Board
    card: CardState
    emit: Callable[[Event], None]
    changed: Callable[[], None]
    save_now: Callable[[], Awaitable[bool]]

    @property
    def settings(self) -> Settings:
        return self.driver.settings

    @property
    def asleep(self) -> bool:
        return self.driver.capabilities.sleeps and self.card.power is False

    def now(self) -> Moment:
        unix = self.wall_clock()
        return Moment(datetime.fromtimestamp(unix, self.timezone), unix, steady())

    def plan(self, now: Moment | None = None, board: Board | None = None) -> schedule.Plan:
        settings = self.settings
        return schedule.plan(
            board or self.board, settings.zone_names, settings.quiet_hours, now or self.now()
        )


def steady() -> float:
    return asyncio.get_running_loop().time()

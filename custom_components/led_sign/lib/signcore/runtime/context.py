"""What every part of a running sign is given."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cached_property
from typing import TYPE_CHECKING

from ..card.driver import Driver
from ..card.settings import Settings
from ..planning.events import Event
from ..planning.wanted_state import Moment

if TYPE_CHECKING:
    from ..card.maintenance.maintainer import Maintainer


@dataclass(frozen=True)
class Context:
    """The card, the clocks and the ways out. It holds no state of its own."""

    log: logging.Logger
    driver: Driver
    timezone: tzinfo
    wall_clock: Callable[[], float]
    emit: Callable[[Event], None]
    changed: Callable[[], None]
    """Tells listeners that state may differ."""
    save: Callable[[], asyncio.Future[bool]]
    """Starts saving the sign's memory. The future says whether it is on disk."""
    wake_up: asyncio.Event
    """Set it to have the reconciler look again."""
    load_maintainer: Callable[[], "type[Maintainer]"]
    """Imports it, and so belongs in a thread."""

    @cached_property
    def settings(self) -> Settings:
        return self.driver.settings

    def now(self) -> Moment:
        unix = self.wall_clock()
        return Moment(datetime.fromtimestamp(unix, self.timezone), unix, steady())


def steady() -> float:
    return asyncio.get_running_loop().time()

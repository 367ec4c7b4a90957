"""What a card does about power and brightness when nobody tells it otherwise."""

import math
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import NamedTuple

from ..basics.window import Window
from .wanted_state import Moment

CLOCK_DRIFT = timedelta(minutes=2)
"""How far a card's clock may be from ours."""
_SECOND = timedelta(seconds=1)


class Habits(NamedTuple):
    """A card's own schedules, and the power and brightness that it had before we overrode them."""

    power_schedule: tuple[Window, ...] = ()
    brightness_table: Mapping[time, int] | None = None
    usual_power: bool | None = None
    usual_brightness: int | None = None

    def scheduled_power(self, now: Moment, offset: timedelta = timedelta()) -> bool | None:
        """None if there is no schedule, or if our clock cannot tell."""
        return self._lit_at(now.local + offset) if self.power_schedule and now.plausible else None

    def scheduled_brightness(self, now: Moment) -> int | None:
        if not ((table := self.brightness_table) and now.plausible):
            return None
        return table[max((start for start in table if start <= now.local.time()), default=max(table))]

    def last_switch(self, now: Moment) -> float:
        """The Unix time at which the power schedule last switched the card."""
        if not (self.power_schedule and now.plausible):
            return -math.inf
        times = sorted({at for period in self.power_schedule for at in (period.start, period.end)})
        for days_back in range(8):
            for at in reversed(times):
                edge = datetime.combine(now.local.date() - timedelta(days_back), at, now.local.tzinfo)
                if edge <= now.local and self._lit_at(edge) != self._lit_at(edge - _SECOND):
                    return edge.timestamp()
        return -math.inf

    def _lit_at(self, local: datetime) -> bool:
        return any(period.contains(local) for period in self.power_schedule)

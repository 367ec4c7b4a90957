"""An entity's recent values, for a chart."""

from bisect import bisect_right
from datetime import timedelta
from functools import partial

from homeassistant.components.recorder import history
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from .words import number_in

POINTS = 48
_SAMPLES_FOR_A_POINT = 10


class History:
    """Read from the recorder once, and then kept up by `add`. A value holds until the next."""

    def __init__(self, span: float) -> None:
        self._step = span / POINTS
        self._times: list[float] = []
        self._values: list[float | None] = []

    @classmethod
    async def async_load(cls, hass: HomeAssistant, entity_id: str, span: float) -> "History":
        loaded, start = cls(span), dt_util.utcnow() - timedelta(seconds=span)
        if "recorder" in hass.config.components:
            read = partial(
                history.state_changes_during_period, hass, start, None, entity_id, no_attributes=True
            )
            for state in (await get_instance(hass).async_add_executor_job(read)).get(entity_id, ()):
                loaded.add(state)
        loaded.add(hass.states.get(entity_id))
        return loaded

    def add(self, state: State | None) -> None:
        at = state.last_changed.timestamp() if state else dt_util.utcnow().timestamp()
        times, value = self._times, number_in(state.state) if state else None
        # Of the changes between two samples, only the last is ever seen.
        tick = self._step / _SAMPLES_FOR_A_POINT
        if times and at // tick <= times[-1] // tick:
            self._values[-1] = value
            return
        times.append(at)
        self._values.append(value)
        outdated = max(bisect_right(times, at - (POINTS + 1) * self._step) - 1, 0)
        del times[:outdated], self._values[:outdated]

    def points(self) -> list[float | None]:
        """Means over equal steps that stay put as time passes, and then the present value. None is a gap."""
        last = dt_util.utcnow().timestamp() // self._step
        return [
            *(self._mean((last - back) * self._step) for back in range(POINTS - 1, 0, -1)),
            self._values[-1],
        ]

    def _mean(self, start: float) -> float | None:
        moments = (
            start + self._step * (each + 1) / _SAMPLES_FOR_A_POINT for each in range(_SAMPLES_FOR_A_POINT)
        )
        held = [self._values[index - 1] for at in moments if (index := bisect_right(self._times, at))]
        known = [value for value in held if value is not None]
        return round(sum(known) / len(known), 6) if known else None

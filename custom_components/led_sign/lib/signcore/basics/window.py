"""Weekdays and hours."""

from dataclasses import dataclass
from datetime import datetime, time
from typing import Any

from . import values

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_day_set = values.choice(
    {name[:3]: {number} for number, name in enumerate(_DAY_NAMES)}
    | {name: {number} for number, name in enumerate(_DAY_NAMES)}
    | {"weekdays": set(range(5)), "weekend": {5, 6}}
)


def _days(value: Any) -> frozenset[int]:
    words = value.split(",") if isinstance(value, str) else value
    return frozenset(day for days in values.items(_day_set, 14)(words) for day in days)


WINDOW_FIELDS: dict[str, values.Validator] = {
    "days": _days,
    "from": values.time_of_day,
    "until": values.time_of_day,
}


@dataclass(frozen=True)
class Window:
    """Hours that run past midnight belong to the day they start on. Equal times mean 24 hours."""

    days: frozenset[int] = frozenset(range(7))
    start: time = time()
    end: time = time()

    @classmethod
    def from_fields(cls, fields: dict[str, Any]) -> "Window":
        return cls(fields.get("days", cls.days), fields.get("from", cls.start), fields.get("until", cls.end))

    def to_json(self) -> dict[str, Any]:
        days = [_DAY_NAMES[day][:3] for day in sorted(self.days)]
        return {"days": days, "from": self.start.isoformat(), "until": self.end.isoformat()}

    def contains(self, local: datetime) -> bool:
        now, today = local.time(), local.weekday()
        if self.start < self.end:
            return self.start <= now < self.end and today in self.days
        if now >= self.start:
            return today in self.days
        return now < self.end and (today - 1) % 7 in self.days

    def seconds_to_recheck(self, local: datetime) -> float:
        """Until the next edge, or the next full minute: a change of UTC offset can jump over an edge."""
        into_minute = local.second + local.microsecond / 1e6
        return min((second - into_minute) % 60 or 60 for second in (0, self.start.second, self.end.second))


ALWAYS = Window()

"""Weekdays and hours."""

import re
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any

import voluptuous as vol

from . import moments, values

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SPELLINGS = [
    (name[:3], name, f"{name}s", name[:2], name[:4], name[:5], f"周{chinese}", f"星期{chinese}")
    for name, chinese in zip(_DAY_NAMES, "一二三四五六日", strict=True)
]
_day_set = values.choice(
    {words[form]: {number} for form in range(8) for number, words in enumerate(_SPELLINGS)}
    | {"weds": {2}}
    | {word: set(range(5)) for word in ("weekdays", "weekday", "workdays")}
    | {word: {5, 6} for word in ("weekend", "weekends")}
    | {word: set(range(7)) for word in ("daily", "everyday", "all")}
)


def _day_range(word: str) -> set[int]:
    if re.fullmatch(r"[\d-]+", word):
        raise vol.Invalid("a week's days are numbered in several ways: use names, as in mon-fri")
    if word.count("-") != 1:
        return _day_set(word)
    first, last = (min(_day_set(end)) for end in word.split("-"))
    return {(first + step) % 7 for step in range((last - first) % 7 + 1)}


def _days_in(value: Any) -> set[int]:
    text = values.plain(values.string(value)).replace("every day", "daily")
    text = re.sub(r" (?:to|through|thru) | ?(?:-|\.\.|~|至|到) ?", "-", text).replace(".", "")
    return {day for word in re.split(r"(?: and |[ ,;/+&、])+", text.strip(" ,")) for day in _day_range(word)}


def _days(value: Any) -> frozenset[int]:
    return frozenset().union(
        *values.items(_days_in, 14)(value) if isinstance(value, list) else [_days_in(value)]
    )


WINDOW_FIELDS: dict[str, values.Validator] = {
    "days": _days,
    "from": moments.time_of_day,
    "until": moments.time_of_day,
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

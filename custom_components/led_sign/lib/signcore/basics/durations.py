"""Lengths of time, as people write them."""

import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import isodate
import voluptuous as vol

from . import values

_UNITS = {
    word: seconds
    for seconds, words in {
        0.001: "ms msec msecs millisecond milliseconds 毫秒",
        1: "s sec secs second seconds 秒",
        60: "m min mins minute minutes 分 分钟",
        3600: "h hr hrs hour hours 时 小时",
        86400: "d day days 天",
        604800: "w week weeks 周",
    }.items()
    for word in words.split()
}
_AMOUNT = r"(\d+(?:[.,]\d+)?|\.\d+) *([^\W\d]+)\.?(?:,? +and +|,? *)"
_AS_ON_A_CLOCK = re.compile(r"(?:(\d+) days?, *)?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_TWO_FIELDS = re.compile(r"(\d+):([0-5]\d)")
_TEN_YEARS = 10 * 366 * 86400
_amount = values.number(0, 1e15)
_fields = values.record(
    dict.fromkeys(("weeks", "days", "hours", "minutes", "seconds", "milliseconds"), _amount)
)


def seconds_in(value: Any) -> float | None:
    """None unless it is a length of time with units."""
    if isinstance(value, dict) and value:
        return sum(_UNITS[unit] * amount for unit, amount in _fields(value).items())
    word = values.plain(value) if isinstance(value, str | timedelta) else ""
    if len(word) > 64:
        return None
    if clock := _AS_ON_A_CLOCK.fullmatch(word):
        return sum(
            float(part or 0) * unit for part, unit in zip(clock.groups(), (86400, 3600, 60, 1), strict=True)
        )
    if re.match(r"pt?\d", word):
        return _iso(word)
    # The last unit may be left out, as in 1h30.
    word = re.sub(r"(?<=\dh)([0-5]\d)$", r"\1m", re.sub(r"(?<=\dm)([0-5]\d)$", r"\1s", word))
    if not word or re.sub(_AMOUNT, "", word):
        return None
    parts = re.findall(_AMOUNT, word)
    if wrong := next((unit for _, unit in parts if unit not in _UNITS), None):
        raise vol.Invalid(f"{wrong!r} is not a unit of time: use s, min, h or d, as in 1h30m")
    return sum(_amount(amount) * _UNITS[unit] for amount, unit in parts)


def _iso(word: str) -> float | None:
    try:
        length = isodate.parse_duration(word.upper())
    except (ValueError, ArithmeticError):
        return None
    if not isinstance(length, timedelta):
        raise vol.Invalid("months and years have no fixed length: write PT5M for minutes, or P30D for days")
    return length.total_seconds()


def duration(low: float, high: float) -> Callable[[Any], float]:
    """In seconds."""
    in_range = values.number(low, high)

    def validate(value: Any) -> float:
        if isinstance(value, int | float):
            return in_range(value)
        if (found := seconds_in(value)) is not None:
            if not low <= found <= high:
                raise vol.Invalid(f"must be from {low:.10g} to {high:.10g} seconds, got {found:.10g}")
            return found
        if two := _TWO_FIELDS.fullmatch(word := values.plain(value)):
            first, second = int(two[1][:9]), two[2]
            raise vol.Invalid(
                f"{word[:20]} could be hours or minutes: write {first}h{second}m or {first}m{second}s"
            )
        if not re.fullmatch(r"[-+\d.,' e]+", word):
            raise vol.Invalid(
                f"expected a number of seconds, or a time such as 90s or 1h30m, got {values.shown(value)}"
            )
        return in_range(value)

    return validate


seconds = duration(0.1, _TEN_YEARS)

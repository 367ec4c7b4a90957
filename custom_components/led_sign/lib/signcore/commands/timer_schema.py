"""What a countdown counts to, or a count-up from: a length of time, a time of day, or a moment."""

import re
from datetime import datetime, time
from typing import Any

import voluptuous as vol

from ..basics import durations, moments, values

_length = durations.duration(0, 1e8)
_AS_A_DATE = re.compile(r"20\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")


def timer_time(value: Any) -> datetime | time | float:
    if isinstance(value, dict):
        return _length(value)
    word = values.plain(value)
    if _AS_A_DATE.fullmatch(word) and not isinstance(value, str):
        values.warn(f'{word} was taken as seconds: for the date, write "{word[:4]}-{word[4:6]}-{word[6:]}"')
    elif isinstance(value, str) and (
        _AS_A_DATE.fullmatch(word) or not re.fullmatch(r"[-+]?\d*[.,]?\d*", word)
    ):
        return _in_words(value, word)
    return _checked(unix) if (unix := moments.unix_time_in(values.number(0, 1e13)(value))) else _length(value)


def _in_words(value: str, word: str) -> datetime | time | float:
    if moment := moments.datetime_in(value):
        return _checked(moment)
    if ":" in word and (at := moments.time_in(word)) is not None:
        return _time_or_length(word, at)
    if re.search(r"[ap]\.? ?m\.?$|^noon$|^mid", word) and (at := moments.time_in(word)) is not None:
        return at
    if durations.seconds_in(value) is None and not re.fullmatch(r"\d+:\d\d|[\d,' ]+", word):
        forms = "seconds, or a time such as 5 min, 18:00 or 2030-12-31T18:00"
        raise vol.Invalid(f"expected {forms}, got {values.shown(value)}")
    return _length(value)


def _time_or_length(word: str, at: time) -> time | float:
    """Clocks pad their hours, and nobody times thirteen hours to the second."""
    if re.fullmatch(r"(?:\d|00):\d\d:[\d.]+", word):
        return _length(word)
    if re.fullmatch(r"\d:\d\d|00:(?!00)\d\d|(?:0\d|1[0-2]):\d\d:[\d.]+", word):
        length = f"{at.hour}h{at.minute:02}m" if word.count(":") == 2 else f"{at.hour}m{at.minute:02}s"
        clock = f"{at.hour % 12 or 12}:{at.minute:02}{'pm' if at.hour >= 12 else 'am'}"
        raise vol.Invalid(f"{word} is ambiguous: write {clock} for the time of day, or {length} for a length")
    return at


def _checked(moment: datetime) -> datetime:
    # A computer that starts without a clock anchors its timers around the first day of 1970.
    if not 1966 <= moment.year < 2100:
        raise vol.Invalid(f"the year must be from 1966 to 2099, got {moment.year}")
    return moment.replace(microsecond=0)

"""Formats of clocks and timers. They look like strftime's, and mean the same on every platform."""

import re
from datetime import datetime

_TOKEN = re.compile(r"%-?.?|[^%]+", re.DOTALL)
_SHORTHAND = {"%F": "%Y-%m-%d", "%T": "%H:%M:%S", "%R": "%H:%M", "%e": "%-d"}
CLOCK_FIELDS = (*(f"%{c}" for c in "YymdHIMSpaAbBjuwVZz%"), *(f"%-{c}" for c in "mdHIMS"))
TIMER_UNITS = {"%d": 86400, "%H": 3600, "%M": 60, "%S": 1}


def tokens(pattern: str) -> list[str]:
    """Fields, which start with %, and the literal text between them."""
    return [
        part for token in _TOKEN.findall(pattern) for part in _TOKEN.findall(_SHORTHAND.get(token, token))
    ]


def check(pattern: str, fields: tuple[str, ...]) -> None:
    for token in tokens(pattern):
        if token.startswith("%") and token not in fields:
            raise ValueError(f"{token} is not a field of this format: use {' '.join(fields)}")


def format_clock(pattern: str, time: datetime) -> str:
    def render(token: str) -> str:
        if token.startswith("%-"):
            return str(int(time.strftime(token.replace("-", ""))))
        return time.strftime(token) if token.startswith("%") else token

    return "".join(map(render, tokens(pattern)))


def clock_step(pattern: str) -> int:
    """Seconds between two changes of the text, at most a minute."""
    return 1 if {"%S", "%-S"} & set(tokens(pattern)) else 60


def timer_units(pattern: str) -> list[str]:
    """The units that a timer shows, largest first."""
    present = tokens(pattern)
    return [unit for unit in TIMER_UNITS if unit in present]


def format_timer(pattern: str, seconds: int) -> str:
    """The largest unit takes all that is above it, unpadded; the others have two digits."""
    values = {"%%": "%"}
    for position, unit in enumerate(timer_units(pattern)):
        count, seconds = divmod(seconds, TIMER_UNITS[unit])
        values[unit] = f"{count:02}" if position else str(count)
    return "".join(values.get(token, token) for token in tokens(pattern))

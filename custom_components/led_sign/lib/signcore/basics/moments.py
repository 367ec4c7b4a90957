"""Times of day, dates and time zones, as people write them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from difflib import get_close_matches
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import voluptuous as vol

from . import values

_TIME = re.compile(r"(\d\d?)(?:(?:[:.]|h)([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?)? ?(h|uhr|[ap]\.? ?m\.?)?")
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
_MONTHS = "january february march april may june july august september october november december"
_DATE = re.compile(
    r"(?:(?P<y>\d{4}) ?[-/.年] ?(?P<m>\d\d?) ?[-/.月] ?(?P<d>\d\d?)日?"
    r"|(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)"
    r"|(?P<words>\d\d?(?:\.|st|nd|rd|th)?[ -][a-z]+\.?|[a-z]+\.? \d\d?(?:st|nd|rd|th)?),?[ -](?P<of>\d{4}))"
    r"(?:(?:,? (?:at )?|t)(?P<time>.+?)(?P<utc> ?(?:utc|gmt|z))?)?"
)
_LATEST_UNIX_TIME = 4102444800
_ASK_FOR_A_CITY = "use the zone of a city, such as Europe/Berlin or America/Los_Angeles"


def time_in(value: Any) -> time | None:
    word = values.plain(value)
    word = re.sub(r"^([01]\d|2[0-4])([0-5]\d)$", r"\1:\2", word) if isinstance(value, str) else word
    if isinstance(value, float) or not (match := _TIME.fullmatch(_NAMED_TIMES.get(word, word))):
        return None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if (half := (match[4] or " ")[0]) in "ap":
        return time(hour % 12 + 12 * (half == "p"), minute, second) if 1 <= hour <= 12 else None
    return (
        time(hour % 24, minute, second)
        if (match[2] or match[4]) and (hour, minute, second) <= (24, 0, 0)
        else None
    )


def time_of_day(value: Any) -> time:
    if (found := time_in(value)) is None:
        quotes = " in quotes," * isinstance(value, int | float)
        raise vol.Invalid(f"expected a time of day{quotes} such as 07:30 or 9pm, got {values.shown(value)}")
    return found


def unix_time_in(number: float) -> datetime | None:
    """In seconds or milliseconds. A smaller number is a length of time."""
    seconds = number / 1000 if number > 1e11 else number
    return datetime.fromtimestamp(seconds, UTC) if 1e8 < seconds < _LATEST_UNIX_TIME else None


def datetime_in(text: str) -> datetime | None:
    """A date, with or without a time and a zone."""
    word = values.plain(text)
    with suppress(ValueError):
        return datetime.fromisoformat(text.strip() if text.isascii() else word.upper())
    if len(word) > 64 or not (match := _DATE.fullmatch(word)):
        return None
    if (at := time_in(match["time"]) if match["time"] else time()) is None:
        return None
    try:
        found = datetime.combine(_date(match), at, UTC if match["utc"] else None)
    except ValueError:
        raise vol.Invalid(f"the calendar has no {values.shown(text)}: write a date as 2030-12-24") from None
    return found + timedelta(days=(match["time"] or "").startswith("24") and found.year < 9999)


def moment(value: Any) -> datetime:
    """A date and time, or a Unix time. It has no zone unless one is given."""
    if isinstance(value, str) and not re.fullmatch(r"\s*\d{9,}(?:\.\d+)?\s*|\s*\d{1,7}\s*", value):
        found = datetime_in(value)
    else:
        found = unix_time_in(values.number(0, 1e13)(value))
    if not (found and 1970 < found.year < 2200):
        raise vol.Invalid(
            f"expected a Unix time, or one such as 2030-12-24T18:00:05Z, got {values.shown(value)}"
        )
    return found


def _date(match: re.Match[str]) -> date:
    if match["y"]:
        return date(int(match["y"]), int(match["m"]), int(match["d"]))
    if words := match["words"]:
        name = max(re.findall("[a-z]+", words), key=len)
        months = [len(name) > 2 and month.startswith(name) for month in _MONTHS.split()]
        return date(int(match["of"]), months.index(True) + 1, int(re.sub(r"\D", "", words)))
    day, month, year = int(match["first"]), int(match["second"]), int(match["year"])
    if len(match["year"]) == 2:
        raise vol.Invalid(
            f"{match[0]!r} is ambiguous, since any part could be the year: write it as 2030-12-24"
        )
    if match["mark"] != "." and month > 12:
        day, month = month, day
    elif match["mark"] != "." and day <= 12 and day != month:
        either = f"{year}-{month:02}-{day:02} or {year}-{day:02}-{month:02}"
        raise vol.Invalid(f"{match[0]!r} is ambiguous, since day or month could be first: write {either}")
    return date(year, month, day)


@cache
def _zones_by_lower_case() -> dict[str, str]:
    zones = {zone.lower(): zone for zone in available_timezones()}
    cities: dict[str, list[str]] = {}
    for lower, zone in zones.items():
        if lower.count("/") and not lower.startswith(
            ("etc/", "us/", "canada/", "brazil/", "mexico/", "chile/")
        ):
            cities.setdefault(lower.rpartition("/")[2], []).append(zone)
    return {city: found[0] for city, found in cities.items() if len(found) == 1 and len(city) > 3} | zones


def timezone(value: Any) -> ZoneInfo:
    key = values.string(value).strip()
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(key)
    known, word = _zones_by_lower_case(), values.plain(key)[:64].replace(" ", "_")
    if word in known:
        return ZoneInfo(known[word])
    if re.fullmatch(r"[a-z]{2,5}|(?:utc|gmt)?_?[-+]_?[\d:.]+|.*_time", word):
        cause = "an abbreviation or an offset does not tell when summer time begins"
        raise vol.Invalid(f"{values.shown(value)} is not a time zone, since {cause}: {_ASK_FOR_A_CITY}")
    close = get_close_matches(word, [each for each in known if "/" in known[each]], n=1)
    hint = f"did you mean {known[close[0]]!r}?" if close else _ASK_FOR_A_CITY
    raise vol.Invalid(f"{values.shown(value)} is not a time zone: {hint}")

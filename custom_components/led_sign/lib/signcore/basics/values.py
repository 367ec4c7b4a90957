"""Validators for values as people write them, shared by commands and configuration."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import time
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar, overload
from zoneinfo import ZoneInfo, available_timezones

import voluptuous as vol

from .text import clean

T = TypeVar("T")
Validator = Callable[[Any], Any]

MOST_CHARACTERS = 4096
_SURE_DIGITS = 14
_MOST_ZEROS = 24
_TEN_YEARS = 10 * 366 * 86400
_BOOLEANS = dict.fromkeys(("on", "true", "yes", "1"), True) | dict.fromkeys(
    ("off", "false", "no", "0"), False
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


class OverLimit(vol.Invalid):
    """Well-formed, but too much."""


class WrittenNumber(float):
    """A number with a fraction that knows how it was written, in case it is to be shown."""

    written: str

    def __new__(cls, written: str) -> "WrittenNumber":
        number = super().__new__(cls, written)
        number.written = written
        return number


def shown(value: Any) -> str:
    """A value for an error message: recognisable, and short."""
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "an object"
    text = "nothing" if value is None else repr(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def suggestion(word: str, valid: Iterable[str]) -> str:
    """The end of a message about a wrong name."""
    valid = list(valid)
    if close := get_close_matches(word[:64].lower(), valid, n=1):
        return f"did you mean {close[0]!r}?"
    if not valid:
        return "there are none"
    return f"choose from {', '.join(valid[:40])}{', ...' if len(valid) > 40 else ''}"


def boolean(value: Any) -> bool:
    word = str(value).strip().lower().removesuffix(".0")
    if word not in _BOOLEANS:
        raise vol.Invalid(f"expected on or off, true or false, got {shown(value)}")
    return _BOOLEANS[word]


def number(low: float, high: float) -> Callable[[Any], float]:
    def validate(value: Any) -> float:
        if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
            value = float(value)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise vol.Invalid(f"expected a number, got {shown(value)}")
        if not low <= value <= high:
            raise vol.Invalid(
                f"must be from {low:.10g} to {high:.10g}, got {shown(value).removesuffix('.0')}"
            )
        return float(value)

    return validate


def integer(low: int, high: int) -> Callable[[Any], int]:
    in_range = number(low, high)

    def validate(value: Any) -> int:
        if isinstance(value, str) and re.fullmatch(r"0x[0-9a-f]{1,8}", value.strip(), re.IGNORECASE):
            value = int(value, 16)
        if isinstance(value, str) and re.fullmatch(r"0\d\d\d", value.strip()):
            raise vol.Invalid(f"{value!r} could be decimal or hexadecimal: write {int(value)} or 0x{value}")
        result = in_range(value)
        if not result.is_integer():
            raise vol.Invalid(f"expected a whole number, got {result:g}")
        return int(result)

    return validate


def percent(value: Any) -> int:
    return int(number(0, 100)(value.strip().removesuffix("%") if isinstance(value, str) else value) + 0.5)


seconds = number(0.1, _TEN_YEARS)


def string(value: Any) -> str:
    """A string exactly as given. Numbers count, since people do not quote them."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise vol.Invalid(f"expected text, got {shown(value)}")
    if isinstance(value, float) and not math.isfinite(value):
        raise vol.Invalid(f"expected text, got {value}")
    written = _as_written(value) if isinstance(value, float) else str(value)
    if len(written) > MOST_CHARACTERS:
        raise OverLimit(f"has {len(written)} characters; the limit is {MOST_CHARACTERS}")
    return written


def _as_written(number: float) -> str:
    """Without an exponent, and without the last digits that binary arithmetic leaves behind."""
    exact = Decimal(number.written if isinstance(number, WrittenNumber) else repr(number))
    if len(exact.as_tuple().digits) > _SURE_DIGITS and not number.is_integer():
        exact = Decimal(f"{number:.{_SURE_DIGITS - 2}g}" if abs(number) < 1e9 else repr(number))
    return f"{exact:f}" if abs(exact.adjusted()) <= _MOST_ZEROS else repr(number)


def text(value: Any) -> str:
    return clean(string(value))


def name(value: Any) -> str:
    """A name that can be a level of a topic."""
    word = string(value).strip()
    if not re.fullmatch(r"\w[\w .-]{0,63}", word):
        raise vol.Invalid(f"{shown(value)} is not a name: use up to 64 letters, digits, spaces and _ . -")
    return word


@overload
def choice(options: Mapping[str, T]) -> Callable[[Any], T]: ...
@overload
def choice(options: Iterable[T]) -> Callable[[Any], T]: ...
def choice(options: Mapping[str, T] | Iterable[T]) -> Callable[[Any], T]:
    """One of some words, in any letter case."""
    by_word = dict(options) if isinstance(options, Mapping) else {str(option): option for option in options}
    by_plain_word: dict[str, T] = {_plain(word): option for word, option in by_word.items()}

    def validate(value: Any) -> T:
        word = _plain(string(value))
        if word not in by_plain_word:
            raise vol.Invalid(f"{shown(value)} is not known: {suggestion(word, by_word)}")
        return by_plain_word[word]

    return validate


def _plain(word: str) -> str:
    return word.strip().lower().replace("-", "_").replace(" ", "_")


def time_of_day(value: Any) -> time:
    match = re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", str(value).strip())
    parts = [int(part or 0) for part in match.groups()] if match else []
    if not parts or parts > [24, 0, 0]:
        raise vol.Invalid(f"expected a time of day such as 07:30, got {shown(value)}")
    return time(parts[0] % 24, parts[1], parts[2])


@cache
def _zones_by_lower_case() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones()}


def timezone(value: Any) -> ZoneInfo:
    key = string(value).strip()
    try:
        return ZoneInfo(key)
    except (KeyError, ValueError, OSError):
        by_lower_case = _zones_by_lower_case()
    if key.lower() in by_lower_case:
        return ZoneInfo(by_lower_case[key.lower()])
    close = get_close_matches(key[:64].lower(), by_lower_case, n=1)
    hint = f"did you mean {by_lower_case[close[0]]!r}?" if close else "use a name such as Europe/Berlin"
    raise vol.Invalid(f"{shown(value)} is not a time zone: {hint}")


def at(key: Any, validator: Callable[[Any], T], value: Any) -> T:
    """Validate a value that lies under `key`, so that an error says where."""
    try:
        return validator(value)
    except vol.Invalid as error:
        first = first_error(error)
        kind = OverLimit if isinstance(first, OverLimit) else vol.Invalid
        raise kind(first.msg, [key, *first.path]) from None
    except ValueError:
        raise vol.Invalid("not a valid value", [key]) from None


def first_error(error: vol.Invalid) -> vol.Invalid:
    return error.errors[0] if isinstance(error, vol.MultipleInvalid) else error


def items(validator: Callable[[Any], T], most: int) -> Callable[[Any], tuple[T, ...]]:
    def validate(value: Any) -> tuple[T, ...]:
        if not isinstance(value, list) or not value:
            raise vol.Invalid(f"expected a list with something in it, got {shown(value)}")
        if len(value) > most:
            raise OverLimit(f"has {len(value)} items; the limit is {most}")
        return tuple(at(index, validator, item) for index, item in enumerate(value))

    return validate


def named(key_validator: Validator, validator: Callable[[Any], T]) -> Callable[[Any], dict[Any, T]]:
    """An object whose keys the user chooses."""

    def validate(value: Any) -> dict[Any, T]:
        if not isinstance(value, dict) or not value:
            raise vol.Invalid(f"expected an object with something in it, got {shown(value)}")
        result = {}
        for key, item in value.items():
            if (valid_key := at(key, key_validator, key)) in result:
                raise vol.Invalid("is given twice", [key])
            result[valid_key] = at(key, validator, item)
        return result

    return validate


def lower_keys(value: Any) -> dict[str, Any]:
    """An object with its keys in lower case, and without those set to null."""
    if not isinstance(value, dict):
        raise vol.Invalid(f"expected an object with keys, got {shown(value)}")
    result: dict[str, Any] = {}
    for key, item in value.items():
        if (lower := str(key).strip().lower()) in result:
            raise vol.Invalid("is given twice", [lower])
        if item is not None:
            result[lower] = item
    return result


def record(fields: Mapping[str, Validator], required: Iterable[str] = ()) -> Callable[[Any], dict[str, Any]]:
    """An object with known keys. A wrong key is answered with the nearest right one."""

    def validate(value: Any) -> dict[str, Any]:
        given = lower_keys(value)
        for key in value:
            if (lower := str(key).strip().lower()) not in fields:
                raise vol.Invalid(f"unknown key: {suggestion(lower, fields)}", [lower[:64]])
        for key in required:
            if key not in given:
                raise vol.Invalid("is required", [key])
        return {key: at(key, fields[key], item) for key, item in given.items()}

    return validate


def explained(function: Callable[[str], T]) -> Callable[[Any], T]:
    """A validator from a function of a string that raises ValueError with a message for users."""

    def validate(value: Any) -> T:
        try:
            return function(string(value))
        except ValueError as error:
            raise vol.Invalid(str(error)) from None

    return validate

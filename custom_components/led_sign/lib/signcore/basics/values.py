"""Validators for values as people write them, shared by commands and configuration."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, TypeVar, overload

import voluptuous as vol

from .text import clean

T = TypeVar("T")
Validator = Callable[[Any], Any]

MOST_CHARACTERS = 4096
IS_NULL = "is null or has no value, which counts as left out: give it one"
_SURE_DIGITS = 14
_MOST_ZEROS = 24
_BOOLEANS = dict.fromkeys(("on", "true", "yes", "1", "enable", "enabled"), True) | dict.fromkeys(
    ("off", "false", "no", "0", "disable", "disabled"), False
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[,.' ])\d{3}(?:(?P=mark)\d{3})*(?P<fraction>(?!(?P=mark))[.,]\d+)?"
)
_NAME = re.compile(r"\w[\w .-]{0,63}")
_warnings: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


class OverLimit(vol.Invalid):
    """Well-formed, but too much."""


class WrittenNumber(float):
    """A number with a fraction that knows how it was written, in case it is to be shown."""

    written: str

    def __new__(cls, written: str) -> "WrittenNumber":
        number = super().__new__(cls, written)
        number.written = written
        return number


def warn(warning: str) -> None:
    """About a value that was taken, though perhaps not as it was meant."""
    if (collected := _warnings.get()) is not None:
        collected.append(warning)


def with_warnings(read: Callable[..., T], *arguments: Any) -> tuple[T, list[str]]:
    token = _warnings.set(collected := list[str]())
    try:
        return read(*arguments), collected
    finally:
        _warnings.reset(token)


def plain(value: Any) -> str:
    """For words and numbers: in lower case, with full-width forms and typographic dashes as ASCII."""
    word = str(value)[:MOST_CHARACTERS].strip()
    if not word.isascii():
        word = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", word)).replace("’", "'")
    return word.strip("\0 ").lower()


def shown(value: Any) -> str:
    """A value for an error message: recognisable, and short."""
    if isinstance(value, dict | list):
        return f"{'a' if value else 'an empty'} list" if isinstance(value, list) else "an object"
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
    word = plain(value).removesuffix(".0")
    if word not in _BOOLEANS:
        raise vol.Invalid(f"expected on or off, true or false, got {shown(value)}")
    return _BOOLEANS[word]


def _number_in(text: str) -> float | None:
    word = plain(text)
    if _NUMBER.fullmatch(word):
        return float(word)
    if grouped := _GROUPED.fullmatch(word):
        if grouped["mark"] == "," and word.count(",") == 1 and not grouped["fraction"]:
            either = f"{word.replace(',', '')} or {word.replace(',', '.')}"
            raise vol.Invalid(f"the comma in {shown(text)} could mark thousands or decimals: write {either}")
        word = word.replace(grouped["mark"], "")
    return float(word) if _NUMBER.fullmatch(word := word.replace(",", ".")) else None


def number(low: float, high: float) -> Callable[[Any], float]:
    def validate(value: Any) -> float:
        if isinstance(value, str) and (found := _number_in(value)) is not None:
            value = found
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
    amount = _number_in(plain(value).removesuffix("%").strip()) if isinstance(value, str) else value
    if isinstance(amount, bool) or not isinstance(amount, int | float):
        raise vol.Invalid(f"expected a number, got {shown(value)}")
    if 100 < amount < 100.5 or -0.5 < amount < 0:
        warn(f"{amount:g} is not from 0 to 100: used {abs(round(amount))}")
        return abs(round(amount))
    return int(number(0, 100)(amount) + 0.5)


def any_percent(value: Any) -> float:
    return number(-1e15, 1e15)(plain(value).removesuffix("%") if isinstance(value, str) else value)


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
    word = unicodedata.normalize("NFC", string(value).strip())
    # Thai and Indian scripts write vowels as marks.
    letters = word[:1] + "".join("_" if unicodedata.category(char)[0] == "M" else char for char in word[1:65])
    if not _NAME.fullmatch(word if word.isascii() else letters):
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
    return plain(word).replace("-", "_").replace(" ", "_")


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
            empty = "is an empty list: put something in it"
            raise vol.Invalid(empty if value == [] else f"expected a list, got {shown(value)}")
        if len(value) > most:
            raise OverLimit(f"has {len(value)} items; the limit is {most}")
        return tuple(at(index, validator, item) for index, item in enumerate(value))

    return validate


def named(key_validator: Validator, validator: Callable[[Any], T]) -> Callable[[Any], dict[Any, T]]:
    """An object whose keys the user chooses."""

    def validate(value: Any) -> dict[Any, T]:
        if not isinstance(value, dict) or not value:
            empty = "is an empty object: put something in it"
            raise vol.Invalid(empty if value == {} else f"expected an object with keys, got {shown(value)}")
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
                null = any(str(each).strip().lower() == key for each in value)
                raise vol.Invalid(IS_NULL if null else "is required", [key])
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

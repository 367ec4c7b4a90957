"""The keys for what a card keeps in its flash."""

from datetime import date, time
from typing import Any, Literal

import voluptuous as vol

from ..basics import moments, values
from ..basics.window import WINDOW_FIELDS, Window
from .content_schema import CONTENT_FIELDS, NO_CONTENT, take_content
from .model import Store

_slot = values.integer(0, 999)
_FIRST_DAY, _LAST_DAY = date(2000, 1, 1), date(2099, 12, 31)


def _day(value: Any) -> date:
    if not (moment := moments.datetime_in(str(value))):
        raise vol.Invalid(f"expected a date such as 2030-12-24, got {values.shown(value)}")
    day = moment.date()
    if not _FIRST_DAY <= day <= _LAST_DAY:
        raise vol.Invalid(f"the year must be from 2000 to 2099, got {day.year}")
    return day


DATE_FIELDS: dict[str, values.Validator] = {"first_day": _day, "last_day": _day}
_store_fields = values.record(
    CONTENT_FIELDS
    | WINDOW_FIELDS
    | DATE_FIELDS
    | {"slot": _slot, "zone": values.name, "remove": values.boolean},
    ("slot",),
)
_period_fields = values.record({"from": moments.time_of_day, "until": moments.time_of_day}, ("from", "until"))


def _is_false(value: Any) -> bool:
    return str(value).strip().lower() in ("false", "off")


def _store(value: Any) -> Store:
    valid = _store_fields(value)
    content = take_content(valid, value)
    if valid.get("remove"):
        return Store(valid["slot"], None)
    if content is None:
        raise vol.Invalid(NO_CONTENT)
    first, last = valid.get("first_day", _FIRST_DAY), valid.get("last_day", _LAST_DAY)
    if last < first:
        raise vol.Invalid("is before first_day", ["last_day"])
    dates = (first, last) if valid.keys() & DATE_FIELDS.keys() else None
    return Store(valid["slot"], content, valid.get("zone"), Window.from_fields(valid), dates)


def _program(value: Any) -> int | Literal["all"]:
    return "all" if _is_false(value) else _slot(value)


def _period(value: Any) -> Window:
    window = Window.from_fields(_period_fields(value))
    if window.start.second or window.end.second or window.start == window.end:
        raise vol.Invalid("needs two different times, in whole minutes")
    return window


def _power_schedule(value: Any) -> tuple[Window, ...]:
    if _is_false(value):
        return ()
    return values.items(_period, 16)([value] if isinstance(value, dict) else value)


def _half_hour(value: Any) -> time:
    if (start := moments.time_of_day(value)).minute % 30 or start.second:
        raise vol.Invalid("must be on the hour or the half hour")
    return start


def _brightness_schedule(value: Any) -> dict[time, int]:
    return {} if _is_false(value) else values.named(_half_hour, values.percent)(value)


STORED_FIELDS: dict[str, values.Validator] = {
    "store": _store,
    "program": _program,
    "batch": values.name,
    "power_schedule": _power_schedule,
    "brightness_schedule": _brightness_schedule,
}

"""The keys for what a card keeps in its flash."""

from datetime import time
from typing import Any, Literal

import voluptuous as vol

from ..basics import values
from ..basics.window import WINDOW_FIELDS, Window
from .content_schema import CONTENT_FIELDS, NO_CONTENT, take_content
from .model import Store

_slot = values.integer(0, 999)
_store_fields = values.record(
    CONTENT_FIELDS | WINDOW_FIELDS | {"slot": _slot, "zone": values.name, "remove": values.boolean}, ("slot",)
)
_period_fields = values.record({"from": values.time_of_day, "until": values.time_of_day}, ("from", "until"))


def _is_false(value: Any) -> bool:
    return str(value).strip().lower() in ("false", "off")


def _store(value: Any) -> Store:
    valid = _store_fields(value)
    content = take_content(valid, value)
    if valid.get("remove"):
        return Store(valid["slot"], None)
    if content is None:
        raise vol.Invalid(NO_CONTENT)
    return Store(valid["slot"], content, valid.get("zone"), Window.from_fields(valid))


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
    if (start := values.time_of_day(value)).minute % 30 or start.second:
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

"""An entity's state as Home Assistant's frontend words it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time
from decimal import ROUND_HALF_UP, Decimal, InvalidOperation
from typing import Any

from babel import Locale, UnknownLocaleError, dates, numbers
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import dt as dt_util

_SPACE_BEFORE_PERCENT = ("cs", "de", "fi", "fr", "sk", "sv")
_NUMBER_DOMAINS = ("counter", "number", "input_number")
_TIME_DOMAINS = (
    "button",
    "date",
    "datetime",
    "event",
    "image",
    "input_button",
    "input_datetime",
    "scene",
    "time",
)
_SMALLER_UNIT = {"d": ("h", 24), "h": ("min", 60), "min": ("s", 60)}
_MOST_DECIMALS = 20


def number_in(text: str) -> float | None:
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    return None


async def async_words_for(hass: HomeAssistant, state: State) -> str:
    entry = er.async_get(hass).async_get(state.entity_id)
    device_class, language = state.attributes.get("device_class"), hass.config.language
    # Babel reads its tables from disk.
    if number_in(state.state) is not None and (_is_measured(state) or _precision(entry) is not None):
        return await hass.async_add_executor_job(_number, state, _precision(entry), language)
    if state.domain in _TIME_DOMAINS or device_class in ("timestamp", "date", "uptime"):
        return await hass.async_add_executor_job(_time, state.state, language)
    places = [(state.domain, "entity_component", each) for each in (device_class, "_") if each]
    if entry and entry.translation_key:
        places.insert(0, (entry.platform, "entity", f"{state.domain}.{entry.translation_key}"))
    for integration, category, key in places:
        known = await async_get_translations(hass, language, category, [integration])
        if words := known.get(f"component.{integration}.{category}.{key}.state.{state.state}"):
            return words
    return state.state


def _is_measured(state: State) -> bool:
    attributes = state.attributes
    return (
        bool(attributes.get("unit_of_measurement") or attributes.get("state_class"))
        or state.domain in _NUMBER_DOMAINS
    )


def _precision(entry: er.RegistryEntry | None) -> int | None:
    options: Mapping[str, Any] = entry.options.get("sensor", {}) if entry else {}
    chosen: int | None = options.get("display_precision")
    return options.get("suggested_display_precision") if chosen is None else chosen


def _locale(language: str) -> Locale:
    try:
        return Locale.parse(language, sep="-")
    except (UnknownLocaleError, ValueError):
        return Locale("en")


def _plain_spaces(text: str) -> str:
    return text.replace("\u202f", " ").replace("\xa0", " ")


def _number(state: State, precision: int | None, language: str) -> str:
    locale, value = _locale(language), Decimal(state.state)
    unit, device_class = state.attributes.get("unit_of_measurement"), state.attributes.get("device_class")
    if device_class == "monetary" and unit and numbers.is_currency(unit):
        return _plain_spaces(numbers.format_currency(value, unit, locale=locale, currency_digits=True))
    if device_class == "duration" and unit in _SMALLER_UNIT and value >= 0:
        smaller, count = _SMALLER_UNIT[unit]
        whole, rest = divmod(round(value * count), count)
        return f"{whole} {unit}" + (f" {rest} {smaller}" if rest else "")
    if precision is None:
        whole_steps = isinstance(step := state.attributes.get("step"), int | float) and step % 1 == 0
        precision = (
            0
            if whole_steps and value % 1 == 0
            else min(max(-int(value.as_tuple().exponent), 0), _MOST_DECIMALS)
        )
    with suppress(InvalidOperation):
        # Adding zero takes the sign off a negative zero.
        value = value.quantize(Decimal(10) ** -precision, ROUND_HALF_UP) + 0
    pattern = f"{locale.decimal_formats[None].pattern.partition('.')[0]}.{'0' * precision}".rstrip(".")
    text = _plain_spaces(numbers.format_decimal(value, pattern, locale=locale))
    close_up = unit == "°" or (unit == "%" and locale.language not in _SPACE_BEFORE_PERCENT)
    return f"{text}{'' if close_up else ' '}{unit}" if unit else text


def _time(text: str, language: str) -> str:
    locale = _locale(language)
    with suppress(ValueError):
        return _plain_spaces(dates.format_date(date.fromisoformat(text), "long", locale))
    with suppress(ValueError):
        return _plain_spaces(dates.format_time(time.fromisoformat(text), "short", locale=locale))
    with suppress(ValueError):
        moment = dt_util.as_local(datetime.fromisoformat(text))
        day, hour = (
            dates.format_date(moment, "long", locale),
            dates.format_time(moment, "short", locale=locale),
        )
        return _plain_spaces(
            str(dates.get_datetime_format("long", locale)).replace("'", "").format(hour, day)
        )
    return text

"""Selectors, and the parts that our forms are made of."""

from collections.abc import Iterable
from typing import Any

import probatio
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import Selector, selector

from .connection import Json


def number(low: float, high: float, unit: str | None = None, step: float | str = 1) -> Json:
    config = {"min": low, "max": high, "step": step, "mode": "box"}
    return {"number": config | ({"unit_of_measurement": unit} if unit else {})}


def select(key: str, options: Iterable[str], **more: bool) -> Json:
    return {"select": {"options": list(options), "mode": "dropdown", "translation_key": key, **more}}


def optional_fields(fields: dict[str, Any]) -> dict[Any, Any]:
    return {
        probatio.Optional(key): config if isinstance(config, Selector) else selector(config)
        for key, config in fields.items()
    }


def collapsed(key: str, fields: dict[str, Any]) -> dict[Any, Any]:
    return {probatio.Optional(key): section(probatio.Schema(optional_fields(fields)), {"collapsed": True})}


TEXT: Json = {"text": {}}
TIME: Json = {"time": {}}
BOOLEAN: Json = {"boolean": {}}
ICON: Json = {"icon": {}}
DURATION: Json = {"duration": {}}
COLOR = select("color", ["red", "green", "yellow", "blue", "magenta", "cyan", "white"], custom_value=True)
FONT = select("font", ["small", "medium", "large", "fit"], custom_value=True)

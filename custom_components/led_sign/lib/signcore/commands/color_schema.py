"""Colours, as people write them."""

import re
from contextlib import suppress
from typing import Any

import voluptuous as vol
import webcolors

from ..basics import values
from ..basics.colors import NAMED_COLORS
from .content import Rgb

_level = values.integer(0, 255)
_fields = values.record(dict.fromkeys("rgb", _level), "rgb")
_FORMS = "a colour's name, #rrggbb or [255, 0, 0]"


def color(value: Any) -> Rgb:
    if isinstance(value, dict):
        given = _fields(value)
        return given["r"], given["g"], given["b"]
    if isinstance(value, list):
        return _triple(value)
    if not isinstance(value, str):
        raise vol.Invalid(f"expected {_FORMS}, got {values.shown(value)}")
    word = values.plain(value)
    # Our names go first, since the web's green is a dark one.
    if word in NAMED_COLORS:
        return NAMED_COLORS[word]
    if digits := re.fullmatch(r"(?:#|0x)?([0-9a-f]{6})|#([0-9a-f]{3})", word):
        red, green, blue = webcolors.hex_to_rgb(f"#{digits[1] or digits[2]}")
        return red, green, blue
    if listed := re.fullmatch(r"(?:rgb)?[(\[]?([\d., ;]*[, ;][\d., ;]*)[)\]]?", word):
        return _triple(re.split("[, ;]+", listed[1].strip()))
    if word.startswith("#"):
        raise vol.Invalid(f"expected {_FORMS}, got {values.shown(value)}")
    with suppress(ValueError):
        red, green, blue = webcolors.name_to_rgb(re.sub("[ _-]", "", word))
        return red, green, blue
    names = [*NAMED_COLORS, *webcolors.names()]
    hint = values.suggestion(word, NAMED_COLORS)
    hint = hint if "?" in hint or "?" not in (wider := values.suggestion(word, names)) else wider
    raise vol.Invalid(f"{values.shown(value)} is not known: {hint}")


def _triple(levels: list[Any]) -> Rgb:
    if len(levels) != 3:
        raise vol.Invalid(
            f"needs three numbers for red, green and blue, as in [255, 0, 0], got {len(levels)}"
        )
    red, green, blue = values.items(_level, 3)(levels)
    return red, green, blue

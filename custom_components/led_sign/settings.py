"""From a config entry's data and options to the library's settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import probatio
from babel import Locale, UnknownLocaleError
from homeassistant.const import CONF_ADDRESS, CONF_NAME, CONF_PROTOCOL
from homeassistant.core import HomeAssistant

from .const import CONF_BAUD, CONF_SIZE
from .lib.signcore.card.settings import Settings
from .lib.signcore.families.settings_schema import parse_settings
from .lines import line_of


def settings_of(hass: HomeAssistant, data: Mapping[str, Any], options: Mapping[str, Any]) -> Settings:
    """Raises `probatio.Invalid` with the path of the setting at fault. It reads from disk."""
    given = {key: data.get(key) for key in (CONF_PROTOCOL, CONF_BAUD, CONF_ADDRESS, CONF_SIZE)}
    given |= options.get("card", {})
    given["locale"] = given.get("locale") or _locale_of(hass.config.language)
    given |= {key: options.get(key) for key in ("relays", "restore_relays")}
    given |= {
        "zones": _zones(options.get("zones", [])),
        "pulse": {int(row["relay"]): row["seconds"] for row in options.get("pulse", [])} or None,
        "defaults": options.get("defaults") or given.get("defaults") or None,
        "quiet_hours": _quiet_hours(options.get("quiet_hours", {})),
        "fallback": options["fallback"] if options.get("fallback", {}).get("text") else None,
    }
    if font_file := given.get("font_file"):
        given["font_file"] = hass.config.path(font_file)
    # The library does not know every kind of port that Home Assistant offers, and is not the one to open it.
    return replace(parse_settings(given | {"connection": "/"}), connection=line_of(data))


def _locale_of(language: str) -> str | None:
    try:
        return str(Locale.parse(language, sep="-"))
    except (UnknownLocaleError, ValueError):
        return None


def _zones(rows: list[dict[str, Any]]) -> dict[str, Any] | None:
    zones = {}
    for row in map(dict, rows):
        if (name := row.pop(CONF_NAME)) in zones:
            raise probatio.Invalid("is given twice", ["zones", name])
        zones[name] = row
    return zones or None


def _quiet_hours(form: Mapping[str, Any]) -> dict[str, Any] | None:
    given = {key: form[key] for key in ("from", "until", "brightness") if key in form}
    return given | ({"power": False} if form.get("switch_off") else {}) or None


def explain(error: probatio.Invalid) -> str:
    return f"{'.'.join(map(str, error.path))}: {error.msg}"

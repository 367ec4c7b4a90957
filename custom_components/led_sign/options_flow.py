"""Zones, relays, quiet hours and card settings of a directly connected sign."""

from typing import Any

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult, OptionsFlowWithReload
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import selector

from .connection import Json
from .lib.signcore.basics.colors import Palette
from .lib.signcore.basics.text import Encoding
from .lib.signcore.commands.schema import MOST_RELAYS
from .lib.signcore.families.settings_schema import check_zones
from .settings import explain, settings_of


def _number(low: float, high: float, unit: str | None = None, step: float | str = 1) -> Json:
    return {
        "number": {"min": low, "max": high, "step": step, "mode": "box"}
        | ({"unit_of_measurement": unit} if unit else {})
    }


def _select(key: str, options: list[str]) -> Json:
    return {"select": {"options": options, "mode": "dropdown", "translation_key": key}}


def _fields(fields: Json) -> dict[Any, Any]:
    return {probatio.Optional(key): selector(config) for key, config in fields.items()}


def _section(key: str, fields: Json) -> dict[Any, Any]:
    return {probatio.Required(key): section(probatio.Schema(_fields(fields)), {"collapsed": True})}


_TEXT: Json = {"text": {}}
_TIME: Json = {"time": {}}
_BOOLEAN: Json = {"boolean": {}}
_ZONE = {
    "name": {"selector": _TEXT, "required": True},
    "x": {"selector": _number(0, 4096, "px")},
    "y": {"selector": _number(0, 4096, "px")},
    "width": {"selector": _number(1, 4096, "px"), "required": True},
    "height": {"selector": _number(1, 4096, "px"), "required": True},
}
_ZONES = {"object": {"fields": _ZONE, "multiple": True, "label_field": "name", "translation_key": "zone"}}
FORM = probatio.Schema(
    _fields({"zones": _ZONES, "relays": _number(0, MOST_RELAYS), "restore_relays": _BOOLEAN})
    | _section(
        "quiet_hours",
        {"from": _TIME, "until": _TIME, "brightness": _number(0, 100, "%"), "switch_off": _BOOLEAN},
    )
    | _section("fallback", {"text": _TEXT, "after": _number(10, 65535, "s")})
    | _section(
        "card",
        {
            "size": _TEXT,
            "colors": _select("colors", [palette.value for palette in Palette]),
            "encoding": _select("encoding", [encoding.value for encoding in Encoding]),
            "speech": _select("yes_no", ["yes", "no"]),
            "drawing": _select("yes_no", ["yes", "no"]),
            "font_file": _TEXT,
            "locale": _TEXT,
            "defaults": {"object": {}},
            "min_interval": _number(0, 3600, "s", "any"),
            "poll_interval": _number(0.05, 86400, "s", "any"),
            "timeout": _number(0.01, 120, "s", "any"),
            "scroll_time": _number(0.05, 20, step="any"),
            "aligns": _select("yes_no", ["yes", "no"]),
            "relay_bit": _number(0, 1),
            "relay_format": _select("relay_format", ["manual", "legacy"]),
            "speech_format": _select("speech_format", ["command", "area"]),
            "flash_writes_per_hour": _number(0, 3600),
        },
    )
)


class SignOptionsFlow(OptionsFlowWithReload):
    async def async_step_init(self, user_input: Json | None = None) -> ConfigFlowResult:
        detail = ""
        if user_input is not None:
            try:
                await self._async_check(user_input)
            except probatio.Invalid as error:
                detail = explain(error)
            else:
                return self.async_create_entry(data=user_input)
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(FORM, user_input or self.config_entry.options),
            errors={"base": "invalid_setting"} if detail else None,
            description_placeholders={"detail": detail},
        )

    async def _async_check(self, options: Json) -> None:
        entry = self.config_entry
        settings = await self.hass.async_add_executor_job(settings_of, self.hass, entry.data, options)
        if settings.size is None and entry.state is ConfigEntryState.LOADED:
            check_zones(settings.zones, len(settings.zones), entry.runtime_data.reported_size)

"""An entry's options: for a directly connected sign, its zones, relays, quiet hours and card."""

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult, OptionsFlowWithReload
from homeassistant.const import CONF_TYPE

from .connection import Json
from .const import CONF_FOLLOW_DISPLAY, Kind
from .forms import BOOLEAN, COLOR, FONT, ICON, TEXT, TIME, collapsed, number, optional_fields, select
from .lib.signcore.basics.colors import Palette
from .lib.signcore.basics.text import Encoding
from .lib.signcore.card.views import Effect
from .lib.signcore.commands.schema import MOST_RELAYS
from .lib.signcore.families.settings_schema import check_zones
from .settings import explain, settings_of

_ZONE = {
    "name": {"selector": TEXT, "required": True},
    "x": {"selector": number(0, 4096, "px")},
    "y": {"selector": number(0, 4096, "px")},
    "width": {"selector": number(1, 4096, "px"), "required": True},
    "height": {"selector": number(1, 4096, "px"), "required": True},
}
_ZONES = {"object": {"fields": _ZONE, "multiple": True, "label_field": "name", "translation_key": "zone"}}
_PULSE = {
    "relay": {"selector": number(1, MOST_RELAYS), "required": True},
    "seconds": {"selector": number(0.01, 3600, "s", "any"), "required": True},
}
_PULSES = {"fields": _PULSE, "multiple": True, "label_field": "relay", "description_field": "seconds"}
BRIDGE_FORM = probatio.Schema(optional_fields({CONF_FOLLOW_DISPLAY: BOOLEAN}))
"""The signs of a bridge are set up in its own file."""
FORM = probatio.Schema(
    optional_fields(
        {
            "zones": _ZONES,
            "relays": number(0, MOST_RELAYS),
            "pulse": {"object": _PULSES | {"translation_key": "pulse"}},
            "restore_relays": BOOLEAN,
            CONF_FOLLOW_DISPLAY: BOOLEAN,
        }
    )
    | collapsed(
        "defaults",
        {
            "color": COLOR,
            "font": FONT,
            "effect": select("effect", ["auto", *(effect.value for effect in Effect)]),
            "speed": number(0, 100, "%"),
            "align": select("align", ["left", "center", "right"]),
            "valign": select("align", ["top", "middle", "bottom"]),
            "icon": ICON,
        },
    )
    | collapsed(
        "quiet_hours",
        {"from": TIME, "until": TIME, "brightness": number(0, 100, "%"), "switch_off": BOOLEAN},
    )
    | collapsed("fallback", {"text": TEXT, "after": number(10, 65535, "s")})
    | collapsed(
        "card",
        {
            "size": TEXT,
            "colors": select("colors", [palette.value for palette in Palette]),
            "encoding": select("encoding", [encoding.value for encoding in Encoding]),
            "speech": select("yes_no", ["yes", "no"]),
            "drawing": select("yes_no", ["yes", "no"]),
            "font_file": TEXT,
            "locale": TEXT,
            "min_interval": number(0, 3600, "s", "any"),
            "poll_interval": number(0.05, 86400, "s", "any"),
            "timeout": number(0.01, 120, "s", "any"),
            "scroll_time": number(0.05, 20, step="any"),
            "aligns": select("yes_no", ["yes", "no"]),
            "relay_bit": number(0, 1),
            "relay_format": select("relay_format", ["manual", "legacy"]),
            "speech_format": select("speech_format", ["command", "area"]),
            "flash_writes_per_hour": number(0, 3600),
        },
    )
)


class SignOptionsFlow(OptionsFlowWithReload):
    async def async_step_init(self, user_input: Json | None = None) -> ConfigFlowResult:
        if self.config_entry.data[CONF_TYPE] == Kind.BRIDGE:
            return await self.async_step_bridge()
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

    async def async_step_bridge(self, user_input: Json | None = None) -> ConfigFlowResult:
        if user_input is not None:
            return self.async_create_entry(data=user_input)
        form = self.add_suggested_values_to_schema(BRIDGE_FORM, self.config_entry.options)
        return self.async_show_form(step_id="bridge", data_schema=form)

    async def _async_check(self, options: Json) -> None:
        entry = self.config_entry
        settings = await self.hass.async_add_executor_job(settings_of, self.hass, entry.data, options)
        if settings.size is None and entry.state is ConfigEntryState.LOADED:
            check_zones(settings.zones, len(settings.zones), entry.runtime_data.reported_size)

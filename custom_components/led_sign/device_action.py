"""Show and alert, among a device's actions in the automation editor."""

import probatio
from homeassistant.const import CONF_DEVICE_ID, CONF_DOMAIN, CONF_TYPE
from homeassistant.core import Context, HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.selector import selector
from homeassistant.helpers.template import render_complex
from homeassistant.helpers.typing import ConfigType, TemplateVarsType

from .const import DOMAIN
from .forms import BOOLEAN, COLOR, DURATION, ICON, optional_fields
from .services import ACTIONS

_FIELDS = {
    "show": {"color": COLOR, "icon": ICON},
    "alert": {"color": COLOR, "icon": ICON, "duration": DURATION, "say": BOOLEAN, "wake": BOOLEAN},
}
ACTION_SCHEMA = cv.DEVICE_ACTION_BASE_SCHEMA.extend(
    {
        probatio.Required(CONF_TYPE): probatio.In(_FIELDS),
        **{probatio.Optional(key): cv.match_all for name in _FIELDS for key in ACTIONS[name].optional},
    }
)


async def async_get_actions(hass: HomeAssistant, device_id: str) -> list[dict[str, str]]:
    return [{CONF_DEVICE_ID: device_id, CONF_DOMAIN: DOMAIN, CONF_TYPE: name} for name in _FIELDS]


async def async_get_action_capabilities(
    hass: HomeAssistant, config: ConfigType
) -> dict[str, probatio.Schema]:
    text = {probatio.Required("text"): selector({"text": {"multiline": True}})}
    return {"extra_fields": probatio.Schema(text | optional_fields(_FIELDS[config[CONF_TYPE]]))}


async def async_call_action_from_config(
    hass: HomeAssistant, config: ConfigType, variables: TemplateVarsType, context: Context | None
) -> None:
    name = config[CONF_TYPE]
    given = {key: config[key] for key in ACTIONS[name].optional if key in config}
    fields = render_complex(cv.template_complex(given), variables)
    await hass.services.async_call(
        DOMAIN, name, fields | {CONF_DEVICE_ID: config[CONF_DEVICE_ID]}, blocking=True, context=context
    )

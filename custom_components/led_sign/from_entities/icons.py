"""An entity's icon, as Home Assistant's frontend chooses it."""

from typing import Any

from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.icon import async_get_icons
from homeassistant.loader import IntegrationNotFound

from ..lib.signcore.basics import icons
from .words import number_in

_FRONTENDS_OWN: dict[str, dict[str, Any]] = {
    "sun": {"default": "mdi:weather-night", "state": {"above_horizon": "mdi:white-balance-sunny"}},
    "counter": {"default": "mdi:counter"},
    "input_datetime": {"default": "mdi:calendar-clock"},
    "input_number": {"default": "mdi:ray-vertex"},
    "input_select": {"default": "mdi:format-list-bulleted"},
    "timer": {"default": "mdi:timer-outline"},
}
"""It has these in its code, and not in the integrations' files."""


async def async_icon_for(hass: HomeAssistant, state: State) -> str | None:
    """None if it has none, or one that is not among our Material Design icons."""
    icon = state.attributes.get("icon") or _for_state(await _async_choices(hass, state), state.state)
    known = await hass.async_add_executor_job(icons.by_name)
    return icon if isinstance(icon, str) and icon.removeprefix("mdi:") in known else None


async def _async_choices(hass: HomeAssistant, state: State) -> dict[str, Any]:
    entry = er.async_get(hass).async_get(state.entity_id)
    if entry and entry.translation_key:
        own = (await _async_icons(hass, "entity", entry.platform)).get(state.domain, {})
        if entry.translation_key in own:
            return dict(own[entry.translation_key])
    by_class = await _async_icons(hass, "entity_component", state.domain)
    choices = by_class.get(state.attributes.get("device_class") or "_") or by_class.get("_")
    return choices or _FRONTENDS_OWN.get(state.domain, {})


async def _async_icons(hass: HomeAssistant, category: str, integration: str) -> dict[str, Any]:
    try:
        return dict((await async_get_icons(hass, category, [integration])).get(integration, {}))
    except IntegrationNotFound:
        return {}


def _for_state(choices: dict[str, Any], state: str) -> str | None:
    icon: str | None = choices.get("state", {}).get(state)
    if not icon and (number := number_in(state)) is not None:
        reached = [least for least in choices.get("range", {}) if float(least) <= number]
        icon = choices["range"][max(reached, key=float)] if reached else None
    return icon or choices.get("default")

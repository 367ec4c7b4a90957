"""From an action's target to signs, and to the entities of each that were aimed at."""

from collections.abc import Iterator
from typing import NamedTuple

from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from .connection import SignHandle
from .const import DOMAIN
from .lib.signcore.entities import Entity as Row
from .messages import mistake


class Target(NamedTuple):
    device_id: str
    sign: SignHandle
    aimed_at: dict[str, Row]
    """By entity id. Empty if the target is the sign as a whole."""


def loaded_signs(hass: HomeAssistant) -> dict[str, SignHandle]:
    """By device id."""
    entries = hass.config_entries.async_loaded_entries(DOMAIN)
    return {device_id: sign for entry in entries for device_id, sign in entry.runtime_data.signs.items()}


def aims_at_all(call: ServiceCall) -> bool:
    return call.data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL


def targets_of(call: ServiceCall) -> list[Target]:
    hass, signs = call.hass, loaded_signs(call.hass)
    if aims_at_all(call):
        targets = [Target(each.id, signs[each.id], {}) for each in _devices(hass) if each.id in signs]
    else:
        targets = list(_selected(call, signs))
    if not targets:
        raise mistake("no_target")
    return targets


def _devices(hass: HomeAssistant) -> Iterator[dr.DeviceEntry]:
    for entry in hass.config_entries.async_entries(DOMAIN, include_disabled=False):
        devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
        yield from (device for device in devices if not device.disabled)


def _selected(call: ServiceCall, signs: dict[str, SignHandle]) -> Iterator[Target]:
    selected = async_extract_referenced_entity_ids(call.hass, TargetSelection(call.data))
    registry = er.async_get(call.hass)
    for device in _devices(call.hass):
        whole = device.id in selected.referenced_devices
        # A label or an area of its own singles an entity out, as its id does.
        wanted = selected.referenced if whole else selected.referenced | selected.indirectly_referenced
        entities = er.async_entries_for_device(registry, device.id, include_disabled_entities=True)
        aimed_at = [each for each in entities if each.entity_id in wanted and each.platform == DOMAIN]
        if not (whole or aimed_at):
            continue
        if not (sign := signs.get(device.id)):
            raise mistake("not_loaded", sign=str(device.name))
        yield Target(device.id, sign, {each.entity_id: sign.rows[each.unique_id] for each in aimed_at})

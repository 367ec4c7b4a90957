"""Carries over what the user has made of a bridge's signs while they were MQTT devices."""

import asyncio
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from .connection import SignHandle
from .const import DOMAIN
from .lib.signcore.entities import discovery_id, object_id, slug

_TIMEOUT = 5
_POLL = 0.05


class Handover:
    """Call `note` before discovery is withdrawn, then `async_wait`, then `apply` for each sign."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, base_topic: str) -> None:
        self._hass = hass
        self._entry = entry
        self._base_topic = base_topic
        self._noted: dict[str, tuple[dr.DeviceEntry, dict[str, er.RegistryEntry]] | None] = {}
        """By the sign's name. None for one that the MQTT integration had not taken up."""

    def _mqtt_device(self, name: str) -> dr.DeviceEntry | None:
        identifier = "mqtt", discovery_id(self._base_topic, name)
        for entry in self._hass.config_entries.async_entries("mqtt"):
            for device in dr.async_entries_for_config_entry(dr.async_get(self._hass), entry.entry_id):
                if identifier in device.identifiers:
                    return device
        return None

    def note(self, names: Iterable[str]) -> None:
        for name in names:
            self._noted.setdefault(name, None)
            if device := self._mqtt_device(name):
                entities = er.async_entries_for_device(er.async_get(self._hass), device.id, True)
                self._noted[name] = (
                    device,
                    {each.unique_id: each for each in entities if each.platform == "mqtt"},
                )

    async def async_wait(self, names: Collection[str]) -> None:
        """The MQTT integration takes a moment to drop what was withdrawn. Then ours get the same ids."""
        await _until(lambda: not any(map(self._mqtt_device, names)))
        # It misses the withdrawal of entities that it is still adding, and their states hold the ids.
        registry, missed = er.async_get(self._hass), list[str]()
        for device in filter(None, map(self._mqtt_device, self._noted.keys() & names)):
            for entity in er.async_entries_for_device(registry, device.id, True):
                if entity.platform == "mqtt":
                    missed.append(entity.entity_id)
                    registry.async_remove(entity.entity_id)
            dr.async_get(self._hass).async_remove_device(device.id)
        await _until(lambda: all(map(self._hass.states.async_available, missed)))

    def apply(self, sign: SignHandle, device: dr.DeviceEntry) -> None:
        """It takes the ids at once, before a late discovery message can."""
        if sign.name not in self._noted:
            return
        old_device, old_entities = self._noted.pop(sign.name) or (None, {})
        registry, prefix = er.async_get(self._hass), discovery_id(self._base_topic, sign.name)
        for unique_id, row in sign.rows.items():
            if registry.async_get_entity_id(row.platform, DOMAIN, unique_id):
                continue
            old = old_entities.get(f"{prefix}_{slug(row.key)}")
            old = old if old and old.domain == row.platform else None
            usual = f"{row.platform}.{object_id(sign.name, row)}"
            if (
                holder := registry.async_get(old.entity_id if old else usual)
            ) and holder.unique_id.startswith(prefix):
                registry.async_remove(holder.entity_id)
            new = registry.async_get_or_create(
                row.platform,
                DOMAIN,
                unique_id,
                config_entry=self._entry,
                device_id=device.id,
                suggested_object_id=(old.entity_id if old else usual).partition(".")[2],
                disabled_by=None if row.enabled else er.RegistryEntryDisabler.INTEGRATION,
            )
            if old:
                _copy_settings(registry, old, new.entity_id)
        if old_device:
            dr.async_get(self._hass).async_update_device(
                device.id,
                area_id=old_device.area_id,
                labels=old_device.labels,
                name_by_user=old_device.name_by_user,
                disabled_by=old_device.disabled_by,
            )


async def _until(condition: Callable[[], bool]) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(_TIMEOUT):
            while not condition():  # noqa: ASYNC110 - a few rounds, once in an entry's life
                await asyncio.sleep(_POLL)


def _copy_settings(registry: er.EntityRegistry, old: er.RegistryEntry, entity_id: str) -> None:
    registry.async_update_entity(
        entity_id,
        aliases=old.aliases,
        area_id=old.area_id,
        categories=old.categories,
        device_class=old.device_class,
        disabled_by=old.disabled_by,
        hidden_by=old.hidden_by,
        icon=old.icon,
        labels=old.labels,
        name=old.name,
    )
    # Among them: whether voice assistants may use it.
    for domain, options in old.options.items():
        registry.async_update_entity_options(entity_id, domain, options)

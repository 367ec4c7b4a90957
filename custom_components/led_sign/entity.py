"""What all platforms share: each entity is a row of the library's table."""

from typing import Any, override

from homeassistant.const import EntityCategory
from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .connection import LedSignEntry, SignHandle
from .const import CONF_FOLLOW_DISPLAY, DOMAIN
from .lib.signcore.commands.payload import read_payload
from .lib.signcore.entities import LONGEST_STATE
from .lib.signcore.entities import Entity as Row


def translation_of(row: Row, zones: int) -> tuple[str, dict[str, str]]:
    if row.zone and zones > 1:
        return f"zone_{row.state[-1]}", {"zone": row.zone}
    if row.relay:
        return row.key.rpartition("_")[0], {"number": str(row.relay)}
    return row.key, {}


class SignEntity(Entity):
    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, sign: SignHandle, unique_id: str) -> None:
        self._sign = sign
        self._row = row = sign.rows[unique_id]
        self._attr_unique_id = unique_id
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, sign.id)})
        self._attr_entity_category = EntityCategory(row.category) if row.category else None
        self._attr_entity_registry_enabled_default = row.enabled
        self._attr_device_class = row.device_class
        self._attr_translation_key, self._attr_translation_placeholders = translation_of(
            row, len(sign.info["zones"])
        )
        if row.name is None:
            self._attr_name = None

    @property
    @override
    def suggested_object_id(self) -> str | None:
        """The same in every language, and the same as under MQTT discovery."""
        return self._row.key if self._row.name else None

    @property
    @override
    def available(self) -> bool:
        return self._sign.available

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._sign.on_change.listen(self._follow_sign))

    @callback
    def _follow_sign(self) -> None:
        # A bridge's default zone may be another one after its restart.
        self._row = self._sign.rows.get(str(self.unique_id), self._row)
        self.async_write_ha_state()

    @property
    def _follows_display(self) -> bool:
        """Whether the user wants each turn of a page and each tick of a clock, and so a busy recorder."""
        entry = self.platform.config_entry
        return bool(entry and entry.options.get(CONF_FOLLOW_DISPLAY))

    @property
    def _value(self) -> Any:
        value: Any = self._sign.state
        for level in self._row.state:
            value = value.get(level) if isinstance(value, dict) else None
        return value[:LONGEST_STATE] if isinstance(value, str) else value

    @property
    def _is_on(self) -> bool | None:
        return {"ON": True, "OFF": False}.get(self._value)

    async def _async_set(self, payload: str) -> None:
        """Do what publishing `payload` to the row's command topic would."""
        await self._sign.async_send(read_payload(payload.encode(), self._row.command) or {})


def serve(
    entry: LedSignEntry, platform: str, kind: type[SignEntity], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the platform's entities, now and as signs come. The connection removes those that go."""
    served: set[str] = set()

    def add_new() -> None:
        nonlocal served
        wanted = {
            unique_id: sign
            for sign in entry.runtime_data.signs.values()
            for unique_id, row in sign.rows.items()
            if row.platform == platform
        }
        new = [kind(sign, unique_id) for unique_id, sign in wanted.items() if unique_id not in served]
        served = set(wanted)
        add(new)

    add_new()
    entry.async_on_unload(entry.runtime_data.on_signs.listen(add_new))

"""All that entities and actions know of a sign, whichever way it is reached.

Info, state, commands, results and events have the form that they have on the bridge's topics.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, Generic, ParamSpec

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.signal_type import SignalTypeFormat

from .const import DOMAIN
from .issues import note_unshown_chinese
from .lib.signcore.entities import Entity as Row
from .messages import error_for, reworded
from .rows import rows_of, unique_id_of

Json = dict[str, Any]
LedSignEntry = ConfigEntry["Connection"]
P = ParamSpec("P")

SIGN_CHANGED: SignalTypeFormat[()] = SignalTypeFormat(DOMAIN + "_changed_{}")
"""By a sign's id. It is for listeners that outlast a reload of the entry."""


class Signal(Generic[P]):
    def __init__(self) -> None:
        self._listeners: list[Callable[P, None]] = []

    def listen(self, listener: Callable[P, None]) -> CALLBACK_TYPE:
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    def fire(self, *args: P.args, **kwargs: P.kwargs) -> None:
        for listener in list(self._listeners):
            listener(*args, **kwargs)


class SignHandle(ABC):
    """One sign of a config entry."""

    direct: ClassVar[bool] = False

    def __init__(self, hass: HomeAssistant, sign_id: str, name: str) -> None:
        self.hass = hass
        self.id = sign_id
        self.name = name
        self.available = False
        self.info: Json = {}
        self.state: Json = {}
        self.wanted: Json = {}
        """Empty with a bridge that is too old to tell."""
        self.preview: bytes | None = None
        self.on_change: Signal[[]] = Signal()
        self.on_preview: Signal[[]] = Signal()
        self.on_event: Signal[[Json]] = Signal()
        self.on_command: Signal[[]] = Signal()
        self.on_change.listen(self.announce)
        self.on_preview.listen(self.announce)
        self.rows: dict[str, Row] = {}
        """Its entities, by unique id."""

    def announce(self) -> None:
        async_dispatcher_send(self.hass, SIGN_CHANGED.format(self.id))

    def entity_id_of(self, key: str) -> str | None:
        registry = er.async_get(self.hass)
        for unique_id, row in self.rows.items():
            if row.key == key:
                return registry.async_get_entity_id(row.platform, DOMAIN, unique_id)
        return None

    def describe(self, info: Json) -> None:
        self.info = info
        self.rows = {unique_id_of(self.id, row): row for row in rows_of(info)}

    def set_preview(self, png: bytes) -> None:
        self.preview = png
        self.on_preview.fire()

    @abstractmethod
    async def _async_result_of(self, command: Json) -> Json: ...

    async def async_send(self, command: Json, *, routine: bool = False) -> Json:
        """Gives the result, unless that is an error. A `routine` command only renews an earlier one."""
        if not routine:
            self.on_command.fire()
        result = await self._async_result_of(command)
        self._raise_error_of(result)
        if result["warnings"] and self.info["encoding"] == "ascii":
            note_unshown_chinese(self.hass, self.id, self.name, str(command))
        return result | {"warnings": [reworded(each, direct=self.direct) for each in result["warnings"]]}

    def _raise_error_of(self, result: Json) -> None:
        if error := result.get("error"):
            raise error_for(self.name, error["code"], error["message"], direct=self.direct)


class Connection(ABC):
    """A config entry's signs. Whatever `async_start` sets up, it ties to the entry's unloading."""

    def __init__(self, hass: HomeAssistant, entry: LedSignEntry) -> None:
        self.hass = hass
        self.entry = entry
        self.signs: dict[str, SignHandle] = {}
        """By device id."""
        self.on_signs: Signal[[]] = Signal()

    @abstractmethod
    async def async_start(self) -> None: ...

    @abstractmethod
    async def async_remove(self) -> None:
        """Leave nothing behind of an entry that was deleted."""

    @abstractmethod
    def diagnostics(self) -> Json: ...

    def _set_signs(self, signs: list[SignHandle]) -> None:
        """Make devices and entities match these signs, and what they can do."""
        devices, entities = dr.async_get(self.hass), er.async_get(self.hass)
        self.signs = {self._register(sign).id: sign for sign in signs}
        wanted = {unique_id for sign in signs for unique_id in sign.rows}
        for entity in er.async_entries_for_config_entry(entities, self.entry.entry_id):
            if entity.unique_id not in wanted:
                entities.async_remove(entity.entity_id)
        for device in dr.async_entries_for_config_entry(devices, self.entry.entry_id):
            if device.id not in self.signs:
                devices.async_remove_device(device.id)
        self.on_signs.fire()
        for sign in signs:
            sign.announce()

    def _register(self, sign: SignHandle) -> dr.DeviceEntry:
        return dr.async_get(self.hass).async_get_or_create(
            config_entry_id=self.entry.entry_id,
            identifiers={(DOMAIN, sign.id)},
            name=sign.name,
            manufacturer=sign.info["manufacturer"],
            model=sign.info["model"],
            serial_number=sign.info["serial"],
            sw_version=sign.info["firmware"],
        )

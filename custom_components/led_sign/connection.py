"""All that entities and actions know of a sign, whichever way it is reached.

Info, state, commands, results and events have the form that they have on the bridge's topics.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, ParamSpec

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from .const import DOMAIN
from .issues import note_unshown_chinese
from .lib.signcore.entities import Entity as Row
from .lib.signcore.entities import entities_of

Json = dict[str, Any]
LedSignEntry = ConfigEntry["Connection"]
P = ParamSpec("P")

_CALLERS_MISTAKES = ("invalid", "too_large", "unsupported")
_CARDS_ANSWERS = ("offline", "standby", "quiet_hours", "queue_full", "flash_limit", "timeout", "card_refused")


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
    def __init__(self, hass: HomeAssistant, sign_id: str, name: str) -> None:
        self.hass = hass
        self.id = sign_id
        self.name = name
        self.available = False
        self.info: Json = {}
        self.state: Json = {}
        self.preview: bytes | None = None
        self.on_change: Signal[[]] = Signal()
        self.on_preview: Signal[[]] = Signal()
        self.on_event: Signal[[Json]] = Signal()
        self.rows: dict[str, Row] = {}
        """The library's table of entities for this sign, by unique id."""

    def describe(self, info: Json) -> None:
        self.info = info
        self.rows = {f"{self.id}:{row.key}": row for row in entities_of(info)}

    def set_preview(self, png: bytes) -> None:
        self.preview = png
        self.on_preview.fire()

    @abstractmethod
    async def _async_result_of(self, command: Json) -> Json: ...

    async def async_send(self, command: Json) -> Json:
        """Gives the result, unless that is an error."""
        result = await self._async_result_of(command)
        self._raise_error_of(result)
        if result["warnings"] and self.info["encoding"] == "ascii":
            note_unshown_chinese(self.hass, self.id, self.name, str(command))
        return result

    def _raise_error_of(self, result: Json) -> None:
        if error := result.get("error"):
            code = error["code"]
            raise (ServiceValidationError if code in _CALLERS_MISTAKES else HomeAssistantError)(
                translation_domain=DOMAIN,
                translation_key=code if code in (*_CALLERS_MISTAKES, *_CARDS_ANSWERS) else "failed",
                translation_placeholders={"sign": self.name, "detail": error["message"]},
            )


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

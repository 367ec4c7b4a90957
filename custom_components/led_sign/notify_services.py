"""`notify.<sign>`, the older kind of notification that `alert:` and notify groups call."""

from functools import partial

from homeassistant.components.notify.const import NOTIFY_SERVICE_SCHEMA
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers.service import async_set_service_schema
from homeassistant.util import slugify

from .connection import Json, LedSignEntry
from .const import DOMAIN, LOGGER
from .fields import with_title
from .messages import translated
from .services import ACTIONS

_PHONE_PRIORITIES = {"high": "warning", "normal": "info"}
_FIELDS = {
    "message": {"required": True, "example": "The gate is open", "selector": {"text": {}}},
    "title": {"selector": {"text": {}}},
    "data": {"example": '{"color": "green", "say": true}', "selector": {"object": {}}},
}


@callback
def async_offer_notify_services(hass: HomeAssistant, entry: LedSignEntry) -> None:
    """They come and go with the entry's signs, as those of the notify component's own loader would not."""
    offered: set[str] = set()
    signs: dict[str, str] = {}

    def withdraw() -> None:
        while offered:
            hass.services.async_remove("notify", offered.pop())

    def offer() -> None:
        nonlocal signs
        if signs == (signs := {device: sign.name for device, sign in entry.runtime_data.signs.items()}):
            return
        withdraw()
        for device_id, name in signs.items():
            if hass.services.has_service("notify", service := slugify(name)):
                LOGGER.warning(
                    "There is a notify.%s already, so %s gets none: rename the sign", service, name
                )
                continue
            offered.add(service)
            hass.services.async_register(
                "notify", service, partial(_async_notify, device_id), NOTIFY_SERVICE_SCHEMA
            )
            words = {"name": name, "description": translated(hass, "notify_description", sign=name)}
            async_set_service_schema(hass, "notify", service, words | {"fields": _FIELDS})

    offer()
    entry.async_on_unload(entry.runtime_data.on_signs.listen(offer))
    entry.async_on_unload(withdraw)


async def _async_notify(device_id: str, call: ServiceCall) -> None:
    """A group gives a sign the same data as a phone, so a phone's words are understood or passed over."""
    data: Json = dict(call.data.get("data") or {})
    if "tag" in data:
        data.setdefault("name", slugify(str(data.pop("tag")))[:64])
    if call.data["message"] == "clear_notification":
        if "name" not in data:
            return
        action, fields = "dismiss", {"name": data["name"]}
    else:
        if isinstance(priority := data.get("priority"), str):
            data["priority"] = _PHONE_PRIORITIES.get(priority, priority)
        fields = {key: data.pop(key) for key in ACTIONS["alert"].optional if key in data}
        if data:
            LOGGER.warning("notify.%s passes over what is no field of an alert: %s", call.service, [*data])
        action, fields = "alert", fields | {"text": with_title(call.data["message"], call.data.get("title"))}
    await call.hass.services.async_call(
        DOMAIN, action, fields | {"device_id": device_id}, blocking=True, context=call.context
    )

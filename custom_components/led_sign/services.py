"""The actions. Each turns its fields into a command, whose values the library or the bridge checks.

They are not entity actions, which would pass over a sign that is away: it keeps content for its return.
"""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import probatio
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.service import remove_entity_service_fields
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.util.json import json_loads_object

from .connection import Json, SignHandle
from .const import DOMAIN
from .lib.signcore.basics.window import WINDOW_FIELDS
from .lib.signcore.commands.content_schema import CONTENT_FIELDS
from .lib.signcore.commands.stored_schema import DATE_FIELDS
from .pictures import async_picture_of

_CONTENT = (*CONTENT_FIELDS, "picture_entity", "stored_picture", "zone")
_VALIDATORS: dict[str, Any] = {
    # A template's result may have been read as a number or a boolean.
    "text": probatio.Any(list, cv.string),
    "picture_entity": cv.entity_domain(["camera", "image"]),
    "levels": [{probatio.Required("from"): cv.string, probatio.Required("brightness"): cv.match_all}],
}


@dataclass(frozen=True)
class Action:
    command: Callable[[Json], Json]
    optional: Iterable[str] = ()
    required: Iterable[str] = ()

    @property
    def schema(self) -> Any:
        keys: list[Any] = [*map(probatio.Optional, self.optional), *map(probatio.Required, self.required)]
        return cv.make_entity_service_schema({key: _VALIDATORS.get(key, cv.match_all) for key in keys})


ACTIONS = {
    "show": Action(lambda fields: fields, (*_CONTENT, "lifetime", "dry_run")),
    "set_page": Action(
        lambda fields: {"page": fields},
        (*_CONTENT, *WINDOW_FIELDS, "duration", "repeat", "order", "lifetime"),
        required=["name"],
    ),
    "remove_page": Action(lambda fields: {"page": fields | {"remove": True}}, required=["name"]),
    "pin_page": Action(lambda fields: {"pin": fields.get("name", False)}, ["name"]),
    "alert": Action(
        lambda fields: {"alert": fields},
        (*_CONTENT, "name", "priority", "duration", "repeat", "hold", "wake", "say", "lifetime"),
    ),
    "dismiss": Action(lambda fields: {"dismiss": fields.get("name", "current")}, ["name"]),
    "say": Action(
        lambda fields: {"say": fields},
        ("volume", "speed", "voice", "repeat", "queue", "language", "digits", "music"),
        required=["text"],
    ),
    "pulse_relay": Action(
        lambda fields: {"relay": {str(fields.get("relay", 1)): {"pulse": fields["duration"]}}},
        ["relay"],
        required=["duration"],
    ),
    "release": Action(lambda fields: fields | {"release": True}, ["zone"]),
    "store_program": Action(
        lambda fields: {"store": fields}, (*_CONTENT, *WINDOW_FIELDS, *DATE_FIELDS), required=["slot"]
    ),
    "remove_program": Action(lambda fields: {"store": fields | {"remove": True}}, required=["slot"]),
    "play_program": Action(lambda fields: {"program": fields.get("slot", False)}, ["slot"]),
    "run_batch": Action(lambda fields: fields, required=["batch"]),
    "set_power_schedule": Action(
        lambda fields: {"power_schedule": fields.get("periods") or False}, ["periods"]
    ),
    "set_brightness_schedule": Action(
        lambda fields: {
            "brightness_schedule": {level["from"]: level["brightness"] for level in fields.get("levels", ())}
            or False
        },
        ["levels"],
    ),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    for name, action in ACTIONS.items():
        hass.services.async_register(DOMAIN, name, _async_run, action.schema, SupportsResponse.OPTIONAL)


async def _async_run(call: ServiceCall) -> ServiceResponse:
    """Every sign gets the command, even if one of them fails."""
    signs = _targets(call)
    # As over MQTT: dates become text, and a template's wrappers plain lists.
    fields: Json = json_loads_object(json_bytes(remove_entity_service_fields(call)))
    if entity_id := fields.pop("picture_entity", None):
        fields["picture"] = await async_picture_of(call.hass, entity_id)
    if (stored := fields.pop("stored_picture", None)) is not None:
        fields["picture"] = {"stored": stored}
    command = ACTIONS[call.service].command(fields)
    outcomes = await asyncio.gather(
        *(sign.async_send(command) for sign in signs.values()), return_exceptions=True
    )
    results: list[Any] = []
    for (device_id, sign), outcome in zip(signs.items(), outcomes, strict=True):
        if isinstance(outcome, BaseException):
            raise outcome
        results.append({"device_id": device_id, "name": sign.name, **outcome})
    warnings = dict.fromkeys(warning for result in results for warning in result["warnings"])
    return {"warnings": list(warnings), "signs": results}


def _targets(call: ServiceCall) -> dict[str, SignHandle]:
    hass, entities = call.hass, er.async_get(call.hass)
    selected = async_extract_referenced_entity_ids(hass, TargetSelection(call.data))
    device_ids = selected.referenced_devices | {
        entity.device_id
        for entity_id in selected.referenced | selected.indirectly_referenced
        if (entity := entities.async_get(entity_id)) and entity.platform == DOMAIN
    }
    signs = {}
    for entry in hass.config_entries.async_entries(DOMAIN, include_disabled=False):
        for device in dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id):
            if device.id in device_ids and not device.disabled:
                connection = getattr(entry, "runtime_data", None)
                if not connection or device.id not in connection.signs:
                    raise ServiceValidationError(
                        translation_domain=DOMAIN,
                        translation_key="not_loaded",
                        translation_placeholders={"sign": str(device.name)},
                    )
                signs[device.id] = connection.signs[device.id]
    if not signs:
        raise ServiceValidationError(translation_domain=DOMAIN, translation_key="no_target")
    return signs

"""The actions. Each turns its fields into a command, whose values the library or the bridge checks.

They are not entity actions, which would pass over a sign that is away: it keeps content for its return.
"""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import probatio
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import remove_entity_service_fields

from .connection import Json
from .const import DOMAIN
from .fields import CONTENT, as_text, async_keys_of
from .lib.signcore.basics.window import WINDOW_FIELDS
from .lib.signcore.commands.stored_schema import DATE_FIELDS
from .messages import mistake
from .permissions import Permissions
from .targets import Target, aims_at_all, targets_of

_BLANK = probatio.Any(None, "")
_VALIDATORS: dict[str, Any] = {
    "text": as_text,
    "picture_entity": probatio.Any(cv.entity_domain(["camera", "image"]), _BLANK),
    **dict.fromkeys(("state_entity", "chart_entity", "countdown_entity"), probatio.Any(cv.entity_id, _BLANK)),
    "all": cv.boolean,
    "relay": probatio.Any(cv.positive_int, _BLANK),
    "levels": [{probatio.Required("from"): cv.string, probatio.Required("brightness"): cv.match_all}],
}


@dataclass(frozen=True)
class Action:
    command: Callable[[Json], Json]
    optional: Iterable[str] = ()
    required: Iterable[str] = ()
    part: str | None = None
    """`zone` or `relay`: the field that is filled in from an entity that was aimed at."""
    like: str = "display"
    """The key of the entity that a user must be allowed to control, if no `part` has one."""

    @property
    def schema(self) -> Any:
        keys: list[Any] = [*map(probatio.Optional, self.optional), *map(probatio.Required, self.required)]
        return cv.make_entity_service_schema({key: _VALIDATORS.get(key, cv.match_all) for key in keys})


ACTIONS = {
    "show": Action(lambda fields: fields, (*CONTENT, "lifetime", "dry_run"), part="zone"),
    "set_page": Action(
        lambda fields: {"page": fields},
        (*CONTENT, *WINDOW_FIELDS, "duration", "repeat", "order", "lifetime"),
        required=["name"],
        part="zone",
    ),
    "remove_page": Action(lambda fields: {"page": fields | {"remove": True}}, required=["name"]),
    "pin_page": Action(
        lambda fields: {"pin": fields.get("name", False), "zone": fields.get("zone")},
        ["name", "zone"],
        part="zone",
    ),
    "alert": Action(
        lambda fields: {"alert": fields},
        (*CONTENT, "name", "priority", "duration", "repeat", "hold", "wake", "say", "lifetime", "not_after"),
        part="zone",
        like="alert",
    ),
    "dismiss": Action(
        lambda fields: {"dismiss": "all" if fields.get("all") else fields.get("name", "current")},
        ["name", "all"],
        like="alert",
    ),
    "say": Action(
        lambda fields: {"say": fields},
        ("volume", "speed", "voice", "repeat", "queue", "language", "digits", "music", "not_after"),
        required=["text"],
        like="say",
    ),
    "pulse_relay": Action(
        lambda fields: {"relay": {str(fields.get("relay", 1)): {"pulse": fields["duration"]}}},
        ["relay", "not_after"],
        required=["duration"],
        part="relay",
    ),
    "release": Action(lambda fields: fields | {"release": True}, ["zone"], part="zone"),
    "store_program": Action(
        lambda fields: {"store": fields},
        (*CONTENT, *WINDOW_FIELDS, *DATE_FIELDS),
        required=["slot"],
        part="zone",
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
    """Nothing is sent unless the user may do all of it. Then every sign gets it, even if one fails."""
    action, permissions = ACTIONS[call.service], await Permissions.async_of(call.hass, call.context)
    given = remove_entity_service_fields(call)
    for key in action.required:
        if key != "text" and given[key] in (None, ""):
            raise mistake("empty_field", field=key)
    jobs = [(target, part) for target in targets_of(call) for part in _parts(call.service, target, given)]
    if aims_at_all(call):
        jobs = [
            job for job in jobs if all(map(permissions.allow, _entities_used(call.service, *job)))
        ] or jobs
    for target, part in jobs:
        for entity_id in (*target.aimed_at, *_entities_used(call.service, target, part)):
            permissions.require(entity_id)

    fields = await async_keys_of(call.hass, given, permissions)
    deadline = {"not_after": fields.pop("not_after")} if "not_after" in fields else {}
    sending = (target.sign.async_send(action.command(fields | part) | deadline) for target, part in jobs)
    results: list[Any] = []
    for (target, _), outcome in zip(
        jobs, await asyncio.gather(*sending, return_exceptions=True), strict=True
    ):
        if isinstance(outcome, BaseException):
            raise outcome
        results.append({"device_id": target.device_id, "name": target.sign.name, **outcome})
    warnings = dict.fromkeys(warning for result in results for warning in result["warnings"])
    return {"warnings": list(warnings), "signs": results}


def _parts(name: str, target: Target, given: Json) -> list[Json]:
    """For each command that the sign gets, the zone or relay that it is for, if any."""
    if (key := ACTIONS[name].part) is None:
        return [{}]
    aimed = {part: entity_id for entity_id, row in target.aimed_at.items() if (part := getattr(row, key))}
    if (named := given.get(key)) not in (None, ""):
        named = named if key == "relay" else str(named)
        if contradicted := [entity_id for part, entity_id in aimed.items() if part != named]:
            raise mistake("contradiction", entity_id=contradicted[0], field=key, value=str(named))
        return [{key: named}]
    if key == "zone" and len(target.sign.info["zones"]) == 1:
        return [{}]
    if key == "zone" and len(aimed) > 1 and (given.get("name") or "slot" in given):
        raise mistake("one_zone", sign=target.sign.name)
    return [{key: part} for part in sorted(aimed)] or [{}]


def _entities_used(name: str, target: Target, part: Json) -> list[str | None]:
    """Those by which the user could do the same, and so must be allowed to control."""
    sign, like = target.sign, ACTIONS[name].like
    if name == "pulse_relay":
        number = part.get("relay", 1)
        if aimed := [entity_id for entity_id, row in target.aimed_at.items() if row.relay == number]:
            return [*aimed]
        like = f"relay_{number}"
    elif name == "show":
        zone = part.get("zone") or next(iter(sign.info["zones"]))
        like = next(
            (row.key for row in sign.rows.values() if row.platform == "text" and row.zone == zone), like
        )
    # A batch file can switch any relay.
    relays = [f"relay_{number + 1}" for number in range(sign.info["relays"])] if name == "run_batch" else []
    # If the sign has no such entity it refuses the command, and says why.
    return [sign.entity_id_of(key) or sign.entity_id_of("display") for key in (like, *relays)]

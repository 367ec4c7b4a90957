"""From an action's fields, as forms and templates give them, to the keys of a command."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.core import HomeAssistant, State, valid_entity_id
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.json import json_bytes
from homeassistant.util.json import json_loads_object

from .connection import Json
from .from_entities.content import async_content_of, time_span
from .from_entities.history import History
from .lib.signcore.commands.content_schema import BODY_FIELDS, CONTENT_FIELDS
from .messages import mistake
from .permissions import Permissions
from .pictures import async_picture_from

_KIND_OF_ENTITY = {"state_entity": "value", "chart_entity": "chart", "countdown_entity": "countdown"}
_OTHER_FORMS = {"rgb_color": "color", "countdown_length": "countdown"}
"""Fields that exist because the editor gives each field only one kind of selector."""
_BODIES = {*BODY_FIELDS, *_KIND_OF_ENTITY, "countdown_length", "picture_entity", "stored_picture"}
CONTENT = (*CONTENT_FIELDS, *sorted(_BODIES - BODY_FIELDS.keys()), "history", "rgb_color", "zone")


def with_title(message: str, title: str | None) -> str:
    """On one line, since many signs have only one."""
    if not (title and message):
        return message or title or ""
    return f"{title}{'' if title[-1] in ':.!?：。！？' else ':'} {message}"


def as_text(value: Any) -> Any:
    """Home Assistant reads a template's result as a number, a list or a mapping if it looks like one."""
    if value is None:
        return None
    if not isinstance(value, list):
        return cv.string(value)
    if any(isinstance(item, dict | list) for item in value):
        return value
    words = [str(item) for item in value if item is not None]
    # Pieces that bring their own spaces are meant to run on.
    return ("" if any(word != word.strip() for word in words) else ", ").join(words)


def _without_blanks(given: Mapping[str, Any]) -> Json:
    """A form or a blueprint gives an empty value for a field that was not filled in."""
    fields = {
        key: value
        for key, value in given.items()
        if value not in (None, "") and not (value is False and key in _BODIES)
    }
    if "text" in given and not fields.keys() & _BODIES:
        if given["text"] is None:
            raise mistake("text_is_none")
        fields["text"] = given["text"]
    return fields


async def async_keys_of(hass: HomeAssistant, given: Mapping[str, Any], permissions: Permissions) -> Json:
    plain = {
        key: value.total_seconds() if isinstance(value, timedelta) else value for key, value in given.items()
    }
    # As over MQTT: dates become text, and a template's wrappers plain lists.
    fields = _without_blanks(json_loads_object(json_bytes(plain)))
    for other_form, key in _OTHER_FORMS.items():
        if other_form in fields:
            fields[key] = fields.pop(other_form)
    for key in ("chart", "countdown"):
        if isinstance(value := fields.get(key), str) and value[0].isalpha() and valid_entity_id(value):
            fields[f"{key}_entity"] = fields.pop(key)
    if "stored_picture" in fields:
        fields["picture"] = {"stored": fields.pop("stored_picture")}
    if source := fields.pop("picture_entity", None) or fields.get("picture"):
        fields["picture"] = await async_picture_from(hass, source, permissions)
    span = time_span(fields.pop("history", None))
    for key, kind in _KIND_OF_ENTITY.items():
        if entity_id := fields.pop(key, None):
            permissions.require(entity_id, POLICY_READ)
            fields = await _async_with_entity(
                hass, fields, hass.states.get(entity_id) or State(entity_id, "unknown"), kind, span
            )
    return fields


async def _async_with_entity(hass: HomeAssistant, fields: Json, state: State, kind: str, span: float) -> Json:
    history = await History.async_load(hass, state.entity_id, span) if kind == "chart" else None
    label = fields.pop("text", "")
    content = await async_content_of(
        hass, state, kind, label=label, history=history, options=fields.pop("chart", None)
    )
    if content is None:
        raise mistake(f"no_{kind}", entity_id=state.entity_id, state=state.state)
    return content | fields

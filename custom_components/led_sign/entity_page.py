"""A page that shows an entity or a template, as a config subentry describes it."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

from homeassistant.const import CONF_CONDITION, CONF_ENTITY_ID
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, State, callback
from homeassistant.helpers import condition
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.event import (
    TrackTemplate,
    async_track_state_change_event,
    async_track_template_result,
)
from homeassistant.helpers.template import Template

from .connection import Json
from .const import DOMAIN, LOGGER
from .from_entities.content import async_content_of, time_span
from .from_entities.history import History

CONF_TEMPLATE = "template"
_NO_RESULT = ("", "none", "unknown", "unavailable")


class EntityPage:
    """Between `async_open` and `close` it calls `on_change` when its keys may have changed."""

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any], on_change: Callable[[], None]) -> None:
        self._hass = hass
        self._data = data
        self._on_change = on_change
        self._entity_id: str | None = data.get(CONF_ENTITY_ID)
        self._kind: str = data.get("kind", "value")
        self._template = Template(data[CONF_TEMPLATE], hass) if data.get(CONF_TEMPLATE) else None
        self._history: History | None = None
        self._condition: Callable[[], bool] = lambda: True
        self._listeners = ExitStack()

    async def async_open(self) -> None:
        """Raises `probatio.Invalid` or `HomeAssistantError` for a condition that cannot be used."""
        hass, watched = self._hass, {self._entity_id} if self._entity_id else set()
        if written := self._data.get("when", {}).get(CONF_CONDITION):
            valid: Any = await condition.async_validate_conditions_config(hass, cv.CONDITIONS_SCHEMA(written))
            checker = await condition.async_conditions_from_config(hass, valid, LOGGER, self._data["name"])
            self._listeners.callback(checker.async_unload)
            self._condition = checker.async_check
            watched.update(*map(condition.async_extract_entities, valid))
        if self._entity_id and self._kind == "chart":
            span = time_span(self._data.get("scale", {}).get("history"))
            self._history = await History.async_load(hass, self._entity_id, span)
        self._listeners.callback(async_track_state_change_event(hass, watched, self._state_changed))
        if self._template:
            tracked = [TrackTemplate(self._template, None)]
            results = async_track_template_result(hass, tracked, callback(lambda *_: self._on_change()))
            self._listeners.callback(results.async_remove)

    def close(self) -> None:
        self._listeners.close()

    @callback
    def _state_changed(self, event: Event[EventStateChangedData]) -> None:
        if self._history and event.data["entity_id"] == self._entity_id:
            self._history.add(event.data["new_state"])
        self._on_change()

    @property
    def settings(self) -> Json:
        """The keys of the page that do not depend on what it shows."""
        data = self._data
        given = {
            "name": data["name"],
            "zone": data.get("zone"),
            **data.get("when", {}),
            **data.get("look", {}),
        }
        return {
            key: value for key, value in given.items() if value and key not in (CONF_CONDITION, "hide_icon")
        }

    async def async_keys(self) -> Json | None:
        """None while it has nothing to show. Raises `TemplateError`."""
        if not self._condition():
            return None
        words = str(self._template.async_render(parse_result=False)) if self._template else None
        if words is not None and words.lower() in _NO_RESULT:
            return None
        if self._entity_id:
            state = self._hass.states.get(self._entity_id)
        else:
            state = State(f"{DOMAIN}.template", str(words)[:255])
            words = None if self._kind == "countdown" else words
        bounds = {key: value for key, value in self._data.get("scale", {}).items() if key in ("min", "max")}
        label = self._data.get("label", "")
        content = state and await async_content_of(
            self._hass, state, self._kind, label=label, words=words, history=self._history, options=bounds
        )
        if not content:
            return None
        if self._data.get("look", {}).get("hide_icon"):
            content["icon"] = "none"
        return content | self.settings

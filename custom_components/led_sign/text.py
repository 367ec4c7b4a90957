"""A zone's own content, which shows when no page or alert covers it."""

from typing import override

from homeassistant.components import persistent_notification
from homeassistant.components.text import TextEntity
from homeassistant.const import Platform
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import TrackStates, async_track_state_change_filtered
from homeassistant.helpers.json import json_bytes
from homeassistant.util.json import json_loads_object

from .connection import Json, LedSignEntry, SignHandle
from .entity import SignEntity, serve
from .lib.signcore.commands.content_schema import LOOK_FIELDS
from .lib.signcore.entities import LONGEST_STATE
from .messages import translated
from .scenes import saved_state

PARALLEL_UPDATES = 0
ATTR_CONTENT = "content"


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.TEXT, SignText, async_add_entities)


class SignText(SignEntity, TextEntity):
    """Its state is the content in words. Its attribute has the content's keys, for scenes to save."""

    _unrecorded_attributes = frozenset({ATTR_CONTENT})

    def __init__(self, sign: SignHandle, unique_id: str) -> None:
        super().__init__(sign, unique_id)
        self._not_text: dict[str, Json] = {}
        """The last clock, chart and so on, for a scene that saved only a state such as `[clock]`."""

    @property
    def _own(self) -> Json:
        own: Json = self._sign.wanted.get(str(self._row.zone), {})
        return own

    @property
    def _content(self) -> Json:
        return self._own.get("content") or {}

    @property
    def _covered(self) -> bool:
        state = self._sign.state
        return bool(state.get("alert") or state.get("zones", {}).get(self._row.zone, {}).get("page"))

    @property
    @override
    def native_value(self) -> str | None:
        if self._own and self._covered and not self._follows_display:
            return str(self._own["text"][:LONGEST_STATE])
        text: str | None = self._value
        return text

    @property
    @override
    def extra_state_attributes(self) -> Json | None:
        # As plain JSON, since a scene is written to a YAML file.
        return {ATTR_CONTENT: json_loads_object(json_bytes(self._content))} if self._own else None

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        scenes = TrackStates(False, set(), {"scene"})
        self.async_on_remove(
            async_track_state_change_filtered(self.hass, scenes, self._scene_on).async_remove
        )
        self._remember()

    @callback
    @override
    def _follow_sign(self) -> None:
        super()._follow_sign()
        self._remember()
        if not self._covered:
            persistent_notification.async_dismiss(self.hass, self.entity_id)

    def _remember(self) -> None:
        if any(self._own.get("text") == f"[{key}]" for key in self._content):
            self._not_text[self._own["text"]] = self._content

    async def _scene_on(self, event: Event[EventStateChangedData]) -> None:
        """Home Assistant passes over an entity that has the scene's value, though its look may differ."""
        old, new = event.data["old_state"], event.data["new_state"]
        activated = old and new and old.state != new.state and "unavailable" not in (old.state, new.state)
        saved = saved_state(self.hass, self.entity_id, event.context) if activated else None
        if (
            saved
            and saved.state == self.state
            and saved.attributes.get(ATTR_CONTENT, self._content) != self._content
        ):
            value = {"entity_id": self.entity_id, "value": saved.state}
            await self.hass.services.async_call("text", "set_value", value, context=event.context)

    @override
    async def async_set_value(self, value: str) -> None:
        context, zone = self._context, {"zone": self._row.zone}
        saved = saved_state(self.hass, self.entity_id, context)
        if saved and saved.state == value and ATTR_CONTENT in saved.attributes:
            # With no content of its own the zone played the card's stored programs, unless it had pages.
            nothing = {"text": ""} if self._own.get("pages") else {"release": True}
            await self._sign.async_send(dict(saved.attributes[ATTR_CONTENT] or nothing) | zone)
            return
        content = self._not_text.get(value) or self._look_for(value) | {"text": value}
        result = await self._sign.async_send(content | zone)
        by_automation = context and context.parent_id
        if result["status"] == "deferred" and self._covered and not by_automation:
            message = translated(self.hass, "covered", sign=self._sign.name)
            persistent_notification.async_create(self.hass, message, notification_id=self.entity_id)

    def _look_for(self, text: str) -> Json:
        content = self._content
        pieces = content["text"] if isinstance(content.get("text"), list) else []
        colors = [piece["color"] for piece in pieces if isinstance(piece, dict) and "color" in piece]
        look = {"color": colors[0]} if colors else {}
        return look | {key: content[key] for key in LOOK_FIELDS if key in content and (text or key != "icon")}

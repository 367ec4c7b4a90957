"""Add page: puts an entity or a template on a sign."""

import re
from contextlib import closing
from typing import Any, override

import probatio
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_CONDITION, CONF_ENTITY_ID
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.selector import ConditionSelector, selector
from homeassistant.helpers.template import Template
from homeassistant.util import slugify

from .connection import Json, LedSignEntry
from .entity_page import CONF_TEMPLATE, EntityPage
from .forms import (
    BOOLEAN,
    COLOR,
    DURATION,
    FONT,
    ICON,
    TEXT,
    TIME,
    collapsed,
    number,
    optional_fields,
    select,
)
from .from_entities.content import KINDS
from .from_entities.words import number_in
from .page_updates import signs_for

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_BOUND = number(-1e12, 1e12, step="any")


class _WrittenCondition(ConditionSelector):
    """Keeps the condition as it was written. Once validated, it holds objects that cannot be stored."""

    @override
    def __call__(self, data: Any) -> Any:
        return data


def form_for(entry: LedSignEntry) -> probatio.Schema:
    signs = list(entry.runtime_data.signs.values())
    zones = list(dict.fromkeys(zone for sign in signs for zone in sign.info["zones"]))
    fields: dict[Any, Any] = {}
    if len(signs) > 1:
        names = {"options": [sign.name for sign in signs], "multiple": True}
        fields[probatio.Required("signs")] = selector({"select": names})
    fields |= optional_fields({CONF_ENTITY_ID: {"entity": {}}, "label": TEXT})
    fields[probatio.Optional("kind", default="value")] = selector(select("kind", KINDS))
    if len(zones) > 1:
        fields |= optional_fields({"zone": {"select": {"options": zones, "mode": "dropdown"}}})
    fields |= optional_fields({CONF_TEMPLATE: {"template": {}}})
    when = {"days": select("days", _DAYS, multiple=True), "from": TIME, "until": TIME, "duration": DURATION}
    return probatio.Schema(
        fields
        | collapsed("when", when | {CONF_CONDITION: _WrittenCondition()})
        | collapsed("look", {"color": COLOR, "font": FONT, "icon": ICON, "hide_icon": BOOLEAN})
        | collapsed("scale", {"min": _BOUND, "max": _BOUND, "history": DURATION})
    )


class PageFlow(ConfigSubentryFlow):
    async def async_step_user(self, user_input: Json | None = None) -> SubentryFlowResult:
        entry: LedSignEntry = self._get_entry()
        if entry.state is not ConfigEntryState.LOADED or not entry.runtime_data.signs:
            return self.async_abort(reason="not_loaded")
        old = self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None
        problem, detail = None, ""
        if user_input is not None:
            title = self._title(user_input)
            data = user_input | {"name": old.data["name"] if old else self._free_name(title)}
            only, *_ = entry.runtime_data.signs.values()
            if not only.direct:
                data.setdefault("signs", [only.name])
            try:
                if not (problem := self._mistake_in(data)):
                    await self._async_try(entry, data)
            except (HomeAssistantError, probatio.Invalid) as error:
                problem, detail = "invalid_setting", str(error)
            if not problem and old:
                return self.async_update_and_abort(entry, old, title=title, data=data)
            if not problem:
                return self.async_create_entry(title=title, data=data)
        return self.async_show_form(
            step_id="user",
            data_schema=self.add_suggested_values_to_schema(
                form_for(entry), user_input or (old.data if old else None)
            ),
            errors={"base": problem} if problem else None,
            description_placeholders={"detail": detail},
        )

    async_step_reconfigure = async_step_user

    def _title(self, given: Json) -> str:
        state = self.hass.states.get(given.get(CONF_ENTITY_ID, ""))
        words = given.get("label") or (state and state.name) or given.get(CONF_ENTITY_ID)
        return str(words or given.get(CONF_TEMPLATE, ""))[:60]

    def _free_name(self, title: str) -> str:
        """No page of a subentry, a script or the bridge may be replaced."""
        entry: LedSignEntry = self._get_entry()
        taken = {subentry.data["name"] for subentry in entry.subentries.values()}
        taken.update(*(sign.state.get("pages", ()) for sign in entry.runtime_data.signs.values()))
        stem = slugify(title)[:58] or "page"
        names = (stem if count == 1 else f"{stem}_{count}" for count in range(1, len(taken) + 2))
        return next(name for name in names if name not in taken)

    def _mistake_in(self, data: Json) -> str | None:
        entity_id, scale = data.get(CONF_ENTITY_ID), data.get("scale", {})
        state = self.hass.states.get(entity_id or "")
        if data.get("signs") == []:
            return "no_sign"
        if not entity_id and (data["kind"] == "chart" or not data.get(CONF_TEMPLATE)):
            return "no_entity"
        if "max" in scale and scale.get("min", 0 if data["kind"] == "bar" else -1e13) >= scale["max"]:
            return "bad_scale"
        if not state or state.state in ("unknown", "unavailable"):
            return None
        if data["kind"] in ("bar", "chart") and number_in(state.state) is None:
            return "no_number"
        has_time = state.domain in ("timer", "calendar") or re.match(r"\d{4}-\d\d-\d\d", state.state)
        return "no_time" if data["kind"] == "countdown" and not has_time else None

    async def _async_try(self, entry: LedSignEntry, data: Json) -> None:
        """Raises what the page or a sign would complain of later."""
        if template := data.get(CONF_TEMPLATE):
            # Once it is being followed, Home Assistant would log its error with a traceback.
            Template(template, self.hass).async_render()
        with closing(EntityPage(self.hass, data, lambda: None)) as page:
            await page.async_open()
            keys = await page.async_keys() or page.settings | {"text": "-"}
        for sign in signs_for(entry, data):
            await sign.async_send({"page": keys, "dry_run": True}, routine=True)

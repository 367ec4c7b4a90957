"""An entity as a value, a bar, a chart or a countdown."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import probatio
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util

from ..connection import Json
from ..lib.signcore.basics import durations
from ..messages import mistake
from .history import History
from .icons import async_icon_for
from .words import async_words_for, number_in

KINDS = ("value", "bar", "chart", "countdown")
_DAY = 86400


def time_span(given: Any) -> float:
    """How far a chart goes back, in seconds."""
    try:
        return _DAY if given is None else float(durations.duration(60, 31 * _DAY)(given))
    except probatio.Invalid as error:
        raise mistake("bad_field", field="history", detail=error.msg) from None


async def async_content_of(
    hass: HomeAssistant,
    state: State,
    kind: str,
    *,
    label: Any = "",
    words: str | None = None,
    history: History | None = None,
    options: Mapping[str, Any] | None = None,
) -> Json | None:
    """None if there is nothing to show. `words` replace the state's own. `options` scale a chart or bar."""
    if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
        return None
    options = options if isinstance(options, Mapping) else {}
    content: Json = {}
    if kind == "countdown" or (kind == "value" and state.domain == "timer" and state.state == "active"):
        if end := _end_of(state):
            content["countdown"] = end.isoformat()
            words = words or ("" if label else state.attributes.get("message", ""))
        elif state.domain == "timer" and state.state == "paused":
            words = words or state.attributes.get("remaining")
        else:
            return None
    elif kind != "value":
        if (number := number_in(state.state)) is None:
            return None
        if history:
            content["chart"] = {"kind": "line", **options, "values": history.points()}
        else:
            content["progress"] = _percent(number, {**state.attributes, **options})
    if words is None:
        words = await async_words_for(hass, state)
    if text := [*label, f" {words}"] if isinstance(label, list) else f"{label} {words}".strip():
        content["text"] = text
    if content and (icon := await async_icon_for(hass, state)):
        content["icon"] = icon
    return content or None


def _percent(number: float, bounds: Mapping[str, Any]) -> float:
    low, high = number_in(str(bounds.get("min"))) or 0, number_in(str(bounds.get("max")))
    high = 100 if high is None else high
    return round(min(max((number - low) / (high - low), 0), 1) * 100) if high > low else 0


def _end_of(state: State) -> datetime | None:
    """A calendar counts to the start of its next event, and then to that event's end."""
    if state.domain == "timer":
        written = state.attributes.get("finishes_at")
    elif state.domain == "calendar":
        written = state.attributes.get("end_time" if state.state == "on" else "start_time")
    else:
        written = state.state
    try:
        end = dt_util.as_local(datetime.fromisoformat(str(written)))
    except ValueError:
        return None
    return end if end > dt_util.now() else None

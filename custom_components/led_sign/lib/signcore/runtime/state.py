"""A sign's state, as front ends publish it. What we cannot know is None."""

from collections.abc import Sequence
from typing import Any

from ..planning.plan import WHOLE_SCREEN
from ..planning.wanted_state import WantedState
from .parts import Parts
from .presence import Presence


def _on_off(on: bool | None) -> str | None:
    return None if on is None else "ON" if on else "OFF"


def _relays(parts: Parts) -> dict[str, str | None]:
    relays, driver = parts.relays, parts.context.driver
    # A restart ends standby, and so shows, unless the card's own schedule puts it straight back.
    would_tell = parts.contact.presence is Presence.STANDBY and not driver.facts.power_schedule
    out_of_sight = not (parts.contact.awake or would_tell)
    states = {}
    for number, closed in relays.states.items():
        dark = parts.record.power is False
        driven = driver.relay_follows_power(number, switched=relays.switched(number), dark=dark)
        in_doubt = (out_of_sight and relays.differs(number)) or (closed and driven)
        states[str(number)] = None if in_doubt else _on_off(closed)
    return states


def describe(parts: Parts) -> dict[str, Any]:
    context, record, wanted = parts.context, parts.record, parts.wanted.state
    capabilities, offline = context.driver.capabilities, parts.contact.presence is Presence.OFFLINE
    seen = {zone: item.layer for zone, item in parts.display.acknowledged.items()}
    zones = {}
    for zone in context.settings.zone_names:
        layer = seen.get(WHOLE_SCREEN) or seen.get(zone)
        zones[zone] = {"text": layer.content.summary if layer else "", "page": layer.page if layer else None}
    shown = [layer.alert for layer in seen.values() if layer.alert and record.power is not False]
    top = max(shown, key=lambda queued: queued.alert.priority, default=None)
    quiet_hours, clock_set = context.settings.quiet_hours, parts.clock.set_at
    return {
        "power": None if offline else _on_off(record.power),
        "brightness": None if offline else record.brightness,
        "volume": None if offline else record.volume,
        "text": next(iter(zones.values()))["text"],
        "zones": zones,
        "pages": [stored.page.name for stored in wanted.ordered_pages()],
        "pinned": sorted(wanted.pins.values()),
        "alert": top
        and {
            "name": top.name,
            "text": top.alert.content.summary,
            "priority": top.alert.priority.name.lower(),
        },
        "alerts_waiting": len({queued.name for queued in wanted.alerts} - {queued.name for queued in shown}),
        "quiet_hours": bool(quiet_hours and quiet_hours.window.contains(context.now().local)),
        "relay": _relays(parts),
        "size": f"{capabilities.width}x{capabilities.height}" if capabilities.size_known else None,
        "clock_set": clock_set.isoformat() if clock_set else None,
        "counters": parts.contact.counters,
    }


def describe_wanted(wanted: WantedState, zones: Sequence[str]) -> dict[str, Any]:
    """For each zone, what it was asked to show, whatever covers that now."""
    described = {}
    for zone in zones:
        own = wanted.zones.get(zone)
        described[zone] = {
            "text": own.content.summary if own else "",
            "content": own and own.content.source,
            "pages": [stored.page.name for stored in wanted.ordered_pages(zone)],
            "pinned": wanted.pins.get(zone),
        }
    return described

"""A sign's state, as front ends publish it."""

from typing import Any

from ..planning.schedule import WHOLE_SCREEN
from .context import Context
from .display import Display


def _on_off(on: bool | None) -> str | None:
    return None if on is None else "ON" if on else "OFF"


def describe(context: Context, display: Display) -> dict[str, Any]:
    card, board, capabilities = context.card, context.board, context.driver.capabilities
    seen = {zone: item.layer for zone, item in display.acknowledged.items()}
    zones = {}
    for zone in context.settings.zone_names:
        layer = seen.get(WHOLE_SCREEN) or seen.get(zone)
        zones[zone] = {"text": layer.content.summary if layer else "", "page": layer.page if layer else None}
    shown = [layer.alert for layer in seen.values() if layer.alert and card.power is not False]
    top = max(shown, key=lambda queued: queued.alert.priority, default=None)
    quiet_hours = context.settings.quiet_hours
    return {
        "power": _on_off(card.power),
        "brightness": card.brightness,
        "volume": card.volume,
        "text": next(iter(zones.values()))["text"],
        "zones": zones,
        "pages": [stored.page.name for stored in board.ordered_pages()],
        "pinned": sorted(board.pins.values()),
        "alert": top
        and {
            "name": top.name,
            "text": top.alert.content.summary,
            "priority": top.alert.priority.name.lower(),
        },
        "alerts_waiting": len({queued.name for queued in board.alerts} - {queued.name for queued in shown}),
        "quiet_hours": bool(quiet_hours and quiet_hours.window.contains(context.now().local)),
        "relay": {str(number): _on_off(closed) for number, closed in card.relays.items()},
        "size": f"{capabilities.width}x{capabilities.height}" if capabilities.size_known else None,
        "clock_set": card.clock_set.isoformat() if card.clock_set else None,
    }

"""What a sign remembers between runs, as JSON.

Content is stored with the keys of a command, and read back by the same schema.
"""

import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import voluptuous as vol

from ..basics import values
from ..basics.colors import Palette
from ..basics.text import Encoding
from ..basics.window import WINDOW_FIELDS, Window
from ..card.capabilities import Facts
from ..card.views import Font
from ..commands.content import Content
from ..commands.schema import parse_alert, parse_page
from ..planning.board import Board, QueuedAlert, StoredPage, ZoneContent
from .context import CardState

VERSION = 1
_window_fields = values.record(WINDOW_FIELDS)


@dataclass
class Memory:
    board: Board = field(default_factory=Board)
    card: CardState = field(default_factory=CardState)
    facts: Facts = field(default_factory=Facts)


def dump(memory: Memory) -> dict[str, Any]:
    board, card = memory.board, memory.card
    return {
        "power": board.power,
        "brightness": board.brightness,
        "volume": board.volume,
        "zones": {
            zone: {"content": dict(own.content.source), **_expiry(own.expires)}
            for zone, own in board.zones.items()
        },
        "pages": [{"page": _page_keys(stored), **_expiry(stored.expires)} for stored in board.pages.values()],
        "pinned": sorted(board.pins.values()),
        "alerts": [
            {"alert": _alert_keys(queued), "announced": queued.announced, **_expiry(queued.expires)}
            for queued in board.alerts
            if queued.alert.hold
        ],
        "card": {
            "power": card.power,
            "relays": {str(number): closed for number, closed in card.relays.items()},
            "restoring": {str(number): closed for number, closed in card.restoring.items()},
            "pulsing": sorted(card.pulsing),
            "marked": card.marked,
            "screen_used": card.screen_used,
            "flash_writes": list(card.flash_writes),
            "flash_notes": dict(card.flash_notes),
        },
        "facts": _fact_keys(memory.facts),
    }


def _expiry(expires: float) -> dict[str, float]:
    return {"expires": expires} if expires < math.inf else {}


def _fact_keys(facts: Facts) -> dict[str, Any]:
    return vars(facts) | {
        "fonts": facts.fonts and [vars(font) for font in facts.fonts],
        "power_schedule": facts.power_schedule and [window.to_json() for window in facts.power_schedule],
    }


def _page_keys(stored: StoredPage) -> dict[str, Any]:
    page = stored.page
    own = {"name": page.name, "zone": stored.zone, "duration": page.duration, "order": page.order}
    return {**stored.content.source, **own, **page.window.to_json()}


def _alert_keys(queued: QueuedAlert) -> dict[str, Any]:
    alert = queued.alert
    return {
        **alert.content.source,
        "name": queued.name,
        "zone": alert.zone,
        "priority": alert.priority.name.lower(),
        "hold": True,
        "wake": alert.wake,
        "lifetime": alert.lifetime,
        "say": alert.say and asdict(alert.say),
    }


def load(data: Any) -> Memory:
    """Raises ValueError if it is damaged. Time zones are read from disk."""
    try:
        return Memory(_board(data), _card(data["card"]), _facts(data["facts"]))
    except (vol.Invalid, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"{type(error).__name__}: {error}") from error


def _optional(validator: values.Validator, value: Any) -> Any:
    return None if value is None else validator(value)


def _content(keys: Any) -> Content:
    return parse_alert(dict(keys)).content


def _board(data: Any) -> Board:
    def expires(entry: Any) -> float:
        return float(entry.get("expires", math.inf))

    pages = {}
    for entry in data["pages"]:
        page = parse_page(entry["page"])
        if not (page.zone and page.content):
            raise ValueError(f"page {page.name} is incomplete")
        pages[page.name] = StoredPage(page, page.zone, page.content, expires(entry))
    return Board(
        power=_optional(values.boolean, data["power"]),
        brightness=_optional(values.percent, data["brightness"]),
        volume=_optional(values.percent, data["volume"]),
        zones={
            zone: ZoneContent(_content(entry["content"]), expires(entry))
            for zone, entry in data["zones"].items()
        },
        pages=pages,
        pins={pages[name].zone: name for name in data["pinned"]},
        alerts=tuple(
            QueuedAlert(
                entry["alert"]["name"], parse_alert(entry["alert"]), expires(entry), bool(entry["announced"])
            )
            for entry in data["alerts"]
        ),
    )


def _card(data: Any) -> CardState:
    return CardState(
        power=_optional(values.boolean, data["power"]),
        relays={int(number): values.boolean(closed) for number, closed in data["relays"].items()},
        restoring={int(number): values.boolean(closed) for number, closed in data["restoring"].items()},
        pulsing={int(number): -math.inf for number in data["pulsing"]},
        marked=bool(data["marked"]),
        screen_used=bool(data["screen_used"]),
        flash_writes=[float(when) for when in data["flash_writes"]],
        flash_notes={key: str(note) for key, note in data["flash_notes"].items()},
    )


def _facts(data: Any) -> Facts:
    side = values.integer(1, 65535)
    return replace(
        Facts(**data),
        size=_optional(lambda size: (side(size[0]), side(size[1])), data["size"]),
        colors=_optional(Palette, data["colors"]),
        fonts=_optional(lambda fonts: tuple(Font(**font) for font in fonts), data["fonts"]),
        encoding=_optional(Encoding, data["encoding"]),
        power_schedule=_optional(
            lambda periods: tuple(Window.from_fields(_window_fields(period)) for period in periods),
            data["power_schedule"],
        ),
    )


def for_zones(board: Board, zones: list[str]) -> Board:
    """Without what belongs to zones that are no longer configured."""
    return replace(
        board,
        zones={zone: own for zone, own in board.zones.items() if zone in zones},
        pages={name: stored for name, stored in board.pages.items() if stored.zone in zones},
        pins={zone: name for zone, name in board.pins.items() if zone in zones},
        alerts=tuple(queued for queued in board.alerts if queued.alert.zone in (None, *zones)),
    )

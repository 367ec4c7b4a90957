"""What a sign remembers between runs, as JSON.

Content is stored with the keys of a command, and read back by the same schema. Format 2 only adds keys to
format 1, and null as a relay's state, so `load` reads both.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from datetime import time
from typing import Any, TypeVar

import voluptuous as vol

from ..basics import values
from ..basics.colors import Palette
from ..basics.errors import SignError
from ..basics.text import Encoding
from ..basics.window import WINDOW_FIELDS, Window
from ..card.capabilities import Facts
from ..card.views import Font
from ..commands.schema import parse_alert, parse_page
from ..planning.wanted_state import QueuedAlert, StoredPage, WantedState, ZoneContent
from .card_record import CardRecord
from .flash_queue import FlashMemory
from .relays import RelayMemory

VERSION = 2
_DAMAGE = (vol.Invalid, SignError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError)
_window_fields = values.record(WINDOW_FIELDS)

T = TypeVar("T")


@dataclass(frozen=True)
class Memory:
    """All that a sign needs to go on where it stopped."""

    wanted: WantedState = field(default_factory=WantedState)
    card: CardRecord = field(default_factory=CardRecord)
    relays: RelayMemory = field(default_factory=RelayMemory)
    marked: bool = False
    screen_used: bool = False
    flash: FlashMemory = field(default_factory=FlashMemory)
    facts: Facts = field(default_factory=Facts)
    damage: tuple[str, ...] = ()
    """What `load` had to leave out, and why."""


def dump(memory: Memory) -> dict[str, Any]:
    wanted = memory.wanted
    return {
        "power": wanted.power,
        "power_given": wanted.power_given
        if wanted.power is not None and wanted.power_given < math.inf
        else None,
        "brightness": wanted.brightness,
        "volume": wanted.volume,
        "program": wanted.program,
        "zones": {
            zone: {"content": dict(own.content.source), **_expiry(own.expires)}
            for zone, own in wanted.zones.items()
        },
        "pages": [{"page": page_keys(stored), **_expiry(stored.expires)} for stored in wanted.pages.values()],
        "pinned": sorted(wanted.pins.values()),
        "alerts": [
            {"alert": alert_keys(queued), "announced": queued.announced, **_expiry(queued.expires)}
            for queued in wanted.alerts
            if queued.alert.hold
        ],
        "card": dump_card(memory),
        "facts": _fact_keys(memory.facts),
    }


def dump_card(memory: Memory) -> dict[str, Any]:
    """The small part that tells how we left the card and its relays."""
    card, relays, table = memory.card, memory.relays, memory.card.brightness_table
    return {
        "power": card.power,
        "power_assumed": card.power_assumed,
        "usual_power": card.usual_power,
        "dimmed_from": card.usual_brightness if card.dimmed else None,
        "brightness_table": table and {f"{start:%H:%M}": level for start, level in table.items()},
        "table_running": card.table_running,
        "relays": {str(number): closed for number, closed in relays.closed.items()},
        "restoring": {str(number): closed for number, closed in relays.restoring.items()},
        "pulsing": sorted(relays.pulsing),
        "unchecked": sorted(relays.unchecked),
        "marked": memory.marked,
        "screen_used": memory.screen_used,
        "flash_writes": list(memory.flash.writes),
        "flash_notes": dict(memory.flash.notes),
    }


def _expiry(expires: float) -> dict[str, float]:
    return {"expires": expires} if expires < math.inf else {}


def _fact_keys(facts: Facts) -> dict[str, Any]:
    return vars(facts) | {
        "fonts": facts.fonts and [vars(font) for font in facts.fonts],
        "script_fonts": facts.script_fonts and [vars(font) for font in facts.script_fonts],
        "glyph_fonts": facts.glyph_fonts and [vars(font) for font in facts.glyph_fonts],
        "power_schedule": facts.power_schedule and [window.to_json() for window in facts.power_schedule],
    }


def page_keys(stored: StoredPage) -> dict[str, Any]:
    page = stored.page
    own = {"name": page.name, "zone": stored.zone, "duration": page.duration, "order": page.order}
    own |= {"repeat": page.repeat} if page.repeat else {}
    return {**stored.content.source, **own, **page.window.to_json()}


def alert_keys(queued: QueuedAlert) -> dict[str, Any]:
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


class _Salvage:
    """Reads each entry by itself, so that a damaged one costs no other."""

    def __init__(self) -> None:
        self.damage: list[str] = []

    def one(self, name: str, read: Callable[[], T], otherwise: T) -> T:
        try:
            return read()
        except _DAMAGE as error:
            self.damage.append(f"{name}: {type(error).__name__}: {error}")
            return otherwise

    def each(self, name: str, entries: Callable[[], Iterable[Any]], read: Callable[[Any], T]) -> list[T]:
        found: list[T] = []
        listed: list[Any] = self.one(name, lambda: list(entries()), [])
        for entry in listed:
            self.one(name, lambda: found.append(read(entry)), None)  # noqa: B023 - it is called at once
        return found


def load(data: Any) -> Memory:
    """Raises ValueError if it is no sign's memory at all. Time zones are read from disk."""
    if not isinstance(data, dict):
        raise ValueError(f"expected an object, found {type(data).__name__}")
    salvage = _Salvage()
    card: dict[str, Any] = salvage.one("card", lambda: dict(data["card"]), {})
    wanted, facts = _wanted(data, salvage), salvage.one("facts", lambda: _facts(data["facts"]), Facts())
    return with_card(Memory(wanted, facts=facts, damage=tuple(salvage.damage)), card)


def with_card(memory: Memory, card: dict[str, Any]) -> Memory:
    """With what `dump_card` gave in place of its own."""
    salvage = _Salvage()
    writes = salvage.each("flash_writes", lambda: card.get("flash_writes", ()), float)
    notes = salvage.each(
        "flash_notes", lambda: card.get("flash_notes", {}).items(), lambda n: (n[0], str(n[1]))
    )
    return replace(
        memory,
        card=salvage.one("card", lambda: _record(card), CardRecord()),
        relays=_relays(card, salvage),
        marked=bool(card.get("marked")),
        screen_used=bool(card.get("screen_used")),
        flash=FlashMemory(tuple(writes), dict(notes)),
        damage=(*memory.damage, *salvage.damage),
    )


def _optional(validator: values.Validator, value: Any) -> Any:
    return None if value is None else validator(value)


def _expires(entry: Any) -> float:
    return float(entry.get("expires", math.inf))


def _zone(item: tuple[str, Any]) -> tuple[str, ZoneContent]:
    zone, entry = item
    return zone, ZoneContent(parse_alert(dict(entry["content"])).content, _expires(entry))


def _page(entry: Any) -> StoredPage:
    page = parse_page(entry["page"])
    if not (page.zone and page.content):
        raise ValueError(f"page {page.name} is incomplete")
    return StoredPage(page, page.zone, page.content, _expires(entry))


def _alert(entry: Any) -> QueuedAlert:
    alert = parse_alert(entry["alert"])
    return QueuedAlert(str(entry["alert"]["name"]), alert, _expires(entry), bool(entry["announced"]))


def _wanted(data: Any, salvage: _Salvage) -> WantedState:
    def value(key: str, validator: values.Validator) -> Any:
        return salvage.one(key, lambda: _optional(validator, data.get(key)), None)

    pages = {stored.page.name: stored for stored in salvage.each("pages", lambda: data["pages"], _page)}
    given = value("power_given", float)
    return WantedState(
        power=value("power", values.boolean),
        # Without a time, the wish counts from when the sign starts.
        power_given=math.inf if given is None else given,
        brightness=value("brightness", values.percent),
        volume=value("volume", values.percent),
        program=value("program", values.integer(0, 65535)),
        zones=dict(salvage.each("zones", lambda: data["zones"].items(), _zone)),
        pages=pages,
        pins=dict(salvage.each("pinned", lambda: data["pinned"], lambda name: (pages[name].zone, name))),
        alerts=tuple(salvage.each("alerts", lambda: data["alerts"], _alert)),
    )


def _record(card: dict[str, Any]) -> CardRecord:
    levels = card.get("brightness_table") or {}
    table = {time.fromisoformat(start): values.percent(level) for start, level in levels.items()}
    dimmed_from = _optional(values.percent, card.get("dimmed_from"))
    return CardRecord(
        power=_optional(values.boolean, card.get("power")),
        power_assumed=bool(card.get("power_assumed")),
        usual_power=_optional(values.boolean, card.get("usual_power")),
        usual_brightness=dimmed_from,
        dimmed=dimmed_from is not None,
        brightness_table=table or None,
        table_running=bool(table and card.get("table_running")),
    )


def _relays(card: dict[str, Any], salvage: _Salvage) -> RelayMemory:
    def state(item: tuple[str, Any]) -> tuple[int, bool | None]:
        return int(item[0]), salvage.one("relays", lambda: _optional(values.boolean, item[1]), None)

    restoring = salvage.each("restoring", lambda: card.get("restoring", {}).items(), state)
    return RelayMemory(
        dict(salvage.each("relays", lambda: card.get("relays", {}).items(), state)),
        frozenset(salvage.each("pulsing", lambda: card.get("pulsing", ()), int)),
        {number: closed for number, closed in restoring if closed is not None},
        frozenset(salvage.each("unchecked", lambda: card.get("unchecked", ()), int)),
    )


def _fonts(entries: Any) -> tuple[Font, ...]:
    return tuple(Font(**entry) for entry in entries)


def _facts(data: Any) -> Facts:
    side = values.integer(1, 65535)
    return replace(
        Facts(**data),
        size=_optional(lambda size: (side(size[0]), side(size[1])), data["size"]),
        colors=_optional(Palette, data["colors"]),
        fonts=_optional(_fonts, data["fonts"]),
        script_fonts=_optional(_fonts, data.get("script_fonts")),
        glyph_fonts=_optional(_fonts, data.get("glyph_fonts")),
        other_glyphs=_optional(lambda numbers: tuple(map(int, numbers)), data.get("other_glyphs")),
        encoding=_optional(Encoding, data["encoding"]),
        power_schedule=_optional(
            lambda periods: tuple(Window.from_fields(_window_fields(period)) for period in periods),
            data["power_schedule"],
        ),
    )

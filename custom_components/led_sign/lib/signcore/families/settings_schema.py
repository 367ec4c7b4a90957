"""From what a user wrote about a sign to its `Settings`."""

from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import voluptuous as vol

from ..basics import durations, icons, values
from ..basics.colors import Palette
from ..basics.errors import InvalidError
from ..basics.geometry import LONGEST_SIDE, Rect, parse_size
from ..basics.text import Encoding
from ..basics.window import WINDOW_FIELDS, Window
from ..card.settings import Fallback, QuietHours, Settings
from ..card.views import Font
from ..commands.content_schema import LOOK_FIELDS
from ..commands.schema import MOST_RELAYS, pulse_length
from ..links.address import normalise_connection
from . import FAMILIES, check_connection

_side = values.integer(1, LONGEST_SIDE)
_position = values.integer(0, LONGEST_SIDE)
_zone_fields = values.record(
    {"x": _position, "y": _position, "width": _side, "height": _side}, ("width", "height")
)
_font_fields = values.record(
    {"height": values.integer(4, 255), "width": values.integer(2, 255), "id": values.integer(0, 254)},
    ("height",),
)
_quiet_fields = values.record(
    WINDOW_FIELDS | {"brightness": values.percent, "power": values.boolean}, ("from", "until")
)
_fallback_fields = values.record({"text": values.text, "after": durations.duration(10, 65535)}, ("text",))


def _zone_name(value: Any) -> str:
    if (name := values.name(value)) == "text":
        raise vol.Invalid("a zone cannot be called 'text': topics use that word")
    return name


def _zone(value: Any) -> Rect:
    return Rect(**{"x": 0, "y": 0} | _zone_fields(value))


def _font(value: Any) -> Font:
    given = _font_fields(value if isinstance(value, dict) else {"height": value})
    narrow = given.get("width", given["height"] // 2)
    return Font(given["height"], narrow, 2 * narrow, given.get("id"), given.get("id"))


def _quiet_hours(value: Any) -> QuietHours:
    given = _quiet_fields(value)
    if given["from"] == given["until"] and "days" not in given:
        raise vol.Invalid("is the same as 'from', so the quiet would never end", ["until"])
    return QuietHours(Window.from_fields(given), given.get("brightness"), given.get("power") is False)


def _locale(value: Any) -> str:
    from babel import Locale, UnknownLocaleError

    # As systems write it too: de-AT, de_AT.UTF-8. YAML reads Norway's `no` as false.
    word = "no" if value is False else values.string(value).strip().partition(".")[0].replace("-", "_")
    try:
        return str(Locale.parse(word))
    except (UnknownLocaleError, ValueError):
        raise vol.Invalid(f"{values.shown(value)} is not a locale: use one such as de or pt_BR") from None


def _defaults(value: Any) -> dict[str, Any]:
    valid = values.record(LOOK_FIELDS)(value)
    if valid.get("icon"):
        try:
            icons.find(valid["icon"])
        except InvalidError as error:
            raise vol.Invalid(error.message, ["icon"]) from None
    return valid


_protocol = values.choice(list(FAMILIES))
_COMMON: dict[str, values.Validator] = {
    "protocol": _protocol,
    "connection": values.explained(normalise_connection),
    "baud": values.integer(300, 4_000_000),
    "model": values.text,
    "size": parse_size,
    "colors": values.choice(Palette),
    "fonts": values.items(_font, 32),
    "encoding": values.choice(Encoding),
    "speech": values.boolean,
    "drawing": values.boolean,
    "font_file": lambda value: Path(values.string(value)),
    "locale": _locale,
    "defaults": _defaults,
    "restore_relays": values.boolean,
    "pulse": values.named(values.integer(1, MOST_RELAYS), pulse_length),
    "min_interval": durations.duration(0, 3600),
    "poll_interval": durations.duration(0.05, 86400),
    "timeout": durations.duration(0.01, 120),
    "scroll_time": values.number(0.05, 20),
    "preview": values.boolean,
    "zones": values.named(_zone_name, _zone),
    "quiet_hours": _quiet_hours,
    "fallback": lambda value: Fallback(**_fallback_fields(value)),
    "flash_writes_per_hour": values.integer(0, 3600),
}


def parse_settings(value: Any) -> Settings:
    """Raises `vol.Invalid` with the path of the key at fault."""
    given = values.lower_keys(value)
    if "protocol" not in given:
        # A misspelt key is the likelier cause, and the better message.
        every_key = [*_COMMON, *(key for family in FAMILIES.values() for key in family.driver.setting_fields)]
        values.record(dict.fromkeys(every_key, lambda anything: anything))(given)
        raise vol.Invalid(f"is required: {values.suggestion('', FAMILIES)}", ["protocol"])
    family = FAMILIES[values.at("protocol", _protocol, given["protocol"])].driver
    valid = values.record(_COMMON | family.setting_fields, ("connection",))(value)
    common = {field.name: valid.pop(field.name) for field in fields(Settings) if field.name in valid}
    settings = Settings(**common, options=valid)
    carries_protocol = values.explained(partial(check_connection, settings.protocol))
    values.at("connection", carries_protocol, settings.connection)
    for number in settings.pulse:
        if number > settings.relays:
            raise vol.Invalid(f"there is no such relay: `relays` is {settings.relays}", ["pulse", number])
    check_zones(settings.zones, family.max_zones, settings.size)
    return settings


def check_zones(zones: Mapping[str, Rect], most: int, size: tuple[int, int] | None) -> None:
    if len(zones) > most:
        raise vol.Invalid(f"there are {len(zones)} zones, and this card shows at most {most}", ["zones"])
    for (first_name, first), (name, rect) in combinations(zones.items(), 2):
        if rect.overlaps(first):
            raise vol.Invalid(f"overlaps zone {first_name!r}", ["zones", name])
    for name, rect in zones.items():
        if size and not Rect(0, 0, *size).contains(rect):
            message = f"reaches to {rect.right}x{rect.bottom}, outside the {size[0]}x{size[1]} screen"
            raise vol.Invalid(message, ["zones", name])


def check_shared_line(signs: Mapping[str, Settings]) -> None:
    """Signs of one family on one line must each have an address of their own."""
    owners: dict[tuple[str, int | None], str] = {}
    for name, settings in signs.items():
        others = [other for other in signs if other != name and signs[other].protocol == settings.protocol]
        if others and settings.address is None:
            raise vol.Invalid(f"is required, since {others[0]!r} is on the same line", [name, "address"])
        if (owner := owners.setdefault((settings.protocol, settings.address), name)) != name:
            raise vol.Invalid(f"is also that of {owner!r}, on the same line", [name, "address"])

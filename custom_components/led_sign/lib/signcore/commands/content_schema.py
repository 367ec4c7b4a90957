"""The content keys, which a zone, a page and an alert all take."""

import base64
import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

import voluptuous as vol

from ..basics import timeformat, values
from ..basics.colors import NAMED_COLORS
from ..basics.text import clean
from ..card.views import CENTER, END, START, Effect, Exit
from .content import (
    FIT,
    NOTHING,
    USUAL_BLINK,
    Chart,
    Clock,
    Content,
    FontChoice,
    Labelled,
    Look,
    Picture,
    Piece,
    Progress,
    Qr,
    Rgb,
    StoredPicture,
    Table,
    Temperature,
    Text,
    Timer,
)

MOST_PICTURE_BYTES = 512 * 1024
_named_color = values.choice(NAMED_COLORS)
_font_size = values.choice(["small", "medium", "large", FIT])
_sample = values.number(-1e15, 1e15)


def _color(value: Any) -> Rgb:
    if not (isinstance(value, str) and value.strip().startswith("#")):
        return _named_color(value)
    if not re.fullmatch(r"#[0-9a-f]{6}", value.strip(), re.IGNORECASE):
        raise vol.Invalid(f"expected a colour's name or #rrggbb, got {values.shown(value)}")
    red, green, blue = bytes.fromhex(value.strip()[1:])
    return red, green, blue


def _font(value: Any) -> FontChoice:
    if isinstance(value, str) and not value.strip().isdecimal():
        return _font_size(value)
    return values.integer(4, 255)(value)


def _icon(value: Any) -> str | None:
    """Its name is looked up when the content is laid out, since the list is on disk."""
    if value is False or (name := values.text(value).strip()).lower() in ("", "none", "false"):
        return None
    return name


def _piece_font(value: Any) -> FontChoice:
    if (font := _font(value)) == FIT:
        raise vol.Invalid("fit is for the whole content: give it beside the text")
    return font


_piece_fields = values.record({"text": values.string, "color": _color, "font": _piece_font, "icon": _icon})


def _piece(value: Any) -> Piece:
    given = _piece_fields(value if isinstance(value, dict) else {"text": value})
    if not given.keys() & {"text", "icon"}:
        raise vol.Invalid("is required", ["text"])
    text = clean(given.pop("text", ""), keep_final_newline=True)
    return Piece(text, **given)


def _text(value: Any) -> Text:
    if not isinstance(value, list):
        return Text((Piece(values.text(value)),))
    *pieces, last = values.items(_piece, 128)(value)
    values.string("".join(piece.text for piece in (*pieces, last)))
    while pieces and not last.icon and "\n" in last.text and not last.text.strip():
        last = pieces.pop()
    return Text((*pieces, last._replace(text=clean(last.text))))


def _format(fields: tuple[str, ...]) -> values.Validator:
    def validate(pattern: str) -> str:
        timeformat.check(pattern, fields)
        if not any(token in fields and token != "%%" for token in timeformat.tokens(pattern)):
            raise ValueError(f"{values.shown(pattern)} shows no time: use a format such as %H:%M")
        return clean(pattern)

    return values.explained(validate)


def _clock(value: Any) -> Clock:
    if str(value).strip().lower() in ("true", "on", "1"):
        return Clock("%H:%M")
    return Clock(_format(timeformat.CLOCK_FIELDS)(value))


def _moment(value: Any) -> datetime | float:
    if not isinstance(value, str) or re.fullmatch(r"\s*[-+]?[\d.]+\s*", value):
        return values.number(0, 1e8)(value)
    try:
        moment = datetime.fromisoformat(value.strip())
    except ValueError:
        raise vol.Invalid(
            f"expected seconds or a time such as 2030-12-31T18:00, got {values.shown(value)}"
        ) from None
    # A computer that starts without a clock anchors its timers around the first day of 1970.
    if not 1966 <= moment.year < 2100:
        raise vol.Invalid(f"the year must be from 1966 to 2099, got {moment.year}")
    return moment.replace(microsecond=0)


_timer_fields = values.record(
    {"time": _moment, "format": _format((*timeformat.TIMER_UNITS, "%%"))}, ("time",)
)


def _timer(up: bool) -> values.Validator:
    return lambda value: (
        Timer(up, **_timer_fields(value)) if isinstance(value, dict) else Timer(up, _moment(value))
    )


_cell_fields = values.record({"text": values.text, "color": _color, "icon": _icon})


def _cell(value: Any) -> Piece:
    if not isinstance(value, dict):
        return Piece("" if value is None else values.text(value).replace("\n", " "))
    given = _cell_fields(value)
    return Piece(_cell(given.get("text")).text, given.get("color"), icon=given.get("icon"))


def _borders(value: Any) -> Rgb | bool:
    try:
        return values.boolean(value)
    except vol.Invalid:
        return _color(value)


_rows = values.items(values.items(_cell, 16), 64)
_table_fields = values.record({"rows": _rows, "borders": _borders}, ("rows",))


def _table(value: Any) -> Table:
    table = Table(**_table_fields(value)) if isinstance(value, dict) else Table(_rows(value))
    values.string("".join(cell.text for row in table.rows for cell in row))
    return table


def _picture_name(value: Any) -> str | int:
    return values.string(value).strip() if isinstance(value, str) else values.integer(0, 0xFFFE)(value)


_stored_picture_fields = values.record(
    {"stored": _picture_name, "library": values.integer(0, 999)}, ("stored",)
)


def _qr(value: Any) -> Qr:
    if not (text := values.text(value)):
        raise vol.Invalid("is empty: give the text or address that the code stands for")
    return Qr(text)


def _blink(value: Any) -> float | None:
    if str(value).strip().lower() in ("true", "on", "yes"):
        return USUAL_BLINK
    return (
        None if str(value).strip().lower() in ("false", "off", "no", "0") else values.number(0.2, 600)(value)
    )


def _picture(value: Any) -> Picture | StoredPicture:
    if isinstance(value, dict):
        return StoredPicture(**_stored_picture_fields(value))
    if not isinstance(value, str):
        raise vol.Invalid(f"expected a base64 string, got {values.shown(value)}")
    encoded = "".join(re.sub(r"^data:[^,]*,", "", value).split())
    try:
        data = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        raise vol.Invalid(
            "is not base64: send the file's bytes encoded that way, not its name or address"
        ) from None
    if len(data) > MOST_PICTURE_BYTES:
        raise values.OverLimit(f"has {len(data)} bytes; the limit is {MOST_PICTURE_BYTES}")
    return Picture(data)


_chart_fields = values.record(
    {
        "values": values.items(_sample, 1024),
        "kind": values.choice(["bar", "line"]),
        "min": _sample,
        "max": _sample,
    },
    ("values",),
)


def _chart(value: Any) -> Chart:
    chart = Chart(**_chart_fields({"values": value} if isinstance(value, list) else value))
    if chart.min is not None and chart.max is not None and chart.min >= chart.max:
        raise vol.Invalid("must be greater than min", ["max"])
    return chart


def _in_fahrenheit(value: Any) -> bool:
    if (word := str(value).strip().lower().removeprefix("°")) in ("celsius", "c", "fahrenheit", "f"):
        return word.startswith("f")
    with suppress(vol.Invalid):
        if values.boolean(value):
            return False
    raise vol.Invalid("can only be true, celsius or fahrenheit: to take it away, send other content")


BODY_FIELDS: dict[str, values.Validator] = {
    "text": _text,
    "clock": _clock,
    "countdown": _timer(up=False),
    "countup": _timer(up=True),
    "table": _table,
    "picture": _picture,
    "progress": values.percent,
    "chart": _chart,
    "temperature": _in_fahrenheit,
    "qr": _qr,
}
LOOK_FIELDS: dict[str, values.Validator] = {
    "color": _color,
    "font": _font,
    "effect": values.choice({"auto": None} | {effect.value: effect for effect in Effect}),
    "exit": values.choice(Exit),
    "speed": values.percent,
    "stay": values.number(0, 86400),
    "align": values.choice({"left": START, "center": CENTER, "centre": CENTER, "right": END}),
    "valign": values.choice({"top": START, "middle": CENTER, "center": CENTER, "bottom": END}),
    "timezone": values.timezone,
    "blink": _blink,
    "letter_gap": values.integer(0, 64),
    "line_gap": values.integer(0, 64),
    "right_to_left": values.boolean,
    "icon": _icon,
}
CONTENT_FIELDS = BODY_FIELDS | LOOK_FIELDS
NO_CONTENT = f"needs content: one of {', '.join(BODY_FIELDS)}"
NEEDS_CONTENT = f"needs content beside it: one of {', '.join(BODY_FIELDS)}"


def _numbers_as_text(value: Any) -> Any:
    """Stored as a number, 2.50 would come back as 2.5."""
    if isinstance(value, dict):
        return {key: _numbers_as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_numbers_as_text, value))
    return values.string(value) if isinstance(value, values.WrittenNumber) else value


def take_content(valid: dict[str, Any], raw: Any) -> Content | None:
    """Take the content keys out of `valid`, which was made from `raw`."""
    bodies = {key: valid.pop(key) for key in list(valid) if key in BODY_FIELDS}
    look = {key: valid.pop(key) for key in list(valid) if key in LOOK_FIELDS}
    if "progress" in bodies:
        bodies["progress"] = Progress(bodies["progress"])
    if "temperature" in bodies:
        bodies["temperature"] = Temperature(None, bodies["temperature"])
    for key, body in list(bodies.items()):
        if isinstance(body, Labelled) and "text" in bodies:
            bodies[key] = replace(body, label=bodies.pop("text"))
    if not bodies and look.get("icon"):
        bodies["text"] = NOTHING.body
    if len(bodies) > 1:
        first, second, *_ = bodies
        raise vol.Invalid(f"cannot go with {first}: give one kind of content", [second])
    if not bodies:
        if look:
            raise vol.Invalid(NEEDS_CONTENT, [next(iter(look))])
        return None
    source = {key: value for key, value in values.lower_keys(raw).items() if key in CONTENT_FIELDS}
    source |= {key: _numbers_as_text(source[key]) for key in ("text", "table") if key in source}
    return Content(bodies.popitem()[1], Look(**look) if look else Content.look, source)

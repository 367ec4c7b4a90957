"""The content keys, which a zone, a page and an alert all take."""

import base64
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import voluptuous as vol

from ..basics import durations, moments, timeformat, values
from ..basics.text import clean
from ..card.views import CENTER, END, START, Effect, Exit
from .color_schema import color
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
from .timer_schema import timer_time

MOST_PICTURE_BYTES = 512 * 1024
_font_size = values.choice(["small", "medium", "large", FIT])
_sample = values.number(-1e15, 1e15)
_LENGTH_KEYS = {"weeks", "days", "hours", "minutes", "seconds", "milliseconds"}
_GAPS = ("", "null", "none", "nan", "n/a", "-", "unavailable", "unknown")


def _font(value: Any) -> FontChoice:
    if (
        isinstance(value, str)
        and not (value := values.plain(value).removesuffix("px").strip())[:1].isdecimal()
    ):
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


_piece_fields = values.record({"text": values.string, "color": color, "font": _piece_font, "icon": _icon})


def _piece(value: Any) -> Piece:
    given = _piece_fields(value if isinstance(value, dict) else {"text": value})
    if not given.keys() & {"text", "icon"}:
        raise vol.Invalid("is required", ["text"])
    text = clean(given.pop("text", ""), keep_final_newline=True)
    return Piece(text, **given)


def _text(value: Any) -> Text:
    if not isinstance(value, list):
        return Text((Piece(values.text(value)),))
    _check_length(value)
    *pieces, last = values.items(_piece, 128)(value)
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


_timer_fields = values.record(
    {"time": timer_time, "format": _format((*timeformat.TIMER_UNITS, "%%"))}, ("time",)
)


def _timer(up: bool) -> values.Validator:
    def validate(value: Any) -> Timer:
        keys = {str(key).strip().lower() for key in value} if isinstance(value, dict) else None
        if keys is None or (keys & _LENGTH_KEYS and not keys & {"time", "format"}):
            return Timer(up, timer_time(value))
        return Timer(up, **_timer_fields(value))

    return validate


_cell_fields = values.record({"text": values.text, "color": color, "icon": _icon})


def _cell(value: Any) -> Piece:
    if not isinstance(value, dict):
        return Piece("" if value is None else values.text(value).replace("\n", " "))
    given = _cell_fields(value)
    return Piece(_cell(given.get("text")).text, given.get("color"), icon=given.get("icon"))


def _borders(value: Any) -> Rgb | bool:
    try:
        return values.boolean(value)
    except vol.Invalid:
        return color(value)


_rows = values.items(values.items(_cell, 16), 64)
_table_fields = values.record({"rows": _rows, "borders": _borders}, ("rows",))


def _check_length(value: Any) -> None:
    """Of all its texts together, before the slow work of normalising them."""

    def length(item: Any) -> int:
        if isinstance(item, dict):
            return sum(
                length(each) for key, each in item.items() if str(key).strip().lower() in ("text", "rows")
            )
        return sum(map(length, item)) if isinstance(item, list) else len(str("" if item is None else item))

    if (total := length(value)) > values.MOST_CHARACTERS:
        raise values.OverLimit(f"has {total} characters; the limit is {values.MOST_CHARACTERS}")


def _table(value: Any) -> Table:
    _check_length(value)
    return Table(**_table_fields(value)) if isinstance(value, dict) else Table(_rows(value))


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
        None
        if str(value).strip().lower() in ("false", "off", "no", "0")
        else durations.duration(0.2, 600)(value)
    )


def _picture(value: Any) -> Picture | StoredPicture:
    if isinstance(value, dict):
        return StoredPicture(**_stored_picture_fields(value))
    if not isinstance(value, str):
        raise vol.Invalid(f"expected a base64 string, got {values.shown(value)}")
    encoded = "".join((value.partition(",")[2] if value.startswith("data:") else value).split())
    try:
        data = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        raise vol.Invalid(
            "is not base64: send the file's bytes encoded that way, not its name or address"
        ) from None
    if len(data) > MOST_PICTURE_BYTES:
        raise values.OverLimit(f"has {len(data)} bytes; the limit is {MOST_PICTURE_BYTES}")
    return Picture(data)


def _sample_or_gap(value: Any) -> float | None:
    return None if values.plain(value) in _GAPS else _sample(value)


def _samples(value: Any) -> tuple[float | None, ...]:
    if isinstance(value, str):
        # Commas part the values only where nothing else does, since they may be decimal.
        text = values.plain(values.string(value)).strip("[]() ")
        mark = next((mark for mark in (";", "\n", ", ", " ") if mark in text), ",")
        if mark in (", ", " ") and ", " in text and re.search(r"\d,\d+,\d|\d\.\d", text):
            mark = ","
        value = [
            part.strip(" ,'\"") for part in (text.split() if mark == " " else text.rstrip(",;").split(mark))
        ]
    samples = values.items(_sample_or_gap, 1024)(value)
    if all(sample is None for sample in samples):
        raise vol.Invalid("has only gaps, and no number")
    return samples


def _progress(value: Any) -> int:
    if (amount := values.any_percent(value)) != (within := min(max(amount, 0), 100)):
        values.warn(f"progress: {amount:g} is not from 0 to 100: used {within:g}")
    return int(within + 0.5)


_chart_fields = values.record(
    {
        "values": _samples,
        "kind": values.choice(["bar", "line"]),
        "min": _sample,
        "max": _sample,
    },
    ("values",),
)


def _chart(value: Any) -> Chart:
    chart = Chart(**_chart_fields(value if isinstance(value, dict) else {"values": value}))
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
    "progress": _progress,
    "chart": _chart,
    "temperature": _in_fahrenheit,
    "qr": _qr,
}
LOOK_FIELDS: dict[str, values.Validator] = {
    "color": color,
    "font": _font,
    "effect": values.choice({"auto": None} | {effect.value: effect for effect in Effect}),
    "exit": values.choice(Exit),
    "speed": values.percent,
    "stay": durations.duration(0, 86400),
    "align": values.choice({"left": START, "center": CENTER, "centre": CENTER, "right": END}),
    "valign": values.choice({"top": START, "middle": CENTER, "center": CENTER, "bottom": END}),
    "timezone": moments.timezone,
    "blink": _blink,
    "letter_gap": values.integer(0, 64),
    "line_gap": values.integer(0, 64),
    "right_to_left": values.boolean,
    "icon": _icon,
}
CONTENT_FIELDS = BODY_FIELDS | LOOK_FIELDS
_ABOUT_CONTENT = {"id", "dry_run", "not_after", "zone", "name", "slot", "lifetime", "duration", "priority"}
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
        null = next((key for key in raw if str(key).lower() in BODY_FIELDS and raw[key] is None), None)
        if null and (look or not valid.keys() - _ABOUT_CONTENT):
            raise vol.Invalid(values.IS_NULL, [null])
        if look:
            raise vol.Invalid(NEEDS_CONTENT, [next(iter(look))])
        return None
    source = {key: value for key, value in values.lower_keys(raw).items() if key in CONTENT_FIELDS}
    source |= {key: _numbers_as_text(source[key]) for key in ("text", "table") if key in source}
    return Content(bodies.popitem()[1], Look(**look) if look else Content.look, source)

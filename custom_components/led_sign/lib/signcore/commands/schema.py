"""The command schema."""

import math
from dataclasses import replace
from typing import Any, Literal

import voluptuous as vol

from ..basics import durations, moments, values
from ..basics.errors import InvalidError, SignError, TooLargeError
from ..basics.window import WINDOW_FIELDS, Window
from ..card.speech import Speech
from .content_schema import CONTENT_FIELDS, NEEDS_CONTENT, NO_CONTENT, take_content
from .model import Alert, Command, CommandId, Page, Priority, RelayAction, Switch
from .stored_schema import STORED_FIELDS

MOST_RELAYS = 16


def _switch(value: Any) -> Switch:
    if str(value).strip().lower() == "toggle":
        return "toggle"
    try:
        return values.boolean(value)
    except vol.Invalid:
        raise vol.Invalid(f"expected ON, OFF or TOGGLE, got {values.shown(value)}") from None


pulse_length = durations.duration(0.01, 3600)
_pulse_fields = values.record({"pulse": pulse_length}, ("pulse",))
_relay_states = values.named(
    values.integer(1, MOST_RELAYS),
    lambda value: _pulse_fields(value) if isinstance(value, dict) else {"state": _switch(value)},
)


def _relay(value: Any) -> tuple[RelayAction, ...]:
    return tuple(RelayAction(number, **action) for number, action in _relay_states(value).items())


_speech_fields = values.record(
    {
        "text": values.text,
        "volume": values.percent,
        "speed": values.percent,
        "voice": values.integer(0, 5),
        "repeat": values.integer(1, 15),
        "queue": values.boolean,
        "language": values.choice(["auto", "zh", "en"]),
        "digits": values.boolean,
        "music": values.integer(0, 15),
    },
    ("text",),
)


def _say(value: Any) -> Speech:
    speech = Speech(**_speech_fields(value)) if isinstance(value, dict) else Speech(values.text(value))
    if not speech.text.strip():
        raise vol.Invalid("has nothing to say")
    return speech


_passes = values.integer(1, 100)
_PLACEMENT: dict[str, values.Validator] = {"zone": values.name, "lifetime": durations.seconds}
_page_fields = values.record(
    CONTENT_FIELDS
    | WINDOW_FIELDS
    | _PLACEMENT
    | {
        "name": values.name,
        "duration": durations.seconds,
        "repeat": _passes,
        "order": values.number(-1e6, 1e6),
        "remove": values.boolean,
    },
    ("name",),
)


def parse_page(value: Any) -> Page:
    valid = _page_fields(value)
    content = take_content(valid, value)
    if valid.pop("remove", False):
        return Page(valid["name"], None)
    if content is None:
        raise vol.Invalid(NO_CONTENT)
    window = Window.from_fields({key: valid.pop(key) for key in WINDOW_FIELDS if key in valid})
    return Page(content=content, window=window, **valid)


def _alert_name(value: Any) -> str:
    if (name := values.name(value)).lower() in ("all", "current"):
        raise vol.Invalid(f"an alert cannot be called {name!r}: dismiss uses that word")
    return name


_alert_fields = values.record(
    CONTENT_FIELDS
    | _PLACEMENT
    | {
        "name": _alert_name,
        "priority": values.choice({priority.name.lower(): priority for priority in Priority}),
        "duration": durations.seconds,
        "repeat": _passes,
        "hold": values.boolean,
        "wake": values.boolean,
        "say": lambda value: value if isinstance(value, bool) else _say(value),
    }
)


def parse_alert(value: Any) -> Alert:
    raw = value if isinstance(value, dict) else {"text": value}
    valid = _alert_fields(raw)
    if (content := take_content(valid, raw)) is None:
        raise vol.Invalid(NO_CONTENT)
    say = valid.pop("say", False)
    if say is True:
        if content.key not in ("text", "progress", "table") and not content.pieces:
            raise vol.Invalid(f"a {content.key} has no text to read out: give the words to say", ["say"])
        label = "".join(piece.text for piece in content.pieces)
        say = values.at("say", _say, content.summary if content.key in ("progress", "table") else label)
    return Alert(content, say=say or None, **valid)


def _dismiss(value: Any) -> str:
    name = "current" if value is True else values.name(value)
    return name.lower() if name.lower() in ("all", "current") else name


def _pin(value: Any) -> str | Literal[False]:
    return False if str(value).strip().lower() == "false" else values.name(value)


def _id(value: Any) -> CommandId:
    if (command_id := usable_id({"id": value})) is None:
        raise vol.Invalid(f"expected a number, or text of up to 256 characters, got {values.shown(value)}")
    return command_id


FIELDS: dict[str, values.Validator] = (
    CONTENT_FIELDS
    | STORED_FIELDS
    | _PLACEMENT
    | {
        "id": _id,
        "dry_run": values.boolean,
        "not_after": moments.moment,
        "power": _switch,
        "brightness": values.percent,
        "volume": values.percent,
        "clear": values.boolean,
        "release": values.boolean,
        "page": parse_page,
        "pin": _pin,
        "turn": values.choice({"next": 1, "previous": -1}),
        "alert": parse_alert,
        "dismiss": _dismiss,
        "relay": _relay,
        "say": _say,
        "speech": values.choice(["stop", "pause", "resume"]),
        "sync_clock": values.boolean,
        "reboot": values.boolean,
    }
)
_command_fields = values.record(FIELDS)


def _command(data: Any) -> Command:
    valid = _command_fields(data)
    if not valid.keys() - {"id", "dry_run", "not_after", "zone"}:
        if null := next((key for key, value in data.items() if value is None), None):
            raise vol.Invalid(values.IS_NULL, [null])
        raise vol.Invalid("the command asks for nothing: give a key such as text, power or brightness")
    command = Command(content=take_content(valid, data), **valid)
    if command.lifetime and not command.content:
        raise vol.Invalid(NEEDS_CONTENT, ["lifetime"])
    if command.release and (command.clear or command.content or command.page):
        raise vol.Invalid("cannot go with clear, content or a page", ["release"])
    if command.page and not command.page.zone:
        command = command._replace(page=replace(command.page, zone=command.zone))
    if command.alert and not command.alert.zone and not (command.content or command.page):
        command = command._replace(alert=replace(command.alert, zone=command.zone))
    if command.store and not command.store.zone and not (command.content or command.page):
        command = command._replace(store=replace(command.store, zone=command.zone))
    return command


def parse_command(data: Any) -> Command:
    """Raises `InvalidError` or `TooLargeError`, naming the field. A time zone is read from disk."""
    try:
        command, warnings = values.with_warnings(_command, data)
        return command._replace(warnings=tuple(warnings)) if warnings else command
    except vol.Invalid as error:
        raise as_sign_error(error) from None


def as_sign_error(error: vol.Invalid) -> SignError:
    field = ".".join(map(str, error.path)) or None
    kind = TooLargeError if isinstance(error, values.OverLimit) else InvalidError
    return kind(f"{field}: {error.msg}" if field else error.msg, field)


def usable_id(data: Any) -> CommandId:
    """The id of a command that may be wrong in every other way."""
    ids = [value for key, value in data.items() if str(key).lower() == "id"] if isinstance(data, dict) else []
    match ids:
        case [str(word)] if len(word) <= 256:
            return word
        case [int(number) | float(number)] if not isinstance(number, bool) and abs(number) < math.inf:
            return number
    return None

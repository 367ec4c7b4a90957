"""From the `rules` of the configuration file to `Rule`s."""

import json
import re
from collections.abc import Iterable
from hashlib import blake2s
from typing import Any

import voluptuous as vol

from signcore.basics import values
from signcore.basics.errors import SignError
from signcore.commands.schema import parse_command

from ..rules.filters import overlap
from ..rules.rule import Path, Rule, filled
from ..rules.templates import Template, compiled
from .model import Config

MOST_RULES = 10_000
_FLAGS_OR_TEXT = (("alert", "say"), ("dismiss",))
"""Only there does `true` differ from "true", and our YAML has no booleans."""
_SAMPLES = (
    "1",
    "red",
    "12:00",
    "%H",
    "still",
    "none",
    "left",
    "top",
    "info",
    "mon",
    "UTC",
    "bar",
    "AA==",
    [["1"]],
    "next",
    "stop",
)
"""Between them, they suit nearly every key."""


def _filter(value: Any) -> str:
    topic = values.string(value).strip()
    if not topic or len(topic) > 1000 or re.search(r"[\0-\x1f\ud800-\udfff]", topic):
        raise vol.Invalid(f"{values.shown(value)} is not a topic")
    if re.search(r"#.|[^/][+#]|\+[^/]", topic):
        raise vol.Invalid(
            "+ stands for one whole level, and # for all the rest, as in tele/+/SENSOR or tele/#"
        )
    if "*" in topic.split("/"):
        raise vol.Invalid("MQTT's wildcards are + and #, not *")
    if topic.startswith(("$share/", "$queue/")):
        raise vol.Invalid("a rule cannot use a shared subscription")
    return topic


def _is_template(text: str) -> bool:
    return "{{" in text or "{%" in text


def _when(value: Any) -> Template:
    if not _is_template(source := values.string(value)):
        raise vol.Invalid("""needs a template, as in "{{ value == 'ON' }}\"""")
    return compiled(source, lenient=True)


def _with_templates(value: Any, path: tuple[str, ...] = ()) -> Any:
    def inner(key: Any, item: Any) -> Any:
        if _is_template(str(key)):
            raise vol.Invalid("a template fills a value, and cannot be a key", [key])
        return values.at(key, lambda item: _with_templates(item, (*path, str(key).lower())), item)

    if isinstance(value, dict):
        return {key: inner(key, item) for key, item in value.items()}
    if isinstance(value, list):
        return [inner(at, item) for at, item in enumerate(value)]
    if isinstance(value, str) and _is_template(value):
        return compiled(value)
    if path in _FLAGS_OR_TEXT and values.plain(value) in ("true", "false", "yes", "no"):
        return values.boolean(value)
    return value


def _keys(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise vol.Invalid("""needs a command's keys, as in {text: "{{ value }}"}""")
    _check_command(keys := _with_templates(value))
    return dict(keys)


def _check_command(keys: dict[str, Any]) -> None:
    """All that is not templated, by trying values for the templates until the command is right."""
    tried: dict[str, int] = {}

    def sample(path: Path, _: Template) -> Any:
        return _SAMPLES[tried.setdefault(".".join(map(str, path)).lower(), 0)]

    while True:
        try:
            parse_command(filled(keys, sample))
        except SignError as error:
            field = error.field or ""
            at_fault = next((each for each in tried if f"{field}.".startswith(f"{each}.")), None)
            if (
                at_fault is None
                or ": unknown key" in error.message
                or "beside it" in error.message
                or "cannot go" in error.message
            ):
                raise vol.Invalid(
                    error.message.removeprefix(f"{field}: "), [*filter(None, field.split("."))]
                ) from None
            tried[at_fault] += 1
            if tried[at_fault] < len(_SAMPLES):
                continue
        return


_fields = values.record(
    {"name": values.name, "topic": _filter, "to": values.name, "when": _when, "set": _keys},
    ("topic", "to", "set"),
)


def parse_rules(value: Any, config: Config) -> tuple[Rule, ...]:
    if isinstance(value, dict):
        raise vol.Invalid("is a list: start each rule with a dash, as in - topic: tele/+/SENSOR")
    rules = []
    own = list(_own_topics(config))
    for at, given in enumerate(values.items(_fields, MOST_RULES)(value) if value else ()):
        if given["to"] not in config.signs and given["to"] not in config.groups:
            hint = values.suggestion(given["to"], [*config.signs, *config.groups])
            raise vol.Invalid(f"there is no sign or group {given['to']!r}: {hint}", [at, "to"])
        if heard := next((topic for topic in own if overlap(given["topic"], topic)), None):
            problem = f"would hear the bridge's own commands or results on {heard}, and could loop"
            raise vol.Invalid(f"{problem}: make it narrower", [at, "topic"])
        written = {key: item for key, item in values.lower_keys(value[at]).items() if key != "name"}
        digest = blake2s(json.dumps(written, sort_keys=True).encode(), digest_size=6).hexdigest()
        name = given.get("name", f"{at + 1} ({given['topic']})")
        rules.append(Rule(name, given["topic"], given["to"], given["set"], given.get("when"), digest))
    return tuple(rules)


def _own_topics(config: Config) -> Iterable[str]:
    base = config.mqtt.base_topic
    for prefix in (
        f"{base}/+",
        *(g.topic for g in config.groups.values() if not g.topic.startswith(f"{base}/")),
    ):
        yield from (f"{prefix}/set/#", f"{prefix}/get", f"{prefix}/result")
    yield from (
        f"{g.topic}/set/#" for g in config.groups.values() if g.topic.count("/") > base.count("/") + 1
    )

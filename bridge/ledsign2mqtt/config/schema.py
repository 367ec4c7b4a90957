"""From the configuration file to a `Config`."""

import os
import re
from dataclasses import replace
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import voluptuous as vol

from signcore.basics import moments, values
from signcore.card.settings import Settings
from signcore.commands.encodings import parse_encoding
from signcore.entities import slug
from signcore.families.settings_schema import check_shared_line, parse_settings
from signcore.links.address import host_and_port

from ..mqtt.tls import tls_context
from .document import Document
from .model import Config, Group, MqttConfig, WebConfig, is_loopback

_PORTS = {"mqtt": 1883, "mqtts": 8883, "ws": 80, "wss": 443}
_SHORTEST_TOKEN = 12
_address = values.explained(host_and_port)


def load_config(path: Path) -> Config:
    """Raises `UserError`, naming the file, line and key."""
    document = Document(path)
    try:
        return _config(document.data or {}, path.absolute().parent)
    except vol.Invalid as error:
        raise document.error(error.path, error.msg) from None


def host_timezone() -> tzinfo:
    import tzlocal

    try:
        return tzlocal.get_localzone()
    except (LookupError, ValueError):
        return UTC


def _config(data: Any, folder: Path) -> Config:
    given = values.record(
        {
            "mqtt": lambda value: _mqtt(value, folder),
            "web": _web,
            "data_dir": lambda value: _path(value, folder),
            "timezone": moments.timezone,
            "signs": values.named(_sign_name, lambda value: _sign(value, folder)),
            "groups": values.named(_sign_name, _group),
            "rules": lambda value: value,
        },
        ("signs",),
    )(data)
    signs, mqtt = given["signs"], given.get("mqtt", MqttConfig())
    values.at("signs", _check_signs, signs)
    config = Config(
        signs,
        given.get("data_dir", folder / "data"),
        given.get("timezone") or host_timezone(),
        mqtt,
        given.get("web"),
        values.at("groups", lambda groups: _resolve(groups, signs, mqtt), given.get("groups", {})),
    )
    if not given.get("rules"):
        return config
    # Jinja takes time and memory, which a bridge with no rules is spared.
    from .rules import parse_rules

    return replace(config, rules=values.at("rules", lambda rules: parse_rules(rules, config), given["rules"]))


def _path(value: Any, folder: Path) -> Path:
    try:
        return (folder / Path(values.string(value)).expanduser()).resolve()
    except (RuntimeError, ValueError, OSError):
        raise vol.Invalid(f"{values.shown(value)} is not a path") from None


def _file(value: Any, folder: Path) -> Path:
    if not os.path.isfile(path := _path(value, folder)):  # noqa: PTH113 - Path's raises in a closed folder
        raise vol.Invalid(f"there is no file {path}")
    return path


def _topic(value: Any) -> str:
    topic = values.string(value).strip().strip("/")
    if not re.fullmatch(r"[^$+#\x00-\x1f][^+#\x00-\x1f]{0,199}", topic) or "//" in topic:
        raise vol.Invalid(f"{values.shown(value)} is not a topic: it cannot be empty, or have + # or //")
    return topic


def _url(value: Any) -> dict[str, Any]:
    # The messages leave the value out, since it may hold a password.
    text = values.string(value).strip()
    if re.search(r"[#?/\[\]\s].*@", text.partition("://")[2]):
        raise vol.Invalid(
            "has a login with # ? / or the like, which end an address: "
            "give username and password as keys of their own, in quotes"
        )
    try:
        url = urlsplit(text)
        port = url.port
    except ValueError:
        raise vol.Invalid("is not an address such as mqtt://127.0.0.1:1883") from None
    if url.scheme not in _PORTS or not url.hostname:
        raise vol.Invalid("must be mqtt://, mqtts://, ws:// or wss:// and a host, as in mqtt://127.0.0.1")
    login = {"username": url.username, "password": url.password}
    return {key: unquote(part) for key, part in login.items() if part} | {
        "host": url.hostname,
        "port": port or _PORTS[url.scheme],
        "embedded": False,
        "tls": url.scheme in ("mqtts", "wss"),
        "websocket_path": url.path or "/mqtt" if url.scheme.startswith("ws") else None,
    }


def _mqtt(value: Any, folder: Path) -> MqttConfig:
    files = dict.fromkeys(("ca", "cert", "key"), lambda path: _file(path, folder))
    given = values.record(
        {
            "url": _url,
            "listen": _address,
            "username": values.string,
            "password": values.string,
            "base_topic": _topic,
            "discovery": values.boolean,
            "discovery_prefix": _topic,
            "payload_encoding": parse_encoding,
            **files,
        }
    )(value)
    if "listen" in given:
        if "url" in given:
            raise vol.Invalid("is for the embedded broker, and cannot go with url", ["listen"])
        given["host"], given["port"] = given.pop("listen")
    mqtt = MqttConfig(**given.pop("url", {}) | given)
    for key in files:
        if key in given and not mqtt.tls:
            raise vol.Invalid("needs a url that starts with mqtts:// or wss://", [key])
    if mqtt.key and not mqtt.cert:
        raise vol.Invalid("needs cert beside it", ["key"])
    if mqtt.tls and given.keys() & files.keys():
        # Now, so that a reload cannot trade a connection that works for one that cannot.
        try:
            tls_context(mqtt)
        except ValueError as error:
            raise vol.Invalid(str(error), [next(key for key in files if key in given)]) from None
    if mqtt.password and not mqtt.username:
        raise vol.Invalid("needs a username beside it", ["password"])
    if mqtt.embedded and not is_loopback(mqtt.host) and not mqtt.password:
        raise vol.Invalid("beyond loopback, the embedded broker needs a username and a password", ["listen"])
    return mqtt


def _web(value: Any) -> WebConfig:
    hosts = values.items(lambda name: values.string(name).strip().lower(), 32)
    given = values.record(
        {"listen": _address, "token": lambda token: values.string(token).strip(), "hosts": hosts}, ("listen",)
    )(value)
    host, port = given.pop("listen")
    web = WebConfig(host, port, **given)
    if web.token is None and (web.hosts or not is_loopback(host)):
        raise vol.Invalid("beyond loopback, the web page needs a token", ["hosts" if web.hosts else "listen"])
    if web.token is not None and not re.fullmatch(rf"[!-~]{{{_SHORTEST_TOKEN},}}", web.token):
        raise vol.Invalid(f"must be {_SHORTEST_TOKEN} or more ASCII characters, with no space", ["token"])
    return web


def _sign_name(value: Any) -> str:
    if (name := values.name(value)).lower() == "bridge":
        raise vol.Invalid("'bridge' is taken by the bridge's own topics: choose another name")
    return name


def _sign(value: Any, folder: Path) -> Settings:
    settings = parse_settings(value)
    if settings.font_file is None:
        return settings
    font_file = values.at("font_file", lambda path: _file(path, folder), str(settings.font_file))
    return replace(settings, font_file=font_file)


def _check_signs(signs: dict[str, Settings]) -> None:
    ids: dict[str, str] = {}
    lines: dict[str, dict[str, Settings]] = {}
    for name, settings in signs.items():
        if (other := ids.setdefault(slug(name), name)) != name:
            raise vol.Invalid(f"would have the same id in Home Assistant as {other!r}", [name])
        lines.setdefault(settings.connection, {})[name] = settings
    for line in lines.values():
        check_shared_line(line)


_members = values.items(values.name, 10_000)


def _group(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return values.record({"signs": _members, "topic": _topic}, ("signs",))(value)
    return {"signs": _members(value)}


def _resolve(groups: dict[str, Any], signs: dict[str, Settings], mqtt: MqttConfig) -> dict[str, Group]:
    resolved: dict[str, Group] = {}
    for name, given in groups.items():
        group = Group(tuple(dict.fromkeys(given["signs"])), given.get("topic", f"{mqtt.base_topic}/{name}"))
        if name in signs:
            raise vol.Invalid("is also the name of a sign", [name])
        taken = [f"{mqtt.base_topic}/{own}" for own in ("bridge", *signs)]
        taken += [other.topic for other in resolved.values()]
        if group.topic == mqtt.base_topic or any(f"{group.topic}/".startswith(f"{t}/") for t in taken):
            raise vol.Invalid(f"{group.topic} is already in use", [name, "topic"])
        for member in group.signs:
            if member not in signs:
                raise vol.Invalid(f"there is no sign {member!r}: {values.suggestion(member, signs)}", [name])
        resolved[name] = group
    return resolved

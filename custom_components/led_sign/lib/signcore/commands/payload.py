"""From the bytes of a message, and the part of its topic after `set`, to a command's keys."""

import base64
import codecs
import json
from collections.abc import Sequence
from typing import Any

from ..basics import values
from ..basics.errors import InvalidError, TooLargeError
from .schema import FIELDS

MOST_PAYLOAD_BYTES = 1024 * 1024
_MOST_NESTING = 8
_TRIGGERS = ("clear", "release", "sync_clock", "reboot")
_LISTS = ("table", "chart", "power_schedule")
_NAMED = {"relay": "number", "zone": "name", "page": "name"}


def decode_text(payload: bytes, what: str = "the payload") -> str:
    """UTF-8, or what a Windows shell sends: UTF-16 with its mark, or GBK."""
    if len(payload) > MOST_PAYLOAD_BYTES:
        raise TooLargeError(f"{what} has {len(payload)} bytes; the limit is {MOST_PAYLOAD_BYTES}")
    utf16 = payload.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if utf16 else ("utf-8-sig", "gbk"):
        try:
            return payload.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InvalidError(f"{what} is not text in UTF-8, UTF-16 or GBK: use UTF-8")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InvalidError(f"{key[:64]}: is given twice", key[:64])
        result[key] = value
    return result


def _load_json(text: str, field: str | None) -> Any:
    too_deep = TooLargeError(f"the JSON is nested more than {_MOST_NESTING} deep", field)
    try:
        data = json.loads(
            text, object_pairs_hook=_unique_keys, parse_float=values.WrittenNumber, strict=False
        )
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InvalidError(
            f"broken JSON: {error}. To show it as text, use the topic's /text form", field
        ) from None
    level = [data]
    for _ in range(_MOST_NESTING + 1):
        containers = [
            item.values() if isinstance(item, dict) else item for item in level if type(item) in (dict, list)
        ]
        if not containers:
            return data
        level = [item for container in containers for item in container]
    raise too_deep


def _is_picture_file(payload: bytes) -> bool:
    """Its base64 form has no zero byte, and starts otherwise."""
    return payload.startswith((b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"BM")) and b"\0" in payload


def read_payload(payload: bytes, path: Sequence[str] = ()) -> dict[str, Any] | None:
    """None for an empty payload that only removes a retained message."""
    key = path[0].lower() if path else None
    if key == "picture" and len(path) == 1 and _is_picture_file(payload):
        return {key: base64.b64encode(payload).decode()}
    text = decode_text(payload)
    levels = 2 if key in _NAMED and len(path) > 1 else 1
    literal = key == "text" or list(path[levels:]) == ["text"]
    if key is not None and key not in FIELDS:
        raise InvalidError(f"{key[:64]}: unknown key: {values.suggestion(key, FIELDS)}", key[:64])
    if len(path) > levels and list(path[levels:]) != ["text"]:
        raise InvalidError(
            f"set/{'/'.join(path)} is not a topic: only /text may follow {'/'.join(path[:levels])}", key
        )

    value: Any = text
    if not literal and text.lstrip().startswith(("{", "[") if key in _LISTS else "{"):
        value = _load_json(text, key)
    if not text and key != "text" and not (key in ("zone", "page") and levels == 2):
        return None
    if key is None:
        return value if isinstance(value, dict) else {"text": value}

    common = _take_common(value)
    if key in _TRIGGERS:
        return common | {key: text.strip().lower() not in ("false", "off", "no", "0")}
    if levels == 1:
        if key in _NAMED and not isinstance(value, dict):
            raise InvalidError(f"{key}: publish to set/{key}/<{_NAMED[key]}>, or send a JSON object", key)
        return common | {key: value}
    if key == "relay":
        return common | {"relay": {path[1]: value}}
    content = value if isinstance(value, dict) else {"text": value}
    if key == "zone":
        return common | content | {"zone": path[1]}
    return common | {"page": (content if text else {"remove": True}) | {"name": path[1]}}


def _take_common(value: Any) -> dict[str, Any]:
    """`id` and `dry_run` belong to the command, even inside the object that is sent to a key's topic."""
    if not isinstance(value, dict):
        return {}
    return {key: value.pop(key) for key in ("id", "dry_run") if key in value}

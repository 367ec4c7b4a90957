"""From the bytes of a message, and the part of its topic after `set`, to a command's keys."""

import base64
import json
import re
from collections.abc import Sequence
from typing import Any

from ..basics import values
from ..basics.errors import InvalidError, TooLargeError
from . import encodings
from .schema import FIELDS

MOST_PAYLOAD_BYTES = 1024 * 1024
_MOST_NESTING = 8
_MOST_VALUES = 16_000
_TRIGGERS = ("clear", "release", "sync_clock", "reboot")
_LISTS = ("table", "chart", "power_schedule")
_NAMED = {"relay": "number", "zone": "name", "page": "name"}
_EXAMPLE = '{"text": "Open"}'
_NO_QUOTES = "keys and text need double quotes, which a shell may have removed"
_CAUSES = (
    ("'", "it has single quotes, and JSON takes only double ones"),
    ("[“”„‟‘’«»＂]", "it has curly quotes, as an editor puts in, and JSON takes only straight ones"),
    ("[：，｛｝]", "it has Chinese punctuation, and JSON takes only that of ASCII"),
    (r'\\"', "its quotes have backslashes that the shell has not removed"),
    (r"[{%]", "it looks like a template that nothing has filled in"),
    (r"(?:True|False|None)\b", "JSON writes true, false and null in lower case"),
    (r"\s*$", "it ends too early, or a quote or a bracket is not closed"),
)
_QUOTED_JSON = re.compile(r"""\s*['"‘“]+\{.*:""", re.DOTALL)
_QUOTED_WARNING = (
    "it was taken as text, since quotes surround the braces. "
    'cmd.exe keeps single quotes: write "{\\"text\\": \\"Open\\"}" there'
)


def decode_text(payload: bytes, encoding: str | None = None) -> str:
    """Without the NUL that ends a string in C. May warn."""
    if len(payload) > MOST_PAYLOAD_BYTES:
        raise TooLargeError(f"the payload has {len(payload)} bytes; the limit is {MOST_PAYLOAD_BYTES}")
    try:
        text, guessed_at = encodings.decode(payload, encoding)
    except encodings.UnreadableError:
        problem = (
            f"is neither UTF-8 nor {encoding}, its `payload_encoding`" if encoding else encodings.NOT_UTF_8
        )
        raise InvalidError(f"the payload {problem}") from None
    if guessed_at is not None:
        values.warn(encodings.READ_AS_GBK)
    return text.rstrip("\0") or text


def _likely_cause(text: str, error: json.JSONDecodeError) -> str:
    rest = text[error.pos :]
    for pattern, cause in _CAUSES:
        if re.match(pattern, rest):
            return cause
    if rest[:1] in ("}", "]", ",") and text[: error.pos].rstrip().endswith(","):
        return "there is a comma too many"
    if rest[:1] in ("}", "]", ",") and text[: error.pos].rstrip().endswith(":"):
        return "a value is missing, perhaps from an empty variable"
    return (
        _NO_QUOTES if rest[:1].isalpha() and "delimiter" not in error.msg else error.msg.removesuffix(" at")
    )


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InvalidError(f"{key[:64]}: is given twice", key[:64])
        result[key] = value
    return result


def load_json(text: str, field: str | None) -> Any:
    too_deep = TooLargeError(f"the JSON is nested more than {_MOST_NESTING} deep", field)
    # Counted first, since reading so many values would hold up every sign.
    if len(text) > _MOST_VALUES and sum(map(text.count, ",[{")) > _MOST_VALUES:
        raise TooLargeError(f"the JSON has more than {_MOST_VALUES} values, or is nested too deep", field)
    try:
        data = json.loads(
            text, object_pairs_hook=_unique_keys, parse_float=values.WrittenNumber, strict=False
        )
    except RecursionError:
        raise too_deep from None
    except json.JSONDecodeError as error:
        raise InvalidError(
            f"broken JSON at line {error.lineno} column {error.colno}: {_likely_cause(text, error)}. "
            f"Write it as {_EXAMPLE}; to show it as text, use the topic's /text form",
            field,
        ) from None
    except ValueError:
        raise InvalidError("broken JSON: a number has too many digits", field) from None
    level = [data]
    for _ in range(_MOST_NESTING + 1):
        containers = [
            item.values() if isinstance(item, dict) else item for item in level if type(item) in (dict, list)
        ]
        if not containers:
            return data
        level = [item for container in containers for item in container]
    raise too_deep


def is_picture_file(payload: bytes) -> bool:
    """Its base64 form has no zero byte, and starts otherwise."""
    return payload.startswith((b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"BM")) and b"\0" in payload


def read_payload(
    payload: bytes, path: Sequence[str] = (), encoding: str | None = None
) -> dict[str, Any] | None:
    """None for an empty payload that only removes a retained message. May warn."""
    key = path[0].lower() if path else None
    if key == "picture" and len(path) == 1 and is_picture_file(payload):
        return {key: base64.b64encode(payload).decode()}
    text = decode_text(payload, encoding)
    levels = 2 if key in _NAMED and len(path) > 1 else 1
    literal = key == "text" or list(path[levels:]) == ["text"]
    if key is not None and key not in FIELDS:
        raise InvalidError(f"{key[:64]}: unknown key: {values.suggestion(key, FIELDS)}", key[:64])
    if len(path) > levels and list(path[levels:]) != ["text"]:
        raise InvalidError(
            f"set/{'/'.join(path)} is not a topic: only /text may follow {'/'.join(path[:levels])}", key
        )

    value: Any = text
    if (
        not literal
        and text.lstrip().startswith(("{", "[") if key in _LISTS else "{")
        and not _is_bare_list(text, key)
    ):
        value = load_json(text.strip(), key)
    elif not literal and _QUOTED_JSON.match(text):
        values.warn(_QUOTED_WARNING)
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


def _is_bare_list(text: str, key: str | None) -> bool:
    """A chart takes [1, unavailable, 3] and the like, which is no JSON."""
    return key == "chart" and text.lstrip().startswith("[") and bool(re.search("[uUNn][nao]", text))


def _take_common(value: Any) -> dict[str, Any]:
    """These belong to the command, even inside the object that is sent to a key's topic."""
    if not isinstance(value, dict):
        return {}
    return {key: value.pop(key) for key in ("id", "dry_run", "not_after") if key in value}

"""Frames, field by field."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from typing import Any

from ..wire import MalformedError, Record

_WORDS = ("text", "name", "names", "playing", "version", "barcode", "net_id", "host", "customer")


@dataclass(frozen=True)
class Explanation:
    code: int
    """Of the request, also in its reply."""
    name: str
    """The request's class name, or "unknown"."""
    reply: bool
    crc_ok: bool | None
    """None when the frame has no checksum."""
    header: Mapping[str, Any]
    fields: Mapping[str, Any]
    """From `read_fields`."""
    refusal: str | None = None
    """The meaning of the error number in a reply."""


Explainer = Callable[[bytes], list[Explanation]]
"""Takes one direction of a line, in any pieces, and gives the frames that each piece completes."""


def read_fields(read: Callable[[bytes], Record] | None, body: bytes) -> dict[str, Any]:
    """What `read` finds in `body`, as JSON values. The bare bytes if there is no reader or they don't fit."""
    if read is None:
        return {"data": body.hex(" ")} if body else {}
    try:
        found: dict[str, Any] = plain(read(body))
    except MalformedError as error:
        return {"malformed": str(error), "data": body.hex(" ")}
    return found


def plain(value: Any, name: str = "") -> Any:
    """A field as a JSON value. Bytes are hex, unless their name says that they are words."""
    if is_dataclass(value):
        return {each.name: plain(getattr(value, each.name), each.name) for each in fields(value)}
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {key: plain(item, key) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item, name) for item in value]
    if isinstance(value, bytes):
        return _words(value) if name.endswith(_WORDS) else value.hex(" ")
    if isinstance(value, Enum):
        return value.name.lower()
    return value if value is None or isinstance(value, int | float | str) else str(value)


def _words(data: bytes) -> str:
    try:
        text = data.rstrip(b"\0").decode("gbk")
    except UnicodeDecodeError:
        return data.hex(" ")
    return text if "".join(text.split()).isprintable() else data.hex(" ")

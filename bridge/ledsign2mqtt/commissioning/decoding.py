"""`decode`: frames in hex, explained."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import typer

from signcore.basics import values
from signcore.card.maintenance.explaining import Explanation
from signcore.families import FAMILIES

_VERDICTS = {True: "checksum good", False: "CHECKSUM OR LENGTH WRONG", None: "no checksum"}


def title(protocol: str, frame: Explanation) -> str:
    direction = "reply" if frame.reply else "request"
    refusal = f", refused: {frame.refusal}" if frame.refusal else ""
    return f"{protocol} {frame.code:04X} {frame.name} {direction}, {_VERDICTS[frame.crc_ok]}{refusal}"


def flatten(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Nested fields under names such as areas.0.text."""
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from flatten(item, f"{name}.{key}" if name else key)
    else:
        yield name, json.dumps(value, ensure_ascii=False)


def explain(data: bytes) -> list[tuple[str, Explanation]]:
    """One family's payload can look like the other's frame, so only the family that fits best is heard."""
    readings = {protocol: family.maintainer.explainer()(data) for protocol, family in FAMILIES.items()}

    def fit(protocol: str) -> tuple[bool, ...]:
        frames = readings[protocol]
        begins_alike = data[:1] == FAMILIES[protocol].maintainer.search_request[:1]
        return bool(frames), begins_alike, any(frame.crc_ok is not False for frame in frames)

    best = max(readings, key=fit)
    return [(best, frame) for frame in readings[best]]


def _frames(line: str) -> list[tuple[str, Explanation]]:
    try:
        data = bytes.fromhex(re.sub(r"0x|\\x|[\s,:-]", "", line, flags=re.IGNORECASE))
    except ValueError:
        raise ValueError(f"{values.shown(line.strip())} is not whole bytes in hex") from None
    if not (frames := explain(data)):
        raise ValueError(
            f"no whole BX or ZkLED frame in these {len(data)} bytes: is it cut, or its length wrong?"
        )
    return frames


def _as_json(protocol: str, frame: Explanation) -> dict[str, Any]:
    return {"protocol": protocol, "command": f"{frame.code:04X}"} | {
        name: getattr(frame, name) for name in ("name", "reply", "crc_ok", "refusal", "header", "fields")
    }


def _as_text(protocol: str, frame: Explanation) -> str:
    rows = [*flatten(frame.header, "header"), *flatten(frame.fields)]
    width = max((len(name) for name, _ in rows), default=0)
    return "\n".join([title(protocol, frame), *(f"  {name:{width}}  {value}" for name, value in rows)])


def decode(lines: Iterable[str], *, as_json: bool) -> bool:
    """Goes on after a bad line, and says whether every frame was sound."""
    sound = True
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            frames = _frames(line)
        except ValueError as error:
            sound = False
            nothing: dict[str, Any] = {"protocol": None, "command": None, "crc_ok": None, "fields": {}}
            typer.echo(json.dumps(nothing | {"error": str(error)}) if as_json else f"line {number}: {error}")
            continue
        for protocol, frame in frames:
            sound &= frame.crc_ok is not False
            typer.echo(json.dumps(_as_json(protocol, frame)) if as_json else _as_text(protocol, frame))
    return sound

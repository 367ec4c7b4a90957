"""`decode`: frames in hex, explained."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, BinaryIO

import typer

from signcore.basics import values
from signcore.card.maintenance.explaining import Explanation
from signcore.families import FAMILIES

_VERDICTS = {True: "checksum good", False: "CHECKSUM OR LENGTH WRONG", None: "no checksum"}
_PREFIX = re.compile(
    # What terminals put before the bytes: a date, a time, and a word or an arrow for the direction.
    r"^(?:\[?(?:\d{4}[-/]\d\d[-/]\d\d[ T])?(?<![\d:])\d\d?:\d\d:\d\d(?:[.,]\d+|:\d{3})?(?![:\da-f])\]?\s*)?"
    r"(?:.*(?:->|<-|[<>→←◇◆□:：]\s|[<>→←◇◆□：]|\b(?:[rt]x|send|sent|recv)\b:?))?",
    re.IGNORECASE,
)


def lines_of(stream: BinaryIO) -> Iterator[str]:
    """As they come. PowerShell writes UTF-16, and Chinese terminals label their lines in GBK."""
    first = stream.readline()
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in first:
        whole = first + stream.read()
        bare = "utf-16-be" if whole[0] == 0 else "utf-16-le"
        yield from whole.decode("utf-16" if whole[0] > 0xFD else bare, "replace").splitlines()
        return
    for line in chain([first], stream):
        try:
            yield line.decode("utf-8-sig")
        except UnicodeDecodeError:
            yield line.decode("gbk", "replace")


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


def _bytes_in(line: str) -> bytes:
    text = _PREFIX.sub("", line.strip())
    words = re.split(r"[\s,;:-]+", re.sub(r"0x|\\x|[\[\]{}]", " ", text, flags=re.IGNORECASE).strip(" ,;"))
    if wrong := next((word for word in words if not re.fullmatch("[0-9a-fA-F]*", word)), None):
        raise ValueError(f"{values.shown(wrong)} is not whole bytes in hex, as in AA A5 0E")
    # Arduino's print leaves out a leading zero. Without gaps, nothing tells where.
    if all(len(word) <= 2 for word in words):
        return bytes(int(word, 16) for word in words if word)
    if len(digits := "".join(words)) % 2:
        raise ValueError(f"{len(digits)} digits are not whole bytes in hex: is a leading zero missing?")
    return bytes.fromhex(digits)


def _frames(line: str) -> list[tuple[str, Explanation]]:
    data = _bytes_in(line)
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

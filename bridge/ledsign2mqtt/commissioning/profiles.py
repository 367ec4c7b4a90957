"""A report of `card check`, read as the description of a virtual card."""

import json
from pathlib import Path
from statistics import median
from typing import Any

import voluptuous as vol

from signcore.basics import values
from signcore.basics.colors import Palette
from signcore.basics.geometry import parse_size
from signcore.card.views import Font
from signcore.families.bx import commands as bx
from signcore.families.bx import errors as bx_errors
from signcore.families.bx.frame import FrameStream
from signcore.families.bx.models import MODELS
from signcore.families.zkled import errors as zkled_errors

from ..errors import UserError
from ..virtual.card import CardSpec
from ..virtual.quirks import Quirk
from . import terminal
from .reporting import REPORT_FORMAT, REPORT_VERSION

_NOT_KNOWN = {"bx": bx_errors.NOT_KNOWN, "zkled": zkled_errors.NOT_KNOWN}
_SHOWN_BY_SETTING = {
    ("relay_bit", 0): Quirk.RELAY_BIT_0,
    ("relay_format", "legacy"): Quirk.LEGACY_RELAY,
    ("speech_format", "area"): Quirk.SPEECH_IN_AREA,
    ("aligns", False): Quirk.NO_ALIGNMENT,
}
_NOTICEABLE_DELAY = 0.1
_SHORTEST_WHOLE_STATUS = 46
_side = values.integer(1, 255)


def load_profile(path: Path) -> tuple[str, CardSpec]:
    """The protocol, and a card that lacks what the real one lacks."""
    try:
        report = json.loads(terminal.read_file(path))
        if report["format"] != REPORT_FORMAT:
            raise ValueError
        if report["version"] != REPORT_VERSION:
            raise UserError(f"{path} has format version {report['version']}: upgrade ledsign2mqtt")
        return report["protocol"], _spec(report)
    except (vol.Invalid, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise UserError(f"{path} is damaged, or was not made by `card check`") from None


def _spec(report: dict[str, Any]) -> CardSpec:
    protocol, queries = report["protocol"], report["queries"]
    found = report.get("guided", {}).get("settings", {})
    card = report["card"] | found
    model = card["card"].partition(" ")[2]
    quirks = {quirk for (name, value), quirk in _SHOWN_BY_SETTING.items() if found.get(name) == value}
    delay = median(query["milliseconds"] for query in queries if query["outcome"] != "unanswered") / 1000
    return CardSpec(
        size=parse_size(card["size"]) if "size" in card else CardSpec.size,
        colors=Palette(card.get("colors", CardSpec.colors)),
        model=model if protocol == "bx" and model in MODELS else None,
        speech=card.get("speech") not in ("no", False),
        quirks=frozenset(quirks | (_bx_quirks(queries) if protocol == "bx" else set())),
        fonts=None if report.get("fonts") is None else tuple(map(_font, report["fonts"])),
        lacks=_lacks(queries, _NOT_KNOWN[protocol]),
        reply_seconds=delay if delay > _NOTICEABLE_DELAY else 0,
        scroll_time=values.number(0.05, 20)(found.get("scroll_time", 1)),
    )


def _font(entry: dict[str, Any]) -> Font:
    number, wide = (
        None if entry[key] is None else values.integer(0, 999)(entry[key]) for key in ("id", "wide_id")
    )
    return Font(_side(entry["height"]), _side(entry["narrow"]), _side(entry["wide"]), number, wide)


def _lacks(queries: list[dict[str, Any]], not_known: tuple[int, ...]) -> dict[int, int | None]:
    lacks: dict[int, int | None] = {}
    for query in queries:
        code, error = int(query["command"], 16), query.get("error", "")
        if query["outcome"] == "unanswered":
            lacks[code] = None
        for number in not_known:
            if error.endswith(f"(error {number})"):
                lacks[code] = number
    return lacks


def _bx_quirks(queries: list[dict[str, Any]]) -> set[Quirk]:
    quirks = set()
    for query in queries:
        fields, code = query.get("fields", {}), int(query["command"], 16)
        frames = FrameStream().feed(bytes.fromhex(query["received"]))
        if fields and code == bx.GetStatus.code and len(frames[-1].data) < _SHORTEST_WHOLE_STATUS:
            quirks.add(Quirk.SHORT_STATUS)
        if fields.get("green_first") == 1:
            quirks.add(Quirk.GREEN_FIRST)
        if fields.get("name") == "C001":
            quirks.add(Quirk.PARAMETERS_C001)
    return quirks

"""Arabic and Hebrew, for a card that puts one cell after another from the left."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from ..basics.icons import is_icon
from ..card import typeset
from ..card.views import Run

_FROM_THE_RIGHT = re.compile("[\u05d0-\u05f4\u0620-\u064a\u066e-\u06d5\ufb1d-\ufdff\ufe70-\ufefc]")
_NO_CELL = re.compile("[\u0591-\u05bd\u05bf-\u05c7\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069]")
"""Hebrew's vowel points, and marks of direction and joining."""
_THAI_AM = re.compile("([\u0e48-\u0e4b]?)\u0e33")


def has_right_to_left(runs: Sequence[Run]) -> bool:
    return any(_FROM_THE_RIGHT.search(run.text) for run in runs)


def starts_from_the_right(runs: Sequence[Run]) -> bool:
    letters = (char for run in runs for char in run.text if char.isalpha())
    return bool(_FROM_THE_RIGHT.match(next(letters, "")))


@cache
def _reshaper() -> Any:
    from arabic_reshaper import ArabicReshaper

    # Not every font has a second copy of each letter for when it stands alone.
    return ArabicReshaper({"ARABIC LIGATURE ALLAH": False, "use_unshaped_instead_of_isolated": True})


def shaped(text: str) -> str:
    """With each letter in the form that its neighbours call for, still in reading order."""
    if re.search("[\u0600-\u06ff]", text):
        text = str(_reshaper().reshape(text))
    return _NO_CELL.sub("", _THAI_AM.sub("\u0e4d\\1\u0e32", text))


def in_visual_order(runs: Sequence[Run], *, from_the_right: bool) -> tuple[Run, ...]:
    """Each line by Unicode's bidirectional algorithm. Its single call would lose the colours."""
    from bidi import algorithm

    lines = []
    for line in typeset.split_lines(runs):
        cells = [replace(run, text=char) for run in line for char in run.text]
        storage = algorithm.get_empty_storage()
        storage |= {"base_level": int(from_the_right), "base_dir": "LR"[from_the_right]}
        algorithm.get_embedding_levels("".join(_stand_in(cell.text) for cell in cells), storage)
        for entry, cell in zip(storage["chars"], cells, strict=True):
            entry |= {"cell": cell, "was": entry["ch"]}
        for step in (
            algorithm.explicit_embed_and_overrides,
            algorithm.resolve_weak_types,
            algorithm.resolve_neutral_types,
            algorithm.resolve_implicit_levels,
            algorithm.reorder_resolved_levels,
            algorithm.apply_mirroring,
        ):
            step(storage, False)
        ordered = [
            each["cell"] if each["ch"] == each["was"] else replace(each["cell"], text=each["ch"])
            for each in storage["chars"]
        ]
        lines.append(ordered or line)
    return typeset.join_lines(lines)


def _stand_in(char: str) -> str:
    """Unicode takes private-use characters for Latin letters."""
    if is_icon(char):
        return "*"
    return "0" if unicodedata.category(char) == "Co" else char

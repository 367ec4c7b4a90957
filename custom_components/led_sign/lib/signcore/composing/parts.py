"""A text that is longer than the card takes, as parts that are shown one after another."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from ..basics.errors import TooLargeError
from ..commands.content import Content, Piece, Text
from .composed import Composed
from .styling import READING_PAUSE

_MOST_PARTS = 64
_BREAKS = " \n，。！？；"


def compose_in_parts(content: Content, compose: Callable[[Content], Composed]) -> Composed:
    """In as few as the card allows, which is usually one."""
    try:
        return compose(content)
    except TooLargeError as error:
        if not isinstance(content.body, Text):
            raise
        too_large = error
    for count in range(2, _MOST_PARTS):
        with suppress(TooLargeError):
            parts = [compose(content.with_pieces(pieces)) for pieces in _split(content.pieces, count)]
            parts = [replace(part, pass_seconds=max(part.pass_seconds, READING_PAUSE)) for part in parts]
            warnings = dict.fromkeys(warning for part in parts for warning in part.warnings)
            return Composed(
                parts[0].view,
                (*warnings, f"the text is longer than the card takes: it comes in {len(parts)} parts"),
                math.inf,
                sum(part.pass_seconds for part in parts),
                parts=tuple(parts),
            )
    raise too_large


def _split(pieces: tuple[Piece, ...], count: int) -> list[list[Piece]]:
    """Into parts of about one length, between words where there are any."""
    chars = [(index, char) for index, piece in enumerate(pieces) for char in piece.text or [""]]
    share, ends = len(chars) / count, [0]
    for number in range(1, count):
        ideal = round(number * share)
        near = range(ideal, max(ideal - int(share) // 4, ends[-1]), -1)
        ends.append(next((end for end in near if chars[end - 1][1] in _BREAKS), ideal))
    parts, seen = [], set()
    for start, end in zip(ends, [*ends[1:], len(chars)], strict=True):
        part = []
        for index, group in groupby(chars[start:end], lambda pair: pair[0]):
            text = "".join(char for _, char in group)
            part.append(pieces[index]._replace(text=text, icon=None if index in seen else pieces[index].icon))
            seen.add(index)
        if part:
            parts.append([*part[:-1], part[-1]._replace(text=part[-1].text.rstrip())])
    return parts

"""Rectangles on a panel, in pixels from its top left corner."""

import re
from typing import Any, NamedTuple

import voluptuous as vol

from . import values

LONGEST_SIDE = 4096
_side = values.integer(1, LONGEST_SIDE)


class Rect(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    def overlaps(self, other: "Rect") -> bool:
        return (
            self.x < other.right and other.x < self.right and self.y < other.bottom and other.y < self.bottom
        )

    def contains(self, other: "Rect") -> bool:
        return (
            self.x <= other.x
            and self.y <= other.y
            and other.right <= self.right
            and other.bottom <= self.bottom
        )


def parse_size(value: Any) -> tuple[int, int]:
    if not (
        match := re.fullmatch(r"\[?'?(\d+)'?\s*(?:[x*×,]|by)\s*'?(\d+)'?\]?(?: ?px)?", values.plain(value))
    ):
        raise vol.Invalid(f"expected WIDTHxHEIGHT in pixels, as in 128x32, got {values.shown(value)}")
    return _side(match[1]), _side(match[2])

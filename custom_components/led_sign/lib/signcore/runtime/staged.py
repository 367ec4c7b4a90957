"""Layers, laid out for their rectangles."""

from collections.abc import Mapping
from typing import NamedTuple

from ..basics.geometry import Rect
from ..card.views import View
from ..commands.model import Priority
from ..composing.composed import Composed
from ..planning.plan import Layer
from .compositions import Outcome


class Staged(NamedTuple):
    """A layer, laid out for its rectangle."""

    layer: Layer
    rect: Rect
    outcome: Outcome

    @property
    def view(self) -> View | None:
        return self.outcome.view if isinstance(self.outcome, Composed) else None

    def is_alert(self, lowest: Priority) -> bool:
        return self.layer.alert is not None and self.layer.alert.alert.priority >= lowest


def drawing_order(layers: Mapping[str, Layer]) -> list[str]:
    """Where a card draws in one zone only, that goes to what has most need of it."""
    return sorted(layers, key=lambda zone: -layers[zone].content.need_for_pixels)

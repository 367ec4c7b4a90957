"""Where areas may lie."""

from collections.abc import Sequence
from itertools import combinations

from signcore.basics.geometry import Rect
from signcore.families.bx.fields import Area, InPixels
from signcore.families.bx.models import Model

from .refusal import require


def check_units(area: Area, model: Model) -> None:
    require(model.generation > 5 or not any(isinstance(value, InPixels) for value in (area.x, area.width)))


def check_layout(rects: Sequence[Rect], screen: Rect) -> None:
    require(all(rect.width and rect.height and screen.contains(rect) for rect in rects))
    require(not any(one.overlaps(other) for one, other in combinations(rects, 2)))

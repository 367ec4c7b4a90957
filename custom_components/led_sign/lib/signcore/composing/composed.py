"""Content, laid out for one rectangle of one card."""

import math
from dataclasses import dataclass

from ..card.views import View


@dataclass(frozen=True)
class Composed:
    view: View
    warnings: tuple[str, ...]
    stale_at: float = math.inf
    """The Unix time from which the same content may need another view."""
    pass_seconds: float = 0
    """How long moving text takes to be read once."""
    lit: View | None = None
    """What `view` takes turns with, in the dark half of a blink."""
    parts: tuple["Composed", ...] = ()
    """Of a text that the card takes only in parts. `pass_seconds` is then for all of them."""
    part: int = 0
    """Which of them `view` is."""

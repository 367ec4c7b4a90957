"""Where and when content is to be shown."""

from dataclasses import dataclass
from datetime import datetime

from ..basics.errors import UnsupportedError
from ..basics.geometry import Rect
from ..card.driver import Driver
from ..card.views import Bitmap, View


@dataclass(frozen=True)
class Place:
    """One rectangle of one card, in its RAM or, if `stored`, in its flash."""

    rect: Rect
    driver: Driver
    now: datetime
    """In the zone that the card's clock is set to."""
    may_draw: bool
    stored: bool

    def check(self, view: View) -> None:
        (self.driver.flash.check if self.stored else self.driver.check)(view, self.rect)

    def why_not_drawn(self) -> str | None:
        if not (self.driver.capabilities.max_drawings or self.stored):
            return "this card cannot draw in RAM"
        if not self.may_draw:
            return "this card draws in one zone at a time"
        width, height = self.rect.width, self.rect.height
        try:
            self.check(Bitmap(width, height, bytes(width * height)))
        except UnsupportedError as error:
            return error.message
        return None

"""Content that blinks because we send it and a blank in turns."""

from dataclasses import replace

from ..card.driver import Driver
from ..card.views import BLANK, Bitmap, TextView, View

USUAL_PERIOD = 1
_MARGIN = 1.25
"""An update's own time comes on top of the pause that the card needs after it."""


def period_for(asked: float, driver: Driver) -> float:
    """As near as the card's pace allows."""
    return max(asked or USUAL_PERIOD, 2 * _MARGIN * driver.pause_after_content)


def darkened(view: View) -> View:
    """Of the same kind and size where possible, so that the card need not change its layout."""
    if isinstance(view, Bitmap):
        return replace(view, pixels=bytes(len(view.pixels)))
    if isinstance(view, TextView):
        return TextView((replace(view.runs[0], text=" "),), view.style)
    return BLANK

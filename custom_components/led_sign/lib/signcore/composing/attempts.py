"""The best way to show content in one lettering: tries its fonts and shorter forms in turn."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..basics.errors import TooLargeError, UnsupportedError
from ..card.views import Effect
from ..commands.content import FIT, Chart, Clock, Content, Progress, Table, Temperature, Text, Timer
from . import forms
from .composed import Composed
from .figures import ChartFitting, ProgressFitting
from .fitting import Fitting
from .lettering import Drawn, Glyphs, Lettering
from .pictures import PictureFitting
from .place import Place
from .texts import TableFitting, TemperatureFitting, TextFitting
from .times import ClockFitting, TimerFitting

_FITTINGS: dict[type, type[Fitting]] = {
    Text: TextFitting,
    Clock: ClockFitting,
    Timer: TimerFitting,
    Table: TableFitting,
    Progress: ProgressFitting,
    Chart: ChartFitting,
    Temperature: TemperatureFitting,
}


class Attempt(NamedTuple):
    """One layout, and what it cost."""

    composed: Composed
    replaced: dict[str, str]
    whole: bool
    """All of it is in view at once."""
    other_font: bool
    shortened: bool = False
    height: int = 0
    """Of the font, if we chose it."""


def attempt(
    content: Content, place: Place, lettering: Lettering, kind: type[Fitting] | None = None
) -> Attempt:
    fitting = (kind or _FITTINGS.get(type(content.body), PictureFitting))(content, place, lettering)
    composed, styler = fitting.compose(), fitting.styler
    return Attempt(composed, styler.replaced, styler.whole, styler.other_font)


def best_attempt(content: Content, place: Place, lettering: Lettering, *, shrink: bool = False) -> Attempt:
    """The first that shows it whole, or else the content as it is. With `shrink`, any text may shrink."""
    fit = content.look.font == FIT
    if fit:
        content = replace(content, look=content.look._replace(font=None))
    usual = attempt(content, place, lettering)
    if usual.whole and not fit:
        return usual
    if not (fit or content.look.effect in (None, Effect.STILL)):
        return usual
    if not (fit or shrink or forms.should_stand_still(content)):
        return usual
    for form, height, each in _variants(content, place, lettering, fit=fit):
        look = form.content.look._replace(font=height or form.content.look.font)
        try:
            tried = attempt(replace(form.content, look=look), place, each)
        except (TooLargeError, UnsupportedError):
            continue
        if tried.whole and len(tried.replaced) <= len(usual.replaced):
            warnings = (*tried.composed.warnings, *filter(None, [form.loss]))
            composed = replace(tried.composed, warnings=warnings)
            return tried._replace(composed=composed, shortened=bool(form.loss), height=height or 0)
    return usual


def _variants(
    content: Content, place: Place, lettering: Lettering, *, fit: bool
) -> Iterator[tuple[forms.Form, int | None, Lettering]]:
    """All fonts are tried before anything is left out."""
    fonts = lettering.fonts(text_of(content))
    tallest = place.rect.height if fit else min(fonts[0].height, place.rect.height)
    sizes = sorted({font.height for font in fonts if font.height <= tallest}, reverse=True)
    heights: list[int | None] = [*sizes] if content.look.font is None and sizes else [None]
    letterings = [lettering]
    if isinstance(lettering, Glyphs | Drawn) and forms.should_stand_still(content):
        letterings.append(replace(lettering, tight=True))
    every = list(forms.shorter_forms(content, place))
    for group in ([form for form in every if not form.loss], *([form] for form in every if form.loss)):
        yield from ((form, height, each) for height in heights for each in letterings for form in group)


def text_of(content: Content) -> str:
    """All characters that it may show, apart from the digits of a time."""
    pattern = content.body.format if isinstance(content.body, Clock | Timer) else ""
    return "".join([piece.text for piece in content.pieces]) + (pattern or "")

"""Chooses how a card shows content: in its own fonts, in our glyphs, or as pixels."""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial

from ..basics import icons
from ..basics.errors import SignError, TooLargeError, UnsupportedError
from ..basics.geometry import Rect
from ..basics.substitutes import replacement_warning
from ..card import glyph_sets
from ..card.driver import Driver
from ..card.views import Effect
from ..commands.content import FIT, Chart, Content, Progress, Text
from . import forms, preparing
from .attempts import Attempt, attempt, best_attempt, text_of
from .composed import Composed
from .lettering import Drawn, Glyphs, Lettering, needs_more_than_stock
from .place import Place
from .texts import FontFileFitting

_LONGEST_QUICK_TEXT = 128
_UPLOAD = "`ledsign2mqtt card glyphs`"


def is_quick(content: Content, driver: Driver) -> bool:
    """Whether composing needs no fonts, tables or pictures from disk, and so may run in the event loop."""
    if not isinstance(content.body, Text):
        return False
    content = preparing.with_defaults(content, driver.settings)
    if content.look.icon or (driver.capabilities.glyph_fonts and _size_matters(content, driver)):
        return False
    text = "".join([piece.text for piece in content.pieces])
    plain = text.isascii() and "\\" not in text and not any(piece.icon for piece in content.pieces)
    return plain and len(text) <= _LONGEST_QUICK_TEXT


def compose(
    content: Content, rect: Rect, driver: Driver, now: datetime, *, may_draw: bool, stored: bool = False
) -> Composed:
    """`now` is in the zone that the card's clock is set to. An error names the content's key as its field."""
    place = Place(rect, driver, now, may_draw, stored)
    try:
        return _compose(preparing.with_icons(preparing.with_defaults(content, driver.settings)), place)
    except SignError as error:
        key = "icon" if error.field == "icon" else content.key
        raise type(error)(f"{key}: {error.message}", key) from None


def _size_matters(content: Content, driver: Driver) -> bool:
    """Whether our glyphs may suit even plain text better than the card's fonts."""
    card, font = driver.capabilities, content.look.font
    lacked = isinstance(font, int) and all(each.height != font for each in card.fonts)
    return font == FIT or lacked or not card.has_fonts or forms.should_stand_still(content)


def _compose(content: Content, place: Place) -> Composed:
    if not preparing.has_local_names(content, place.driver.settings):
        return _Choice(content, place).composed()
    if place.stored:
        composed = _Choice(content, place).composed()
        return replace(
            composed, warnings=(*composed.warnings, "a stored clock has the card's own names of days")
        )
    return _Choice(preparing.with_local_names(content, place), place).composed()


class _Choice:
    """Tries the letterings from the best down, until one loses nothing."""

    def __init__(self, content: Content, place: Place) -> None:
        self._content = content
        self._place = place
        self._driver = place.driver
        self._card = place.driver.capabilities
        self._text = text_of(content)
        self._special = needs_more_than_stock(self._text, self._card)
        self._tried: list[Attempt] = []
        self._error: SignError | None = None
        self._font_file_obstacle: str | None = None

    def composed(self) -> Composed:
        for way in self._ways():
            try:
                tried = way()
            except (TooLargeError, UnsupportedError) as error:
                self._error = self._error or error
                continue
            if tried:
                self._tried.append(tried)
                if not any(self._cost(tried)[:-1]) and self._content.look.font != FIT:
                    break
        if not self._tried:
            assert self._error
            raise self._error
        best = min(self._tried, key=self._cost)
        if not best.replaced:
            return best.composed
        return replace(best.composed, warnings=(*self._lack_warnings(best.replaced), *best.composed.warnings))

    def _cost(self, tried: Attempt) -> tuple[int, ...]:
        still = self._content.look.effect in (None, Effect.STILL) and (
            self._content.look.font == FIT or forms.should_stand_still(self._content)
        )
        larger = -tried.height if self._content.look.font == FIT else 0
        return len(tried.replaced), still and not tried.whole, tried.shortened, tried.other_font, larger

    def _ways(self) -> Iterator[Callable[[], Attempt | None]]:
        content, place, driver = self._content, self._place, self._driver
        figure = isinstance(content.body, Progress | Chart) and place.why_not_drawn()
        glyphs = [
            partial(best_attempt, content, place, Glyphs(driver, self._text, ascii_from_card=from_card))
            for from_card in (False, True)
            if self._card.glyph_fonts
        ]
        if not (self._special or figure):
            yield self._stock
            yield from glyphs[: _size_matters(content, driver)] if glyphs else ()
            return
        yield from glyphs[:1]
        if not self._tried:
            yield from glyphs[1:]
        draws = self._special and place.why_not_drawn() is None
        if self._special:
            yield self._from_font_file
        if draws:
            yield self._drawn
        yield self._stock
        if draws:
            yield partial(self._drawn, shrink=True)
            yield self._drawn_in_pages

    def _stock(self) -> Attempt:
        # If nothing works, the reason that counts is that of the card's own fonts.
        self._error = None
        return best_attempt(self._content, self._place, Lettering(self._driver))

    def _from_font_file(self) -> Attempt | None:
        content, charset = self._content, self._card.charset
        if not (self._driver.settings.font_file and isinstance(content.body, Text)):
            return None
        if all(char.isascii() or charset.has(char) for char in self._text):
            return None
        if any(map(icons.is_icon, icons.from_emoji(self._text))):
            return None
        if content.look.font == FIT:
            content = replace(content, look=content.look._replace(font="large"))
        try:
            return attempt(content, self._place, Lettering(self._driver), FontFileFitting)
        except UnsupportedError as error:
            self._font_file_obstacle = error.message
            return None

    def _drawn(self, *, shrink: bool = False) -> Attempt | None:
        if isinstance(self._content.body, Text) and self._content.look.effect not in (None, Effect.STILL):
            return None
        tried = best_attempt(self._content, self._place, Drawn(self._driver, self._text), shrink=shrink)
        return tried if tried.whole or not tried.composed.pass_seconds else None

    def _drawn_in_pages(self) -> Attempt | None:
        """Nobody reads Hebrew or Korean in Latin letters, so that is worse than text that cannot move."""
        if self._tried and not any(map(_is_foreign, min(self._tried, key=self._cost).replaced)):
            return None
        return best_attempt(self._content, self._place, Drawn(self._driver, self._text))

    def _lack_warnings(self, replaced: dict[str, str]) -> Iterator[str]:
        path, warning = self._driver.settings.font_file, replacement_warning(replaced)
        if path and self._font_file_obstacle:
            yield f"not drawn with {path.name}: {self._font_file_obstacle}"
        if any(self._needs_a_font_file(char) for char in replaced):
            yield f"{warning}; with a `font_file` that has them, {_UPLOAD} gives it more"
        elif self._card.other_glyphs and not self._card.glyph_fonts:
            yield f"{warning}; its glyphs are of another version, which {_UPLOAD} replaces"
        elif any(map(_is_foreign, replaced)) or (replaced.keys() - {"\\"} and not self._card.glyph_fonts):
            yield f"{warning}; {_UPLOAD} gives it more"
        else:
            yield warning

    def _needs_a_font_file(self, char: str) -> bool:
        if not _is_foreign(char) or char in glyph_sets.letters(16):
            return False
        from ..drawing.symbols import in_font_file

        path = self._driver.settings.font_file
        return not (path and in_font_file(char, str(path)))


def _is_foreign(char: str) -> bool:
    return unicodedata.category(char) in ("Lo", "Lu", "Ll") and not unicodedata.name(char, "").startswith(
        ("LATIN", "MASCULINE", "FEMININE", "MICRO")
    )

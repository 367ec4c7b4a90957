"""What text is written with: the card's own fonts, our glyphs on the card, or pixels that we draw."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ..basics import icons, substitutes
from ..card import glyph_sets
from ..card.capabilities import Capabilities
from ..card.driver import Driver
from ..card.symbols import TIGHT
from ..card.views import Font, Run
from . import direction, scripts

_DIGIT_AND_MARK = re.compile(r"[0-9][:.,](?=[0-9])")
_EAST_ASIAN = re.compile("[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]")


def needs_more_than_stock(text: str, card: Capabilities) -> bool:
    """ASCII does not, nor does Chinese that the card has all of."""
    if text.isascii():
        return False
    lacking = any(not (char.isascii() or card.charset.has(char)) for char in set(text))
    return lacking or not _EAST_ASIAN.search(text)


@dataclass(frozen=True)
class Lettering:
    """The card's own fonts."""

    driver: Driver

    own = True
    """Whether the card can run a clock or a table in it."""
    drawn = False

    def fonts(self, text: str) -> Sequence[Font]:
        """Those that have the text's Chinese characters. The usual one is first."""
        card = self.driver.capabilities
        if not (text.isascii() or card.charset.adapt(text)[0].isascii()):
            return [font for font in card.fonts if not font.only_ascii] or card.fonts
        return card.fonts

    def adapt(self, text: str, font: Font) -> tuple[str, dict[str, str]]:
        """The text as this can write it, and what was replaced by what."""
        return self.driver.capabilities.charset.adapt(text, self.driver.settings.language)

    def split(self, run: Run) -> list[Run]:
        """Where another font has the characters."""
        card = self.driver.capabilities
        return scripts.in_script_fonts(run, card) if card.script_fonts else [run]


@dataclass(frozen=True)
class _InSymbols(Lettering):
    text: str
    """All that is to be written."""
    tight: bool = False
    """A number's punctuation takes no room of its own."""

    own = False

    def _has(self, char: str, font: Font) -> bool:
        raise NotImplementedError

    def _best_of(self, fonts: Sequence[Font]) -> list[Font]:
        """For each height the one that lacks least, if no other height has more of the letters."""
        chars = set(direction.shaped(icons.from_emoji(self.text))) - {"\n"}

        def lacks(font: Font) -> tuple[int, int]:
            missing = [char for char in chars if not self._has(char, font)]
            return sum(not icons.is_icon(char) for char in missing), len(missing)

        ranked = sorted(fonts, key=lacks)
        by_height = {font.height: font for font in reversed(ranked) if lacks(font)[0] == lacks(ranked[0])[0]}
        usual = self.driver.capabilities.fonts[0].height
        return sorted(by_height.values(), key=lambda font: (font.height != usual, font.height != 16))

    def adapt(self, text: str, font: Font) -> tuple[str, dict[str, str]]:
        text = direction.shaped(icons.from_emoji(text))
        text, replaced = substitutes.adapt(
            text, lambda char: self._has(char, font), self.driver.settings.language
        )
        return _DIGIT_AND_MARK.sub(lambda pair: TIGHT[pair[0]], text) if self.tight else text, replaced

    def _from_file(self, font: Font) -> Font:
        path = self.driver.settings.font_file
        return replace(font, font_file=str(path)) if path else font


@dataclass(frozen=True)
class Drawn(_InSymbols):
    """Pixels, which stand still."""

    drawn = True

    def fonts(self, text: str) -> Sequence[Font]:
        basic = [each for each in glyph_sets.SETS if each.name == glyph_sets.BASIC]
        return self._best_of([self._from_file(Font.of_glyphs(each)) for each in basic])

    def _has(self, char: str, font: Font) -> bool:
        from ..drawing.symbols import can_draw

        return can_draw(char, font.height, font.font_file)

    def split(self, run: Run) -> list[Run]:
        return [run]


@dataclass(frozen=True)
class Glyphs(_InSymbols):
    """Our fonts on the card, and its own for Chinese."""

    ascii_from_card: bool = False
    """That takes half the bytes."""

    def fonts(self, text: str) -> Sequence[Font]:
        return self._best_of([self._from_file(font) for font in self.driver.capabilities.glyph_fonts])

    def _in_glyphs(self, char: str, font: Font) -> bool:
        from ..drawing.symbols import can_draw

        # A mark has no cell of its own, but goes with any letter of its script.
        listed = (char if font.measure(char) else f"ก{char}") in glyph_sets.layout(font.glyph_set)
        from_file = font.glyphs != glyph_sets.BASIC and char.isalpha()
        return listed and (not from_file or can_draw(char, font.height, font.font_file))

    def _stock_font(self, char: str, font: Font) -> Font | None:
        card = self.driver.capabilities
        usable = (each for each in card.fonts if char.isascii() or not each.only_ascii)
        if not (card.has_fonts and card.charset.has(char)):
            return None
        return next((each for each in usable if each.height == font.height), None)

    def _has(self, char: str, font: Font) -> bool:
        return self._in_glyphs(char, font) or self._stock_font(char, font) is not None

    def _best_of(self, fonts: Sequence[Font]) -> list[Font]:
        # One that has the Chinese too goes before one that borrows it, since not every card can mix fonts.
        chinese = _EAST_ASIAN.findall(self.text)
        return super()._best_of(sorted(fonts, key=lambda f: not all(self._in_glyphs(c, f) for c in chinese)))

    def split(self, run: Run) -> list[Run]:
        def font_for(char: str) -> Font:
            borrowed = (self.ascii_from_card and char.isascii()) or not (
                char == "\n" or self._in_glyphs(char, run.font)
            )
            stock = borrowed and self._stock_font(char, run.font)
            return replace(stock, line_gap=run.font.line_gap) if stock else run.font

        return [Run("".join(chars), run.color, font) for font, chars in groupby(run.text, font_for)] or [run]

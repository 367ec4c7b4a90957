"""Text in scripts for which a card has fonts of their own."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ..card import typeset
from ..card.capabilities import Capabilities
from ..card.views import Font, Run

_LETTERS = {"french": "àâæçéèêëîïôœùûüÿ", "spanish": "áéíñóúü¿¡"}
_UNICODE_NAMES = {
    "japanese": ("HIRAGANA", "KATAKANA"),
    "korean": ("HANGUL SYLLABLE",),
    "burmese": ("MYANMAR",),
}
_RIGHT_TO_LEFT = ("hebrew", "arabic")


def _has(font: Font, char: str, card: Capabilities) -> bool:
    script = font.script or ""
    if ord(char) > 0xFFFF or (card.charset.backslash_escapes and b"\\" in char.encode("utf-16-be")):
        return False
    if script in _LETTERS:
        return char.lower() in _LETTERS[script]
    return unicodedata.name(char, "").startswith(_UNICODE_NAMES.get(script, script.upper()))


def in_script_fonts(run: Run, card: Capabilities) -> list[Run]:
    """Split where another font of the same height has the characters."""
    fonts = [font for font in card.script_fonts if font.height == run.font.height]

    def font_for(char: str) -> Font:
        found = next((font for font in fonts if _has(font, char, card)), None)
        return (
            replace(run.font, wide=found.wide, wide_id=found.wide_id, script=found.script)
            if found
            else run.font
        )

    return [Run("".join(chars), run.color, font) for font, chars in groupby(run.text, font_for)]


def reads_from_the_right(runs: Sequence[Run]) -> bool:
    return any(run.font.script in _RIGHT_TO_LEFT for run in runs)


def with_other_scripts_turned(runs: Sequence[Run]) -> tuple[Run, ...]:
    """So that numbers and words of other scripts still read from the left once the lines are mirrored."""
    chars = [replace(run, text=char) for run in runs for char in run.text]
    kinds = "".join("R" if _ends_stretch(char) else "L" if char.text.isalnum() else "-" for char in chars)
    for stretch in re.finditer("L[L-]*L", kinds):
        chars[slice(*stretch.span())] = chars[slice(*stretch.span())][::-1]
    return typeset.merge(chars)


def _ends_stretch(char: Run) -> bool:
    return char.text == "\n" or (char.font.script in _RIGHT_TO_LEFT and not char.text.isascii())

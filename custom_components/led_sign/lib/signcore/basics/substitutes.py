"""What to write in place of characters that a font lacks. The reader must get the same words and amounts."""

import re
import unicodedata
from collections.abc import Callable, Mapping

from . import icons
from .emoji import ARROW_OF_EMOJI

Has = Callable[[str], bool]

_LOOKALIKES = {
    "˚": "°",
    "º": "°",
    "µ": "μ",
    "£": "￡",
    "¥": "￥",
    "¢": "￠",
    "·": "・",
    "・": "·",
    "•": "·・",
    "ー": "―—-",
    "—": "―",
    "―": "—",
    "←": "<",
    "→": ">",
    "↑": "^",
    "↓": "v",
    "↗": "↑^",
    "↖": "↑^",
    "↘": "↓v",
    "↙": "↓v",
    "↔": "-",
    "↕": "|",
    "▶": ">",
    "◀": "<",
    "✓": "√",
    "\\": "＼/",
}
"""The first that the font has is taken."""
_SPELLINGS = {
    **dict(
        zip(
            "€£₽₴₹₺₪₩₫₿₱₦₸฿₾₼",
            [
                "EUR",
                "GBP",
                "RUB",
                "UAH",
                "INR",
                "TRY",
                "ILS",
                "KRW",
                "VND",
                "BTC",
                "PHP",
                "NGN",
                "KZT",
                "THB",
                "GEL",
                "AZN",
            ],
            strict=True,
        )
    ),
    "°": "",
    "˚": "",
    "℃": "°C",
    "℉": "°F",
    "±": "+/-",
    "‰": " permille",
    "≠": "!=",
    "≈": "~",
    "©": "(c)",
    "®": "(R)",
    "™": "TM",
    "🔟": "10",
    "💯": "100",
}
_BY_LANGUAGE = {
    "de": {"ä": "ae", "ö": "oe", "ü": "ue"},
    **{language: {"å": "aa", "ø": "oe", "æ": "ae"} for language in ("da", "nb", "nn", "no")},
}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_GONE = "\0"
_GAP_LEFT_BEHIND = re.compile(f"(?:^|(?<= )){_GONE}[ {_GONE}]*| [ {_GONE}]*{_GONE}$|{_GONE}", re.MULTILINE)
_SHORTCODE = re.compile(":.+:")


def adapt(text: str, has: Has, language: str | None = None) -> tuple[str, dict[str, str]]:
    """The text in the characters that a font has, and what was replaced by what."""
    text = icons.EMOJI_TRIMMINGS.sub("", text)
    lacking = {char for char in set(text) if char != "\n" and not has(char)}
    if not lacking:
        return text, {}
    spellings = _BY_LANGUAGE.get(language or "", {})
    replaced: dict[str, str] = {}
    parts = []
    for at, char in enumerate(text):
        new = char
        if char in lacking:
            new = _substitute(char, text[max(at - 1, 0) : at], text[at + 1 : at + 2], has, spellings)
            replaced.setdefault(char, new.strip())
        parts.append(new or _GONE)
    return _GAP_LEFT_BEHIND.sub("", "".join(parts)), replaced


def _substitute(char: str, before: str, after: str, has: Has, spellings: Mapping[str, str]) -> str:
    char = ARROW_OF_EMOJI.get(char, char)
    if icons.is_icon(char):
        return icons.nearest(char, has) or ""
    for other in char + _LOOKALIKES.get(char, ""):
        if has(other):
            return other
    if spelt := spellings.get(char.lower()):
        shouted = char.isupper() and (before.isupper() or after.isupper())
        return spelt if char.islower() else spelt.upper() if shouted else spelt.title()
    new = "".join(each for each in _spelt_out(char) if has(each))
    # Digits that come to stand side by side would read as another number.
    if char in _RAISED + _LOWERED:
        return ("^" if char in _RAISED else "_") * (before.isascii() and before.isdigit()) + new
    if unicodedata.category(char) == "Nd":
        return new
    apart = " " * (before.isnumeric() and (new[:1].isdigit() or (not new and after.isdigit())))
    return apart + new + " " * (new[-1:].isdigit() and after.isdigit())


def _spelt_out(char: str) -> str:
    from anyascii import anyascii

    if char in _SPELLINGS:
        return _SPELLINGS[char]
    spelt = anyascii(char)
    if _SHORTCODE.fullmatch(spelt) or (icons.is_emoji(char) and not char.isnumeric()):
        return ""
    return spelt.replace("\\", "/") or ("?" if unicodedata.category(char)[0] in "LNS" else "")


def replacement_warning(replaced: Mapping[str, str]) -> str:
    def called(text: str) -> str:
        return f"icon {icons.name_of(text)}" if icons.is_icon(text) else text or "nothing"

    examples = ", ".join(f"{called(old)} as {called(new)}" for old, new in list(replaced.items())[:5])
    more = f" and {len(replaced) - 5} more" if len(replaced) > 5 else ""
    return f"the card lacks some characters: sent {examples}{more}"

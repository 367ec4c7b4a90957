"""Material Design icons. In text, an icon is the private-use character that the icon font has for it."""

import re
import unicodedata
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache

from .emoji import ARROW_OF_EMOJI, ICON_OF_EMOJI
from .errors import InvalidError

_FIRST, _LAST = "\U000f0000", "\U000fffff"
EMOJI_TRIMMINGS = re.compile(
    # Presentation marks, the keycap, skin tones, tags, and what a joiner adds to an emoji.
    "[\ufe0e\ufe0f\u20e3\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]|\u200d[\u2190-\u2bff\U0001f000-\U0001faff]"
)


@cache
def by_name() -> dict[str, str]:
    """Reads the list from disk."""
    from fonticon_mdi7 import MDI7

    listed = ((name, value) for name, value in vars(MDI7).items() if not name.startswith("_"))
    return {name.rstrip("_").replace("_", "-"): value[-1] for name, value in listed}


def font_file() -> str:
    from fonticon_mdi7 import MDI7

    return str(MDI7.__font_file__)


@cache
def _names() -> dict[str, str]:
    return {char: name for name, char in by_name().items()}


def is_icon(char: str) -> bool:
    return _FIRST <= char <= _LAST


def name_of(char: str) -> str:
    return _names().get(char, "unknown")


def find(name: str) -> str:
    """The icon's character. Raises `InvalidError` with the nearest names."""
    plain = re.sub("[ _]", "-", name.strip().lower().removeprefix("mdi:"))
    if char := by_name().get(plain):
        return char
    if is_icon(char := from_emoji(name.strip())) and len(char) == 1:
        return char
    close = get_close_matches(plain[:64], by_name(), n=3, cutoff=0.5)
    hint = f"did you mean {' or '.join(map(repr, close))}?" if close else "use a name such as 'mdi:bell'"
    raise InvalidError(f"{name[:64]!r} is not a Material Design icon: {hint}", "icon")


def nearest(char: str, available: Callable[[str], bool]) -> str | None:
    """The icon that this one is a variant of, as `bell` is for `bell-ring-outline`."""
    words = name_of(char).split("-")
    plainer = (by_name().get("-".join(words[:count])) for count in range(len(words) - 1, 0, -1))
    return next((each for each in plainer if each and available(each)), None)


def is_emoji(char: str) -> bool:
    return char in ICON_OF_EMOJI or "\U0001f300" <= char <= "\U0001faff" or "\u2600" <= char <= "\u27bf"


def from_emoji(text: str) -> str:
    """With each emoji as its icon or arrow, where there is one."""

    def icon(char: str) -> str:
        if char in ARROW_OF_EMOJI or not is_emoji(char):
            return ARROW_OF_EMOJI.get(char, char)
        name = ICON_OF_EMOJI.get(char) or unicodedata.name(char, "").lower().replace(" ", "-")
        return by_name().get(name, char)

    return text if text.isascii() else "".join(map(icon, EMOJI_TRIMMINGS.sub("", text)))

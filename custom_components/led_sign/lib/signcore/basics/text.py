"""Users' text, made safe to send and fitted to what a card's fonts have."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum

from . import substitutes

_LINE_ENDS = re.compile("\r\n|[\r\x85\u2028\u2029]")
_SPACES = re.compile("[\t\xa0\u2009\u202f]")
_INVISIBLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ud800-\udfff]")
_TERMINAL_CODES = re.compile("(?:\x1b\\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\\([A-B0-2]")
_BACKSLASH = 0x5C


class Encoding(StrEnum):
    GB2312 = "gb2312"
    GBK = "gbk"
    BIG5 = "big5"
    ASCII = "ascii"


def clean(text: str, *, keep_final_newline: bool = False) -> str:
    """Normalise line ends and spaces; drop a BOM, control and terminal codes, and final blank lines."""
    text = _TERMINAL_CODES.sub("", text)
    text = _INVISIBLE.sub("", _SPACES.sub(" ", _LINE_ENDS.sub("\n", text)))
    if not keep_final_newline and (end := text.find("\n", len(text.rstrip(" \n")))) >= 0:
        text = text[:end]
    return unicodedata.normalize("NFC", text)


@dataclass(frozen=True)
class Charset:
    encoding: Encoding
    backslash_escapes: bool = False
    """The card reads byte 5C as the start of a command, even as the second byte of a character."""

    def has(self, char: str) -> bool:
        # GB2312 has some accented letters, for pinyin, but they are as wide as a Chinese character.
        if not char.isascii() and unicodedata.name(char, "").startswith("LATIN"):
            return False
        try:
            encoded = char.encode(self.encoding)
        except UnicodeEncodeError:
            return False
        return not (self.backslash_escapes and _BACKSLASH in encoded)

    def adapt(self, text: str, language: str | None = None) -> tuple[str, dict[str, str]]:
        """The text as the card can take it, and what was replaced by what."""
        if text.isascii() and "\\" not in text:
            return text, {}
        return substitutes.adapt(text, self.has, language)

"""From bytes to text, without reading one old code page as another in silence."""

import codecs
import re
from contextlib import suppress

import voluptuous as vol

from ..basics import values

_SETTING = "`payload_encoding` under `mqtt`"
READ_AS_GBK = f"the payload is not UTF-8, and was read as GBK: name its encoding in {_SETTING}"
NOT_UTF_8 = f"is not UTF-8: send that, or name its encoding in {_SETTING}, as in cp1252"
_WESTERN = re.compile(
    # A sign or an accented letter that GBK would join to the next letter, or two small letters within a word.
    rb"[A-Za-z0-9 ][\x80\xa3\xa7\xb0-\xb3\xb5\xc0-\xfe][A-Za-z]"
    rb"|^[\xb0\xc0-\xde][A-Za-z][a-z]|^\xb0[CF]$|[A-Za-z][\xdf-\xfe]{2}(?:[a-z]|\b|$)"
)


class UnreadableError(ValueError):
    """The bytes are in no encoding that we may assume. `at` is where that shows first."""

    def __init__(self, at: int) -> None:
        self.at = at


def parse_encoding(value: object) -> str:
    word = values.plain(values.string(value))
    with suppress(LookupError, ValueError):
        name = codecs.lookup(f"cp{word}" if word.isdecimal() else word).name
        if b"{a}".decode(name) == "{a}" and "escape" not in name and name not in ("utf-7", "idna"):
            return "gbk" if name == "gb2312" else name
    raise vol.Invalid(
        f"{values.shown(value)} is not an encoding of text: use one such as cp1252, cp1251 or gbk"
    )


def decode(data: bytes, encoding: str | None = None) -> tuple[str, int | None]:
    """The text, and where the first byte is that was guessed to be GBK."""
    if data.isascii() and b"\0" not in data:
        return data.decode(), None
    if wide := _utf_16_in(data):
        try:
            return data.decode(wide), None
        except UnicodeDecodeError as error:
            raise UnreadableError(error.start) from None
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        at = error.start
    else:
        chinese = encoding in ("gbk", "gb18030") and not data.startswith(codecs.BOM_UTF8)
        return (_as_chinese(data, text) if chinese else text), None
    try:
        text = data.decode(encoding or "gbk")
    except UnicodeDecodeError:
        raise UnreadableError(at) from None
    if not encoding and _is_western(data, text):
        raise UnreadableError(at)
    return text, None if encoding else at


def _utf_16_in(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:8]
    if len(data) % 2 or len(head) < 4:
        return None
    if all(head[::2]) and not any(head[1::2]):
        return "utf-16-le"
    return "utf-16-be" if all(head[1::2]) and not any(head[::2]) else None


def _as_chinese(data: bytes, as_utf_8: str) -> str:
    """Where both readings are valid GBK wins, unless it turns everyday Chinese into rare characters."""
    with suppress(UnicodeDecodeError):
        as_gbk = data.decode("gbk")
        everyday = re.search("[\u4e00-\u9fff]", as_utf_8) and _in_gb2312(as_utf_8)
        return as_utf_8 if everyday and not _is_common(as_gbk) else as_gbk
    return as_utf_8


def _in_gb2312(text: str) -> bool:
    return text.encode("gb2312", "ignore").decode("gb2312") == text


def _is_common(text: str) -> bool:
    """Whether it has only punctuation, and the characters of GB2312's first level."""
    leads = (char.encode("gb2312", "ignore")[:1] for char in set(text) if not char.isascii())
    return all(lead and (b"\xb0" <= lead <= b"\xd7" or lead in b"\xa1\xa3") for lead in leads)


def _is_western(data: bytes, as_gbk: str) -> bool:
    """Chinese comes in words, and seldom as one rare character among Latin letters."""
    if re.search("[^\0-\x7f]{2}", as_gbk) and not re.search("[a-z][^\0-\x7f]{2}[a-z]", as_gbk):
        return False
    rare = [char for char in set(as_gbk) if not _is_common(char)]
    return bool(rare and _WESTERN.search(data))

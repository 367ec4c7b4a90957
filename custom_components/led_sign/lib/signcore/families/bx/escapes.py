"""An area's text: characters, and the escapes between them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar

from ...basics.colors import Color

COLOR_DIGITS = {
    Color.RED: "1",
    Color.GREEN: "2",
    Color.YELLOW: "3",
    Color.BLUE: "4",
    Color.CYAN: "5",
    Color.MAGENTA: "6",
    Color.WHITE: "7",
}
CLOCK_LETTERS = {"%Y": "Y", "%m": "L", "%d": "D", "%H": "H", "%M": "M", "%S": "S"}
"""By strftime field. There is also W, the weekday, which cards print in Chinese."""
_FOREIGN = "utf-16-be"


@dataclass(frozen=True)
class Escape:
    """Its fields are the groups of `pattern`, and fill `template`."""

    template: ClassVar[str]
    pattern: ClassVar[bytes]

    def encode(self) -> bytes:
        return self.template.format(*vars(self).values()).encode("latin-1")


@dataclass(frozen=True)
class UseFont(Escape):
    """An E and an O font are in use together. A K font replaces both, and makes the text UTF-16."""

    template, pattern = "\\F{}", rb"\\F([EOK]\w{3})"
    name: str

    @property
    def foreign(self) -> bool:
        return self.name.startswith("K")


@dataclass(frozen=True)
class UseColor(Escape):
    template, pattern = "\\C{}", rb"\\C([1-7])"
    digit: str


@dataclass(frozen=True)
class ShowPicture(Escape):
    template, pattern = "\\{}{}|", rb"\\(T\d{3})([^|]{1,8})\|"
    library: str
    name: str


@dataclass(frozen=True)
class ClockField(Escape):
    template, pattern = "\\D{}", rb"\\D([YLDWHMS])"
    letter: str


@dataclass(frozen=True)
class Temperature(Escape):
    template, pattern = "\\W{}{}{}", rb"\\W([CF])([01])([01])"
    unit: str = "C"
    sensor: str = "0"
    """0 is a DS18B20, and 1 an SHT11."""
    decimals: str = "0"


@dataclass(frozen=True)
class NewLine(Escape):
    template, pattern = "\\n", rb"\\n"


@dataclass(frozen=True)
class SpeechTag(Escape):
    """For the voice chip. Each setting is automatic with 0.

    n reads numbers as digits (1) or values (2), g speaks them in Chinese (1) or English (2),
    and h spells words (1) or says them (2).
    """

    template, pattern = "[{}{}]", rb"\[([ngh])([012])\]"
    setting: str
    value: str


Piece = Escape | str

_ESCAPES = [(re.compile(kind.pattern), kind) for kind in Escape.__subclasses__()]


def encode(pieces: Iterable[Piece], encoding: str) -> bytes:
    data, foreign = b"", False
    for piece in pieces:
        if isinstance(piece, UseFont):
            foreign = piece.foreign
        data += piece.encode(_FOREIGN if foreign else encoding) if isinstance(piece, str) else piece.encode()
    return data


def decode(data: bytes, *, spoken: bool = False) -> Iterator[Piece]:
    """Escapes and single characters. Speech tags are plain text unless the text is `spoken`."""
    at, foreign = 0, False
    while at < len(data):
        escape = _escape_at(data, at) if data[at] in (b"\\[" if spoken else b"\\") else None
        if isinstance(escape, UseFont):
            foreign = escape.foreign
        size = len(escape.encode()) if escape else 1 + (foreign or data[at] > 0x80)
        yield escape or data[at : at + size].decode(_FOREIGN if foreign else "gb18030", "replace")[0]
        at += size


def _escape_at(data: bytes, at: int) -> Escape | None:
    for pattern, kind in _ESCAPES:
        if match := pattern.match(data, at):
            return kind(*(group.decode("latin-1") for group in match.groups()))
    return None

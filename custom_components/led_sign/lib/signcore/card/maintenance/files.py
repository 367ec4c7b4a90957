"""Files on a card, and the neutral material that they are built from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...basics.errors import CardRefusedError, SignError
from ...basics.text import Encoding

Progress = Callable[[int], None]
"""Told how many bytes of the file have gone so far."""

FIRMWARE = "firmware"


class DamagedError(SignError):
    """A file arrived, but is not what was sent."""

    code = CardRefusedError.code


@dataclass(frozen=True)
class CardFile:
    """Anything stored on a card. Users call it KIND/NAME, as in font/E000 or picture/3."""

    kind: str
    name: str
    size: int | None = None
    details: str = ""
    readable: bool = True

    @property
    def path(self) -> str:
        return f"{self.kind}/{self.name}"


@dataclass(frozen=True)
class Upload:
    kind: str
    name: str
    data: bytes

    @property
    def path(self) -> str:
        return f"{self.kind}/{self.name}"


@dataclass(frozen=True)
class Typeface:
    """A font in cells. ASCII is `narrow` pixels wide, and all else `wide`."""

    name: str
    height: int
    narrow: int
    wide: int
    rows: Callable[[str, int], bytes]
    """A character in a cell of some width: rows padded to whole bytes, top bit leftmost, 1 for lit."""

    def narrow_glyphs(self, count: int) -> bytes:
        """The characters numbered from 0 to `count` - 1."""
        return b"".join(self.rows(chr(number), self.narrow) for number in range(count))

    def wide_glyphs(self, encoding: Encoding, first: Iterable[int], second: Iterable[int]) -> bytes:
        """A cell for each pair of bytes. A pair that is no character is blank."""
        second = list(second)
        decoded = (bytes([high, low]).decode(encoding, "replace") for high in first for low in second)
        return b"".join(self.rows(" " if "\ufffd" in char else char, self.wide) for char in decoded)

"""What is around every file's content: its type, name and length before it, and a checksum after it."""

import re
from enum import StrEnum
from typing import ClassVar, Self

from ....card.wire import U8, U32, MalformedError, Record
from ..fields import FileName
from ..frame import crc


class Kind(StrEnum):
    """In an order in which files can be put on a card."""

    PARAMETERS = "parameters"
    FONT = "font"
    PICTURE = "picture"
    LOGO = "logo"
    PROGRAM = "program"


_NAMES = {
    Kind.PARAMETERS: "C[0-9]{3}",
    Kind.FONT: "[EO][0-9]{3}|K[0-9A][0-9]{2}",
    Kind.PICTURE: "T[0-9]{3}",
    Kind.LOGO: "LOGO",
    Kind.PROGRAM: "P[0-9]{3}",
}


FIRMWARE_FILE = "F001"
"""The maker's own file, which has no envelope of ours."""


def kind_of(name: str) -> Kind | None:
    return next((kind for kind, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)


class FileHeader(Record):
    file_type: U8
    name: FileName
    size: U32


HEADER_SIZE = 9
CHECKSUM_SIZE = 2


def is_intact(file: bytes) -> bool:
    return len(file) >= HEADER_SIZE + CHECKSUM_SIZE and crc(file[:-CHECKSUM_SIZE]) == file[-CHECKSUM_SIZE:]


def with_type(file: bytes, file_type: int) -> bytes:
    changed = bytes([file_type]) + file[1:-CHECKSUM_SIZE]
    return changed + crc(changed)


def stated_checksum(file: bytes) -> int:
    return int.from_bytes(file[-CHECKSUM_SIZE:], "little")


class FileContent(Record):
    file_types: ClassVar[tuple[int, ...]]
    """The first is written. Sources differ, so that there may be more."""

    def to_file(self, name: str) -> bytes:
        content = self.pack()
        file = (
            FileHeader(self.file_types[0], name, HEADER_SIZE + len(content) + CHECKSUM_SIZE).pack() + content
        )
        return file + crc(file)

    @classmethod
    def from_file(cls, file: bytes) -> Self:
        if not is_intact(file):
            raise MalformedError("the file's checksum is wrong")
        return cls.unpack(file[HEADER_SIZE:-CHECKSUM_SIZE])

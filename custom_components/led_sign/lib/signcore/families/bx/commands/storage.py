"""Writing, reading and deleting files."""

from typing import Annotated, Self

from ....card.wire import U8, U16, U32, Counted, Done, Int, Reader, Record, Rest, Sized
from ..errors import Refusal
from ..fields import Ascii, FileName
from .message import BxRequest

_NAME = Ascii(4)


class _LengthFirst(Record):
    """Its fields follow their length. The manual misstates one such length, so they are not trusted."""

    def pack(self) -> bytes:
        return Sized(2).pack(super().pack())

    @classmethod
    def read(cls, reader: Reader) -> Self:
        reader.take(2)
        return super().read(reader)


class Format(BxRequest[Done]):
    """Erases every file, fonts included."""

    code = 0xA100


class DeleteFiles(BxRequest[Done]):
    code = 0xA101
    names: Annotated[tuple[str, ...], Counted(2, _NAME)]
    """None at all means every program."""


class BeginFile(BxRequest[Done]):
    code = 0xA105
    overwrite: U8
    name: FileName
    size: U32


class _OffsetIfSent:
    def pack(self, value: int | None) -> bytes:
        return b"" if value is None else Int(4).pack(value)

    def read(self, reader: Reader) -> int | None:
        return reader.number(4) if reader.remaining >= 4 else None


class BlockTaken(Record):
    next_offset: Annotated[int | None, _OffsetIfSent()]
    """Where the card wants the next block to start, also after one out of turn. A plain ACK has none."""


class WriteBlock(BxRequest[BlockTaken]):
    code = 0xA106
    harmless_flags = (Refusal.BLOCK_NUMBER,)
    name: FileName
    last: U8
    number: U16
    offset: U32
    data: Annotated[bytes, Rest()]

    # The length of the data comes before the offset, not beside the data.
    def pack(self) -> bytes:
        packed = super().pack()
        return packed[:7] + Int(2).pack(len(self.data)) + packed[7:]

    @classmethod
    def read(cls, reader: Reader) -> Self:
        start, size = reader.take(7), reader.number(2)
        return super().read(Reader(start + reader.take(4 + size)))


class BeginFiles(BxRequest[Done]):
    """The screen stays dark until `EndFiles`."""

    code = 0xA107


class EndFiles(BxRequest[Done]):
    code = 0xA108


class SetCustomer(BxRequest[Done]):
    code = 0xA109
    overwrite: U8
    customer: Annotated[str, Ascii(16)]


class FileInfo(_LengthFirst):
    name: FileName
    size: U32
    checksum: U16


class GetFileInfo(BxRequest[FileInfo], _LengthFirst):
    code = 0xA10A
    answered_by = 0xA18A
    name: FileName


class FileBlock(_LengthFirst):
    last: U8
    name: FileName
    offset: U32
    data: Annotated[bytes, Rest()]


class ReadBlock(BxRequest[FileBlock], _LengthFirst):
    code = 0xA10B
    answered_by = 0xA18B
    name: FileName
    offset: U32

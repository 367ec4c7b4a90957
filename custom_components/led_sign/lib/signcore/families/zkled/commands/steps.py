"""The three kinds of frame in a transfer, which share one command number."""

from dataclasses import dataclass

from ....card.wire import Int, Layout, Reader, Sized

BEGINNING = 0xFFFFFFFF
LARGEST_BLOCK = 1200

_LONG = Int(4)


@dataclass(frozen=True)
class Begin:
    size: int
    name: int | bytes | None = None


@dataclass(frozen=True)
class Block:
    offset: int
    data: bytes


@dataclass(frozen=True)
class End:
    size: int
    crc32: int


Step = Begin | Block | End


@dataclass(frozen=True)
class StepLayout:
    name: Layout | None = None

    def pack(self, value: Step) -> bytes:
        match value:
            case Begin(size, name):
                return _LONG.pack(BEGINNING) + _LONG.pack(size) + (self.name.pack(name) if self.name else b"")
            case Block(offset, data):
                return _LONG.pack(offset) + Sized(4).pack(data)
            case End(size, crc32):
                return _LONG.pack(size) + _LONG.pack(crc32)

    def read(self, reader: Reader) -> Step:
        offset, number = reader.number(4), reader.number(4)
        if offset == BEGINNING:
            return Begin(number, self.name.read(reader) if self.name else None)
        return Block(offset, reader.take(number)) if 0 < number <= reader.remaining else End(offset, number)

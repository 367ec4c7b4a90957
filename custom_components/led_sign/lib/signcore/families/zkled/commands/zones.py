"""Commands that make zones, and ask what is in them."""

from typing import Annotated

from ....card.wire import U16, U32, Counted, Done, Int, MalformedError, Reader, Record, Sized
from ..fields import Box
from . import playing
from .base import Byte, Word, ZkRequest

_PROGRAM_TYPES: dict[int, type[playing.Program]] = {
    1: playing.PlayText,
    2: playing.PlayPicture,
    4: playing.PlaySimpleClock,
    5: playing.PlayClock,
    7: playing.PlayCountdown,
    8: playing.PlayCountup,
    9: playing.PlayTable,
    10: playing.PlayMovingClock,
}


def _has_short_offset(kind: int, content: bytes) -> bool:
    """The manual gives two clocks a 2-byte offset in this reply, and a 4-byte one everywhere else."""
    text_follows = int.from_bytes(content[8:10], "little") == len(content) - 10
    return (kind == 4 and len(content) == 6) or (kind == 5 and not text_follows)


class _ProgramLayout:
    """Number, type, style, then the rest of the command that loaded the program."""

    def pack(self, value: playing.Program) -> bytes:
        kind = next(number for number, each in _PROGRAM_TYPES.items() if isinstance(value, each))
        body = value.pack()
        return body[2:4] + Int(2).pack(kind) + body[4:8] + Sized(2).pack(body[8:])

    def read(self, reader: Reader) -> playing.Program:
        number, kind, style = reader.number(2), reader.number(2), reader.number(4)
        content: bytes = Sized(2).read(reader)
        if kind not in _PROGRAM_TYPES:
            raise MalformedError(f"{kind} is not a type of program")
        if _has_short_offset(kind, content):
            offset = int.from_bytes(content[4:6], "little", signed=True)
            content = content[:4] + Int(4, signed=True).pack(offset) + content[6:]
        whole = Int(2).pack(0) + Int(2).pack(number) + Int(4).pack(style) + content
        program = _PROGRAM_TYPES[kind].unpack(whole)
        packed = program.pack()
        # It may be written back, so nothing of it may be lost.
        if whole[: len(packed)] != packed or any(whole[len(packed) :]):
            raise MalformedError("the program has fields that the manual does not describe")
        return program


class Zone(Record):
    rect: Box
    style: U32
    spare: U32 = 0


class Playback(Record):
    milliseconds_past: U32
    milliseconds_total: U32
    """FFFFFFFF if it never ends."""


class ProgramList(Record):
    programs: Annotated[tuple[int, ...], Counted(1, Int(1))]


class ProgramContent(Record):
    program: Annotated[playing.Program, _ProgramLayout()]
    """The reply does not name the zone, so that is 0."""


class CountZones(ZkRequest[Word]):
    code = 0x0300


class GetZoneId(ZkRequest[Word]):
    code = 0x0301
    index: U16


class GetZone(ZkRequest[Zone]):
    code = 0x0302
    zone: U16


class CreateZone(ZkRequest[Done]):
    code = 0x0303
    zone: U16
    overwrite: U16
    shape: Zone


class ChangeZone(ZkRequest[Done]):
    code = 0x0304
    zone: U16
    shape: Zone


class DeleteZone(ZkRequest[Done]):
    code = 0x0305
    zone: U16


class GetPlayback(ZkRequest[Playback]):
    code = 0x030A
    zone: U16


class GetCurrentProgram(ZkRequest[Byte]):
    code = 0x030B
    zone: U16


class ListPrograms(ZkRequest[ProgramList]):
    code = 0x030D
    zone: U16
    permanent: U16


class GetProgram(ZkRequest[ProgramContent]):
    code = 0x030E
    zone: U16
    selection: U16
    """The program number in the high byte. Bit 0 asks for a stored one, bit 1 or 2 for either kind."""


class DeletePrograms(ZkRequest[Done]):
    code = 0x030F
    zone: U16
    selection: U16
    """The program number (FF for all) in the high byte. Bit 0 or 2 erases stored programs."""

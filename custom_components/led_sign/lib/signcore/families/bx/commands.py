"""BX requests and replies."""

from datetime import datetime
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from ...wire import (
    U8,
    U16,
    U32,
    Counted,
    Done,
    Fixed,
    Int,
    Reader,
    Record,
    ReplyT,
    Request,
    Rest,
    Sized,
    by_code,
)
from .fields import Area, AreaIds, BcdTime

ACK = 0xA000
NACK = 0xA001
BUSY = 3
ERRORS = {
    1: "unknown command group",
    2: "unknown command",
    3: "the card is busy",
    4: "out of memory",
    5: "wrong checksum",
    6: "no such file",
    7: "flash access failed",
    8: "the data could not be taken",
    9: "wrong file name",
    10: "wrong file type",
    11: "wrong file checksum",
    12: "the font is not on the card",
    13: "the firmware is for another card",
    14: "wrong date or time",
    15: "the file exists",
    16: "wrong block number",
}


class Message(NamedTuple):
    """A frame's data. `flag` is 1 in a request that wants a reply, and the error number in a reply."""

    code: int
    flag: int
    body: bytes

    def encode(self) -> bytes:
        return self.code.to_bytes(2, "big") + bytes([self.flag]) + self.body

    @classmethod
    def decode(cls, data: bytes) -> "Message":
        reader = Reader(data)
        return cls(int.from_bytes(reader.take(2), "big"), reader.number(1), data[3:])


class BxRequest(Request[ReplyT]):
    reserved: ClassVar[int] = 2
    """Bytes between the command and its fields. Senders put anything there."""

    def message(self) -> Message:
        return Message(self.code, 1, bytes(self.reserved) + self.pack())

    @classmethod
    def from_body(cls, body: bytes) -> Self:
        return cls.unpack(body[cls.reserved :])


class Status(Record):
    reserved: U16
    power: U8
    """1 is on, 2 is off."""
    brightness: U8
    time: Annotated[bytes, Fixed(8)]
    programs: U8
    playing: Annotated[bytes, Fixed(4)]
    tail: Annotated[bytes, Rest()]

    def live(self) -> tuple[bool, bytes, bytes] | None:
        """Whether the special area exists, the live areas' numbers, and the barcode. None if unclear.

        A 5K1 leaves out the two special-area bytes, so only the length tells where the list starts.
        """
        barcode_and_net_id = 28
        for exact in (True, False):
            for skip in (2, 0):
                if len(self.tail) <= skip:
                    continue
                end = skip + 1 + self.tail[skip]
                spare = len(self.tail) - end - barcode_and_net_id
                if spare == 0 or (spare > 0 and not exact):
                    return bool(skip and self.tail[0]), self.tail[skip + 1 : end], self.tail[end : end + 16]
        return None


class Parameters(Record):
    reserved: U16
    address: U16
    device_type: U8
    baud: U8
    width: U16
    height: U16
    color: U8
    scanning: Annotated[bytes, Rest()]


class CardFont(Record):
    chinese: U8
    width: U8
    height: U8


class Fonts(Record):
    fonts: Annotated[tuple[CardFont, ...], Counted(1, CardFont)]

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        """Cards seem to send the usual two reserved bytes here, which the manual omits. Take both forms."""
        for skip in (2, 0):
            if len(data) > skip and len(data) == skip + 1 + 3 * data[skip]:
                return super().unpack(data[skip:])
        return super().unpack(data[2:] if data[:1] == b"\0" else data)


class Firmware(Record):
    reserved: U16
    name: Annotated[bytes, Fixed(4)]
    version: Annotated[bytes, Fixed(8)]
    date: Annotated[bytes, Fixed(19)]


class GetStatus(BxRequest[Status]):
    code = 0xA102


class Ping(BxRequest[Done]):
    code = 0xA200


class SetTime(BxRequest[Done]):
    code = 0xA203
    repeatable = False
    time: Annotated[datetime, BcdTime()]


class GetFirmware(BxRequest[Firmware]):
    code = 0xA204


class GetFonts(BxRequest[Fonts]):
    code = 0xA209


class GetParameters(BxRequest[Parameters]):
    code = 0xA20A


class Speak(BxRequest[Done]):
    code = 0xA20E
    reserved = 8
    repeatable = False
    store: U8
    voice: U8
    volume: U8
    speed: U8
    encoding: U8
    repeats: U32
    centiseconds_between: U32
    extension: Annotated[bytes, Sized(1)]
    text: Annotated[bytes, Sized(4)]


class ConfigureRelay(BxRequest[Done]):
    code = 0xA20F
    reserved = 8
    store: U8
    user_driven: U8


class SetRelayPins(BxRequest[Done]):
    code = 0xA210
    levels: Annotated[bytes, Fixed(6)]
    """Reserved, says the manual. The vendor's older library puts a byte for each pin here."""
    mask: U8
    """Bit 1 is the relay."""
    spare: Annotated[bytes, Rest()] = b""


class SetRelays(BxRequest[Done]):
    code = 0xA212
    reserved = 0
    closed: Annotated[tuple[int, ...], Counted(1, Int(1))]


class SetPower(BxRequest[Done]):
    code = 0xA300
    power: U8
    """1 is on, 2 is off."""


class SetBrightness(BxRequest[Done]):
    code = 0xA302
    mode: U8
    """1 forces `level`; 2 follows `table`, a level for each half hour."""
    level: U8
    table: Annotated[bytes, Rest()] = b""


class UpdateAreas(BxRequest[Done]):
    code = 0xA306
    reserved = 0
    reinitialise: U8
    spare: U8
    delete: Annotated[tuple[int, ...], AreaIds()]
    areas: Annotated[tuple[Area, ...], Counted(1, Sized(2, Area))]


class DefineSpecialArea(BxRequest[Done]):
    code = 0xA401
    x_bytes: U16
    y: U16
    width_bytes: U16
    height: U16
    bitmap: U8
    pages: U8 = 0
    run_mode: U8 = 0
    """2 removes the area after `timeout` seconds."""
    timeout: U16 = 0
    lines: U8 = 0
    line_gap: U8 = 0
    wrapping: U8 = 0
    half_seconds_stay: U16 = 0
    spare: Annotated[bytes, Fixed(6)] = bytes(6)


class SendBitmap(BxRequest[Done]):
    code = 0xA403
    last: U8
    offset: U16
    data: Annotated[bytes, Rest()]


class DeleteSpecialArea(BxRequest[Done]):
    code = 0xA404


REQUESTS: dict[int, Any] = by_code(BxRequest)

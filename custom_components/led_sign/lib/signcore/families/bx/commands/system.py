"""The clock, the address, speech, relays, and the card's own messages."""

from datetime import datetime
from typing import Annotated

from ....card.views import Bitmap
from ....card.wire import U8, U16, U32, Counted, Done, Fixed, Int, Reader, Rest, Sized
from ..bitmaps import pack_rows, row_bytes, unpack_rows
from ..fields import FileName
from ..times import BcdTime
from .message import BxRequest

USUAL_RELAY_BIT = 1
"""The manual says "Bit1", which may count from 0 or from 1."""


class FactoryReset(BxRequest[Done]):
    """The manual's "system reset": it erases every file, fonts included, and then restarts."""

    code = 0xA201
    repeatable = False


class SetTime(BxRequest[Done]):
    code = 0xA203
    repeatable = False
    time: Annotated[datetime, BcdTime()]


class ActivateFirmware(BxRequest[Done]):
    """Not in the manual, but in the vendor's library."""

    code = 0xA205
    repeatable = False
    name: FileName


class SetAddress(BxRequest[Done]):
    """Only by broadcast, and so to every card on the line."""

    code = 0xA206
    address: U16


class SetCarousel(BxRequest[Done]):
    """The carousel is what a card says about itself when it has nothing to show."""

    code = 0xA208
    hidden: U8


class TipPictures:
    """A count, an offset for each one-colour picture, and the pictures, from which the offsets count."""

    def pack(self, value: tuple[Bitmap, ...]) -> bytes:
        offsets, pictures = [], b""
        for tip in value:
            offsets.append(len(pictures))
            pictures += bytes([row_bytes(tip.width, 1), tip.width, tip.height]) + pack_rows(tip, 1)
        return Counted(2, Int(4)).pack(offsets) + pictures

    def read(self, reader: Reader) -> tuple[Bitmap, ...]:
        tips = []
        for _ in Counted(2, Int(4)).read(reader):
            stride, width, height = reader.take(3)
            tips.append(unpack_rows(reader.take(stride * height), width, height, 1))
        return tuple(tips)


class SetTips(BxRequest[Done]):
    """The card's own messages, for a language that it lacks."""

    code = 0xA20C
    tips: Annotated[tuple[Bitmap, ...], TipPictures()]


class DeleteTips(BxRequest[Done]):
    code = 0xA20D
    every: U8 = 1


class Speak(BxRequest[Done]):
    code = 0xA20E
    reserved = 8
    repeatable = False
    store: U8
    voice: U8
    volume: U8
    speed: U8
    encoding: U8
    """GB2312, GBK, Big5 or Unicode, from 0."""
    repeats: U32
    centiseconds_between: U32
    extension: Annotated[bytes, Sized(1)]
    text: Annotated[bytes, Sized(4)]


class ConfigureRelay(BxRequest[Done]):
    code = 0xA20F
    reserved = 8
    store: U8
    user_driven: U8
    """A bit for each relay. Without it, the relay opens while the screen is off."""


class SetRelayPins(BxRequest[Done]):
    code = 0xA210
    levels: Annotated[bytes, Fixed(6)]
    """Reserved, says the manual. The vendor's older library puts a byte for each pin here."""
    mask: U8
    """One bit is the relay."""
    spare: Annotated[bytes, Rest()] = b""


class SetRelays(BxRequest[Done]):
    code = 0xA212
    reserved = 0
    closed: Annotated[tuple[int, ...], Counted(1, Int(1))]

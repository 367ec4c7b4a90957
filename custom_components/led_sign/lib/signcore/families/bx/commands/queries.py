"""Requests that change nothing."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated, NamedTuple

from ....card.wire import U8, U16, Counted, Done, Fixed, Reader, Record, Sized
from ..fields import Ascii, FileName
from ..files.fonts import FontStyle
from ..times import StatusTime
from .message import BxRequest

_BARCODE, _NET_ID = Ascii(16), Ascii(12)
_WHOLE_TAIL = _BARCODE.size + _NET_ID.size
_MOST_AREAS = 32
_BEFORE_HOLDINGS = 17


class Holdings(NamedTuple):
    """The end of a status. A 5K1 says nothing of the special area: None. The texts may be missing."""

    special_area: bool | None
    special_pages: int
    areas: tuple[int, ...]
    barcode: str
    net_id: str

    def pack(self) -> bytes:
        special = b"" if self.special_area is None else bytes([self.special_area, self.special_pages])
        return (
            special
            + Sized(1).pack(bytes(self.areas))
            + _BARCODE.pack(self.barcode)
            + _NET_ID.pack(self.net_id)
        )

    @classmethod
    def read(cls, reader: Reader, *, may_be_special: bool = True) -> "Holdings | None":
        """Of the two layouts, the one whose values and length make sense. None if neither does."""
        data, found = reader.take(reader.remaining), []
        for skip in (2, 0):
            if len(data) <= skip or (skip and (data[0] > may_be_special or (data[1] and not data[0]))):
                continue
            count, rest = data[skip], data[skip + 1 :]
            areas, tail = tuple(rest[:count]), rest[count:]
            if len(set(areas)) == count and all(area < _MOST_AREAS for area in areas):
                texts = Reader(tail + bytes(_WHOLE_TAIL))
                special, pages = (bool(data[0]), data[1]) if skip else (None, 0)
                held = cls(special, pages, areas, _BARCODE.read(texts), _NET_ID.read(texts))
                found.append((len(tail) in (0, _BARCODE.size, _WHOLE_TAIL), held))
        return max(found, key=lambda each: each[0])[1] if found else None


class Status(Record):
    power: U8
    """1 is on, 2 is off."""
    brightness: U8
    time: Annotated[datetime | None, StatusTime()]
    programs: U8
    playing: FileName
    holdings: Annotated[Holdings | None, Holdings]


class GetStatus(BxRequest[Status]):
    code = 0xA102

    @classmethod
    def reply_without_special_area(cls, body: bytes) -> Status:
        """From a model that is known to have none."""
        holdings = Holdings.read(Reader(body[_BEFORE_HOLDINGS:]), may_be_special=False)
        return replace(cls.reply_from_body(body), holdings=holdings)


class Ping(BxRequest[Done]):
    code = 0xA200


class Firmware(Record):
    name: FileName
    version: Annotated[str, Ascii(8)]
    date: Annotated[str, Ascii(19)]


class GetFirmware(BxRequest[Firmware]):
    """Not in the manual, but in the vendor's library."""

    code = 0xA204


class Address(Record):
    address: U16


class GetAddress(BxRequest[Address]):
    """Only to the address that all cards answer."""

    code = 0xA207


class Parameters(Record):
    """`files.ParameterFile` explains the fields."""

    address: U16
    device_type: U8
    baud: U8
    width: U16
    height: U16
    color: U8
    """1 for one colour and 2 for two, unlike in the file."""
    data_polarity: U8
    oe_polarity: U8
    clock_divider: U8
    row_order: U8
    mirror: U8
    oe_angle: U8
    scan: U8
    """The 16 of a 1/16 scan."""
    scan_configuration: U8
    green_first: U8
    spare: Annotated[bytes, Fixed(7)] = bytes(7)


class GetParameters(BxRequest[Parameters]):
    code = 0xA20A

    @classmethod
    def reply_from_body(cls, body: bytes) -> Parameters:
        """A reply that ends after the colour still tells what matters most."""
        return super().reply_from_body(body + bytes(16))


def _without_reserved(body: bytes, item_size: int) -> bytes:
    """A list's count and items. Cards seem to send two reserved bytes first, which the manual omits."""
    for skip in (2, 0):
        if len(body) > skip and len(body) == skip + 1 + item_size * body[skip]:
            return body[skip:]
    return body[2:] if body[:1] == b"\0" else body


class CardFont(Record):
    chinese: U8
    width: U8
    height: U8


class Fonts(Record):
    fonts: Annotated[tuple[CardFont, ...], Counted(1, CardFont)]


class GetFonts(BxRequest[Fonts]):
    code = 0xA209

    @classmethod
    def reply_from_body(cls, body: bytes) -> Fonts:
        return Fonts.unpack(_without_reserved(body, 3))


class FontDetail(Record):
    size: U8
    """Of this record. The manual does not say whether it counts itself, so nothing rests on it."""
    name: FileName
    width: U8
    height: U8
    style: FontStyle
    encoding: U8


class FontDetails(Record):
    fonts: Annotated[tuple[FontDetail, ...], Counted(1, FontDetail)]


class GetFontDetails(BxRequest[FontDetails]):
    code = 0xA211

    @classmethod
    def reply_from_body(cls, body: bytes) -> FontDetails:
        return FontDetails.unpack(_without_reserved(body, 31))


class Customer(Record):
    customer: Annotated[str, Ascii(16)]


class GetCustomer(BxRequest[Customer]):
    code = 0xA20B

    @classmethod
    def reply_from_body(cls, body: bytes) -> Customer:
        """With or without the two reserved bytes."""
        return Customer.unpack(body if len(body) < 18 else body[2:])

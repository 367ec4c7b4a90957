"""The manuals' frames against field values taken from their tables, in both directions."""

from dataclasses import replace
from datetime import datetime
from ipaddress import IPv4Address

import pytest

from bx import manual
from signcore.families.bx import commands as c
from signcore.families.bx.fields import Area, InPixels
from signcore.families.bx.files.programs import ProgramFile
from signcore.families.bx.frame import Frame, FrameStream

WELCOME = "欢迎光临".encode("gb2312")
ANY = 0xFFFE


def wide_area(y, height, number, **fields):
    return Area(0, InPixels(0), y, InPixels(128), height, number, half_seconds_stay=10, **fields)


ONE_AREA = ProgramFile(
    areas=(wide_area(0, 32, 255, wrapping=2, effect=2, speed=10, text=WELCOME + b"Onbon"),)
)
TWO_AREAS = ProgramFile(
    areas=(
        wide_area(0, 16, 255, wrapping=2, effect=3, speed=10, text=WELCOME),
        wide_area(16, 16, 255, wrapping=2, effect=3, speed=10, text=b"1234"),
    )
)
EXACT = [
    ("LIVE_AREA", ANY, c.UpdateAreas(0, 0, (), (wide_area(0, 32, 0, timeout=10, speed=2, text=WELCOME),))),
    ("BEGIN_FILE", ANY, c.BeginFile(overwrite=1, name="P000", size=0x47)),
    ("BEGIN_ADDRESS_PROGRAM", 1, c.BeginFile(overwrite=1, name="P000", size=0x49)),
    ("ONE_AREA_PROGRAM", ANY, c.WriteBlock("P000", 1, 0, 0, ONE_AREA.to_file("P000"))),
    ("TWO_AREA_PROGRAM", 1, c.WriteBlock("P000", 1, 0, 0, TWO_AREAS.to_file("P000"))),
    (
        "DEFINE_SPECIAL_AREA",
        1,
        c.DefineSpecialArea(40, 0, 8, 64, 0, pages=1, timeout=2, lines=2, wrapping=2, half_seconds_stay=10),
    ),
    ("SEND_PAGE", 1, c.SendPage(0, b"www.onbonbx.com")),
    ("DELETE_PAGE", 1, c.DeletePage(0)),
    ("SEND_BITMAP", 1, c.SendBitmap(last=1, offset=0, data=manual.SEND_BITMAP[30:-3])),
    ("DELETE_SPECIAL_AREA", 1, c.DeleteSpecialArea()),
    ("SET_MAC", ANY, c.SetMac(bytes.fromhex("00 FF FE 83 A8 56"))),
    ("FORMAT", 1, c.Format()),
    ("PING", 1, c.Ping()),
    ("LOCK", 1, c.LockProgram(store=0, locked=1, name="P000")),
    ("UNLOCK", 1, c.LockProgram(store=0, locked=0, name="P000")),
]
# These have something in a reserved byte, at this place, where we send 0.
WITH_RESERVED_BYTES = [
    ("SET_TIME", 1, c.SetTime(datetime(2013, 1, 25, 11, 17, 26)), 25),
    ("HIDE_CAROUSEL", ANY, c.SetCarousel(hidden=1), 12),
    ("SHOW_CAROUSEL", ANY, c.SetCarousel(hidden=0), 12),
    ("GET_FONTS", ANY, c.GetFonts(), 12),
]


def decoded(wire):
    [frame] = FrameStream().feed(wire)
    message = c.Message.decode(frame.data)
    return frame, c.REQUESTS[message.code].from_body(message.body)


def encoded(request, destination, device_type=0xFE):
    return Frame(destination, 0x8000, request.message().encode(), device_type=device_type).encode()


@pytest.mark.parametrize(
    ("name", "destination", "expected"), [row[:3] for row in EXACT + WITH_RESERVED_BYTES]
)
def test_example_decodes(name, destination, expected):
    frame, request = decoded(getattr(manual, name))
    assert (frame.intact, frame.destination, frame.source, request) == (True, destination, 0x8000, expected)


@pytest.mark.parametrize(("name", "destination", "command"), EXACT)
def test_example_encodes_byte_for_byte(name, destination, command):
    assert encoded(command, destination, 0x63 if name == "TWO_AREA_PROGRAM" else 0xFE) == getattr(
        manual, name
    )


@pytest.mark.parametrize(("name", "destination", "command", "reserved"), WITH_RESERVED_BYTES)
def test_example_encodes_but_for_a_reserved_byte(name, destination, command, reserved):
    printed = bytearray(getattr(manual, name))
    printed[reserved] = 0
    assert encoded(command, destination)[:-3] == printed[:-3]


@pytest.mark.parametrize(
    ("wire", "message"), [(manual.ACK, c.Ping.reply_message(c.Done())), (manual.NACK, c.refusal(5))]
)
def test_example_replies(wire, message):
    [frame] = FrameStream().feed(wire)
    assert (frame.intact, c.Message.decode(frame.data)) == (True, message)
    assert b"\xa5" + Frame(0x8000, ANY, message.encode()).encode() == wire


@pytest.mark.parametrize(
    ("wire", "program"), [(manual.ONE_AREA_PROGRAM, ONE_AREA), (manual.TWO_AREA_PROGRAM, TWO_AREAS)]
)
def test_example_program_files_decode(wire, program):
    assert ProgramFile.from_file(decoded(wire)[1].data) == program


def test_example_program_with_an_escaped_length_and_a_left_over_date():
    frame, block = decoded(manual.ADDRESS_PROGRAM)
    text = Area(0, 192, 0, 64, 64, 255, wrapping=2, half_seconds_stay=10, text=b"www.onbonbx.com")
    program = ProgramFile(weekdays=0xFF, areas=(text,))
    assert frame.intact
    assert replace(block, data=b"") == c.WriteBlock("P000", 1, 0, 0, b"")
    assert encoded(block, 1) == manual.ADDRESS_PROGRAM
    assert ProgramFile.from_file(block.data) == program
    assert program.to_file("P000")[29:-2] == block.data[29:-2]


def test_misprinted_network_example_is_a_byte_short():
    [frame] = FrameStream().feed(manual.MISPRINTED_SET_NETWORK)
    router = IPv4Address("192.168.0.1")
    meant = c.SetNetwork(
        2,
        IPv4Address("192.168.0.235"),
        IPv4Address("255.255.255.0"),
        router,
        5005,
        0,
        router,
        6001,
        "00000000",
        20,
        "BX-NET00000",
    )
    assert not frame.intact
    assert meant.message().encode() == frame.data + b"\0"
    assert c.SetNetwork.from_body(frame.data[3:] + b"\0") == meant


def test_misprinted_relay_example_has_the_right_data():
    frame, request = decoded(manual.MISPRINTED_SET_RELAYS)
    assert (frame.intact, request) == (False, c.SetRelays((0, 1, 0)))
    assert request.message().encode() == frame.data

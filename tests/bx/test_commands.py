"""Commands and files for which the manuals have tables but no example: the bytes follow the tables."""

from datetime import date, datetime, time
from ipaddress import IPv4Address

import pytest

from signcore.card.views import Bitmap
from signcore.card.wire import MalformedError
from signcore.families.bx import commands as c
from signcore.families.bx import escapes as e
from signcore.families.bx.errors import meaning
from signcore.families.bx.fields import ALL_AREAS, Area, AreaSound, Typesetting
from signcore.families.bx.files.fonts import FontFile, FontStyle
from signcore.families.bx.files.parameters import ParameterFile
from signcore.families.bx.files.pictures import PictureFile
from signcore.families.bx.files.programs import ProgramFile
from signcore.families.bx.times import PlayPeriod, PowerPeriod

hexed = bytes.fromhex
ZEROS_8 = "00" * 8
BARCODE = b"0123456789ABCDEF".hex()
STYLE_HEX = "3412 01 00 01 00 01 05 0200 02000000 3230323130323238 16"
STYLE = FontStyle(0x1234, 1, 0, 1, 0, 1, 5, 2, 2, b"20210228", 0x16)
SPOKEN_AREA = Area(
    0, 3, 1, 16, 8, 2, 1, 2, 300, AreaSound(2, 1, 3, 10, 5, b"Hi"), Typesetting(2, 1), 9, text=b"A"
)

REQUESTS = [
    (c.DeleteFiles(("P000", "E001")), "A101 01 0000 0200 50303030 45303031"),
    (c.DeleteFiles(()), "A101 01 0000 0000"),
    (c.GetStatus(), "A102 01 0000"),
    (c.WriteBlock("T001", 0, 2, 0x0400, b"abc"), "A106 01 0000 54303031 00 0200 0300 00040000 616263"),
    (c.BeginFiles(), "A107 01 0000"),
    (c.EndFiles(), "A108 01 0000"),
    (c.SetCustomer(1, "XRY"), "A109 01 0000 01 585259" + "00" * 13),
    (c.GetFileInfo("LOGO"), "A10A 01 0000 0400 4C4F474F"),
    (c.ReadBlock("P001", 0x0102), "A10B 01 0000 0800 50303031 02010000"),
    (c.FactoryReset(), "A201 01 0000"),
    (c.SetTime(datetime(2024, 3, 17, 12, 34, 56)), "A203 01 0000 2420 03 17 12 34 56 07"),
    (c.GetFirmware(), "A204 01 0000"),
    (c.SetAddress(0x0203), "A206 01 0000 0302"),
    (c.GetAddress(), "A207 01 0000"),
    (c.GetParameters(), "A20A 01 0000"),
    (c.GetCustomer(), "A20B 01 0000"),
    (
        c.SetTips((Bitmap(2, 1, b"\1\0"), Bitmap(9, 1, bytes(8) + b"\1"))),
        "A20C 01 0000 0200 00000000 04000000 01 02 01 7F 02 09 01 FF7F",
    ),
    (c.DeleteTips(), "A20D 01 0000 01"),
    (
        c.Speak(0, 1, 5, 6, 1, 2, 100, b"", b"Hi"),
        f"A20E 01 {ZEROS_8} 00 01 05 06 01 02000000 64000000 00 02000000 4869",
    ),
    (c.ConfigureRelay(store=0, user_driven=1), f"A20F 01 {ZEROS_8} 00 01"),
    (c.SetRelayPins(bytes(6), 2), f"A210 01 {ZEROS_8} 02"),
    (c.GetFontDetails(), "A211 01 0000"),
    (c.SetPower(2), "A300 01 0000 02"),
    (c.SetPowerSchedule((PowerPeriod(time(7, 30), time(22, 15)),)), "A301 01 0000 01 0730 2215"),
    (c.SetBrightness(1, 15), "A302 01 0000 01 0F"),
    (c.SetBrightness(2, 0, bytes([3] * 48)), "A302 01 0000 02 00" + "03" * 48),
    (c.UpdateAreas(1, 0, ALL_AREAS, ()), "A306 01 01 00 FF 00"),
    (
        c.UpdateAreas(0, 0, (1, 4), (SPOKEN_AREA,)),
        "A306 01 00 00 02 01 04 01 2700 00 0380 0100 0200 0800 02 01 02 2C01"
        "02 31 0A 05 02000000 4869 02 02 01 09 02 01 01 00 00 00 01000000 41",
    ),
    (c.CancelPowerSchedule(), "A308 01 0000"),
    (c.ClearScreen(), "A310 01 0000"),
    (c.Search(), "A407 01 0000"),
]
REPLIES = [
    (
        c.GetStatus,
        c.Status(
            1, 9, datetime(2011, 5, 1, 8, 30), 2, "P001", c.Holdings(True, 3, (0, 4), "0123456789ABCDEF", "")
        ),
        f"A102 00 0000 01 09 1120 05 01 07 08 30 00 02 50303031 01 03 02 00 04 {BARCODE}" + "00" * 12,
    ),
    (
        c.GetStatus,
        c.Status(2, 0, datetime(2011, 5, 2), 0, "", c.Holdings(None, 0, (1,), "0123456789ABCDEF", "N")),
        f"A102 00 0000 02 00 1120 05 02 01 00 00 00 00 00000000 01 01 {BARCODE} 4E" + "00" * 11,
    ),
    (c.WriteBlock, c.BlockTaken(0x0400), "A106 00 0000 00040000"),
    (c.GetFileInfo, c.FileInfo("P000", 0x47, 0x180F), "A18A 00 0000 0A00 50303030 47000000 0F18"),
    (c.ReadBlock, c.FileBlock(1, "P000", 2, b"ab"), "A18B 00 0000 0B00 01 50303030 02000000 6162"),
    (c.GetAddress, c.Address(0x0203), "A207 00 0000 0302"),
    (c.GetFonts, c.Fonts((c.CardFont(0, 8, 16), c.CardFont(1, 16, 16))), "A209 00 0000 02 000810 011010"),
    (
        c.GetParameters,
        c.Parameters(1, 0x58, 2, 256, 32, 2, 1, 0, 3, 4, 1, 5, 16, 6, 1),
        "A20A 00 0000 0100 58 02 0001 2000 02 01 00 03 04 01 05 10 06 01" + "00" * 7,
    ),
    (c.GetCustomer, c.Customer("XRY"), "A20B 00 0000 585259" + "00" * 13),
    (
        c.GetFontDetails,
        c.FontDetails((c.FontDetail(30, "K300", 8, 2, STYLE, 0),)),
        f"A211 00 0000 01 1E 4B333030 08 02 {STYLE_HEX} 00",
    ),
    (
        c.Search,
        c.Heartbeat(1, 2, *map(IPv4Address, ("192.0.2.9", "255.0.0.0", "192.0.2.1")), 5005, b"\2abcde", "N"),
        "A408 01 0000 0100 0200 C0000209 FF000000 C0000201 8D13 026162636465 4E" + "00" * 11,
    ),
]
FILES = [
    (
        ProgramFile(
            3, 20, 2, (date(2024, 1, 31), date(2025, 12, 1)), 0b110, PlayPeriod(time(8), time(17, 30, 59))
        ),
        "03 1400 02 2420 01 31 2520 12 01 06 01 01 080000 173059 00",
    ),
    (
        ParameterFile("LEDCON01", 5, 1, 256, 32, 3, 1, 0, 1, 2, 3, 4, 5, 0, 30, 0, 1, 255, 1),
        "4C4544434F4E3031 0500 01 0001 2000 03 01 00 01 02 03 04 05 00 1E 00 01 FF 01 000000000000",
    ),
    (FontFile(8, 2, b"\x81\x18", None, 1), "08 02 8118 01"),
    (FontFile(8, 2, b"\x81\x18", STYLE, 0), f"08 02 8118 {STYLE_HEX} 00"),
    (
        PictureFile({"star": Bitmap(3, 1, b"\1\2\3"), "b": Bitmap(1, 1, b"\0")}),
        "0002 7374617200000000 00000000 6200000000000000 00000008 0001 0003 0001 5F9F 0001 0001 0001 FFFF",
    ),
]


@pytest.mark.parametrize(("command", "data"), REQUESTS)
def test_request(command, data):
    message = c.Message.decode(hexed(data))
    assert command.message() == message
    assert c.REQUESTS[message.code].from_body(message.body) == command


@pytest.mark.parametrize(("command", "reply", "data"), REPLIES)
def test_reply(command, reply, data):
    message = c.Message.decode(hexed(data))
    assert command.reply_message(reply) == message
    assert not command.refused_by(message)
    assert command.reply_from_body(message.body) == reply


@pytest.mark.parametrize(("content", "data"), FILES)
def test_file_content(content, data):
    assert content.pack() == hexed(data)
    assert type(content).unpack(hexed(data)) == content


def test_every_command_of_the_manual_is_declared():
    groups = {
        0xA1: "00 01 02 05 06 07 08 09 0A 0B",
        0xA2: "00 01 03 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12",
        0xA3: "00 01 02 04 06 08 10",
        0xA4: "01 02 03 04 05 06 07 09",
    }
    in_manual = {group << 8 | command for group, codes in groups.items() for command in hexed(codes)}
    assert c.REQUESTS.keys() == in_manual | {0xA204, 0xA205}


def test_every_error_has_its_own_words():
    assert len({meaning(number) for number in range(1, 18)}) == 17


@pytest.mark.parametrize(("command", "reply", "data"), [row for row in REPLIES if row[0] is not c.ReadBlock])
def test_replies_may_be_longer_than_the_manual_says(command, reply, data):
    if getattr(reply, "holdings", None) and reply.holdings.special_area is None:
        data += "00"  # a longer tail would fit the form with a special area too
    else:
        data += "00" * 5
    assert command.reply_from_body(hexed(data)[3:]) == reply


@pytest.mark.parametrize(
    ("command", "reply", "data"),
    [row for row in REPLIES if row[0] in (c.GetFonts, c.GetCustomer, c.GetFontDetails)],
)
def test_replies_without_reserved_bytes_as_in_the_manual(command, reply, data):
    assert command.reply_from_body(hexed(data)[5:]) == reply


@pytest.mark.parametrize(
    ("clock", "expected"),
    [("2024 03 17 56 12 34 07", datetime(2024, 3, 17, 12, 34)), ("FF" * 8, None)],
    ids=["as the vendor's programs read it", "no clock"],
)
def test_odd_status_is_still_a_status(clock, expected):
    status = c.GetStatus.reply_from_body(hexed(f"0000 01 0F {clock} 00 00000000"))
    assert (status.power, status.time, status.holdings) == (1, expected, None)


def test_program_with_a_byte_after_its_hours_is_read():
    program = ProgramFile(hours=PlayPeriod(time(8), time(9)), areas=(Area(0, 0, 0, 8, 8, 255),))
    data = program.pack()
    assert ProgramFile.unpack(data[:21] + b"\1" + data[21:]) == program


def test_file_with_a_wrong_checksum_is_not_read():
    with pytest.raises(MalformedError, match="checksum"):
        ProgramFile.from_file(ProgramFile().to_file("P000")[:-1] + b"?")


@pytest.mark.parametrize(
    ("data", "pieces"),
    [
        (
            r"\FO001\C1上海\T000star|AB".encode("gb2312"),
            [e.UseFont("O001"), e.UseColor("1"), *"上海", e.ShowPicture("T000", "star"), *"AB"],
        ),
        (
            r"\DY年\n\DW\WF11".encode("gb2312"),
            [e.ClockField("Y"), "年", e.NewLine(), e.ClockField("W"), e.Temperature("F", "1", "1")],
        ),
        (
            b"\\FK300\x04\x16\\C2\x00A\\FE000A",
            [e.UseFont("K300"), "Ж", e.UseColor("2"), "A", e.UseFont("E000"), "A"],
        ),
        (b"[n1][g2][h0]7", [e.SpeechTag("n", "1"), e.SpeechTag("g", "2"), e.SpeechTag("h", "0"), "7"]),
        (b"\x81\\n\\q", ["乗", "n", "\\", "q"]),
    ],
)
def test_text_escapes(data, pieces):
    assert list(e.decode(data, spoken=True)) == pieces
    assert e.encode(pieces, "gbk") == data

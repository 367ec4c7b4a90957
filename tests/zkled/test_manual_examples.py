"""The manual's own bytes, through the codec and through the virtual card."""

import zlib
from datetime import datetime, time, timedelta
from ipaddress import IPv4Address
from itertools import pairwise

import pytest

from signcore.basics.geometry import Rect
from signcore.card.views import Bitmap
from signcore.card.wire import Done, MalformedError
from signcore.families.zkled import commands as zk
from signcore.families.zkled.fields import Animation, PictureSource, Slot, TextFormat
from signcore.families.zkled.file_formats import file_crc, pack_batch, pack_picture, unpack_batch
from signcore.families.zkled.frame import REPLY, Frame, FrameStream
from signcore.families.zkled.panels import PANELS
from zkled.manual import BATCH, FRAMES, MISPRINTS, SOUND, code_of, label
from zkled.rig import Card, zone

BOX = Rect(0, 0, 32, 16)
STORED = Slot(1, 0, 2)
RARE = "啊齄".encode("gb2312")
DAYS = "%D天%h时%m分%s秒".encode("gb2312")
CHINESE_NAME = "批处理1".encode("gb2312")
BOTH = (b"u_On", b"u_Off")
NETWORK = zk.Network(
    0,
    *map(IPv4Address, ("192.168.1.120", "255.255.255.0", "192.168.1.1", "202.102.192.68", "202.102.199.68")),
)
TABLE = (
    r"%B00%RFF0001000100100010合\n肥%K2\n 3%j%K%J%K%RFF0001001000100010金\n涵%RFF00100010002E0010LED控制卡"
).encode("gb2312")

# What the manual says that each of its examples means.
REQUESTS = [
    zk.Ping(),
    zk.SetAddress(0x0302),
    zk.GetUid(),
    zk.SetAddressByUid(bytes.fromhex("4A01F8AD1B46E7E6"), 0x0302),
    zk.SetSerial(zk.Serial(115200, data_bits=8, parity=0, stop_bits=0)),
    zk.SetPort(30002),
    zk.SetNetwork(NETWORK),
    zk.GetSize(),
    zk.SetSize(zk.Size(64, 16)),
    *map(zk.SetDefaultScanning, PANELS.values()),
    zk.GetScanning(),
    zk.SetScanRate(100),
    zk.SetDefaultBrightness(100),
    zk.GetBrightness(),
    zk.SetBrightness(100),
    zk.GetFont(),
    zk.SetFont(1),
    zk.GetTextColor(),
    zk.SetTextColor(3),
    zk.GetBrush(),
    zk.SetBrush(3),
    zk.GetCodePage(),
    zk.SetTime(datetime(2013, 9, 16, 15, 36, 51)),
    zk.GetVersions(),
    zk.GetSilentMode(),
    zk.SetSilentMode(1),
    zk.SetPower(0),
    zk.SetPower(1),
    zk.Reboot(),
    zk.CountFonts(),
    zk.GetFontId(0),
    zk.GetFontDetails(1),
    zk.ClearScreen(),
    zk.DrawPoints(((1, 3), (8, 10))),
    zk.DrawLine((1, 1), (1, 9)),
    zk.FillRect(Rect(1, 1, 9, 9)),
    zk.DrawText(BOX, TextFormat(), RARE),
    zk.DrawPicture(BOX, TextFormat(), PictureSource.file(1)),
    *(shift(BOX) for shift in (zk.ShiftLeft, zk.ShiftRight, zk.ShiftUp, zk.ShiftDown)),
    zk.CountZones(),
    zk.GetZoneId(0),
    zk.GetZone(1),
    zk.CreateZone(1, overwrite=1, shape=zk.Zone(BOX, style=2)),
    zk.ChangeZone(1, zk.Zone(Rect(0, 0, 64, 32), style=2)),
    zk.DeleteZone(1),
    zk.ListPrograms(1, permanent=1),
    zk.GetProgram(1, selection=1),
    zk.DeletePrograms(1, 0xFFFF),
    zk.PlayText(STORED, TextFormat(font=1), Animation(1, 20, 1000, 0, 0, 0, 0, 20, 0xFFFF), RARE),
    zk.PlayPicture(
        Slot(1, 0, 0),
        TextFormat(align=1, valign=1),
        Animation(1, 1, 100, 1, 0, 100, 2, 1, 0xFFFF),
        0,
        PictureSource.file(1),
    ),
    zk.PlaySimpleClock(STORED, TextFormat(font=1, valign=3), 0),
    zk.PlayClock(STORED, TextFormat(font=1, valign=3), 0, b"%yyyy-%MM-%dd\n  %W  \n %HH:%mm:%ss"),
    zk.PlayCountdown(STORED, TextFormat(), 0, 0, datetime(2020, 1, 1), DAYS),
    zk.PlayCountdown(STORED, TextFormat(), 0, 1, timedelta(days=100), DAYS),
    zk.PlayCountup(STORED, TextFormat(), 0, 0, datetime(2015, 11, 20), DAYS),
    zk.PlayCountup(STORED, TextFormat(), 0, 1, timedelta(seconds=30), DAYS),
    zk.PlayTable(Slot(1, 0, 10), TextFormat(), 0x00030002, TABLE),
    zk.PlayMovingClock(
        STORED,
        TextFormat(color=1),
        0,
        Animation(2, 1, 0, 0, 1, 0, 0, 1, 0xFFFF),
        "现在时间是%yyyy-%MM-%dd %HH:%mm:%ss".encode("gb2312"),
    ),
    zk.SetBootEvent(BOTH),
    zk.GetSilenceEvent(),
    zk.SetSilenceEvent(60, BOTH),
    zk.ClearSilenceEvent(),
    zk.SetFirstTimerEvent(0x7F, time(0, 0), BOTH),
    zk.SetSecondTimerEvent(0x7F, time(0, 0), BOTH),
    zk.ReadBatch(0xFFFFFFFF, b"u_On"),
    zk.UploadBatch(zk.Begin(0x33, b"u_On")),
    zk.UploadBatch(zk.Block(0, BATCH)),
    zk.UploadBatch(zk.End(0x33, 0xCF7450ED)),
    zk.DeleteBatch(CHINESE_NAME),
    zk.RenameBatch(CHINESE_NAME, b"u_Oj"),
    zk.RunBatch(b"u_Oj"),
    zk.FindPicture(1),
    zk.DeletePicture(6),
    zk.Speak(0, 0, 0, "欢迎光临".encode("gb2312")),
    zk.StopSpeech(),
    zk.PauseSpeech(),
    zk.ResumeSpeech(),
    zk.GetSpeaking(),
    zk.SetVolume(50),
    zk.SetOutput(0, 1),
]
REPLIES = [
    (zk.Ping, Done()),
    (zk.GetUid, zk.Uid(bytes.fromhex("4A0070649AD0AE87"))),
    (zk.GetSerial, zk.Serial(115200)),
    (zk.GetPort, zk.Word(30000)),
    (zk.GetNetwork, NETWORK),
    (zk.GetMac, zk.Mac(bytes.fromhex("003BFCCCF8AD"))),
    (zk.GetSize, zk.Size(64, 32)),
    (zk.GetScanning, zk.Scanning(0, color=0, scan=4, rows=4, columns=8, polarity=0x0C)),
    (zk.GetBrightness, zk.Word(100)),
    (zk.GetFont, zk.Byte(1)),
    (zk.GetTextColor, zk.Byte(1)),
    (zk.GetBrush, zk.Byte(3)),
    (zk.GetCodePage, zk.Word(936)),
    (zk.GetTime, zk.CardTime(datetime(2000, 2, 14, 5, 12, 15))),
    (zk.GetVersions, zk.Versions(0x080171BB, 0x03010203)),
    (zk.GetFreeFlash, zk.Long(0x25C000)),
    (zk.GetSilentMode, zk.Byte(0)),
    (zk.CountFonts, zk.Byte(2)),
    (zk.GetFontId, zk.Byte(1)),
    (
        zk.GetFontDetails,
        zk.FontDetails(16, 16, 0, 0, 400, 0, 0, 0, 134, 3, 2, 1, 2, b"\xcb\xce\xcc\xe5" + bytes(28)),
    ),
    (zk.CountZones, zk.Word(1)),
    (zk.GetZoneId, zk.Word(1)),
    (zk.GetZone, zk.Zone(Rect(0, 0, 64, 32), style=2)),
    (zk.GetPlayback, zk.Playback(0x2F38, 0xFFFFFFFF)),
    (zk.ListPrograms, zk.ProgramList((0,))),
    (
        zk.GetProgram,
        zk.ProgramContent(
            zk.PlayText(Slot(0, 0, 2), TextFormat(), Animation(2, 1, 100, 0, 1, 200, 0, 1, 0xFFFF), b"123456")
        ),
    ),
    (zk.GetBootEvent, zk.BootEvent(1, (b"u_On",))),
    (zk.GetSilenceEvent, zk.SilenceEvent(1, 0xC5000000, (CHINESE_NAME,))),
    (zk.GetSecondTimerEvent, zk.TimerEvent(1, 0x60, time(8, 0), (CHINESE_NAME,))),
    (zk.GetBatchName, zk.BatchName(CHINESE_NAME)),
    (zk.ReadBatch, zk.BatchPart(zk.Begin(0x33))),
    (zk.ReadBatch, zk.BatchPart(zk.Block(0, BATCH))),
    (zk.ReadBatch, zk.BatchPart(zk.End(0x33, 0x46A15E4B))),
    (zk.CountPictures, zk.Word(6)),
    (zk.GetPictureDetails, zk.PictureDetails(40, 8, 8, planes=1, bits=1, image_size=32)),
    (zk.GetSpeaking, zk.Byte(0)),
]


def bodies(code):
    return [frame[12:-4] for frame in FRAMES if code_of(frame) == code]


@pytest.mark.parametrize("raw", SOUND, ids=label)
def test_a_sound_example_decodes_and_encodes_back(raw):
    [frame] = FrameStream().feed(raw)
    command = zk.REQUESTS[frame.code & ~REPLY]
    if frame.code & REPLY:
        body = bytes(2) + command.reply_type().unpack(frame.body[2:]).pack()
    else:
        body = command.unpack(frame.body).pack()
    assert frame.intact
    assert (
        Frame(frame.destination, frame.source, frame.transaction, frame.code, body, frame.checked).encode()
        == raw
    )


@pytest.mark.parametrize("raw", MISPRINTS, ids=label)
def test_a_misprint_is_wrong_in_the_way_listed(raw):
    found = [(frame.checked, frame.intact, frame.encode() == raw) for frame in FrameStream().feed(raw)]
    expected = {"wrong-length": [], "wrong-crc": [(True, False, False)], "stray-crc": [(False, True, False)]}
    assert found == expected[MISPRINTS[raw]]


@pytest.mark.parametrize("command", REQUESTS, ids=lambda command: type(command).__name__)
def test_a_request_means_what_the_manual_says(command):
    assert command.pack() in bodies(command.code)
    assert command in map(type(command).unpack, bodies(command.code))


@pytest.mark.parametrize(("command", "reply"), REPLIES, ids=[command.__name__ for command, _ in REPLIES])
def test_a_reply_means_what_the_manual_says(command, reply):
    printed = bodies(command.code | REPLY)
    assert bytes(2) + reply.pack() in printed
    assert reply in [command.reply_type().unpack(body[2:]) for body in printed]


@pytest.mark.parametrize(
    ("record", "table"),
    [
        (zk.SetTcpClient(zk.TcpClient(1, 90, 5000, b"a.b")), "01000000 5A00 8813 612E6200"),
        (zk.Found(bytes(range(8)), 0x0302), "0001020304050607 0203"),
        (zk.SetAutoPower(zk.AutoPower(1, 0x1F, time(7, 30), time(22, 5))), "01 1F 07 1E 16 05"),
        (zk.UploadFirmware(zk.Begin(0x1234)), "FFFFFFFF 34120000"),
        (zk.UploadFont(zk.Begin(0x1234, 7)), "FFFFFFFF 34120000 07"),
        (zk.UploadPicture(zk.Begin(0x1234, 0x0107)), "FFFFFFFF 34120000 0701"),
        (
            zk.FontExtras(1, zk.FontFaces(zk.FontDetails(16, 15, name=b"A" * 32), b"B" * 32)),
            "0100 5C00 10000000 0F000000 00000000 00000000 90010000" + "00" * 8 + "41" * 32 + "42" * 32,
        ),
    ],
)
def test_commands_with_no_example_follow_the_manuals_tables(record, table):
    assert record.pack() == bytes.fromhex(table)
    assert type(record).unpack(bytes.fromhex(table)) == record


@pytest.mark.parametrize(("size", "offset"), [("0A00", "F0F1"), ("0C00", "F0F1FFFF")])
def test_a_stored_clock_is_read_with_either_size_of_offset(size, offset):
    found = zk.ProgramContent.unpack(bytes.fromhex(f"0003 0500 02000000 {size} 00000000 {offset} 0200 2548"))
    assert found.program == zk.PlayClock(Slot(0, 0x300, 2), TextFormat(), -3600, b"%H")


def test_seconds_that_the_card_sent_a_byte_late_are_rounded_up():
    assert zk.SilenceEvent(1, 0xC5000000, (CHINESE_NAME,)).likely_seconds == 255
    assert zk.SilenceEvent(1, 60, (CHINESE_NAME,)).likely_seconds == 60


def test_the_batch_file_and_its_two_checksums():
    commands = [zk.SetPower(1), zk.DrawText(BOX, TextFormat(font=1), "金涵".encode("gb2312"))]
    assert (pack_batch(commands), unpack_batch(BATCH)) == (BATCH, commands)
    assert (file_crc(BATCH), zlib.crc32(BATCH)) == (0xCF7450ED, 0x46A15E4B)


@pytest.mark.parametrize(
    "file", [BATCH[:-1], b"ZK" + BATCH[2:], BATCH[:-1] + b"\0", BATCH.replace(b"\x7a", b"\x7f")]
)
def test_a_damaged_batch_file_is_noticed(file):
    with pytest.raises(MalformedError):
        unpack_batch(file)


def _stands_alone(request, reply):
    """Leaves out what needs the example card's UID, its changed address, or the frames before it."""
    special = code_of(request) in (0x0004, 0x0005, 0x0504) or request[4:6] == b"\2\3"
    acknowledged = code_of(reply) == code_of(request) | REPLY and len(reply) == 18
    return acknowledged and not special and reply not in MISPRINTS


@pytest.mark.parametrize(
    ("sent", "printed"), [pair for pair in pairwise(FRAMES) if _stands_alone(*pair)], ids=label
)
def test_the_virtual_card_acknowledges_an_example_with_the_manuals_bytes(sent, printed):
    card = Card(size=(64, 32))
    card.ask(zone(rect=Rect(0, 0, 64, 32), stored=True), zk.SetBootEvent(BOTH), zk.SetSilenceEvent(60, BOTH))
    card.ask(zk.SetFirstTimerEvent(0, time(), BOTH), zk.SetSecondTimerEvent(0, time(), BOTH))
    card.upload(zk.UploadBatch, b"u_Oj" if code_of(sent) == zk.RunBatch.code else CHINESE_NAME, BATCH)
    for number in (1, 6):
        card.upload(zk.UploadPicture, number, pack_picture(Bitmap(1, 1, b"\1")))
    # One reply in the manual is left from an edition whose host had another address.
    assert card.receive(sent[:6] + printed[4:6] + sent[8:])[:18] == printed

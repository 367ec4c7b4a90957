"""Commissioning, against the virtual card."""

import asyncio
from datetime import time

import pytest
import voluptuous as vol

from signcore.basics.colors import Palette
from signcore.basics.errors import InvalidError, SilentModeError
from signcore.basics.text import Encoding
from signcore.card.maintenance.files import Typeface, Upload
from signcore.card.views import Bitmap
from signcore.families.zkled import commands as zk
from signcore.families.zkled.fields import PictureSource, TextFormat
from signcore.families.zkled.file_formats import pack_batch
from signcore.families.zkled.maintenance import ZkledMaintainer
from support.fake_time import fake_time
from support.rig import deliver, lose_reply
from zkled.manual import BATCH, FRAMES, MISPRINTS
from zkled.rig import PLAIN, SCREEN, Card, connect, text, zone

CHANGES = {
    "size": "64x16",
    "colors": "rgb",
    "mirror": "on",
    "scan": "8",
    "scan_rows": "6",
    "scan_columns": "4",
    "wiring": "00010203",
    "row_decoder": "direct",
    "data_polarity": "low",
    "oe_polarity": "high",
    "latch_edge": "falling",
    "clock_edge": "rising",
    "scan_rate": "120",
    "brightness": "990",
    "font": "3",
    "text_color": "green",
    "brush_color": "red",
    "power_schedule": "07:00-22:30 mon,sat",
    "address": "0x0203",
    "baud": "9600",
    "dhcp": "off",
    "ip": "192.0.2.7",
    "netmask": "255.255.0.0",
    "gateway": "192.0.2.8",
    "dns": "192.0.2.9",
    "second_dns": "192.0.2.10",
    "port": "30002",
    "server": "signs.example:5005",
    "heartbeat": "90",
}
# Each glyph's top row is its character's lowest byte.
TYPEFACE = Typeface("Marks", 2, 8, 16, lambda char, width: bytes([ord(char) & 0xFF]).ljust(width // 4, b"\0"))


async def maintain(spec=None, **settings):
    card, driver, wire = await connect(spec, **settings)
    return card, ZkledMaintainer(driver), wire


async def write(maintainer, **texts):
    await maintainer.write_settings(
        {name: maintainer.settings[name].parse(each) for name, each in texts.items()}
    )


def ignore(_):
    pass


@fake_time
async def test_every_setting_reads_back_as_typed_after_a_loss_of_power():
    card, maintainer, _ = await maintain(address=0x0101)
    before = await maintainer.read_settings()
    assert before.keys() == maintainer.settings.keys()
    assert not CHANGES.items() & before.items()
    await write(maintainer, **CHANGES)
    assert (card.pixels().width, card.brightness, card.baud) == (64, 100, 9600)
    card.power_cycle()
    assert await maintainer.read_settings() == CHANGES | {"silent": "off"}
    await write(maintainer, **before)
    assert await maintainer.read_settings() == before


@fake_time
async def test_a_panel_is_the_manuals_bytes_and_changes_nothing_else():
    card, maintainer, _ = await maintain()
    before = await maintainer.read_settings()
    await write(maintainer, panel="p16_rgb")
    assert card.requests[-2].pack() == FRAMES[-1][12:-4]
    await write(maintainer, data_polarity="low")
    assert dict((await maintainer.read_settings()).items() - before.items()) == {
        "panel": "p16_rgb",
        "colors": "rgb",
        "scan": "5",
        "wiring": "z_bottom_right",
        "data_polarity": "low",
    }


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("address", "5", "01 to FE"),
        ("baud", "4800", "not known"),
        ("panel", "p10_mon", "did you mean 'p10_mono'"),
        ("wiring", "", "1 to 512"),
        ("power_schedule", "07:00", "07:00-22:00"),
        ("power_schedule", "07:00-07:00", "the same"),
    ],
)
def test_a_bad_value_says_why(name, value, cause):
    with pytest.raises(vol.Invalid, match=cause):
        ZkledMaintainer.settings[name].parse(value)


@pytest.mark.parametrize(
    "texts", [{"ip": "192.0.2.7"}, {"silent": "on", "baud": "9600"}, {"server": "a" * 60 + ".example:1"}]
)
@fake_time
async def test_an_impossible_change_writes_nothing(texts):
    card, maintainer, _ = await maintain()
    with pytest.raises(InvalidError):
        await write(maintainer, size="64x16", **texts)
    assert card.flash_writes == 0


@fake_time
async def test_silent_mode_can_be_entered_seen_and_left():
    _, maintainer, _ = await maintain({"address": 0x0203})
    await write(maintainer, silent="on", size="64x16")
    assert await maintainer.read_settings() == {"silent": "on", "address": "0x0203"}
    with pytest.raises(SilentModeError):
        await write(maintainer, size="32x16")
    await write(maintainer, silent="off", brightness="5")
    assert (await maintainer.status())["current_brightness"] == "5 of 990"


@fake_time
async def test_all_that_can_be_read_goes_back_onto_another_card():
    card, maintainer, _ = await maintain()
    card.ask(
        zone(2, stored=True), text("one", 2, stored=True, times=1), text("two", 2, 4, stored=True), zone(3)
    )
    card.ask(
        zk.SetSilenceEvent(600, (b"a", b"b")),
        zk.SetFirstTimerEvent(3, time(8), (b"a",)),
        zk.SwitchFirstTimerEvent(0),
    )
    card.upload(zk.UploadBatch, "批处理".encode("gbk"), pack_batch([zk.ClearScreen()] * 400))
    files = [file for file in await maintainer.list_files() if file.readable]
    assert [file.path for file in files] == ["batch/批处理", "zone/2", "event/silence", "event/timer1"]
    other, restorer, _ = await maintain()
    for file in files * 2:
        await restorer.upload(Upload(file.kind, file.name, await maintainer.read_file(file, ignore)), ignore)
    assert other.board.flash == card.board.flash
    for file in await restorer.list_files():
        await restorer.delete_file(file)
    assert await restorer.list_files() == []


@pytest.mark.parametrize(
    "upload",
    [
        Upload("zone", "1", pack_batch([zone(), zk.ResetSystem()])),
        Upload("zone", "1", pack_batch([zone(2)])),
        Upload("event", "boot", b"junk"),
        Upload("event", "lunch", BATCH),
        Upload("font", "255", BATCH),
        Upload("batch", "a/b", BATCH),
        Upload("batch", "a", b""),
        Upload("logo", "1", BATCH),
    ],
    ids=lambda upload: upload.path,
)
@fake_time
async def test_a_file_that_is_not_what_it_is_called_is_not_sent(upload):
    card, maintainer, _ = await maintain()
    card.requests.clear()
    with pytest.raises(InvalidError):
        await maintainer.upload(upload, ignore)
    assert not card.requests


@pytest.mark.parametrize(("encoding", "wide"), [("ascii", 0), ("gb2312", 94 * 94), ("gbk", 126 * 191)])
@fake_time
async def test_a_built_font_replaces_the_old_one_and_draws(encoding, wide):
    card, maintainer, _ = await maintain()
    [font] = maintainer.font_files(TYPEFACE, Encoding(encoding), 1)
    assert len(font.data) == 0x4C + 128 * 2 + wide * 4
    await maintainer.upload(font, ignore)
    card.ask(zk.DrawText(SCREEN, TextFormat(font=1), "A啊".encode("gbk")))
    assert [x for x, _ in card.dots] == [1, 7] + [9, 12, 14] * bool(wide)


@fake_time
async def test_pictures_are_numbered_in_order_and_keep_their_colours():
    card, maintainer, _ = await maintain({"colors": Palette.RGB})
    pictures = {"a": Bitmap(1, 1, b"\1"), "b": Bitmap(9, 1, bytes([*range(8), 1]))}
    for upload in maintainer.picture_files(pictures, 4):
        await maintainer.upload(upload, ignore)
    card.ask(zk.DrawPicture(SCREEN, PLAIN, PictureSource.file(5)))
    assert card.pixels().pixels[:9] == pictures["b"].pixels


@pytest.mark.parametrize("frames_before_loss", [0, 2, 4])
@fake_time
async def test_a_broken_upload_starts_over(frames_before_loss):
    card, maintainer, wire = await maintain()
    file, told = pack_batch([zk.ClearScreen()] * 400), []
    wire.faults += [deliver] * frames_before_loss + [lose_reply]
    await maintainer.upload(Upload("batch", "job", file), told.append)
    assert (card.board.flash.batches, told[-4:], told.count(0)) == ({b"job": file}, [0, 1200, 2400, 3216], 2)


@fake_time
async def test_firmware_keeps_the_line_busy_and_restarts_the_card():
    card, maintainer, _ = await maintain({"baud": 57600})
    image, loop = bytes(range(256)) * 400, asyncio.get_running_loop()
    card.ask(zone())
    start = loop.time()
    await maintainer.upload(Upload("firmware", "", image), ignore)
    assert len(image) * 10 / 57600 / (loop.time() - start) > 0.95
    assert (card.board.flash.firmware, card.ask(zk.CountZones()).value) == (image, 0)


def test_the_harmless_commands_are_all_the_plain_queries_and_change_nothing():
    card = Card()
    card.ask(zone(stored=True), text("Hi", stored=True))
    assert not {card.error(request) for request in ZkledMaintainer.harmless} & {31, 32}
    assert (card.text, card.flash_writes) == ("Hi", 2)
    queries = {each for each in zk.REQUESTS.values() if each.__name__.startswith(("Get", "Count", "List"))}
    assert queries <= set(map(type, ZkledMaintainer.harmless))


@pytest.mark.parametrize(("word", "fonts"), [("programs", 4), ("settings", 0), ("everything", 0)])
def test_an_erasure_names_what_it_takes(word, fonts):
    card, erasure = Card(), ZkledMaintainer.erasures[word]
    card.ask(zone(stored=True), text("Hi", stored=True), erasure.request)
    assert (card.dots, card.ask(zk.CountFonts()).value, "fonts" in erasure.loses) == ({}, fonts, not fonts)


def test_a_search_finds_the_address_and_uid():
    card = Card(address=0x0203)
    found = ZkledMaintainer.sighting(card.receive(ZkledMaintainer.search_request))
    assert (found.address, found.identity) == (0x0203, card.ask(zk.GetUid()).uid.hex().upper())
    assert ZkledMaintainer.sighting(ZkledMaintainer.search_request) is None


def test_the_manuals_frames_are_all_explained():
    frames = [frame for frame in FRAMES if MISPRINTS.get(frame) != "wrong-length"]
    explained = ZkledMaintainer.explainer()(b"".join(frames))
    assert [each.crc_ok is False for each in explained] == [
        MISPRINTS.get(each) == "wrong-crc" for each in frames
    ]
    assert not [each for each in explained if each.name == "unknown" or "malformed" in each.fields]
    assert next(each for each in explained if each.name == "Speak").fields["text"] == "欢迎光临"


def test_a_refusal_is_explained_in_words():
    [reply] = ZkledMaintainer.explainer()(
        Card().receive(bytes.fromhex("aaa50a00ffff0000b0a10203010000005a55"))
    )
    assert (reply.name, reply.reply, reply.refusal) == ("GetZone", True, "no such zone")

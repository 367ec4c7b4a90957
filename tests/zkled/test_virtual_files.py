"""The virtual card's uploads, batch files and events."""

import io
import struct
from datetime import time

import pytest
from PIL import Image

from signcore.families.zkled import commands as zk
from signcore.families.zkled.fields import PictureSource, TextFormat
from signcore.families.zkled.file_formats import pack_batch
from zkled.manual import BATCH, FRAMES, code_of
from zkled.rig import PLAIN, SCREEN, Card, text, upload_steps, zone

DAY = 86400


def bmp(mode):
    file = io.BytesIO()
    Image.new("RGB", (2, 1), "white").convert(mode).save(file, "BMP")
    return file.getvalue()


def with_batch(*commands):
    card = Card()
    card.upload(zk.UploadBatch, b"job", pack_batch(commands or [zk.Speak(0, 0, 0, b"ran")]))
    return card


def test_the_manuals_upload_is_kept_and_reads_back_as_in_the_manual():
    card = Card()
    for frame in FRAMES:
        if code_of(frame) == zk.UploadBatch.code:
            card.receive(frame)
    card.power_cycle()
    reads = [card.receive(frame)[12:-4] for frame in FRAMES if code_of(frame) == zk.ReadBatch.code]
    assert reads == [frame[12:-4] for frame in FRAMES if code_of(frame) == 0x8502]
    card.ask(zk.RenameBatch(b"u_On", b"new"), zk.RunBatch(b"new"))
    assert card.dots and card.ask(zk.GetBatchName(0)).name == b"new"
    assert (card.ask(zk.DeleteBatch(b"new"), zk.CountBatches()).value, card.flash_writes) == (0, 3)


def test_an_upload_admits_no_other_command_and_no_long_gap():
    card, (begin, block, end) = Card(), upload_steps(zk.UploadBatch, b"job", BATCH)
    assert [card.error(each) for each in (begin, zk.Ping(), begin)] == [0, 30, 30]
    assert [card.wait(5).error(block), card.wait(5.1).error(end), card.error(zk.FindBatch(b"job"))] == [
        0,
        34,
        4,
    ]
    card.ask(begin, block, end)
    assert card.error(begin) == 8


@pytest.mark.parametrize(
    ("steps", "error"),
    [
        ([zk.Block(1, BATCH[1:])], 34),
        ([zk.Block(0, BATCH + b"x")], 41),
        ([zk.Block(0, BATCH[:9]), zk.End(51, 0xCF7450ED)], 34),
        ([zk.Block(0, BATCH), zk.End(51, 0x46A15E4B)], 44),
    ],
)
def test_a_mistake_ends_an_upload_and_keeps_nothing(steps, error):
    card = Card()
    results = [card.error(zk.UploadBatch(step)) for step in (zk.Begin(51, b"job"), *steps)]
    assert (results[-1], card.ask(zk.CountBatches()).value, card.flash_writes) == (error, 0, 0)


@pytest.mark.parametrize(
    ("command", "name", "file", "error"),
    [
        (zk.UploadFont, 9, BATCH, 36),
        (zk.UploadPicture, 9, BATCH, 57),
        (zk.UploadPicture, 9, bmp("P"), 57),
        (zk.UploadPicture, 0, bmp("RGB"), 56),
        (zk.UploadBatch, b"job", bmp("RGB"), 35),
        (zk.UploadBatch, b"a|b", BATCH, 6),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_file_of_the_wrong_kind_is_refused(command, name, file, error):
    card = Card()
    assert next(filter(None, map(card.error, upload_steps(command, name, file)))) == error


def test_a_file_must_fit_and_takes_its_room():
    card = Card()
    free = card.ask(zk.GetFreeFlash()).value
    assert card.error(zk.UploadFont(zk.Begin(free + 1, 9))) == 33
    card.upload(zk.UploadBatch, b"job", BATCH)
    assert card.ask(zk.GetFreeFlash()).value == free - 51 < card.ask(zk.GetFlashSize()).value


@pytest.mark.parametrize(("mode", "bits"), [("1", 1), ("RGB", 24), ("RGBA", 32)])
def test_pictures_from_another_program_draw(mode, bits):
    card = Card()
    card.upload(zk.UploadPicture, 700, bmp(mode))
    card.ask(zk.DrawPicture(SCREEN, PLAIN, PictureSource.file(700)))
    assert card.dots == {(0, 0): 3, (1, 0): 3}
    assert (card.ask(zk.GetPictureId(0)).value, card.ask(zk.GetPictureDetails(700)).bits) == (700, bits)


def test_a_font_laid_out_as_in_the_manual_draws():
    """10 x 2 pixels: ASCII takes a byte a row, and the rest two."""
    glyphs = bytearray(128 * 2 + 94 * 94 * 4)
    glyphs[ord("A") * 2] = 0b10001000
    glyphs[128 * 2 + (0xB0 - 0xA1) * 94 * 4 + 3] = 0b01000000
    card = Card()
    header = struct.pack("<HHI4xI2i15xB4x32s", 0x4B5A, 0, 0x4C + len(glyphs), 0x4C, 2, 10, 0x86, b"Tiny")
    card.upload(zk.UploadFont, 9, header + glyphs)
    card.ask(zk.DrawText(SCREEN, TextFormat(font=9), b"A\xb0\xa1\x81\x40"))
    assert set(card.dots) == {(0, 0), (4, 0), (14, 1)}
    assert card.ask(zk.GetFontExtras(9)).faces.details.name.startswith(b"Tiny\0")
    card.ask(zk.DeleteFont(9))
    assert card.error(zk.FindFont(9)) == 43


def test_a_batch_does_only_what_the_manual_lists_and_stores_nothing():
    card = with_batch(
        zk.SetAddress(0x0909),
        zk.DeleteZone(0xFFFF),
        zone(2, stored=True),
        text("Hi", stored=True),
        zk.SetOutput(0, 1),
    )
    card.ask(zone(stored=True), zone(3))
    writes = card.flash_writes
    card.ask(zk.RunBatch(b"job"))
    assert (card.text, card.relays[0], card.flash_writes, card.ask(zk.CountZones()).value) == (
        "Hi",
        True,
        writes,
        1,
    )


def test_the_boot_event_runs_at_every_kind_of_start_while_it_is_on():
    card = with_batch(zk.Speak(0, 0, 0, b"ran"), zk.Reboot())
    card.ask(zk.SetBootEvent((b"missing", b"job")), zk.Reboot(), zk.SetPower(0), zk.SetPower(1))
    card.power_cycle()
    card.ask(zk.SwitchBootEvent(0), zk.Reboot())
    assert (len(card.spoken), card.ask(zk.GetBootEvent())) == (3, zk.BootEvent(0, (b"missing", b"job")))
    card.ask(zk.ClearBootEvent())
    assert card.error(zk.GetBootEvent()) == 46


def test_the_silence_event_runs_once_for_each_silence_and_on_time():
    card = with_batch(zk.Speak(0, 0, 0, b"ran"), zone(), text("a\nb\nc"))
    card.ask(zk.SetSilenceEvent(60, (b"job",)))
    card.wait(59).ask(zk.Ping())
    card.wait(59).send(zk.Ping(), to=0x0909)
    assert [card.text, card.wait(2.5).text, card.wait(DAY).text] == ["", "c", "c"]
    card.ask(zk.Ping())
    assert (card.wait(61).lit, len(card.spoken)) == (True, 2)


def test_timers_run_on_their_days_or_once_and_can_wake_the_card():
    card = with_batch(zk.SetPower(1), zk.Speak(0, 0, 0, b"ran"))
    card.ask(
        zk.SetFirstTimerEvent(0b1100000, time(8), (b"job",)), zk.SetSecondTimerEvent(0, time(13), (b"job",))
    )
    card.ask(zk.SetPower(0))
    assert [(card.wait(days * DAY).lit, len(card.spoken)) for days in (0, 1, 3, 10)] == [
        (False, 0),
        (True, 1),
        (True, 1),
        (True, 5),
    ]

"""The virtual card's framing, settings, power, speech and pins."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest

from signcore.basics.geometry import Rect
from signcore.families.zkled import commands as zk
from signcore.families.zkled.fields import PictureSource, TextFormat
from signcore.families.zkled.frame import Frame, FrameStream
from signcore.families.zkled.panels import PANELS
from zkled.rig import MONDAY_NOON, PLAIN, SCREEN, Card, text, zone

HOUR = 3600


def result(card, wire):
    [reply] = FrameStream().feed(card.receive(wire))
    return reply.body[0]


def test_it_answers_its_own_address_and_the_wildcard_only():
    card = Card(address=0x0203)
    assert [len(card.send(zk.Ping(), to)) for to in (0x0203, 0xFFFF, 0x0101)] == [1, 1, 0]


def test_bad_frames_are_refused():
    card, wire = Card(), Frame(0xFFFF, 0, 1, zk.SetBrightness.code, b"\1\0").encode()
    assert result(card, wire[:12] + b"\2" + wire[13:]) == 44
    assert result(card, Frame(0xFFFF, 0, 1, 0x0001, bytes(1264)).encode()) == 0
    assert result(card, Frame(0xFFFF, 0, 1, 0x0001, bytes(1265)).encode()) == 51
    assert result(card, Frame(0xFFFF, 0, 1, 0x0999).encode()) == 31
    assert result(card, Frame(0xFFFF, 0, 1, zk.SetBrightness.code, b"\1").encode()) == 32
    assert card.ask(zk.GetBrightness()) == zk.Word(500)


@pytest.mark.parametrize(
    ("command", "error"),
    [
        (zk.SetAddress(0x01FF), 19),
        (zk.SetSerial(zk.Serial(4800)), 19),
        (zk.SetSize(zk.Size(0, 16)), 41),
        (zk.SetScanning(replace(PANELS["f5_mono"], track=0)), 47),
        (zk.SetScanRate(401), 41),
        (zk.SetBrightness(991), 41),
        (zk.SetFont(9), 43),
        (zk.SetDefaultFont(255), 42),
        (zk.SetTextColor(0), 19),
        (zk.GetAutoPower(), 54),
        (zk.GetFontId(4), 41),
        (zk.FillRect(Rect(120, 0, 9, 1)), 41),
        (zk.DrawLine((0, 0), (3, 3)), 19),
        (zk.DrawText(SCREEN, PLAIN, b"a\0"), 19),
        (zk.DrawText(SCREEN, TextFormat(font=9), b"a"), 43),
        (zk.DrawPicture(SCREEN, PLAIN, PictureSource.file(1)), 4),
        (zone(1), 8),
        (zone(0), 41),
        (zone(2, Rect(0, 0, 129, 32)), 41),
        (text("x", zone=2), 38),
        (text("x", number=64), 41),
        (text("x" * 1201), 19),
        (text("x", entry=49), 19),
        (text("x", leave=6), 19),
        (zk.GetProgram(1, 1), 39),
        (zk.GetBootEvent(), 46),
        (zk.RunBatch(b"none"), 4),
        (zk.Speak(4, 0, 0, b"a"), 55),
        (zk.Speak(0, 0, 0, b"a" * 1025), 19),
        (zk.SetVolume(101), 41),
        (zk.SetOutput(8, 1), 41),
    ],
)
def test_what_the_manual_rules_out_is_refused_and_changes_nothing(command, error):
    card = Card()
    card.ask(zone(1), zone(4))
    assert (card.error(command), card.flash_writes, card.dots) == (error, 0, {})


@pytest.mark.parametrize(
    ("set_current", "get_current", "set_default", "first", "second"),
    [
        (zk.SetBrightness, zk.GetBrightness, zk.SetDefaultBrightness, 10, 20),
        (zk.SetFont, zk.GetFont, zk.SetDefaultFont, 2, 3),
        (zk.SetTextColor, zk.GetTextColor, zk.SetDefaultTextColor, 2, 3),
        (zk.SetBrush, zk.GetBrush, zk.SetDefaultBrush, 2, 3),
        (zk.SetScanning, zk.GetScanning, zk.SetDefaultScanning, PANELS["p13_rgb"], PANELS["f5_mono"]),
    ],
)
def test_a_current_value_is_lost_with_power_and_the_default_returns(
    set_current, get_current, set_default, first, second
):
    card = Card()
    assert card.ask(set_current(first), get_current()).pack() == set_current(first).pack()
    assert card.flash_writes == 0
    card.ask(set_default(second))
    assert card.power_cycle().isascii()
    assert (card.ask(get_current()).pack(), card.flash_writes) == (set_current(second).pack(), 1)


def test_a_new_address_holds_from_the_next_frame_and_can_be_set_by_uid():
    card = Card()
    assert card.send(zk.SetAddress(0x0302))[0].source == 0x0101
    uid = card.ask(zk.GetUid()).uid
    assert card.send(zk.SetAddressByUid(bytes(8), 0x0505)) == card.send(zk.PingUid(bytes(8))) == []
    assert card.send(zk.SetAddressByUid(uid, 0x0404))[0].source == 0x0302
    assert card.ask(zk.Search()) == zk.Found(uid, 0x0404)


def test_search_can_be_turned_off_until_the_next_start():
    card = Card()
    card.ask(zk.AllowSearch(0))
    assert card.send(zk.Search()) == []
    card.ask(zk.Reboot(), zk.Search())


def test_in_standby_only_power_on_is_heard():
    card = Card()
    card.ask(zone(), text("Hi"), zk.SetPower(0))
    assert [card.send(each) for each in (zk.Ping(), zk.SetOutput(0, 1), zk.SetPower(0))] == [[], [], []]
    assert (card.lit, card.dots, any(card.relays)) == (False, {}, False)
    card.ask(zk.SetPower(1))
    assert card.text == "Hi"


def test_in_silent_mode_commands_are_done_but_few_are_answered():
    card = Card()
    card.ask(zk.SetSilentMode(1))
    card.power_cycle()
    assert card.send(zk.SetOutput(7, 1)) == []
    assert card.relays == (False,) * 7 + (True,)
    assert card.ask(zk.Ping(), zk.GetSilentMode()) == zk.Byte(1)
    card.ask(zk.SetSilentMode(0), zk.GetSize())


def test_a_reboot_answers_then_prints_and_loses_ram():
    card = Card()
    card.ask(zone(), text("Hi"), zk.SetOutput(0, 1))
    sent = card.receive(Frame(0xFFFF, 0, 1, zk.Reboot.code).encode())
    assert sent[10:14] == b"\x7b\x80\0\0" and b"start" in sent[18:]
    assert (card.dots, any(card.relays), card.ask(zk.CountZones())) == ({}, False, zk.Word(0))


def test_the_clock_runs_on_through_a_loss_of_power():
    card, when = Card(), datetime(2031, 5, 6, 7, 8, 9)
    card.ask(zk.SetTime(when))
    card.wait(61).power_cycle()
    assert (card.ask(zk.GetTime()).time, card.flash_writes) == (when + timedelta(seconds=61), 0)


def test_automatic_power_acts_at_its_times_on_its_days():
    card = Card()
    assert MONDAY_NOON.weekday() == 0
    card.ask(zk.SetAutoPower(zk.AutoPower(1, 0b101, time(9), time(13))))
    assert [card.wait(hours * HOUR).lit for hours in (0.5, 1, 22, 24, 2)] == [True, False, False, True, False]


@pytest.mark.parametrize("reset", [zk.ResetParameters(), zk.ResetSystem()])
def test_a_reset_takes_the_fonts_and_the_connection_too(reset):
    card = Card(address=0x0505, baud=9600)
    card.ask(zone(stored=True), text("Hi", stored=True), reset)
    assert (card.dots, card.baud, card.ask(zk.CountFonts())) == ({}, 115200, zk.Byte(0))
    assert card.send(zk.Ping())[0].source == 0x0101


def test_size_mirror_and_colours_change_what_the_panel_shows():
    card = Card()
    card.ask(zk.SetSize(zk.Size(64, 16)), zk.SetBrush(7), zk.DrawPoints(((0, 2),)))
    assert card.dots == {(0, 2): 3}
    card.ask(zk.SetScanning(replace(PANELS["p10_mono"], mirrored=1)))
    assert card.dots == {(63, 2): 1}


def test_speech_takes_time_and_can_be_paused_repeated_and_put_to_sleep():
    card = Card()

    def busy(*commands):
        return card.ask(*commands, zk.GetSpeaking()).value

    assert busy(zk.Speak(2, 0, 0, "歡迎".encode("big5")), zk.PauseSpeech())
    card.wait(60)
    assert busy(zk.ResumeSpeech())
    card.wait(60)
    assert not busy()
    card.ask(zk.Speak(0, 0, 2, b"again"))
    card.wait(HOUR)
    assert busy() and not busy(zk.StopSpeech())
    assert [card.error(each) for each in (zk.SleepSpeech(), zk.SleepSpeech(), zk.Speak(0, 0, 0, b"a"))] == [
        0,
        58,
        58,
    ]
    card.ask(zk.WakeSpeech(), zk.SetVolume(30))
    assert (list(card.spoken), card.board.ram.voice.volume) == (["歡迎", "again"], 30)


def test_a_card_without_speech_still_has_its_pins():
    card = Card(speech=False)
    assert (card.error(zk.GetSpeaking()), card.error(zk.SetOutput(0, 1))) == (31, 0)

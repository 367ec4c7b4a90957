"""Whom the virtual card answers, what it refuses, and its settings."""

import random
from datetime import datetime, time

import pytest

from bx import manual
from bx.rig import BOTTOM, MONDAY_NOON, TOP, Rig, area, picture_of, update
from signcore.basics.geometry import Rect
from signcore.families.bx import commands as c
from signcore.families.bx.fields import AreaSound, InPixels
from signcore.families.bx.frame import Check, Frame, FrameStream
from signcore.families.bx.times import PowerPeriod

HOUR = 3600


def speak(text=b"Hi", store=0, volume=5):
    return c.Speak(store, 0, volume, 5, 1, 0, 0, b"", text)


def test_answers_with_the_manuals_ack_and_nack(card):
    assert b"\xa5" + card.receive(manual.LIVE_AREA) == manual.ACK
    assert b"\xa5" + card.receive(manual.LIVE_AREA.replace(b"\x3c\x49", b"\x3c\x48")) == manual.NACK


def test_takes_a_byte_at_a_time_and_ignores_reserved_bytes(card):
    [reply] = FrameStream().feed(b"".join(card.receive(bytes([byte])) for byte in manual.SET_TIME))
    assert (reply.source, reply.data[:3]) == (1, b"\xa0\0\0")
    assert card.local_time() == datetime(2013, 1, 25, 11, 17, 26)


@pytest.mark.parametrize(
    ("model", "header", "acts", "answers"),
    [
        ("BX-6K1", {"destination": 2}, False, False),
        ("BX-6K1", {"destination": 0xFFFE}, True, True),
        ("BX-6K1", {"destination": 0xFFFF}, True, False),
        ("BX-6K2", {"destination": 0x8000}, True, True),
        ("BX-5K1", {"destination": 0x8000}, False, False),
        ("BX-6K1", {"device_type": 0x51}, True, True),
        ("BX-6K1", {"device_type": 0x58}, False, False),
        ("BX-6K1", {"barcode": b"VIRTUAL-BX-00001"}, True, True),
        ("BX-6K1", {"barcode": b"VIRTUAL-BX-00002"}, False, False),
        ("BX-5K1", {"check": Check.SUM}, True, True),
        ("BX-6K1", {"check": Check.NONE}, True, True),
        ("BX-5K1", {"check": Check.NONE}, False, True),
    ],
)
def test_header_decides_who_acts_and_answers(model, header, acts, answers):
    card = Rig(model=model)
    assert (bool(card.send(c.SetPower(2), **header)), not card.lit) == (answers, acts)


def test_stays_silent_when_told_to(card):
    assert card.receive(Frame(1, 0x8000, bytes.fromhex("A300 02 0000 02")).encode()) == b""
    assert not card.lit


@pytest.mark.parametrize(
    ("model", "command", "error"),
    [
        ("BX-6K1", update(area("a", TOP), area("b", Rect(0, 15, 8, 8), 1)), 8),
        ("BX-6K1", update(area("a", Rect(8, 0, 128, 16))), 8),
        ("BX-6K1", update(area("a", number=5)), 4),
        ("BX-6K1", update(area("a" * 989)), 4),
        ("BX-5K1", update(area("a" * 477)), 4),
        ("BX-5K1", update(area("a", Rect(InPixels(8), 0, 8, 8))), 8),
        ("BX-6K1", update(area(r"\FE009a")), 12),
        ("BX-6K1", c.ClearScreen(), 2),
        ("BX-6K1", speak(), 2),
        ("BX-6K1-YY", speak(volume=11), 8),
        ("BX-6K1", c.DefineSpecialArea(0, 0, 1, 8, 1), 2),
        ("BX-5K2", c.DeleteSpecialArea(), 2),
        ("BX-5K2", c.SendBitmap(1, 0, b"\0"), 8),
        ("BX-5K1", c.Search(), 2),
        ("BX-6K1", c.SetBrightness(1, 16), 8),
        ("BX-6K1", c.SetBrightness(2, 0, bytes(47)), 8),
        ("BX-6K1", c.SetPowerSchedule((PowerPeriod(time(22), time(6)),)), 14),
        ("BX-6K1", c.SetPowerSchedule((PowerPeriod(time(1), time(6)),) * 4), 8),
        ("BX-6K1", c.SetAddress(2), 8),
        ("BX-6K1", c.LockProgram(0, 1, "P000"), 6),
    ],
)
def test_refuses_and_changes_nothing(model, command, error):
    card = Rig(model=model)
    assert card.error(command) == error
    assert (card.lit_pixels(), card.flash_writes, card.address) == ({}, 0, 1)


@pytest.mark.parametrize(("model", "longest"), [("BX-5K1", 476), ("BX-6K1", 988)])
def test_takes_a_full_frame(model, longest):
    assert Rig(model=model).error(update(area("a" * longest))) == 0


@pytest.mark.parametrize(
    ("data", "error"),
    [("B000010000", 1), ("A2FF010000", 2), ("A300010000", 8), ("A203010000 2420 13 01 00000001", 14)],
)
def test_refuses_what_it_cannot_read(card, data, error):
    assert card.replies(Frame(1, 0x8000, bytes.fromhex(data)).encode()) == [c.refusal(error)]


def test_status(card):
    card.store("P007", area("a", TOP))
    card.ask(c.SetBrightness(1, 3))
    card.show(area("b", BOTTOM, 4), display_mode=0)
    holdings = c.Holdings(False, 0, (4,), "VIRTUAL-BX-00001", "")
    assert card.ask(c.GetStatus()) == c.Status(1, 3, MONDAY_NOON, 1, "P007", holdings)


def test_power_loss_empties_ram_which_took_no_flash_writes(card):
    for request in (update(area("a")), c.SetBrightness(1, 3), c.SetPower(2), c.SetRelays((0, 1)), speak()):
        card.ask(request)
    card.power_cycle()
    assert (card.lit, card.brightness, card.relays[:2], card.lit_pixels()) == (True, 100, (True, False), {})
    assert (card.flash_writes, list(card.spoken)) == (0, ["Hi"])


def test_stored_speech_is_a_flash_write_and_comes_back(card):
    card.ask(speak("你好".encode("gbk"), store=1))
    card.power_cycle()
    assert (card.flash_writes, list(card.spoken)) == (1, ["你好", "你好"])


def test_areas_speak(card):
    card.show(
        area(r"\C1[n1]12", TOP, sound=AreaSound(1)), area("a", BOTTOM, 1, sound=AreaSound(2, text=b"b"))
    )
    assert list(card.spoken) == ["[n1]12", "b"]
    assert card.pixels() == picture_of({TOP: "12", BOTTOM: "a"})


def test_relay_follows_the_screen_until_it_is_user_driven(card):
    seen = []
    steps = (c.SetRelayPins(bytes(6), 0), c.SetPower(2), c.ConfigureRelay(0, 2), c.SetRelayPins(bytes(6), 1))
    for request in (*steps, c.SetRelayPins(bytes(6), 2)):
        card.ask(request)
        seen.append(card.relays[0])
    assert seen == [True, False, True, False, True]


def test_older_and_multiple_relay_commands(card):
    card.ask(c.SetRelayPins(b"\0\1\1", 0, bytes(4)))
    assert card.relays[:4] == (False, True, True, False)
    card.ask(c.SetRelays((1, 0)))
    assert card.relays[:4] == (True, False, True, False)


def test_forced_power_holds_until_the_schedule_next_says_the_opposite(card):
    card.ask(c.SetPowerSchedule((PowerPeriod(time(8), time(13)),)))
    card.power_cycle()

    def lit_at(hours_after_noon):
        card.seconds = hours_after_noon * HOUR
        return card.lit

    assert [lit_at(0.9), lit_at(1)] == [True, False]
    card.ask(c.SetPower(1))
    assert [lit_at(2), lit_at(24.9), lit_at(25)] == [True, True, False]
    card.ask(c.CancelPowerSchedule())
    card.power_cycle()
    assert card.lit


def test_brightness_table_until_a_level_is_forced(card):
    card.ask(c.SetBrightness(2, 0, bytes([15] * 25 + [3] * 23)))
    card.power_cycle()
    assert card.brightness == 100
    card.seconds = HOUR / 2
    assert card.brightness == 20
    card.ask(c.SetBrightness(1, 9))
    assert card.brightness == 60


def test_address_is_set_and_read_by_broadcast(card):
    card.ask(c.SetAddress(7), destination=0xFFFE)
    card.power_cycle()
    assert card.ask(c.GetAddress(), destination=0xFFFE) == c.Address(7)
    assert (card.send(c.Ping()), card.error(c.Ping(), destination=7)) == ([], 0)


def test_customer_is_replaced_only_on_request(card):
    card.ask(c.SetCustomer(0, "XRY"))
    assert card.error(c.SetCustomer(0, "other")) == 15
    assert card.ask(c.GetCustomer()) == c.Customer("XRY")


def test_search_finds_the_new_mac(card):
    card.receive(manual.SET_MAC)
    told = card.ask(c.Search())
    assert (told.mac.hex(), told.port, told.net_id) == ("00fffe83a856", 5005, "BX-NET000001")


@pytest.mark.parametrize("model", ["BX-5MK1", "BX-6K1-YY"])
def test_garbled_requests_are_always_answered_and_drawn(model):
    card, chance = Rig(model=model, size=(384, 64)), random.Random(1)
    examples = [wire for wire in vars(manual).values() if isinstance(wire, bytes)]
    sound = [FrameStream().feed(wire)[0].data for wire in examples]
    for _ in range(1000):
        data = bytearray(chance.choice(sound))
        for _ in range(chance.randrange(3)):
            data[chance.randrange(3, len(data))] = chance.choice([0, 1, 2, 0x5C, 0xFF, chance.randrange(256)])
        assert len(card.replies(Frame(0xFFFE, 0x8000, bytes(data), chance.randrange(2)).encode())) == 1
        card.seconds += 0.3
        assert len(card.pixels().pixels) == 384 * 64

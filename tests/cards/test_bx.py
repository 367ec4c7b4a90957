"""BX cards that agree with the manual, and differ from the plain virtual one."""

import asyncio

import pytest

from signcore.basics.colors import Color
from signcore.card.views import Font
from signcore.families.bx import commands as c
from signcore.families.bx.frame import FrameStream
from support.fake_time import fake_time
from support.pixels import colors
from support.rig import Rig, deliver

THREE = {name: {"x": 40 * at, "width": 40, "height": 16} for at, name in enumerate("abc")}
STATUS_START = bytes.fromhex("00 00 01 0F 24 20 03 18 01 12 00 00 00 00 00 00 00")
TAILS = [b"", b"C0610010240318AB", b"C0610010240318AB" + bytes(12), bytes(28), bytes(28) + b"\7\7\7"]


def sent(rig):
    """Fills with the data of each frame."""
    frames = []
    rig.wire.usual = lambda request, reply: (
        frames.extend(f.data for f in FrameStream().feed(request)) or deliver(request, reply)
    )
    return frames


@pytest.mark.parametrize("tail", TAILS)
@pytest.mark.parametrize("areas", [(), (0,), (1,), (0, 1), (1, 0), (0, 1, 2), (0, 1, 2, 3, 4)])
def test_a_status_is_read_with_or_without_its_special_area_and_its_end(areas, tail):
    listed = bytes([len(areas), *areas]) + tail
    for special in b"", b"\0\0":
        held = c.GetStatus.reply_without_special_area(STATUS_START + special + listed).holdings
        assert (bool(held.special_area), held.areas) == (False, areas)
    for special in b"\0\0", b"\1\0", b"\1\3":
        held = c.GetStatus.reply_from_body(STATUS_START + special + listed).holdings
        assert (held.special_area, held.areas) == (bool(special[0]), areas)


@pytest.mark.parametrize("quirks", ["", "no-size", "short-status"])
@fake_time
async def test_a_5k1_with_three_zones_goes_on_in_a_later_run(quirks):
    async with Rig("bx", card={"model": "BX-5K1"}, quirks=quirks, zones=THREE) as rig:
        for zone in THREE:
            await rig.ok(zone=zone, text=zone)
        await rig.restart()
        await rig.ok(zone="b", text="x")
        assert rig.text == "a x c" and not rig.requests("DefineSpecialArea")
        await rig.ok(release=True)
        assert rig.text == ""


@fake_time
async def test_a_drawing_that_cannot_be_taken_away_blocks_no_text_and_fails_a_release():
    card = {"model": "BX-5MK2", "lacks": {c.DeleteSpecialArea.code: 2}}
    async with Rig("bx", card=card) as rig:
        await rig.ok(progress=50)
        assert (await rig.error(release=True))["code"] == "card_refused"
        await rig.ok(text="Hi")
        assert rig.text == "Hi"


@pytest.mark.parametrize("quirks", ["no-font-names", "no-font-names no-file-reading"])
@pytest.mark.parametrize("number", [0, 2, 4])
@fake_time
async def test_a_font_is_found_under_any_number(quirks, number):
    async with Rig("bx", card={"fonts": (Font(16, 8, 16, number, 5),)}, quirks=quirks) as rig:
        await rig.ok(text="Hi欢迎")
        assert rig.text == "Hi欢迎"
        await rig.restart()
        rig.card.requests.clear()
        await rig.ok(text="Ho")
        assert all(b"\\FE%03d" % number in update.areas[0].text for update in rig.content_frames())


@pytest.mark.parametrize("quirks", ["no-font-names", "no-font-names no-file-reading"])
@fake_time
async def test_the_manuals_name_goes_before_the_place_in_the_list(quirks):
    async with Rig("bx", card={"fonts": (Font(32, 16, 32, 2),)}, quirks=quirks) as rig:
        await rig.ok(text="Hi")
        assert [update.areas[0].text for update in rig.content_frames()] == [rb"\FE002\C1Hi"]


@fake_time
async def test_fonts_that_are_numbered_against_the_manual_are_told_by_their_size():
    fonts = (Font(32, 16, 32, 0), Font(16, 8, 16, 4))
    async with Rig("bx", card={"fonts": fonts}, quirks="no-font-names") as rig:
        await rig.ok(text="Hi", font=16)
        assert rig.text == "Hi"


@fake_time
async def test_a_restart_shows_in_a_status_that_ends_early():
    async with Rig("bx", quirks="short-status") as rig:
        await rig.ok(text="Hi")
        await asyncio.sleep(15)
        rig.power_cycle()
        await asyncio.sleep(12)
        assert (rig.text, rig.event_types()) == ("Hi", ["card_restarted"])


@fake_time
async def test_generation_5_gets_whole_bytes_and_says_so():
    zones = {"odd": {"x": 20, "width": 70, "height": 16}, "thin": {"x": 100, "width": 9, "height": 16}}
    async with Rig("bx", card={"model": "BX-5K2"}, zones=zones) as rig:
        frames = sent(rig)
        assert "used x 24 and width 64" in (await rig.ok(text="Hi"))["warnings"][0]
        assert frames[0][9:18] == bytes.fromhex("00 0300 0000 0800 1000") and rig.text == "Hi"
        assert "multiples of 8" in (await rig.error(zone="thin", text="Hi"))["message"]


@pytest.mark.parametrize("content", [{"text": "Hi"}, {"text": "Hi", "valign": "bottom"}, {"text": "a\nb"}])
@fake_time
async def test_a_card_that_ignores_alignment_shows_what_the_preview_does(content):
    older = Rig("bx", card={"model": "BX-5K1", "size": (128, 48)}, quirks="no-vertical-alignment")
    async with older, Rig("bx", quirks="no-alignment", aligns=False) as other:
        for rig in older, other:
            await rig.ok(text="One\nTwo")
            await rig.ok(**content)
        assert older.card.pixels() == older.sign.snapshot().pixels()
        lit = [at for at, color in enumerate(other.card.pixels().pixels) if color]
        expected = [at for at, color in enumerate(other.sign.snapshot().pixels().pixels) if color]
        assert len(lit) == len(expected) and all(0 <= b - a < 8 for a, b in zip(lit, expected, strict=True))


@pytest.mark.parametrize(("settings", "mask"), [({}, "02"), ({"relay_bit": 0}, "01")])
@fake_time
async def test_both_relay_commands_name_the_same_bit(settings, mask):
    async with Rig("bx", relays=1, **settings) as rig:
        assert rig.state["relay"] == {"1": None}, "the screen's power drives it until we take it over"
        frames = sent(rig)
        await rig.ok(relay={"1": "ON"})
        assert frames[:2] == [
            bytes.fromhex("A2 0F 01" + " 00" * 8 + " 00" + mask),
            bytes.fromhex("A2 10 01" + " 00" * 8 + mask),
        ]
        await rig.ok(power="OFF")
        assert rig.state["relay"] == {"1": "ON"}


@fake_time
async def test_speech_goes_with_an_area_once_and_leaves_the_text():
    fallback = {"text": "Away", "after": 30}
    async with Rig("bx", quirks="speech-in-area", fallback=fallback) as rig:
        await rig.ok(alert={"text": "Ding", "say": True, "hold": True})
        await rig.ok(say={"text": "Dong", "voice": 3, "repeat": 2, "volume": 100})
        assert (
            rig.content_frames()[-1].areas[0].sound.pack() == bytes.fromhex("02 13 0A 05 04000000") + b"Dong"
        )
        await asyncio.sleep(100)
        assert (list(rig.card.spoken), rig.text) == (["Ding", "Dong"], "Ding")


@fake_time
async def test_speech_in_an_area_gives_the_screen_back_to_stored_programs():
    async with Rig("bx", quirks="speech-in-area") as rig:
        await rig.ok(store={"slot": 0, "text": "Kept"})
        await rig.ok(say="Hello")
        await asyncio.sleep(3)
        assert (list(rig.card.spoken), rig.text) == (["Hello"], "Kept")


@fake_time
async def test_a_card_that_may_have_no_voice_is_not_said_to_have_spoken():
    async with Rig("bx", card={"model": "BX-6K1"}, quirks="no-size") as rig:
        assert "card check --guided" in (await rig.ok(say="Hello"))["warnings"][-1]


@pytest.mark.parametrize("content", [{"text": "Hi"}, {"progress": 50}])
@pytest.mark.parametrize("color", [Color.RED, Color.GREEN])
@fake_time
async def test_a_panel_that_is_wired_green_first_gets_the_colours_asked_for(content, color):
    async with Rig("bx", card={"model": "BX-5MK2"}, quirks="green-first") as rig:
        await rig.ok(**content, color=color.name)
        assert colors(rig.card.pixels()) == {color}
        await rig.ok(release=True)
        await rig.ok(store={"slot": 0, **content, "color": color.name})
        assert colors(rig.card.pixels()) == {color}


@fake_time
async def test_the_card_on_this_connection_may_answer_under_its_own_address():
    async with Rig("bx", card={"address": 7}, quirks="own-address", address=0x8000) as rig:
        await rig.ok(text="Hi")
        assert rig.text == "Hi"


@fake_time
async def test_a_level_wins_over_a_table_that_comes_back_with_the_power():
    async with Rig("bx", quirks="level-keeps-table") as rig:
        await rig.ok(brightness_schedule={"00:00": 20})
        await rig.ok(brightness=80)
        await asyncio.sleep(15)
        rig.power_cycle()
        assert rig.card.brightness == 20
        await asyncio.sleep(15)
        assert rig.card.brightness == 80


@pytest.mark.parametrize(("quirks", "shown"), [("", "Away"), ("lock-keeps-days", "")])
@fake_time
async def test_nothing_stale_stays_whether_or_not_a_locked_fallback_plays(quirks, shown):
    async with Rig("bx", quirks=quirks, fallback={"text": "Away", "after": 30}) as rig:
        await rig.ok(store={"slot": 0, "text": "Kept"}, text="Live")
        await asyncio.sleep(5)
        rig.wire.unplug()
        await asyncio.sleep(40)
        assert rig.text == shown


@fake_time
async def test_speech_that_waits_for_the_card_stretches_no_pulse():
    async with Rig("bx", quirks="speech-in-area", relays=2) as rig:
        edges = rig.edges(2)
        await rig.ok(relay={"2": {"pulse": 0.3}}, alert={"text": "Ding", "say": True})
        await asyncio.sleep(3)
        assert edges[1][0] - edges[0][0] < 0.45 and list(rig.card.spoken) == ["Ding"]


@fake_time
async def test_speech_in_an_area_hides_no_restart():
    async with Rig("bx", quirks="speech-in-area", relays=2) as rig:
        await rig.ok(text="Hi", relay={"2": "ON"}, say="One")
        await asyncio.sleep(15)
        rig.power_cycle()
        await rig.ok(say="Two")
        assert rig.state["relay"]["2"] == "OFF"

"""ZkLED cards that agree with the manual, and differ from the plain virtual one."""

import asyncio
import copy
import json

import pytest

from signcore.card.views import Font
from signcore.families.zkled import commands as zk
from signcore.families.zkled.file_formats import pack_batch
from signcore.families.zkled.frame import FrameStream
from support.fake_time import fake_time
from support.pixels import part, read_text
from support.rig import HALVES, Rig, deliver
from zkled.rig import SCREEN, Card, text, zone

THIRDS = {"a": {"width": 64, "height": 16}, "b": {"x": 64, "width": 64, "height": 16}, "c": HALVES["bottom"]}
LONG = "The quick brown fox jumps over the dog"


def with_owners(rig, *requests):
    for request in requests:
        [reply] = Card.send(rig.card, request)
        assert reply.body == bytes(2)
    return rig


def programs(rig):
    return copy.deepcopy(rig.card.board.flash.programs)


def test_the_one_reply_that_a_real_card_is_known_to_have_sent():
    real = bytes.fromhex("AA A5 0A 08 12 34 01 01 B0 A1 38 82 00 00 91 44 5A 55")
    [frame] = FrameStream().feed(real)
    assert (frame.intact, frame.source, frame.code, frame.body) == (True, 0x0101, 0x8238, b"\0\0")
    draw_text = "AA A5 17 00 FF FF 12 34 B0 A1 38 02 0000 0000 4000 1000 00000000 0100 41 00 00 5A 55"
    assert Card().receive(bytes.fromhex(draw_text)) == real


@pytest.mark.parametrize(("quirks", "percent"), [("", 51), ("dim-start", 10), ("coarse-brightness", 51)])
@fake_time
async def test_a_card_that_starts_near_the_wanted_brightness_restarts_once(quirks, percent):
    async with Rig("zkled", quirks=quirks) as rig:
        await rig.ok(brightness=percent, text="Hi")
        await asyncio.sleep(60)
        await rig.ok(reboot=True)
        await asyncio.sleep(300)
        assert (rig.event_types(), rig.state["brightness"]) == (["card_restarted"], percent)


@fake_time
async def test_error_30_is_standby_through_quiet_hours_and_a_new_run():
    quiet = {"from": "12:01", "until": "12:10", "power": "off"}
    async with Rig("zkled", card={"size": (96, 16)}, quirks="standby-refuses", quiet_hours=quiet) as rig:
        await rig.ok(text="Hi")
        await rig.sleep_until("12:02")
        rig.saved = None
        await rig.crash()
        for _ in range(40):
            await asyncio.sleep(10)
            assert (rig.card.lit, rig.state["power"], rig.sign.available) == (False, "OFF", True)
        assert (await rig.error(say="Hi"))["code"] == "standby"
        await rig.sleep_until("12:11")
        assert (rig.card.lit, rig.state["size"]) == (True, "96x16")


@fake_time
async def test_a_card_that_someone_else_put_in_standby_stays_there():
    async with Rig("zkled", quirks="standby-refuses") as rig:
        with_owners(rig, zk.SetPower(0))
        await asyncio.sleep(100)
        assert (rig.card.lit, rig.state["power"], rig.sign.available) == (False, "OFF", True)
        await rig.ok(power="ON", text="Hi")
        assert rig.text == "Hi"


@fake_time
async def test_an_english_font_is_as_wide_as_it_says():
    async with Rig("zkled", card={"size": (64, 16)}, quirks="english-font", drawing=False) as rig:
        await rig.ok(text="12345678")
        assert rig.text == "12345678"
        await rig.ok(text="1234567890123456")
        assert rig.content_frames()[-1].animation.entry == 2
        assert "sent 欢 as Huan" in (await rig.ok(text="欢"))["warnings"][0]


@fake_time
async def test_chinese_text_takes_a_font_that_has_it():
    async with Rig("zkled", card={"fonts": (Font(16, 8, 16, 1), Font(16, 8, 16, 2, 2))}) as rig:
        await rig.ok(text="Hi欢迎")
        assert rig.text == "Hi欢迎"


@pytest.mark.parametrize("quirks", ["demo-zone", "four-stored-zones"])
@fake_time
async def test_higher_zones_scroll_where_stored_ones_take_the_first(quirks):
    async with Rig("zkled", quirks=quirks, zones=THIRDS) as rig:
        before = programs(rig)
        assert not (await rig.ok(zone="c", text=LONG))["warnings"]
        assert (rig.content_frames()[-1].animation.entry, rig.content_frames()[-1].slot.zone > 3) == (2, True)
        assert programs(rig) == before


@fake_time
async def test_with_no_zone_to_scroll_in_every_screenful_has_its_turn():
    async with Rig("zkled", quirks="demo-zone three-zones", zones=THIRDS) as rig:
        assert "no zone free" in " ".join((await rig.ok(zone="c", text=LONG))["warnings"])
        seen = {await asyncio.sleep(1, read_text(part(rig.card.pixels(), 0, 16, 128, 16))) for _ in range(12)}
        assert seen == {"The quick brown", "fox jumps over", "the dog"}


@pytest.mark.parametrize("quirks", ["no-moving-clock", "no-moving-clock ignores-unknown"])
@fake_time
async def test_a_clock_that_the_card_cannot_run_is_redrawn(quirks):
    async with Rig("zkled", card={"size": (32, 16)}, quirks=quirks) as rig:
        assert (await rig.send(clock="%H:%M h"))["status"] == ("deferred" if "ignores" in quirks else "ok")
        await asyncio.sleep(70)
        sent = rig.sign.state["counters"]["failed"]
        await rig.ok(clock="%H.%M h")
        await rig.sign.refresh()
        assert b"12" in rig.content_frames()[-1].text and rig.state["counters"]["failed"] == sent


@fake_time
async def test_speech_goes_out_on_a_card_that_cannot_set_its_volume():
    async with Rig("zkled", quirks="no-volume") as rig:
        assert "volume: left out" in (await rig.ok(say={"text": "Hi", "volume": 10}))["warnings"][0]
        assert list(rig.card.spoken) == ["Hi"]


@pytest.mark.parametrize(
    "quirks", ["owner-programs", "owner-programs no-qr", "demo-zone", "demo-zone no-program-list"]
)
@fake_time
async def test_the_owners_programs_are_as_before_once_ours_have_gone(quirks):
    async with Rig("zkled", quirks=quirks) as rig:
        before = programs(rig)
        for slot in 1, 2:
            await rig.ok(store={"slot": slot, "text": f"Ours {slot}"})
        assert {"Ours 1", "Ours 2"} < {await asyncio.sleep(1, rig.text) for _ in range(40)}
        await rig.restart()
        for slot in 1, 2:
            await rig.ok(store={"slot": slot, "remove": True})
        assert programs(rig) == before


@fake_time
async def test_a_program_that_the_first_release_made_play_once_is_endless_again():
    owners, ours = text("Owner", stored=True, times=1), text("Ours", number=1, stored=True, times=1)
    rig = with_owners(Rig("zkled"), zone(stored=True), owners, ours)
    rig.saved = json.dumps({"card": {"flash_notes": {"slot 1": "1"}}})
    async with rig:
        await rig.ok(store={"slot": 1, "remove": True})
        assert programs(rig)[1][0].animation.times == 0xFFFF


def test_a_program_with_fields_that_we_do_not_know_is_not_taken_for_read():
    packed = zk.ProgramContent(text("Hi")).pack()
    assert zk.ProgramContent.unpack(packed).program.text == b"Hi"
    advanced_text = packed[:10] + bytes([packed[10] | 1]) + packed[11:]
    with pytest.raises(ValueError, match="does not describe"):
        zk.ProgramContent.unpack(advanced_text)


@pytest.mark.parametrize("content", [{"text": "Ours"}, {"progress": 50}])
@fake_time
async def test_a_card_that_keeps_one_program_in_a_zone_keeps_the_owners(content):
    async with Rig("zkled", quirks="demo-zone one-stored-program") as rig:
        before = programs(rig)
        assert "only one stored program" in (await rig.error(store={"slot": 1, **content}))["message"]
        assert (programs(rig), rig.card.board.flash.pictures) == (before, {})
        writes = rig.card.flash_writes
        assert (await rig.error(store={"slot": 1, **content}))["code"] == "unsupported"
        assert rig.card.flash_writes == writes


@fake_time
async def test_a_drawing_outlasts_the_blank_that_holds_a_stored_zone_back():
    async with Rig("zkled", quirks="demo-zone repaints", poll_interval=3600) as rig:
        await rig.ok(progress=50)
        bar = rig.card.pixels()
        assert all([await asyncio.sleep(70) or rig.card.pixels() == bar for _ in range(40)])


@pytest.mark.parametrize(
    "quirks", ["repaints", "repaints demo-zone", "repaints four-stored-zones", "batch-stops"]
)
@fake_time
async def test_the_fallback_stays(quirks):
    async with Rig("zkled", quirks=quirks, zones=HALVES, fallback={"text": "Away", "after": 30}) as rig:
        await rig.ok(zone="top", text=LONG)
        rig.wire.unplug()
        assert {await asyncio.sleep(500) or rig.text for _ in range(4)} == {"Away"}
        rig.power_cycle()
        await asyncio.sleep(40)
        assert rig.text == "Away"


@fake_time
async def test_a_short_power_cut_shows_with_no_list_of_programs():
    async with Rig("zkled", quirks="demo-zone no-program-list") as rig:
        await rig.ok(text="Hi")
        await asyncio.sleep(15)
        rig.power_cycle()
        await asyncio.sleep(12)
        assert (rig.text, rig.event_types()) == ("Hi", ["card_restarted"])


def test_the_virtual_card_takes_what_real_clients_send():
    card = Card()
    card.ask(zone(7, SCREEN), text("Hi", zone=7, times=0))
    assert card.text == "Hi"


@pytest.mark.parametrize("away", [0, 60])
@fake_time
async def test_what_a_boot_event_shows_is_not_taken_for_our_content(away):
    rig = Rig("zkled", relays=1)
    rig.card.board.flash.batches[b"a"] = pack_batch([zone(), text("Boot")])
    async with with_owners(rig, zk.SetBootEvent((b"a",))):
        await rig.ok(text="Hi", relay={"1": "ON"})
        await asyncio.sleep(15)
        if away:
            rig.wire.unplug()
        rig.power_cycle()
        await asyncio.sleep(away)
        rig.wire.plugged = True
        await asyncio.sleep(30)
        assert (rig.text, rig.state["relay"]["1"] == "ON") == ("Hi", False)


@pytest.mark.parametrize("quirks", ["schedule-at-start", "schedule-at-start standby-refuses"])
@fake_time
async def test_a_card_that_starts_into_standby_is_lit_again_for_a_wish(quirks):
    async with Rig("zkled", quirks=quirks) as rig:
        await rig.ok(power_schedule={"from": "07:00", "until": "11:00"})
        await rig.ok(power="ON", text="Hi")
        await asyncio.sleep(15)
        rig.power_cycle()
        assert not rig.card.lit
        await asyncio.sleep(30)
        assert (rig.text, rig.state["power"]) == ("Hi", "ON")


@pytest.mark.parametrize("quirks", ["", "upload-holds"])
@fake_time
async def test_an_upload_that_lost_a_reply_costs_nothing_else(quirks):
    async with Rig("zkled", quirks=quirks, relays=1) as rig:
        rig.wire.usual = lambda request, reply: (
            [] if len(rig.requests("UploadPicture")) == 1 else [(0, reply)]
        )
        storing = rig.submit(store={"slot": 1, "progress": 50})
        await asyncio.sleep(1)
        rig.wire.usual = deliver
        await rig.ok(relay={"1": "ON"}, text="Hi")
        assert (rig.text, rig.card.relays[0], (await storing).error.code) == ("Hi", True, "timeout")


@fake_time
async def test_the_fallback_covers_a_program_that_was_stored_after_it():
    async with Rig("zkled", quirks="repaints", zones=HALVES, fallback={"text": "Away", "after": 30}) as rig:
        await rig.ok(store={"slot": 1, "text": LONG, "zone": "top"})
        rig.wire.unplug()
        assert {await asyncio.sleep(500) or rig.text for _ in range(3)} == {"Away"}


@fake_time
async def test_a_card_that_denies_the_zones_that_we_made_settles():
    rig = Rig("zkled", card={"lacks": {zk.GetZone.code: 38}}, quirks="lists-nothing", zones=HALVES)
    async with rig:
        await rig.ok(zone="top", text="One")
        await asyncio.sleep(100)
        await rig.ok(zone="top", text="Two")
        rig.card.requests.clear()
        await asyncio.sleep(600)
        assert (rig.text, list(rig.card.board.ram.zones), rig.content_frames()) == ("Two", [1], [])

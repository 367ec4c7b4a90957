"""What a card keeps and does with no bridge."""

import asyncio
import base64
import io

from PIL import Image

from signcore.basics.colors import Color
from support.fake_time import fake_time
from support.rig import Rig, both_families

FALLBACK = {"text": "Ask inside", "after": 60}


def noise(width=128, height=32):
    file = io.BytesIO()
    Image.linear_gradient("L").resize((width, height)).save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode()


async def with_no_bridge(rig, seconds=10):
    rig.card.power_cycle()
    await asyncio.sleep(seconds)
    return rig.text


@both_families
@fake_time
async def test_stored_text_outlives_a_loss_of_power_and_live_text(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(store={"slot": 1, "text": "Stored"})
        await asyncio.sleep(2)
        assert rig.text == "Stored"
        writes = rig.card.flash_writes
        for live, read in [
            ({"text": "Live"}, "Live"),
            ({"alert": "Ding"}, "Ding"),
            ({"dismiss": "all"}, "Live"),
        ]:
            await rig.ok(**live)
            await asyncio.sleep(2)
            assert rig.text == read
        await rig.ok(clear=True)
        await asyncio.sleep(2)
        assert rig.text == ""
        await rig.ok(release=True)
        await asyncio.sleep(2)
        assert (rig.text, rig.card.flash_writes, rig.event_types().count("card_restarted")) == (
            "Stored",
            writes,
            0,
        )
    assert await with_no_bridge(rig) == "Stored"


@both_families
@fake_time
async def test_storing_under_live_content_keeps_it_and_says_so(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(text="Live")
        assert "release" in (await rig.ok(store={"slot": 1, "text": "Stored"}))["warnings"][0]
        await asyncio.sleep(30)
        assert (rig.text, rig.events) == ("Live", [])
    assert await with_no_bridge(rig) == "Stored"


@both_families
@fake_time
async def test_storing_the_same_again_writes_nothing_and_a_slot_can_be_emptied(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(store={"slot": 1, "text": "Stored"})
        writes = rig.card.flash_writes
        await rig.restart()
        await rig.ok(store={"slot": 1, "text": "Stored"})
        assert rig.card.flash_writes == writes > 0
        await rig.ok(store={"slot": 1, "remove": True})
    assert await with_no_bridge(rig) == ""


@both_families
@fake_time
async def test_flash_writes_have_an_hourly_limit_that_a_restart_does_not_lift(protocol):
    async with Rig(protocol, flash_writes_per_hour=2, poll_interval=600) as rig:
        for text in "ab":
            await rig.ok(store={"slot": 1, "text": text})
        await rig.restart()
        error = await rig.error(store={"slot": 1, "text": "c"})
        assert error["code"] == "flash_limit" and "flash_writes_per_hour is 2" in error["message"]
        await asyncio.sleep(3600)
        await rig.ok(store={"slot": 1, "text": "c"})


@both_families
@fake_time
async def test_a_picture_can_be_stored_on_any_card(protocol):
    file = io.BytesIO()
    Image.new("RGB", (4, 4), "lime").save(file, "PNG")
    async with Rig(protocol) as rig:
        await rig.ok(store={"slot": 1, "picture": base64.b64encode(file.getvalue()).decode()})
    await with_no_bridge(rig)
    assert rig.card.pixels().pixels.count(Color.GREEN) == 32 * 32


@both_families
@fake_time
async def test_a_stored_program_is_chosen(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(store={"slot": 1, "text": "one"})
        await rig.ok(store={"slot": 2, "text": "two"})
        await rig.ok(program=2)
        for _ in range(5):
            await asyncio.sleep(7)
            assert rig.text == "two"
        await rig.ok(program=False)
        seen = set()
        for _ in range(30):
            await asyncio.sleep(2)
            seen.add(rig.text)
        assert {"one", "two"} <= seen


@fake_time
async def test_what_cannot_be_stored_is_refused_whole():
    async with Rig("bx") as rig:
        assert (await rig.error(store={"slot": 1, "countdown": 60}, text="x"))["code"] == "unsupported"
        assert "slots are" in (await rig.error(store={"slot": 999, "text": "x"}))["message"]
        assert (await rig.error(batch=1))["code"] == "unsupported"
        rig.wire.unplug()
        assert (await rig.error(store={"slot": 1, "text": "x"}))["code"] == "offline"
        assert (rig.text, rig.card.flash_writes) == ("", 0)


@both_families
@fake_time
async def test_a_relay_does_not_wait_for_an_upload_which_then_starts_over(protocol):
    async with Rig(protocol, relays=1, card={"baud": 9600, "size": (512, 128)}, baud=9600) as rig:
        stored = rig.submit(store={"slot": 1, "picture": noise(512, 128)})
        await asyncio.sleep(3)
        await rig.ok(relay={"1": {"pulse": 0.1}})
        assert not stored.done()
        assert (await stored).status == "ok"
    await with_no_bridge(rig)
    assert any(rig.card.pixels().pixels)


@both_families
@fake_time
async def test_the_cards_power_schedule_wins_over_earlier_commands_and_a_later_one_over_it(protocol):
    async with Rig(protocol, poll_interval=60) as rig:
        await rig.ok(text="Open", power="ON")
        await rig.ok(power_schedule={"from": "09:00", "until": "13:00"})
        await asyncio.sleep(2 * 3600)
        assert (rig.card.lit, rig.state["power"], rig.sign.available) == (False, "OFF", True)
        await rig.restart()
        assert (rig.card.lit, rig.sign.available) == (False, True)
        await asyncio.sleep(20 * 3600)
        assert (rig.text, rig.state["power"]) == ("Open", "ON")
        await asyncio.sleep(4 * 3600)
        await rig.ok(power="ON")
        await asyncio.sleep(600)
        assert rig.text == "Open"


@fake_time
async def test_a_zkled_card_that_stays_silent_when_its_schedule_says_on_is_offline():
    async with Rig("zkled", poll_interval=60) as rig:
        await rig.ok(power_schedule={"from": "13:00", "until": "14:00"})
        await asyncio.sleep(1800)
        rig.wire.cards.clear()
        await asyncio.sleep(2400)
        assert not rig.sign.available


@fake_time
async def test_the_bx_brightness_table():
    async with Rig("bx", poll_interval=60) as rig:
        await rig.ok(brightness=100)
        await rig.ok(brightness_schedule={"07:00": 80, "12:30": 20})
        await asyncio.sleep(3600)
        assert (rig.card.brightness, rig.state["brightness"], rig.events) == (20, 20, [])
        await rig.ok(brightness=20)
        await asyncio.sleep(20 * 3600)
        assert rig.card.brightness == 20
    async with Rig("zkled") as rig:
        assert (await rig.error(brightness_schedule={"07:00": 80}))["code"] == "unsupported"


@fake_time
async def test_the_bx_temperature_sensor():
    async with Rig("bx") as rig:
        rig.card.temperature = 21
        await rig.ok(temperature=True, text="In ")
        assert rig.text.startswith("In 21")
    async with Rig("zkled") as rig:
        assert (await rig.error(temperature=True))["code"] == "unsupported"


@both_families
@fake_time
async def test_the_fallback_shows_when_the_bridge_is_silent_and_only_then(protocol):
    async with Rig(protocol, fallback=FALLBACK, poll_interval=600) as rig:
        await rig.ok(text="12 free")
        writes = rig.card.flash_writes
        for _ in range(40):
            await asyncio.sleep(7)
            assert rig.text == "12 free"
        await rig.__aexit__()
        await asyncio.sleep(65)
        assert rig.text == "Ask inside"
        await rig.__aenter__()
        await asyncio.sleep(2)
        assert (rig.text, rig.card.flash_writes) == ("12 free", writes)
        del rig.settings["fallback"]
        await rig.restart()
        await asyncio.sleep(3)
    await asyncio.sleep(200)
    assert rig.text == "12 free"

"""No page, zone or alert is starved by another."""

import asyncio
import base64
import io
import random
from collections import Counter
from contextlib import asynccontextmanager

import pytest
from PIL import Image

from support.fake_time import fake_time
from support.rig import HALVES, Rig, both_families

SLOW = {"baud": 9600, "card": {"baud": 9600}}


def gradient():
    Image.linear_gradient("L").resize((128, 16)).save(file := io.BytesIO(), "PNG")
    return base64.b64encode(file.getvalue()).decode()


@asynccontextmanager
async def feeding(rig, seconds, command):
    async def feed():
        while True:
            rig.submit(**command())
            await asyncio.sleep(seconds)

    task = asyncio.create_task(feed())
    await asyncio.sleep(0)
    yield
    task.cancel()


async def seconds_by_page(rig, seconds):
    return Counter([await asyncio.sleep(1, rig.state["zones"]["main"]["page"]) for _ in range(seconds)])


@pytest.mark.parametrize(("protocol", "every", "chart"), [("zkled", 1, True), ("bx", 0.05, False)])
@fake_time
async def test_a_page_that_is_updated_all_the_time_still_turns(protocol, every, chart):
    dice = random.Random(1)

    def update():
        content = {"chart": dice.choices(range(100), k=60)} if chart else {"text": dice.randrange(999)}
        return {"page": {"name": "a", "duration": 5, **content}}

    async with Rig(protocol, **SLOW) as rig, feeding(rig, every, update):
        rig.submit(page={"name": "b", "text": "b", "duration": 5})
        seen = await seconds_by_page(rig, 60)
        assert seen["a"] >= 20 and seen["b"] >= 20


@both_families
@fake_time
async def test_a_page_keeps_the_time_that_it_has_left_under_an_alert(protocol):
    async with Rig(protocol) as rig:
        for name in "abc":
            await rig.send(page={"name": name, "text": name, "duration": 30})
        async with feeding(rig, 25, lambda: {"alert": {"text": "Ding", "duration": 2}}):
            seen = await seconds_by_page(rig, 300)
        assert all(80 <= seen[name] <= 100 for name in "abc")


@both_families
@fake_time
async def test_a_command_just_as_a_page_ends_does_not_keep_it_up(protocol):
    async with Rig(protocol, poll_interval=30) as rig:
        for name in "ab":
            await rig.send(page={"name": name, "text": name, "duration": 3})
        ends = rig.sign.memory.wanted.turns["main"].ends
        await asyncio.sleep(ends - asyncio.get_running_loop().time() - 0.001)
        await rig.ok(brightness=50)
        await asyncio.sleep(0.2)
        assert rig.text == "b"


@both_families
@pytest.mark.parametrize("cause", ["higher alert", "outage"])
@fake_time
async def test_a_long_alert_resumes_for_the_rest_of_its_time(protocol, cause):
    async with Rig(protocol) as rig:
        await rig.ok(alert={"text": "Long", "duration": 900})
        await asyncio.sleep(310)
        if cause == "outage":
            rig.wire.unplug()
            await asyncio.sleep(1)
            rig.wire.plugged = True
        else:
            await rig.ok(alert={"text": "Warn", "priority": "warning", "duration": 5})
        await asyncio.sleep(585)
        assert rig.text == "Long"
        await asyncio.sleep(15)
        assert (rig.text, rig.events[-1]["reason"]) == ("", "finished")


@both_families
@pytest.mark.parametrize("timing", [{"hold": True}, {"duration": 60}])
@fake_time
async def test_an_alert_in_view_ends_with_its_lifetime(protocol, timing):
    async with Rig(protocol) as rig:
        await rig.ok(alert={"text": "Ding", "lifetime": 5, **timing})
        await asyncio.sleep(5.5)
        assert (rig.text, rig.events[-1]["reason"]) == ("", "expired")


@both_families
@fake_time
async def test_a_busy_zone_does_not_let_the_fallback_take_the_other(protocol):
    async with Rig(protocol, zones=HALVES, relays=2, fallback={"text": "Away", "after": 30}) as rig:
        await rig.ok(zone="bottom", text="low", relay={"2": "ON"})
        await rig.ok(zone="top", countdown=3600)
        assert all(["low" in await asyncio.sleep(2, rig.text) for _ in range(60)])
        assert (rig.events, rig.state["relay"]["2"]) == ([], "ON")


@both_families
@pytest.mark.parametrize("priority", ["info", "critical"])
@fake_time
async def test_an_alert_that_is_rewritten_all_the_time_does_not_starve_the_other_zone(protocol, priority):
    numbers = iter(range(10**6))

    def alert():
        return {"alert": {"name": "a", "zone": "top", "text": next(numbers), "priority": priority}}

    async with Rig(protocol, zones=HALVES) as rig, feeding(rig, 0.05, alert):
        await asyncio.sleep(2)
        result = rig.submit(zone="bottom", text="low")
        await asyncio.sleep(3.5)
        assert result.result().status == "ok" and "low" in rig.text


@fake_time
async def test_a_critical_alert_goes_before_a_picture_which_then_goes_on():
    async with Rig("zkled", zones=HALVES, **SLOW) as rig:
        picture = rig.submit(zone="top", picture=gradient())
        await asyncio.sleep(0.5)
        alert = rig.submit(alert={"text": "Fire", "zone": "bottom", "priority": "critical"})
        # The frame in flight takes 1.3 s.
        await asyncio.sleep(1.5)
        assert (alert.result().status, picture.done()) == ("ok", False)
        assert (await picture).status == "ok"


@fake_time
async def test_a_drawing_goes_on_where_pulses_stopped_it():
    async with Rig("zkled", zones=HALVES, **SLOW) as undisturbed:
        await undisturbed.ok(zone="top", picture=gradient())
    async with Rig("zkled", zones=HALVES, relays=1, **SLOW) as rig:
        picture = rig.submit(zone="top", picture=gradient())
        async with feeding(rig, 2, lambda: {"relay": {"1": {"pulse": 0.2}}}):
            await asyncio.sleep(10)
        assert picture.result().status == "ok"
        assert rig.card.pixels() == undisturbed.card.pixels()


@fake_time
async def test_a_bx_card_is_never_given_two_drawings_while_one_is_laid_out_anew(caplog):
    async with Rig("bx", card={"model": "BX-5MK2"}, zones=HALVES) as rig:
        await rig.ok(text="x")
        await rig.ok(zone="bottom", progress=10)
        await asyncio.sleep(2)
        await rig.ok(zone="top", progress=50)
        await rig.ok(alert={"text": "Ding", "hold": True})
        await asyncio.sleep(5)
        assert rig.text == "Ding" and "Unexpected" not in caplog.text

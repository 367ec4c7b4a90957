"""Pages, alerts and quiet hours, as someone in front of the sign sees them."""

import asyncio

import pytest

from support.fake_time import fake_time
from support.rig import HALVES, Rig, both_families


async def watch(rig, times, every):
    seen = []
    for _ in range(times):
        seen.append(rig.text)
        await asyncio.sleep(every)
    return seen


async def add_pages(rig, *names, **keys):
    return await asyncio.gather(*(rig.send(page={"name": name, "text": name, **keys}) for name in names))


@both_families
@fake_time
async def test_pages_rotate_by_order_and_duration(protocol):
    async with Rig(protocol) as rig:
        results = await add_pages(rig, "a", "c", duration=10)
        await rig.send(page={"name": "b", "text": "b", "order": -1, "duration": 20})
        await asyncio.sleep(5)
        assert [result["status"] for result in results] == ["ok", "deferred"]
        assert await watch(rig, 6, 10) == ["a", "c", "b", "b", "a", "c"]
        assert (rig.state["pages"], rig.state["zones"]["main"]["page"]) == (["b", "a", "c"], "b")


@both_families
@fake_time
async def test_next_previous_and_pin(protocol):
    async with Rig(protocol) as rig:
        await add_pages(rig, "a", "b", "c")
        await rig.ok(turn="next")
        assert rig.text == "b"
        await rig.ok(turn="previous")
        await rig.ok(turn="previous")
        assert rig.text == "c"
        await rig.ok(pin="b")
        assert await watch(rig, 3, 13) == ["b", "b", "b"]
        await rig.ok(pin=False)
        assert len(set(await watch(rig, 4, 10))) == 3
        assert "no page 'x'" in (await rig.error(pin="x"))["message"]


@both_families
@fake_time
async def test_a_hidden_page_is_updated_without_a_frame(protocol):
    async with Rig(protocol) as rig:
        await add_pages(rig, "a", "b")
        result = await rig.send(page={"name": "b", "text": "new"})
        await rig.ok(page={"name": "a", "text": "a"})
        await asyncio.sleep(5)
        assert (result["status"], len(rig.content_frames())) == ("deferred", 1)
        await asyncio.sleep(6)
        assert rig.text == "new"


@both_families
@fake_time
async def test_a_stale_page_goes_and_the_zones_own_content_returns(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(text="own")
        await add_pages(rig, "a", lifetime=60)
        await asyncio.sleep(50)
        await add_pages(rig, "a", lifetime=60)
        assert await watch(rig, 3, 31) == ["a", "a", "own"]
        assert rig.events == [{"event_type": "page_expired", "name": "a", "zone": "main"}]


@both_families
@fake_time
async def test_scrolling_text_gets_the_time_to_finish(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(page={"name": "long", "text": "-" * 60 + "H", "duration": 1})
        await add_pages(rig, "short")
        tallest = 0
        while rig.state["text"] != "short":
            tallest = max(tallest, sum(map(bool, rig.card.pixels().pixels[20::128])))
            await asyncio.sleep(0.03)
        assert tallest > 8, "the H at the end never came near the left edge"


@pytest.mark.parametrize(
    ("start", "window", "hourly"),
    [
        # Friday night's hours reach into Saturday; Saturday's do not begin.
        ("2030-06-07T21:30", {"days": ["fri"], "from": "22:00", "until": "02:00"}, ".pppp." + "." * 22),
        ("2030-06-07T22:30", {"days": "weekend"}, "..ppp"),
        # 02:00 to 03:00 does not exist on this day, and happens twice on the next.
        ("2030-03-31T00:30", {"from": "02:15", "until": "04:00"}, "..p.."),
        ("2030-10-27T00:30", {"from": "02:00", "until": "03:00"}, "..pp."),
    ],
)
@fake_time
async def test_days_and_hours_across_midnight_and_summer_time(start, window, hourly):
    async with Rig("bx", start=start, poll_interval=3600) as rig:
        await rig.ok(text=".")
        await add_pages(rig, "p", duration=3600, **window)
        assert "".join(await watch(rig, len(hourly), 3600)) == hourly


@fake_time
async def test_there_is_a_limit_to_pages():
    async with Rig("bx") as rig:
        results = await add_pages(rig, *map(str, range(65)))
        assert [result["error"]["message"] for result in results if "error" in result] == [
            "page: a sign holds at most 64 pages"
        ]


@both_families
@fake_time
async def test_after_an_alert_comes_the_newest_content(protocol):
    async with Rig(protocol, zones=HALVES) as rig:
        await rig.ok(text="old")
        await rig.ok(zone="bottom", text="low")
        await rig.ok(alert={"text": "Ding", "name": "bell", "duration": 5})
        assert (rig.text, rig.state["alert"]) == (
            "Ding",
            {"name": "bell", "text": "Ding", "priority": "info"},
        )
        assert (await rig.send(text="new"))["status"] == "deferred"
        await asyncio.sleep(6)
        assert (rig.text, rig.state["alert"]) == ("new\nlow", None)
        assert rig.event_types() == ["alert_shown", "alert_ended"]


@both_families
@fake_time
async def test_an_alert_over_one_zone_leaves_the_other(protocol):
    async with Rig(protocol, zones=HALVES) as rig:
        await rig.ok(text="top")
        await rig.ok(alert={"text": "Ding", "zone": "bottom"})
        assert await watch(rig, 2, 12) == ["top\nDing", "top"]


@both_families
@fake_time
async def test_a_higher_priority_interrupts_and_the_lower_resumes(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(alert={"text": "first", "duration": 20})
        assert (await rig.send(alert="second"))["status"] == "deferred"
        await asyncio.sleep(10)
        await rig.ok(alert={"text": "fire", "priority": "critical"})
        await asyncio.sleep(5)
        assert rig.state["alerts_waiting"] == 2
        assert await watch(rig, 4, 10) == ["fire", "first", "second", ""]
        assert [e["text"] for e in rig.events if e["event_type"] == "alert_shown"] == [
            "first",
            "fire",
            "second",
        ]


@both_families
@fake_time
async def test_held_alerts_replacing_and_dismissing(protocol):
    async with Rig(protocol) as rig:
        for name in "abcd":
            await rig.send(alert={"name": name, "text": name, "hold": True})
        await rig.ok(alert={"name": "a", "text": "A", "hold": True})
        assert await watch(rig, 2, 1000) == ["A", "A"]
        await rig.ok(dismiss="b")
        await rig.ok(dismiss="current")
        assert rig.text == "c"
        await rig.ok(dismiss="all")
        assert (rig.text, rig.state["alerts_waiting"]) == ("", 0)


@both_families
@fake_time
async def test_an_alert_wakes_a_dark_sign_speaks_and_darkens_it_again(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(text="base", power="OFF")
        await rig.ok(alert={"text": "Ding", "wake": True, "say": "Someone is here"})
        assert (rig.text, list(rig.card.spoken)) == ("Ding", ["Someone is here"])
        await asyncio.sleep(12)
        assert (rig.card.lit, rig.state["power"]) == (False, "OFF")
        await rig.ok(power="ON")
        await asyncio.sleep(2)
        assert (rig.text, len(rig.card.spoken)) == ("base", 1)


@both_families
@fake_time
async def test_an_alert_that_cannot_be_shown_expires(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(power="OFF")
        assert (await rig.send(alert={"text": "late", "say": True}))["status"] == "deferred"
        await asyncio.sleep(301)
        await rig.ok(power="ON")
        assert (rig.text, list(rig.card.spoken), rig.events[0]["reason"]) == ("", [], "expired")


@fake_time
async def test_the_alert_queue_is_bounded():
    async with Rig("bx") as rig:
        await asyncio.gather(*(rig.send(alert=f"number {number}") for number in range(32)))
        assert (await rig.error(alert="one more"))["code"] == "queue_full"


@both_families
@fake_time
async def test_quiet_hours_dim_and_refuse_speech_and_critical_alerts_pass(protocol):
    quiet = {"from": "22:00", "until": "06:00", "brightness": 20}
    async with Rig(protocol, start="2030-06-03T21:59", quiet_hours=quiet, poll_interval=600) as rig:
        await rig.ok(text="Hi", brightness=80)
        await asyncio.sleep(61)
        assert (rig.card.brightness, rig.state["quiet_hours"]) == (20, True)
        assert (await rig.error(say="psst"))["code"] == "quiet_hours"
        assert "quiet hours" in (await rig.ok(alert={"text": "Ding", "say": True}))["warnings"][0]
        await rig.ok(alert={"text": "Fire", "say": True, "priority": "critical"})
        assert (rig.card.brightness, list(rig.card.spoken)) == (80, ["Fire"])
        await asyncio.sleep(30)
        assert rig.card.brightness == 20
        await asyncio.sleep(8 * 3600)
        assert rig.card.brightness == 80


@both_families
@fake_time
async def test_quiet_hours_that_switch_off_end_even_across_a_restart(protocol):
    quiet = {"from": "22:00", "until": "06:00", "power": "off"}
    async with Rig(protocol, start="2030-06-03T21:59", quiet_hours=quiet, poll_interval=600) as rig:
        await rig.ok(text="Hi")
        await asyncio.sleep(61)
        assert not rig.card.lit
        await rig.ok(alert={"text": "Fire", "priority": "critical"})
        assert await watch(rig, 2, 15) == ["Fire", ""]
        await rig.restart()
        await asyncio.sleep(8 * 3600)
        assert rig.text == "Hi"

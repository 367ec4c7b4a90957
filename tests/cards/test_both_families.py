"""Cards of either family that are slow, or tell less than they should."""

import asyncio

import pytest

from support.fake_time import fake_time
from support.faults import refused
from support.rig import HALVES, Rig, both_families, lose_reply

ADDRESSES = {"bx": (1, 2, 3), "zkled": (0x0101, 0x0102, 0x0103)}


@both_families
@fake_time
async def test_a_card_that_lists_nothing_settles_and_is_reported_once(protocol, caplog):
    async with Rig(protocol, quirks="lists-nothing" + " demo-zone" * (protocol == "zkled")) as rig:
        await rig.ok(text="Hello")
        await asyncio.sleep(100)
        rig.card.requests.clear()
        await asyncio.sleep(600)
        assert (rig.content_frames(), rig.events, rig.text) == ([], [], "Hello")
        assert caplog.text.count("a restart may go unseen") <= 1


@both_families
@fake_time
async def test_ok_is_true_even_after_a_restart_that_nothing_showed(protocol):
    async with Rig(protocol, quirks="lists-nothing") as rig:
        await rig.ok(text="Hello")
        await asyncio.sleep(100)
        rig.power_cycle()
        await asyncio.sleep(11)
        await rig.ok(text="Hello")
        assert rig.text == "Hello"


@both_families
@fake_time
async def test_a_later_run_releases_what_the_card_does_not_list(protocol):
    async with Rig(protocol, quirks="lists-nothing" + " demo-zone" * (protocol == "zkled")) as rig:
        before = rig.text
        await rig.ok(text="Hello")
        await rig.restart()
        await rig.ok(release=True)
        await asyncio.sleep(0.5)
        assert rig.text == before


@fake_time
async def test_a_signal_that_lies_again_and_again_is_never_trusted_again(caplog):
    async with Rig("bx") as rig:
        await rig.ok(text="Hello")
        await asyncio.sleep(40)
        rig.wire.on_request.append(lambda: rig.card.live.areas.clear())
        await asyncio.sleep(3600)
        restarts = len(rig.events)
        await asyncio.sleep(7200)
        assert 0 < restarts == len(rig.events)
        assert caplog.text.count("a restart may go unseen") == 1


@both_families
@pytest.mark.parametrize(("seconds", "settings"), [(0.5, {}), (1.5, {}), (3, {"timeout": 4})])
@fake_time
async def test_a_slow_card_works_as_the_second_on_a_line(protocol, seconds, settings):
    first, second, _ = ADDRESSES[protocol]
    async with Rig(protocol, card={"address": first}, address=first) as quick:
        card = {"address": second, "reply_seconds": seconds, "size": (96, 16)}
        async with Rig(protocol, card=card, address=second, beside=quick, **settings) as slow:
            await slow.ok(text="Slow")
            assert (slow.text, slow.state["size"]) == ("Slow", "96x16")


@both_families
@pytest.mark.parametrize("baud", [9600, 19200, 57600])
@fake_time
async def test_a_slow_card_is_found_at_any_speed(protocol, baud):
    async with Rig(protocol, card={"baud": baud}, quirks="slow") as rig:
        await rig.ok(text="Slow")
        assert rig.text == "Slow"


@both_families
@fake_time
async def test_a_dead_sign_holds_the_line_briefly_however_long_its_timeout(protocol):
    first, _, absent = ADDRESSES[protocol]
    loop, waits = asyncio.get_running_loop(), []
    async with (
        Rig(protocol, card={"address": first}, address=first, min_interval=0) as live,
        Rig(protocol, card={"address": first + 1}, address=absent, beside=live, timeout=5) as dead,
    ):
        for count in range(2000):
            began = loop.time()
            await live.ok(text=count)
            waits.append(loop.time() - began)
        assert not dead.sign.available and 0.4 < max(waits) < 0.6


@both_families
@fake_time
async def test_an_upload_outlasts_a_slow_erase(protocol):
    async with Rig(protocol, quirks="slow-flash") as rig:
        await rig.ok(store={"slot": 1, "progress": 100})
        await asyncio.sleep(1)
        assert any(rig.card.pixels().pixels)


@both_families
@fake_time
async def test_the_long_wait_for_flash_never_stretches_a_pulse(protocol):
    async with Rig(protocol, relays=2) as rig:
        edges = rig.edges(2)
        await rig.ok(relay={"2": {"pulse": 4}})
        await asyncio.sleep(1.1)
        rig.wire.usual = lambda request, reply, usual=rig.wire.usual: (
            lose_reply
            if "Power" in (name := type(rig.card.requests[-1]).__name__) and "Set" in name
            else usual
        )(request, reply)
        rig.submit(power_schedule={"from": "07:00", "until": "22:00"})
        await asyncio.sleep(15)
        assert [closed for _, closed in edges] == [True, False] and edges[1][0] < 6.5


@both_families
@fake_time
async def test_an_assumed_size_is_in_each_result(protocol):
    async with Rig(protocol, quirks="no-size") as rig:
        for command in {"text": "a"}, {"brightness": 5}, {"alert": "b"}:
            assert "128x32 is assumed: set `size`" in (await rig.ok(**command))["warnings"][0]
    async with Rig(protocol, quirks="no-size", size="128x32") as rig:
        assert not (await rig.ok(text="a"))["warnings"]


@both_families
@fake_time
async def test_a_card_with_no_fonts_says_so_and_can_still_be_cleared(protocol):
    async with Rig(protocol, quirks="no-fonts") as rig:
        for content in {"text": "a"}, {"clock": True}, {"store": {"slot": 1, "text": "a"}}:
            assert "card font" in (await rig.error(**content))["message"]
        await rig.ok(clear=True)


@both_families
@fake_time
async def test_one_zone_that_is_refused_costs_no_other_its_content(protocol):
    async with Rig(protocol, zones=HALVES) as rig:
        missing = rig.submit(zone="top", picture={"stored": 7})
        fine = rig.submit(zone="bottom", text="Fine")
        assert "no picture 7: see `card picture`" in (await missing).error.message
        assert ((await fine).status, rig.text) == ("ok", "Fine")


@both_families
@fake_time
async def test_pages_wait_for_a_card_that_scrolls_slowly(protocol):
    async def turns_after(**settings):
        async with Rig(protocol, **settings) as rig:
            began = asyncio.get_running_loop().time()
            await rig.ok(page={"name": "long", "text": "Long " * 20, "duration": 1})
            await rig.send(page={"name": "short", "text": "Short"})
            while rig.state["text"] != "Short":  # noqa: ASYNC110 - the clock is a fake one
                await asyncio.sleep(0.1)
            return asyncio.get_running_loop().time() - began

    assert await turns_after(scroll_time=2) == pytest.approx(2 * await turns_after(), rel=0.05)


@both_families
@fake_time
async def test_an_alert_that_the_card_would_not_take_away_goes_at_a_later_try(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(alert={"text": "Gone", "duration": 3})
        await asyncio.sleep(1)
        rig.wire.stand_ins.append(refused)
        await asyncio.sleep(4)
        assert rig.text == "Gone"
        await asyncio.sleep(10)
        assert rig.text == ""

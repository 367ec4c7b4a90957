"""Each command gets one result, and it is true."""

import asyncio

import pytest

from support.fake_time import fake_time
from support.rig import Rig, both_families

TOO_MANY_PERIODS = [
    {"from": "22:00", "until": "02:00"},
    {"from": "08:00", "until": "09:00"},
    {"from": "10:00", "until": "11:00"},
]


@pytest.mark.parametrize(
    ("protocol", "impossible", "code"),
    [
        ("zkled", {"batch": "nope"}, "invalid"),
        ("zkled", {"program": 5}, "invalid"),
        ("zkled", {"power_schedule": TOO_MANY_PERIODS}, "too_large"),
        ("bx", {"power_schedule": TOO_MANY_PERIODS}, "too_large"),
        ("bx", {"store": {"slot": 1, "remove": True}, "program": 1}, "invalid"),
        ("bx", {"batch": "nope"}, "unsupported"),
    ],
)
@pytest.mark.parametrize("dry_run", [False, True])
@fake_time
async def test_a_command_is_checked_whole_before_any_of_it_is_done(protocol, impossible, code, dry_run):
    async with Rig(protocol, relays=2) as rig:
        error = await rig.error(text="Done", relay={"2": "ON"}, dry_run=dry_run, **impossible)
        await asyncio.sleep(5)
        assert (error["code"], rig.text, rig.card.relays[1], rig.card.flash_writes) == (code, "", False, 0)


@fake_time
async def test_a_part_that_fails_late_does_not_claim_that_nothing_was_done():
    async with Rig("zkled") as rig:
        rig.submit(store={"slot": 1, "text": "one"})
        error = await rig.error(text="Done", batch="nope")
        assert (error["code"], error["field"], rig.text) == ("card_refused", "batch", "Done")
        assert "the rest of the command stands" in error["message"]


@both_families
@fake_time
async def test_the_chosen_program_comes_back_after_a_power_cut_and_a_restart(protocol):
    async with Rig(protocol) as rig:
        for slot, text in enumerate(("one", "two"), 1):
            await rig.ok(store={"slot": slot, "text": text})
        await rig.ok(program=2)
        for restart in (False, True):
            await asyncio.sleep(5)
            rig.power_cycle()
            await (rig.restart() if restart else asyncio.sleep(30))
            assert {await asyncio.sleep(2, rig.text) for _ in range(20)} == {"two"}


@both_families
@fake_time
async def test_a_turn_fails_and_an_alert_is_not_spoken_late_while_the_card_is_away(protocol):
    async with Rig(protocol) as rig:
        for name in "ab":
            await rig.send(page={"name": name, "text": name, "duration": 1000})
        rig.wire.unplug()
        await asyncio.sleep(5)
        assert (await rig.error(turn="next"))["code"] == "offline"
        assert "spoken only if" in (await rig.send(alert={"text": "Ding", "say": True}))["warnings"][0]
        await asyncio.sleep(250)
        rig.wire.plugged = True
        await asyncio.sleep(40)
        assert (list(rig.card.spoken), rig.text, rig.event_types()[0]) == ([], "a", "alert_shown")


@pytest.mark.parametrize(
    "command",
    [
        {"alert": {"text": "Ding", "lifetime": 0.5}},
        {"text": "Ding", "lifetime": 0.5},
        {"page": {"name": "a", "text": "Ding", "lifetime": 0.5}},
    ],
)
@fake_time
async def test_what_expired_before_it_was_shown_is_not_ok(command):
    async with Rig("bx") as rig:
        await rig.ok(text="x")
        assert (await rig.error(**command))["code"] == "expired"


@fake_time
async def test_a_command_that_waits_a_minute_is_deferred_and_still_done():
    async with Rig("bx", baud=9600, card={"baud": 9600, "size": (1024, 256)}) as rig:
        rig.wire.usual = lambda request, reply: [(1.5, reply)]
        upload = rig.submit(store={"slot": 1, "progress": 50})
        await asyncio.sleep(10)
        results = []
        for text in ("one", "two"):
            results.append(rig.submit(text=text))
            await asyncio.sleep(20)
        await asyncio.sleep(39)
        assert results[0].result().status == "superseded" and not results[1].done()
        await asyncio.sleep(1.1)
        assert results[1].result().reason == "the card is busy with other work"
        assert (await upload).status == "ok"
        await asyncio.sleep(60)
        assert rig.state["text"] == "two"

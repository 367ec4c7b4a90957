"""What a sign remembers, across restarts, damage and jumps of the clock."""

import asyncio
import json

import pytest

from signcore.runtime import memory
from support.fake_time import fake_time
from support.rig import HALVES, Rig, both_families

SIXTY_YEARS = 60 * 365 * 86400
WITH_LIFETIMES = pytest.mark.parametrize(
    "command",
    [
        {"text": "12", "lifetime": 60},
        {"page": {"name": "a", "text": "12", "lifetime": 60}},
        {"alert": {"text": "12", "hold": True, "lifetime": 60}},
    ],
)


@pytest.mark.parametrize("timer", [{"countdown": 600}, {"countup": 10**8}])
@fake_time
async def test_a_timer_set_by_a_computer_with_no_clock_is_remembered(timer):
    async with Rig("bx", start="1970-01-01T02:00") as rig:
        await rig.ok(**timer)
    recalled = memory.load(json.loads(rig.saved))
    assert (recalled.damage, list(recalled.wanted.zones)) == ((), ["main"])


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data["pages"][0]["page"].update(color="rex"),
        lambda data: data["pages"].__setitem__(0, 7),
        lambda data: data["zones"].update(main={"content": {"text": {"a": 1}}}),
        lambda data: data.update(alerts=None),
        lambda data: data.update(brightness="bright"),
        lambda data: data["facts"].update(size=[0]),
        lambda data: data["card"]["relays"].update({"1": "perhaps"}),
        lambda data: data["card"].update(brightness_table={"noon": 5}),
    ],
)
@fake_time
async def test_one_damaged_entry_costs_no_other(damage):
    async with Rig("zkled", relays=2) as rig:
        for name in "ab":
            await rig.send(page={"name": name, "text": name})
        await rig.ok(pin="b", relay={"2": {"pulse": 600}})
        await rig.save_now()
        damage(data := json.loads(rig.saved))
        assert len(memory.load(data).damage) == 1
        rig.saved = json.dumps(data)
        await rig.crash()
        await asyncio.sleep(1)
        assert (rig.text, rig.card.relays[1]) == ("b", False)


@WITH_LIFETIMES
@pytest.mark.parametrize(
    ("start", "jump"),
    [("2030-06-03T12:00", -3600), ("2030-06-03T12:00", 3600), ("1970-01-02T00:00", SIXTY_YEARS)],
)
@fake_time
async def test_a_jump_of_the_clock_neither_ends_nor_stretches_a_lifetime(command, start, jump):
    async with Rig("bx", start=start) as rig:
        await rig.ok(**command)
        rig.wall_lead += jump
        await asyncio.sleep(58)
        assert rig.text == "12"
        await asyncio.sleep(3)
        assert rig.text == ""


@WITH_LIFETIMES
@pytest.mark.parametrize("clock_lost", [False, True])
@fake_time
async def test_a_lifetime_runs_on_through_a_restart(command, clock_lost):
    async with Rig("zkled") as rig:
        await rig.ok(**command)
        await asyncio.sleep(30)
        await rig.__aexit__()
        rig.wall_lead -= SIXTY_YEARS * clock_lost
        await rig.__aenter__()
        rig.wall_lead += SIXTY_YEARS * clock_lost
        await asyncio.sleep(27)
        assert rig.text == "12"
        await asyncio.sleep(4)
        assert rig.text == ""


@both_families
@fake_time
async def test_the_first_zones_take_over_what_the_sign_had(protocol, caplog):
    async with Rig(protocol) as rig:
        await rig.ok(text="Own")
        await rig.ok(page={"name": "a", "text": "Page"}, pin="a")
        await rig.ok(alert={"name": "b", "text": "Held", "hold": True, "zone": "main"})
        rig.settings["zones"] = HALVES
        await rig.restart()
        await asyncio.sleep(2)
        assert (rig.state["zones"]["top"]["text"], rig.state["pinned"]) == ("Held", ["a"])
        await rig.ok(dismiss="b")
        assert rig.text == "Page"
        await rig.ok(page={"name": "a", "remove": True})
        assert rig.text == "Own" and "Dropping" not in caplog.text

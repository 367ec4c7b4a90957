"""Random commands and mishaps: the promises hold at every moment, and the card ends up as wanted.

SEEDS=10000 searches further, and SEEDS=500:600 takes a range.
"""

import asyncio
import os
import random

import pytest

from support.expectation import QUIET, Expectation, clock_time, random_command
from support.fake_time import fake_time
from support.faults import HARMFUL, HARMLESS, late, refused, unheard
from support.observer import Observer
from support.pixels import part, read_text
from support.rig import HALVES, Rig

SEEDS = range(*map(int, os.environ.get("SEEDS", "90").split(":")))
CARDS = [("bx", {}), ("bx", {"model": "BX-5MK2"}), ("zkled", {}), ("zkled", {})]
KINDS = ["content", "pages", "alerts", "settings", "relays", "relays", "other"]
QUIRKS = {
    "bx": ["short-status", "no-font-names no-file-reading", "green-first", "speech-in-area", "slow-flash"],
    "zkled": ["standby-refuses", "dim-start", "no-program-list", "repaints", "slow-flash", "upload-holds"],
}
QUIET_HOURS = [None, None, {"power": "off"}, {"brightness": 40}]


def halves(card):
    lines = (read_text(part(card.pixels(), 0, y, 128, 16)) for y in (0, 16))
    return ["?" if set(line) & set("■□?_") else line for line in lines]


async def disturb(rig, observer, dice):
    def refused_if_awake(request):
        return (refused if rig.card.lit or rig.protocol == "bx" else unheard)(request)

    match dice.randrange(22):
        case 0:
            observer.power_cut()
        case 1 | 2:
            rig.wire.faults.extend(dice.choices([*HARMFUL, *HARMLESS, late], k=dice.randrange(1, 5)))
        case 3:
            # A BX reply that newer ones have overtaken would pass for the answer to an unheard request.
            while rig.wire.replies_under_way:  # noqa: ASYNC110 - the clock is a fake one
                await asyncio.sleep(0.1)
            rig.wire.stand_ins.extend(dice.choices([refused_if_awake, unheard], k=dice.randrange(1, 4)))
        case 4:
            rig.wire.unplug()
        case 5:
            await asyncio.sleep(0.01)
            observer.trouble()
            await rig.restart()
        case 6:
            # A crash may cost the wishes of its last second.
            await asyncio.sleep(1.2)
            observer.trouble()
            await rig.crash(dice.choice([0, 3]))
            if rig.disk_seconds:
                observer.excuse(observer.relays)
        case 7:
            rig.disk_seconds = dice.choice([0, 0.3, 30])
            return
        case 8:
            rig.wall_lead += dice.choice([-90, 90, -3600, 3600])
            observer.history.append(None)
            return
        case _:
            rig.wire.plugged = True
            return
    observer.trouble()


async def check_the_outcome(rig, observer, quiet, *, stored_programs):
    # Well clear of every edge of a schedule or of quiet hours.
    for _ in range(20):
        if not "11:57" <= clock_time(rig) < "12:09" and "03" <= clock_time(rig)[3:] < "57":
            break
        await asyncio.sleep(60)
    (expected := Expectation(quiet)).replay(observer.history)
    assert expected.lit_at(clock_time(rig)) in (None, rig.card.lit)
    if not rig.card.lit:
        await rig.ok(power="ON")
        await asyncio.sleep(5)
    assert expected.brightness_at(clock_time(rig)) in (None, rig.card.brightness)
    if expected.alerts:
        assert rig.text == (expected.alerts.get("critical") or expected.alerts["info"])
        await rig.ok(dismiss="all")
        await asyncio.sleep(2)
    looks = [await asyncio.sleep(2, halves(rig.card)) for _ in range(5)]
    for index, zone in enumerate(HALVES):
        if not (stored_programs and expected.texts(zone) == {""}):
            assert {look[index] for look in looks} == expected.texts(zone)


@pytest.mark.parametrize("seed", SEEDS)
@fake_time
async def test_the_promises_hold_through_commands_and_mishaps(seed, caplog):
    dice = random.Random(seed)
    (protocol, card), quiet = dice.choice(CARDS), dice.choice(QUIET_HOURS)
    kinds = KINDS + dice.choice([[], [], ["schedules"], ["flash"]])
    # The first relay of a BX card feeds the panel, and so follows its power.
    relays = [2, 3] if protocol == "bx" else [1, 2, 3]
    settings = {
        "restore_relays": dice.random() < 0.3,
        "quiet_hours": quiet and {"from": QUIET[0], "until": QUIET[1], **quiet},
        "fallback": {"text": "Away", "after": 30} if dice.random() < 0.2 else None,
    }
    settings["quirks"] = " ".join(quirk for quirk in QUIRKS[protocol] if dice.random() < 0.15)
    async with Rig(protocol, card=card, zones=HALVES, relays=3, flash_writes_per_hour=99, **settings) as rig:
        observer = Observer(rig, relays)
        watching = asyncio.create_task(observer.watch())
        for step in range(50):
            observer.submit(random_command(dice, f"w{step}", relays, kinds))
            await asyncio.sleep(dice.choice([0, 0.02, 0.5, 3, 12, 20]))
            await disturb(rig, observer, dice)
        rig.wire.plugged = True
        rig.wire.faults.clear()
        rig.wire.stand_ins.clear()
        await asyncio.sleep(80)
        assert not observer.broken, observer.broken[0]
        if "the card refused it" in caplog.text:
            # What a card has refused is offered again only when it is met anew.
            observer.trouble()
            await rig.restart()
            await asyncio.sleep(20)
        await check_the_outcome(rig, observer, quiet, stored_programs="flash" in kinds)
        assert not (observer.broken or watching.done())
        watching.cancel()
    assert len(set(rig.card.spoken)) == len(rig.card.spoken)
    assert "Unexpected" not in caplog.text and "never retrieved" not in caplog.text

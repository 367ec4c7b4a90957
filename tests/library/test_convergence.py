"""Whatever happens on the way, the card ends up showing the wanted state. SEEDS=1000 searches further."""

import asyncio
import os
import random

import pytest

from signcore.card.views import Bitmap
from support.fake_time import fake_time
from support.faults import HARMFUL, HARMLESS
from support.pixels import read_text
from support.rig import HALVES, Rig

SEEDS = range(int(os.environ.get("SEEDS", "40")))


class Wanted:
    """The user's idea of the sign, kept with no help from the library."""

    def __init__(self):
        self.own, self.pages, self.alerts = {}, {}, {}
        self.lit, self.brightness = True, None

    def command(self, dice, word):
        zone, priority = dice.choice(list(HALVES)), dice.choice(["info", "critical"])
        match dice.randrange(12):
            case 0 | 1:
                self.own[zone] = word
                return {"zone": zone, "text": word}
            case 2:
                self.own[zone] = word
                return {"zone": zone, "text": [{"text": word[0], "color": "green"}, word[1:]]}
            case 3:
                self.own[zone] = "?"
                return {"zone": zone, "progress": dice.randrange(100)}
            case 4:
                self.pages[zone] = word
                return {"page": {"name": zone, "zone": zone, "text": word}}
            case 5:
                self.pages.pop(zone, None)
                return {"page": {"name": zone, "remove": True}}
            case 6:
                self.alerts[priority] = word
                return {"alert": {"name": priority, "priority": priority, "text": word, "hold": True}}
            case 7:
                self.alerts.clear()
                return {"dismiss": "all"}
            case 8:
                self.lit = dice.random() < 0.7
                return {"power": self.lit}
            case 9:
                self.brightness = dice.choice([20, 40, 60])
                return {"brightness": self.brightness}
            case 10:
                self.own.pop(zone, None), self.pages.pop(zone, None)
                return {"zone": zone, dice.choice(["clear", "release"]): True}
        return dice.choice(
            [
                {"say": word},
                {"relay": {"2": {"pulse": 1}}},
                {"alert": {"text": word, "wake": True, "lifetime": 9}},
            ]
        )

    @property
    def text(self):
        zones = [self.pages.get(zone) or self.own.get(zone, "") for zone in HALVES]
        return self.alerts.get("critical") or self.alerts.get("info") or zones


def split(bitmap):
    return [Bitmap(128, 16, bitmap.pixels[start : start + 128 * 16]) for start in (0, 128 * 16)]


async def disturb(rig, dice):
    match dice.randrange(12):
        case 0:
            rig.power_cycle()
        case 1 | 2:
            rig.wire.faults.extend(dice.choices(HARMFUL + HARMLESS, k=dice.randrange(1, 5)))
        case 3:
            rig.wire.unplug()
        case 4 if rig.sign.tried:
            await asyncio.sleep(0.01)
            await rig.restart()
        case _:
            rig.wire.plugged = True


@pytest.mark.parametrize(("protocol", "card"), [("bx", {}), ("bx", {"model": "BX-5MK2"}), ("zkled", {})])
@pytest.mark.parametrize("seed", SEEDS)
@fake_time
async def test_the_card_ends_up_with_the_wanted_state(protocol, card, seed, caplog):
    dice, wanted, results = random.Random(seed), Wanted(), []
    async with Rig(protocol, card=card, zones=HALVES, relays=2) as rig:
        for step in range(40):
            results.append(rig.submit(**wanted.command(dice, f"w{step}")))
            await asyncio.sleep(dice.choice([0, 0.02, 0.5, 3, 12]))
            await disturb(rig, dice)
        rig.wire.plugged = True
        rig.wire.faults.clear()
        await asyncio.sleep(90)
        assert all(result.done() for result in results)
        assert rig.card.lit == wanted.lit
        if not wanted.lit:
            await rig.ok(power="ON")
            await asyncio.sleep(5)
        halves = [
            "?" if set(line) & set("■□?_") else line for line in map(read_text, split(rig.card.pixels()))
        ]
        assert (rig.text if wanted.alerts else halves) == wanted.text
        assert wanted.brightness in (None, rig.card.brightness)
        assert len(set(rig.card.spoken)) == len(rig.card.spoken)
        assert (rig.card.relays[1], rig.card.flash_writes) == (False, 0)
        assert "Unexpected" not in caplog.text


@pytest.mark.parametrize("protocol", ["bx", "zkled"])
@pytest.mark.parametrize("seed", SEEDS[::4])
@fake_time
async def test_flash_commands_and_a_fallback_do_not_get_in_the_way(protocol, seed, caplog):
    dice, wanted, results = random.Random(seed), Wanted(), []
    settings = {"fallback": {"text": "Away", "after": 30} if seed % 8 else None, "flash_writes_per_hour": 99}
    async with Rig(protocol, zones=HALVES, relays=2, **settings) as rig:
        for step in range(40):
            slot = dice.randrange(1, 3)
            for_flash = [
                {"store": {"slot": slot, "text": f"s{step}", "zone": dice.choice([None, "top"])}},
                {"store": {"slot": slot, "progress": step}},
                {"store": {"slot": slot, "remove": True}},
                {"program": dice.choice([slot, False])},
            ]
            command = dice.choice(for_flash) if dice.random() < 0.3 else wanted.command(dice, f"w{step}")
            results.append(rig.submit(**command))
            await asyncio.sleep(dice.choice([0, 0.02, 0.5, 3, 12]))
            await disturb(rig, dice)
        rig.wire.plugged = True
        rig.wire.faults.clear()
        await asyncio.sleep(90)
        await rig.ok(power="ON", clear=True, dismiss="all", text="top")
        await rig.ok(zone="bottom", text="low")
        await asyncio.sleep(90)
        assert all(result.done() for result in results)
        assert rig.text == "top\nlow"
        assert "Unexpected" not in caplog.text

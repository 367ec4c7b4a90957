"""One scenario on every model, every quirk and mixes of quirks. MIXES=1000 tries more of those."""

import asyncio
import copy
import os
import random

import pytest

from ledsign2mqtt.virtual.quirks import Quirk, quirks_of
from signcore.families.bx.models import MODELS
from support.fake_time import fake_time
from support.pixels import part, read_text
from support.rig import Rig

ZONES = {
    "left": {"width": 64, "height": 16},
    "right": {"x": 64, "width": 64, "height": 16},
    "below": {"y": 16, "width": 128, "height": 16},
}
WORDS = {"left": "Aa", "right": "Bb", "below": "Cc"}
# What a card acknowledges and does not do, only `card check --guided` can find. These are its findings.
REMEDIES = {
    "relay-bit-0": {"relay_bit": 0},
    "legacy-relay": {"relay_format": "legacy"},
    "no-alignment": {"aligns": False},
}
IDLE = 1500


def mix(seed):
    dice = random.Random(seed)
    protocol = dice.choice(["bx", "zkled"])
    model = dice.choice(list(MODELS)) if protocol == "bx" else None
    return protocol, model, " ".join(dice.sample(list(quirks_of(protocol)), dice.randrange(2, 7)))


CARDS = [
    *(("bx", model, "") for model in MODELS),
    ("zkled", None, ""),
    *((protocol, None, word) for protocol in ("bx", "zkled") for word in quirks_of(protocol)),
    *(("bx", "BX-5K1Q-YY", word) for word in quirks_of("bx")),
    ("zkled", None, "four-stored-zones three-zones"),
    *map(mix, range(*map(int, os.environ.get("MIXES", "40").split(":")))),
]


def stored(card):
    if hasattr(card, "board"):
        flash = card.board.flash
        return copy.deepcopy((flash.zones, flash.programs, list(flash.fonts), list(flash.pictures)))
    return list(card.flash.contents)


class Owner:
    """Sends commands, and takes nothing but `ok`, or a refusal that they can do something about."""

    def __init__(self, rig):
        self.rig, self.card = rig, rig.card
        # A slow card needs so long to be surveyed again, and to be sent three zones.
        self.patience = 120 if rig.card.has(Quirk.SLOW) else 30

    async def does(self, may_fail=None, **command):
        async with asyncio.timeout(330):
            result = (await self.rig.submit(**command)).to_json()
        if result["status"] == "error":
            assert may_fail and may_fail in result["error"]["message"], result
        # A card that meets a command with silence is taken for absent, until we know better.
        elif result["status"] == "deferred":
            assert self.card.spec.quirks & {Quirk.IGNORES_UNKNOWN, Quirk.SLOW}, result
            await asyncio.sleep(self.patience)
        return result["status"] != "error"

    def zone(self, name):
        return part(self.card.pixels(), **{"x": 0, "y": 0} | ZONES[name])

    def reads(self):
        return {name: read_text(self.zone(name)) for name in ZONES}

    async def sees(self, check):
        for _ in range(self.patience):
            if check():
                return
            await asyncio.sleep(1)
        assert check(), self.reads()


async def show_content(owner):
    for name, word in WORDS.items():
        await owner.does(zone=name, text=word)
    assert owner.reads() == WORDS
    result = await owner.rig.send(zone="below", text="The quick brown fox jumps", speed=100)
    looks = {await asyncio.sleep(0.37, owner.zone("below")) for _ in range(20)}
    assert len(looks) > (1 if any("no zone free" in warning for warning in result["warnings"]) else 5)
    await owner.does(zone="below", clock="%Y-%m-%d %H:%M:%S", speed=100)
    await owner.does(zone="below", text=WORDS["below"])
    await owner.does(alert={"text": "Fire", "priority": "critical", "duration": 5})
    assert owner.rig.text == "Fire"
    await owner.sees(lambda: owner.reads() == WORDS)


async def use_controls(owner):
    card, rig = owner.card, owner.rig
    await owner.does(brightness=51)
    assert abs(card.brightness - 51) < 4
    await owner.does(power="OFF")
    await asyncio.sleep(45)
    assert (card.lit, rig.state["power"], rig.sign.available) == (False, "OFF", True)
    await owner.does(power="ON")
    assert card.lit
    await asyncio.sleep(owner.patience)
    for word, closed in ("OFF", False), ("ON", True), ("OFF", False):
        await owner.does(relay={"1": word})
        assert (card.relays[0], rig.state["relay"]["1"]) == (closed, word)
    has_voice = rig.protocol == "zkled" or card.model.speaks
    silent = card.has(Quirk.IGNORES_UNKNOWN) and card.has(Quirk.SPEECH_IN_AREA)
    if has_voice or rig.sign.capabilities.speech is False:
        spoke = await owner.does(
            "no reply" if silent and has_voice else "`speech: true`" * (not has_voice), say="Hello"
        )
        assert list(card.spoken) == ["Hello"] * spoke


@pytest.mark.parametrize(("protocol", "model", "quirks"), CARDS)
@fake_time
async def test_a_card_ends_right_or_says_why(protocol, model, quirks, caplog):
    settings = {name: value for word in quirks.split() for name, value in REMEDIES.get(word, {}).items()}
    rig = Rig(protocol, card={"model": model}, quirks=quirks, zones=ZONES, relays=1, **settings)
    owners_files, card = stored(rig.card), rig.card
    async with rig:
        owner, has_fonts = Owner(rig), not card.has(Quirk.NO_FONTS)
        assert rig.sign.available
        if has_fonts:
            await show_content(owner)
        else:
            assert not await owner.does("`ledsign2mqtt card font`", text="Aa")
        await use_controls(owner)

        await asyncio.sleep(owner.patience)
        rig.power_cycle()
        if card.has(Quirk.LISTS_NOTHING) and card.has(Quirk.KEEPS_SETTINGS):
            assert "a restart may go unseen" in caplog.text
            await asyncio.sleep(900)
        else:
            await owner.sees(lambda: rig.state["relay"]["1"] in (None, "ON" if card.relays[0] else "OFF"))
        await owner.sees(lambda: abs(card.brightness - 51) < 4)
        await owner.sees(lambda: not has_fonts or owner.reads() == WORDS)
        await asyncio.sleep(200)
        events, sent = len(rig.events), len(rig.content_frames())
        rig.card.requests.clear()
        for _ in range(IDLE // 100):
            await asyncio.sleep(100)
            await owner.sees(lambda: not has_fonts or owner.reads() == WORDS)
        assert len(rig.events) == events and rig.event_types().count("card_restarted") <= 1
        assert len(rig.content_frames()) <= 21 * (sent > 0), "content is renewed seldom, if at all"
        assert card.flash_writes == 0

        if has_fonts and await owner.does(" zone", store={"slot": 2, "text": "Kept"}):
            await owner.does(release=True)
            await owner.sees(lambda: rig.text == "Kept")
            await owner.does(store={"slot": 2, "remove": True})
        await asyncio.sleep(owner.patience)
        assert stored(card) == owners_files
    assert "Unexpected" not in caplog.text

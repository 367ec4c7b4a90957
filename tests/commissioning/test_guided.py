"""`card check --guided`, answered by someone who looks at the virtual card, and its report as a profile."""

import asyncio
import json
import sys

import pytest
import typer

from ledsign2mqtt.commissioning import guiding
from ledsign2mqtt.commissioning.profiles import load_profile
from ledsign2mqtt.virtual.quirks import Quirk
from signcore.card.driver import Driver
from support.pixels import part, read_text
from support.rig import named


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(guiding, "_RELAY_SECONDS", 0)
    monkeypatch.setattr(Driver, "pause_after_content", 0)


class Owner:
    """Answers by the card alone."""

    def __init__(self, card, monkeypatch):
        self.card, self.clicks = card, []
        receive = card.receive

        def watched(data):
            before, reply = card.relays[0], receive(data)
            self.clicks += [card.relays[0]] * (card.relays[0] != before)
            return reply

        card.receive = watched
        monkeypatch.setattr(typer, "confirm", self.confirm)
        monkeypatch.setattr(typer, "prompt", lambda *_, **__: str(self.seconds_for_a_pass()))

    def seconds_for_a_pass(self):
        return (29 * 8 + 128) * 0.03 * self.card.scroll_time

    def confirm(self, question, **_):
        if "middle" in question:
            return read_text(part(self.card.pixels(), 52, 6, 24, 20)) == "Hi"
        if "say" in question:
            return bool(self.card.spoken)
        return bool(self.clicks) if "click" in question else True


@pytest.mark.parametrize(
    ("protocol", "quirks", "settings"),
    [
        ("bx", "", {}),
        ("bx", "speech-in-area", {"speech_format": "area"}),
        ("zkled", "demo-zone", {}),
        ("zkled", "slow-scroll no-size", {"size": "128x32", "scroll_time": 2}),
        ("bx", "relay-bit-0 no-alignment", {"aligns": False, "relay_bit": 0}),
        ("bx", "legacy-relay odd-fonts no-font-names no-file-reading", {"relay_format": "legacy"}),
    ],
)
async def test_it_finds_the_settings_and_leaves_the_card_as_it_was(
    tmp_path, install, monkeypatch, protocol, quirks, settings
):
    sign = await install(protocol, quirks=named(quirks))
    owner, before = Owner(sign.card, monkeypatch), (read_text(sign.card.pixels()), sign.card.relays)
    printed = await sign.do("check", "--guided")
    guided = json.loads((tmp_path / "card-check.json").read_text())["guided"]
    assert guided["settings"] == settings | {"relays": 1}
    assert all(f"    {name}: " in printed for name in guided["settings"])
    assert len(owner.clicks) == 2 and guided["answers"][0]["frames"][0].startswith(("> a5 a5", "> aa a5"))
    assert (read_text(sign.card.pixels()), sign.card.relays, sign.card.flash_writes) == (*before, 0)


@pytest.mark.parametrize("last", ["n\n", "\n", ""])
async def test_no_relay_is_switched_without_a_yes_of_its_own(tmp_path, sign, last):
    outcome = await sign.attempt("check", "r.json", "--guided", "--yes", typed="y\ny\ny\ny\n\ny\n" + last)
    assert "may also feed the panel" in outcome.err and outcome.code == 0
    assert not [each for each in sign.card.requests if type(each).__name__ in ("SetRelayPins", "SetOutput")]
    assert len(json.loads((tmp_path / "r.json").read_text())["guided"]["answers"]) >= 6


async def test_wrong_size_and_colours_become_settings(tmp_path, install):
    sign = await install("zkled")
    printed = await sign.do("check", "--guided", typed="n\nbig\n96x16\nn\nmono\ny\nn\nn\nn\n")
    assert "    size: 96x16\n    colors: mono\n    speech: false\n" in printed
    assert "card set size=96x16" in printed and "does not scroll" in printed


@pytest.mark.parametrize(
    ("protocol", "spec"),
    [
        ("bx", {"model": "BX-5K1", "quirks": named("short-status odd-fonts green-first parameters-c001")}),
        ("zkled", {"speech": False, "quirks": named("english-font no-program-list")}),
    ],
)
async def test_a_report_makes_a_card_that_reports_the_same(tmp_path, install, protocol, spec):
    await (await install(protocol, size=(96, 16), **spec)).do("check", "real.json")
    reported, profile = load_profile(tmp_path / "real.json")
    await (await install(reported, **vars(profile))).do("check", "copy.json")
    real, copy = (json.loads((tmp_path / name).read_text()) for name in ("real.json", "copy.json"))
    assert (copy["card"], copy["fonts"]) == (real["card"], real["fonts"])
    assert [(q["outcome"], len(q["received"])) for q in copy["queries"] if q["name"] != "GetStatus"] == [
        (q["outcome"], len(q["received"])) for q in real["queries"] if q["name"] != "GetStatus"
    ]
    assert (Quirk.SHORT_STATUS in profile.quirks) == (protocol == "bx")


async def test_simulate_takes_a_profile_and_quirks(tmp_path, install, program):
    await (await install("zkled", size=(64, 16))).do("check", "real.json")
    words = ["simulate", "--profile", "real.json", "--quirk", "english-font", "--listen", "tcp://127.0.0.1:0"]
    process = await asyncio.create_subprocess_exec(sys.executable, "-m", "ledsign2mqtt", *words, stdout=-1)
    try:
        connection = [await process.stdout.readline() for _ in range(3)][-1].split()[-1].decode()
        told = (await program("card", "info", "--protocol", "zkled", "--connection", connection)).out
    finally:
        process.terminate()
        await process.wait()
    assert "64x16" in told and "ascii" in told


async def test_simulate_lists_its_quirks_and_names_a_mistake(tmp_path, program):
    listed = (await program("simulate", "--help")).out
    assert all(f"{quirk.word}: " in listed for quirk in Quirk)
    assert "did you mean 'slow'" in (await program("simulate", "--protocol", "bx", "--quirk", "slo")).err
    (tmp_path / "odd.json").write_text('{"format": "ledsign2mqtt card check", "version": 1}')
    assert "damaged" in (await program("simulate", "--profile", "odd.json")).err

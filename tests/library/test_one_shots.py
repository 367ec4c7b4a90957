"""Relays, speech and the clock."""

import asyncio
from datetime import datetime

import pytest

from support.fake_time import fake_time
from support.rig import Rig, both_families, lose_reply


@both_families
@fake_time
async def test_a_relay_switches_and_leaves_the_others(protocol):
    async with Rig(protocol, relays=3) as rig:
        others = rig.card.relays[0], rig.card.relays[2]
        await rig.ok(relay={"2": "ON"})
        assert (rig.card.relays[1], rig.state["relay"]["2"]) == (True, "ON")
        await rig.ok(relay={"2": "toggle"})
        assert rig.card.relays[:3] == (others[0], False, others[1])
        assert (await rig.error(relay={"4": "ON"}))["code"] == "unsupported"
        assert rig.card.flash_writes == 0


@both_families
@fake_time
async def test_a_pulse_lasts_as_long_as_asked_and_only_standby_waits_for_it(protocol):
    async with Rig(protocol, relays=2) as rig:
        done, sleeps = rig.submit(relay={"2": {"pulse": 2}}, power="OFF"), protocol == "zkled"
        await asyncio.sleep(1.9)
        assert (rig.card.relays[1], rig.card.lit) == (True, sleeps)
        assert done.result().status == ("deferred" if sleeps else "ok")
        await asyncio.sleep(0.3)
        assert (rig.card.relays[1], rig.card.lit) == (False, False)


@both_families
@fake_time
async def test_a_pulse_is_ended_after_the_line_comes_back(protocol):
    async with Rig(protocol, relays=1) as rig:
        await rig.ok(relay={"1": {"pulse": 1}})
        rig.wire.unplug()
        await asyncio.sleep(100)
        rig.wire.plugged = True
        await asyncio.sleep(1.5)
        assert (rig.card.relays[0], rig.state["relay"]) == (False, {"1": "OFF"})


@both_families
@fake_time
async def test_one_shots_fail_while_the_card_is_away_and_never_run_late(protocol):
    async with Rig(protocol, relays=1) as rig:
        rig.wire.unplug()
        assert (await rig.error(relay={"1": {"pulse": 1}}))["code"] == "offline"
        assert (await rig.error(say="late"))["code"] == "offline"
        rig.wire.plugged = True
        await asyncio.sleep(60)
        assert rig.sign.available and not rig.card.spoken
        assert not rig.requests("SetOutput", "SetRelays", "SetRelayPins", "ConfigureRelay")


@both_families
@fake_time
async def test_speech_is_not_resent_after_a_lost_reply(protocol):
    async with Rig(protocol) as rig:
        rig.wire.faults.append(lose_reply)
        assert (await rig.error(say="once"))["code"] == "timeout"
        await asyncio.sleep(30)
        assert list(rig.card.spoken) == ["once"]


@both_families
@fake_time
async def test_speech_keeps_its_order_and_brackets_are_no_tags(protocol):
    async with Rig(protocol) as rig:
        await asyncio.gather(rig.ok(say="欢迎"), rig.ok(say="[v10]loud"), rig.ok(say="欢迎"))
        assert list(rig.card.spoken) == ["欢迎", "(v10)loud", "欢迎"]
        assert rig.card.flash_writes == 0


@fake_time
async def test_volume_and_speech_control():
    async with Rig("zkled") as rig:
        await rig.ok(volume=30, say="hello")
        for action in ("pause", "resume", "stop"):
            await rig.ok(speech=action)
        assert (rig.requests("SetVolume")[-1].volume, rig.state["volume"]) == (30, 30)
        assert len(rig.requests("PauseSpeech", "ResumeSpeech", "StopSpeech")) == 3
    async with Rig("bx") as rig:
        await rig.ok(volume=30, say="hello")
        assert rig.requests("Speak")[-1].volume == 3
        assert (await rig.error(speech="stop"))["code"] == "unsupported"
        assert "no music option" in (await rig.ok(say={"text": "x", "music": 1}))["warnings"][0]


@both_families
@fake_time
async def test_a_card_with_no_voice_refuses_speech(protocol):
    async with Rig(protocol, card={"speech": False}) as rig:
        assert (await rig.error(say="hello", text="too"))["code"] == "unsupported"
        assert rig.text == ""


@fake_time
async def test_one_shots_that_wait_are_bounded():
    async with Rig("zkled") as rig:
        results = await asyncio.gather(*(rig.send(say=f"n{number}") for number in range(70)))
        assert [result["error"]["code"] for result in results if "error" in result] == ["queue_full"] * 6
        assert list(rig.card.spoken) == [f"n{number}" for number in range(64)]


@fake_time
async def test_reboot_where_the_card_has_it():
    async with Rig("zkled") as rig:
        await rig.ok(text="Stays")
        await rig.ok(reboot=True)
        await asyncio.sleep(20)
        assert (rig.text, rig.event_types()) == ("Stays", ["card_restarted"])
    async with Rig("bx") as rig:
        assert (await rig.error(reboot=True))["code"] == "unsupported"


@both_families
@fake_time
async def test_the_clock_is_set_on_connecting_when_the_offset_changes_and_daily(protocol):
    def card_is_at(expected):
        return (rig.card.local_time() - expected).total_seconds() == pytest.approx(0, abs=3)

    async with Rig(protocol, start="2030-03-31T01:30", poll_interval=3600) as rig:
        assert card_is_at(datetime(2030, 3, 31, 1, 30))
        await asyncio.sleep(1860)
        assert card_is_at(datetime(2030, 3, 31, 3, 1))
        rig.card.set_time(datetime(2001, 1, 1))
        await asyncio.sleep(86400)
        assert card_is_at(datetime(2030, 4, 1, 3, 1))
        rig.card.set_time(datetime(2001, 1, 1))
        await rig.ok(sync_clock=True)
        assert card_is_at(datetime(2030, 4, 1, 3, 1))


@both_families
@fake_time
async def test_a_computer_with_no_clock_never_sets_a_card_to_1970(protocol):
    async with Rig(protocol, start="1970-01-02T00:00") as rig:
        await rig.ok(alert={"text": "Boot", "duration": 100})
        assert not rig.requests("SetTime")
        assert (await rig.error(sync_clock=True))["code"] == "unsupported"
        rig.wall_lead += 60 * 365.25 * 86400
        await asyncio.sleep(15)
        assert (rig.card.local_time().year, rig.text) == (2030, "Boot")

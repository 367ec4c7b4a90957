"""A bad line, a card that restarts, and a bridge that restarts."""

import asyncio
import logging

import pytest

from signcore.families.bx.frame import Frame as BxFrame
from signcore.families.bx.frame import FrameStream as BxStream
from signcore.families.zkled.frame import Frame as ZkledFrame
from signcore.families.zkled.frame import FrameStream as ZkledStream
from support.fake_time import fake_time
from support.faults import HARMFUL, HARMLESS
from support.rig import HALVES, Rig, both_families, deliver, lose_reply


@both_families
@pytest.mark.parametrize("fault", HARMLESS)
@fake_time
async def test_a_line_that_always_mangles_but_loses_nothing(protocol, fault):
    rig = Rig(protocol, relays=1)
    rig.wire.usual = fault
    async with rig:
        await rig.ok(text="Fine", say="once", relay={"1": "ON"})
        await asyncio.sleep(30)
        assert (rig.text, list(rig.card.spoken), rig.card.relays[0]) == ("Fine", ["once"], True)
        await rig.sign.refresh()
        assert (rig.events, rig.sign.info["width"], rig.state["counters"]["failed"]) == ([], 128, 0)


@both_families
@pytest.mark.parametrize("fault", HARMFUL)
@pytest.mark.parametrize("times", [1, 5])
@fake_time
async def test_replies_that_go_missing(protocol, fault, times):
    async with Rig(protocol) as rig:
        rig.wire.faults.extend([fault] * times)
        result = await rig.send(text="Wanted")
        assert result["status"] == ("ok" if times == 1 else "deferred")
        await asyncio.sleep(60)
        rig.wire.faults.extend([fault] * times)
        assert (await rig.error(say="once"))["code"] == "timeout"
        await asyncio.sleep(60)
        assert (rig.text, rig.state["text"], list(rig.card.spoken)) == ("Wanted", "Wanted", ["once"])
        await rig.sign.refresh()
        assert rig.state["counters"]["failed"] > 0


@both_families
@fake_time
async def test_a_late_reply_does_not_confirm_the_next_command(protocol):
    async with Rig(protocol, timeout=1) as rig:
        rig.wire.faults.extend([lambda request, reply: [(1.5, reply)], lose_reply, lose_reply])
        first, second = await asyncio.gather(rig.send(say="first"), rig.send(say="second"))
        assert (first["error"]["code"], second["error"]["code"]) == ("timeout", "timeout")


@pytest.mark.parametrize(("protocol", "address"), [("bx", 1), ("zkled", 0x0101)])
@fake_time
async def test_a_reply_from_another_address_confirms_nothing(protocol, address):
    def from_next_door(request, reply):
        (frame,) = (BxStream() if protocol == "bx" else ZkledStream()).feed(reply)
        return [(0, type(frame)(**vars(frame) | {"source": address + 1}).encode())]

    async with Rig(protocol, address=address) as rig:
        rig.wire.faults.append(from_next_door)
        assert (await rig.error(say="hello"))["code"] == "timeout"


@both_families
@fake_time
async def test_a_card_that_asks_to_be_tried_again_is(protocol):
    class Busy:
        """BX says that it is busy; ZkLED has only a wrong checksum to say so with."""

        baud = 57600 if protocol == "bx" else 115200
        refusals = 2
        seconds_to_reply = 0

        def receive(self, data):
            self.refusals -= 1
            if self.refusals < 0:
                return rig.card.receive(data)
            if protocol == "bx":
                return BxFrame(0x8000, 1, bytes.fromhex("A0 01 03 00 00")).encode()
            (asked,) = ZkledStream().feed(data)
            return ZkledFrame(0, 0x0101, asked.transaction, asked.code | 0x8000, bytes([44, 0])).encode()

    async with Rig(protocol) as rig:
        rig.wire.cards[:] = [Busy()]
        await rig.ok(say="once")
        await rig.sign.refresh()
        assert (list(rig.card.spoken), rig.state["counters"]["retried"]) == (["once"], 2)


@both_families
@fake_time
async def test_a_card_that_is_absent_at_first_gets_wanted_state_and_one_warning(protocol, caplog):
    rig = Rig(protocol)
    rig.wire.cards.clear()
    async with rig:
        assert (await rig.send(text="Waiting", brightness=40))["status"] == "deferred"
        await asyncio.sleep(600)
        assert (rig.sign.available, rig.state["text"], rig.state["brightness"]) == (False, "", None)
        rig.wire.cards.append(rig.card)
        await asyncio.sleep(20)
        assert (rig.text, rig.card.brightness) == ("Waiting", 40)
        (warning,) = [record.message for record in caplog.records if record.levelno >= logging.WARNING]
        assert "check its power, wiring" in warning


@both_families
@fake_time
async def test_the_baud_rate_is_found_by_trying(protocol):
    async with Rig(protocol, card={"baud": 19200}) as rig:
        await rig.ok(text="Slow")
        assert rig.text == "Slow"


@both_families
@fake_time
async def test_a_card_that_lost_power_between_polls_is_restored(protocol):
    async with Rig(protocol, zones=HALVES, relays=2) as rig:
        at_power_up = rig.state["relay"]
        await rig.ok(text="top", brightness=20, relay={"2": "ON"})
        await rig.ok(zone="bottom", text="low")
        rig.power_cycle()
        await asyncio.sleep(25)
        assert (rig.text, rig.card.brightness, rig.event_types()) == ("top\nlow", 20, ["card_restarted"])
        assert (rig.card.relays[1], rig.state["relay"]) == (False, at_power_up)


@pytest.mark.parametrize("stray_ack", [False, True])
@fake_time
async def test_a_bx_status_that_goes_astray_at_first_contact_is_asked_for_again(stray_ack):
    def astray(request, reply):
        return [(0, BxFrame(0x8000, 1, bytes.fromhex("A0 00 00 00 00")).encode())] * stray_ack

    rig = Rig("bx", baud=57600)
    rig.wire.faults.extend([deliver, astray, astray])
    async with rig:
        await rig.ok(text="Kept")
        rig.power_cycle()
        await asyncio.sleep(25)
        assert rig.text == "Kept"


@both_families
@fake_time
async def test_an_update_does_not_hide_a_restart(protocol):
    async with Rig(protocol, zones=HALVES) as rig:
        await rig.ok(text="top")
        await rig.ok(zone="bottom", text="low")
        rig.power_cycle()
        await asyncio.sleep(5)
        await rig.send(text="new")
        await asyncio.sleep(25)
        assert rig.text == "new\nlow"


@both_families
@fake_time
async def test_a_dark_card_that_lost_power_goes_dark_again(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(power="OFF")
        rig.power_cycle()
        await asyncio.sleep(25)
        assert not rig.card.lit


@both_families
@fake_time
async def test_relays_are_restored_when_the_configuration_says_so(protocol):
    async with Rig(protocol, relays=2, restore_relays=True) as rig:
        await rig.ok(text="x", relay={"2": "ON"})
        rig.power_cycle()
        await asyncio.sleep(25)
        assert (rig.card.relays[1], rig.state["relay"]["2"]) == (True, "ON")


@both_families
@fake_time
async def test_wanted_state_pages_and_held_alerts_are_remembered(protocol):
    async with Rig(protocol, zones=HALVES) as rig:
        await rig.ok(countdown={"time": 3630, "format": "%M"}, brightness=60)
        await rig.ok(page={"name": "a", "text": "page", "zone": "bottom", "days": "mon"})
        await rig.ok(alert={"text": "held", "hold": True, "say": True})
        await rig.send(alert="fleeting")
        await rig.__aexit__()
        rig.card.power_cycle()
        await asyncio.sleep(600)
        await rig.__aenter__()
        await asyncio.sleep(1)
        assert (rig.text, rig.card.brightness) == ("held", 60)
        await rig.ok(dismiss="current")
        await asyncio.sleep(1)
        assert (rig.text, list(rig.card.spoken)) == ("51\npage", ["held"])


@both_families
@fake_time
async def test_a_critical_alert_that_the_card_refuses_fails_and_frees_the_line(protocol):
    async with Rig(protocol, size="256x32", zones={"a": {"width": 128, "height": 32}}, min_interval=0) as rig:
        await rig.ok(text="Base")
        error = await rig.error(alert={"text": "Too wide", "priority": "critical"})
        await asyncio.sleep(15)
        assert (error["code"], rig.text, rig.events[-1]["reason"]) == ("card_refused", "Base", "refused")


@both_families
@fake_time
async def test_a_wall_clock_that_jumps_back_stretches_no_pulse_and_no_alert(protocol):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(alert="Brief", relay={"2": {"pulse": 5}})
        rig.wall_lead -= 86400
        await asyncio.sleep(15)
        assert (rig.text, rig.card.relays[1], rig.card.local_time().day) == ("", False, 2)

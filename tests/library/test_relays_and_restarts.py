"""Relays on a card that loses power, falls silent or is left by the bridge at an awkward moment."""

import asyncio

import pytest

from support.fake_time import fake_time
from support.faults import refused, unheard
from support.rig import Rig, both_families, deliver, lose_reply

SWITCHES = ("SetOutput", "SetRelays")


def switching(rig):
    return type(rig.card.requests[-1]).__name__ in SWITCHES


def at_next_switch(rig, *stand_ins):
    """The next requests to switch a relay go to these instead of the card."""
    receive, waiting = rig.card.receive, list(stand_ins)
    spare = Rig(rig.protocol)

    def intercept(data):
        spare.card.receive(data)
        return waiting.pop(0)(data) if waiting and switching(spare) else receive(data)

    rig.card.receive = intercept


async def latched(rig, *numbers):
    await rig.ok(text="x", relay={str(number): "ON" for number in numbers})
    await asyncio.sleep(2)


@both_families
@fake_time
async def test_a_power_cut_right_after_the_result_is_noticed_on_a_blank_card(protocol):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(relay={"2": "ON"})
        rig.power_cycle()
        await asyncio.sleep(13)
        assert (rig.state["relay"]["2"], rig.event_types()) == ("OFF", ["card_restarted"])


@fake_time
async def test_a_mark_keeps_the_pause_that_a_bx_card_needs():
    async with Rig("bx", relays=2) as rig:
        await rig.ok(text="x")
        await rig.ok(release=True)
        frames = len(rig.content_frames())
        await rig.ok(relay={"2": "ON"})
        assert len(rig.content_frames()) == frames
        await asyncio.sleep(1.1)
        assert len(rig.content_frames()) == frames + 1


@fake_time
async def test_a_mark_does_not_take_the_turn_of_content():
    async with Rig("bx", relays=2) as rig:
        await rig.ok(text="x", relay={"2": "ON"})
        assert len(rig.content_frames()) == 1


@both_families
@fake_time
async def test_no_moment_is_without_a_mark_when_content_is_released(protocol):
    async with Rig(protocol, relays=2) as rig:
        await latched(rig, 2)
        await rig.ok(release=True)
        rig.power_cycle()
        await asyncio.sleep(13)
        assert rig.state["relay"]["2"] == "OFF"


@fake_time
async def test_on_a_shared_line_the_look_for_a_restart_follows_the_result():
    first = Rig("zkled", relays=1, poll_interval=60)
    async with first, Rig("bx", beside=first, baud=57600):
        await first.ok(text="x")
        await first.ok(relay={"1": "ON"})
        await asyncio.sleep(1)
        first.power_cycle()
        await asyncio.sleep(62)
        assert first.state["relay"]["1"] == "OFF"


@both_families
@fake_time
async def test_an_unanswered_look_after_a_switch_spoils_no_result_and_is_not_resent(protocol):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(text="x")
        rig.wire.faults.extend([deliver, lose_reply, lose_reply])
        result = rig.submit(relay={"2": "ON"})
        await asyncio.sleep(2.2)
        assert (result.result().status, len(rig.requests(*SWITCHES))) == ("ok", 1)


@both_families
@fake_time
async def test_a_short_pulse_after_an_unseen_restart_does_not_inherit_a_long_one(protocol):
    async with Rig(protocol, relays=2, poll_interval=600) as rig:
        await rig.ok(text="x", relay={"2": {"pulse": 60}})
        rig.power_cycle()
        await rig.ok(relay={"2": {"pulse": 1}})
        await asyncio.sleep(1.2)
        assert not rig.card.relays[1]


@fake_time
async def test_a_lost_bx_switch_is_tried_again_without_closing_what_a_restart_opened():
    async with Rig("bx", relays=3) as rig:
        await latched(rig, 2)
        at_next_switch(rig, lambda request: rig.power_cycle() or b"")
        edges = rig.edges(2)
        await rig.ok(relay={"3": "ON"})
        assert (edges, rig.card.relays[2]) == ([(0, False)], True)


@fake_time
async def test_a_bx_switch_whose_look_went_unanswered_was_not_sent():
    async with Rig("bx", relays=3) as rig:
        await latched(rig, 2)
        await rig.ok(relay={"3": {"pulse": 30}})
        rig.wire.stand_ins.extend([unheard] * 2)
        assert (await rig.error(relay={"3": "OFF"}))["code"] == "timeout"
        assert (rig.card.relays[2], rig.state["relay"]["3"]) == (True, "ON")


@pytest.mark.parametrize("away", [False, True])
@fake_time
async def test_the_end_of_a_bx_pulse_does_not_close_what_a_restart_opened(away):
    async with Rig("bx", relays=3, poll_interval=600) as rig:
        await latched(rig, 2)
        await rig.ok(relay={"3": {"pulse": 5}})
        rig.power_cycle()
        edges = rig.edges(2)
        if away:
            rig.wire.unplug()
            await asyncio.sleep(10)
            rig.wire.plugged = True
        await asyncio.sleep(10)
        assert (edges, rig.sign.busy) == ([], False)


@fake_time
async def test_a_pulse_that_is_heard_to_end_is_over_and_wakes_nothing():
    async with Rig("zkled", relays=1) as rig:
        await rig.ok(text="x", relay={"1": {"pulse": 1}})
        rig.wire.unplug()
        await asyncio.sleep(5)
        rig.wire.plugged = True
        await asyncio.sleep(5)
        assert (len(rig.requests("SetOutput")), rig.requests("SetPower"), rig.sign.busy) == (2, [], False)


@both_families
@fake_time
async def test_stopping_ends_every_pulse(protocol):
    async with Rig(protocol, relays=3) as rig:
        await rig.ok(relay={"2": {"pulse": 60}, "3": {"pulse": 90}})
        switches = len(rig.requests(*SWITCHES))
    assert (rig.card.relays[1:3], len(rig.requests(*SWITCHES))) == ((False, False), switches + 2)


@fake_time
async def test_stopping_wakes_a_card_to_end_its_pulse():
    async with Rig("zkled", relays=1, start="2030-06-03T17:59") as rig:
        await rig.ok(power_schedule={"from": "09:00", "until": "18:00"}, relay={"1": {"pulse": 600}})
        await rig.sleep_until("18:01")
        assert rig.card.relays[0] and not rig.card.lit
    assert not rig.card.relays[0]


@both_families
@fake_time
async def test_restoring_goes_on_after_silence_and_gives_up_after_a_refusal(protocol, caplog):
    async with Rig(protocol, relays=3, restore_relays=True) as rig:
        await latched(rig, 2, 3)
        rig.power_cycle()
        at_next_switch(rig, unheard, unheard, refused)
        await asyncio.sleep(30)
        assert rig.card.relays[1:3] == (False, True)
        assert caplog.text.count("Cannot restore relay 2") == 1


@both_families
@fake_time
async def test_a_restored_relay_is_known_again_at_the_next_power_cut(protocol):
    async with Rig(protocol, relays=2, restore_relays=True, poll_interval=60) as rig:
        await latched(rig, 2)
        for _ in range(2):
            rig.power_cycle()
            await asyncio.sleep(65)
            assert rig.card.relays[1]


@pytest.mark.parametrize("answered", [True, False])
@fake_time
async def test_a_command_takes_the_place_of_a_relay_that_waits_to_be_restored(answered):
    async with Rig("zkled", relays=2, restore_relays=True) as rig:
        await latched(rig, 1, 2)
        rig.power_cycle()
        sent = []

        def switch_off_during_the_first_restoring():
            if switching(rig) and not sent:
                sent.append(rig.submit(relay={"2": "OFF"}))
                at_next_switch(rig, *[unheard] * (0 if answered else 2))

        rig.wire.on_request.append(switch_off_during_the_first_restoring)
        await asyncio.sleep(40)
        assert rig.card.relays[:2] == (True, False)


@both_families
@fake_time
async def test_content_whose_reply_was_lost_does_not_stay_when_the_old_is_wanted_again(protocol):
    async with Rig(protocol, relays=2) as rig:
        await latched(rig, 2)
        rig.wire.usual = lambda request, reply: [] if rig.text == "new" and not back.done() else [(0, reply)]
        back = asyncio.create_task(asyncio.sleep(1))
        rig.submit(text="new")
        await back
        await rig.ok(text="x")
        assert (rig.text, rig.state["relay"]["2"], rig.events) == ("x", "ON", [])


@fake_time
async def test_a_late_status_is_not_taken_for_a_restart():
    async with Rig("bx", relays=2) as rig:
        await rig.ok(brightness=60)
        await latched(rig, 2)
        statuses = []
        rig.wire.faults.append(lambda request, reply: statuses.append(reply) or [(0, reply)])
        await rig.sign.refresh()
        await rig.ok(brightness=20, text="y")
        rig.wire.stand_ins.append(lambda request: statuses[0])
        await rig.sign.refresh()
        assert (rig.state["relay"]["2"], rig.events) == ("ON", [])


@pytest.mark.parametrize("refusals", [1, 3])
@fake_time
async def test_a_refused_look_does_not_close_a_neighbour_that_a_restart_opened(refusals):
    async with Rig("bx", relays=3) as rig:
        await rig.ok(text="Hi", relay={"2": "ON"})
        await asyncio.sleep(15)
        rig.power_cycle()
        rig.wire.stand_ins.extend([refused] * refusals)
        await rig.ok(relay={"3": "ON"})
        assert rig.card.relays[1:3] == (False, True)


@both_families
@pytest.mark.parametrize("refusals", [1, 2, 9])
@fake_time
async def test_a_refused_look_does_not_let_content_hide_a_restart(protocol, refusals):
    async with Rig(protocol, relays=2) as rig:
        await rig.ok(text="Hi", relay={"2": "ON"})
        await asyncio.sleep(15)
        rig.power_cycle()
        rig.wire.stand_ins.extend([refused] * refusals)
        await rig.send(text="Ho")
        await asyncio.sleep(30)
        assert rig.state["relay"]["2"] != "ON"

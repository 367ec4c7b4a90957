"""Several signs on one slow line."""

import asyncio
import itertools
from contextlib import AsyncExitStack, asynccontextmanager

import pytest

from support.fake_time import fake_time
from support.rig import Rig, both_families


@asynccontextmanager
async def five_signs(protocol, **settings):
    rigs = []
    async with AsyncExitStack() as stack:
        for address in range(0x0101, 0x0106):
            card = {"baud": 9600, "address": address}
            beside = rigs[0] if rigs else None
            rigs.append(Rig(protocol, card=card, beside=beside, relays=2, min_interval=0, **card, **settings))
            await stack.enter_async_context(rigs[-1])
            await rigs[-1].ok(text="Base")
        yield rigs


@asynccontextmanager
async def flooding(rigs):
    async def flood():
        for number in itertools.count():
            for rig in rigs:
                rig.submit(text=f"Update {number}")
            await asyncio.sleep(0.1)

    task = asyncio.create_task(flood())
    try:
        yield
    finally:
        task.cancel()


@fake_time
async def test_signs_of_both_families_share_a_line_and_a_dead_one_stops_no_other():
    first = Rig("bx", address=1, baud=9600, card={"baud": 9600})
    second = Rig("bx", address=2, baud=9600, card={"baud": 9600, "address": 2}, beside=first)
    third = Rig("zkled", baud=9600, card={"baud": 9600}, beside=first)
    async with first, second, third:
        await asyncio.gather(first.ok(text="one"), second.ok(text="two"), third.ok(text="three"))
        assert (first.text, second.text, third.text) == ("one", "two", "three")
        first.wire.cards.remove(second.card)
        await asyncio.sleep(30)
        await first.ok(text="still")
        assert [rig.sign.available for rig in (first, second, third)] == [True, False, True]


@fake_time
async def test_an_unexpected_error_in_one_sign_stops_neither_it_nor_its_neighbour(caplog):
    class Garbage(bytes):
        def __radd__(self, other):
            raise ZeroDivisionError

    first = Rig("bx", baud=9600, card={"baud": 9600})
    second = Rig("zkled", baud=9600, card={"baud": 9600}, beside=first)
    async with first, second:
        first.wire.faults.append(lambda request, reply: [(0, Garbage(reply))])
        await asyncio.gather(first.send(text="one"), second.ok(text="two"))
        await asyncio.sleep(10)
        assert (first.text, second.text) == ("one", "two")
        assert "ZeroDivisionError" in caplog.text


@both_families
@pytest.mark.parametrize("own_update", [False, True])
@pytest.mark.parametrize(
    "command", [{"relay": {"2": "ON"}}, {"alert": {"text": "Fire", "priority": "critical"}}]
)
@fake_time
async def test_what_is_urgent_waits_only_for_the_frame_in_flight(protocol, command, own_update):
    async with five_signs(protocol, poll_interval=0.5) as rigs:
        first, *others = rigs
        for step in range(20):
            busy = [rig.submit(text=f"Update {step}") for rig in others + [first] * own_update]
            await asyncio.sleep(0.037 * (step % 7))
            before = sum(len(rig.card.requests) for rig in rigs)
            await first.ok(**command)
            assert sum(len(rig.card.requests) for rig in rigs) - before <= 2
            await asyncio.gather(*busy, first.ok(dismiss="all", relay={"2": "OFF"}))
            assert first.text == (f"Update {step}" if own_update else "Base")


@both_families
@pytest.mark.parametrize("poll_interval", [0.5, 10])
@fake_time
async def test_a_pulse_ends_on_time_on_a_crowded_line(protocol, poll_interval):
    async with five_signs(protocol, poll_interval=poll_interval) as rigs, flooding(rigs):
        for step in range(10):
            await rigs[0].ok(relay={"2": {"pulse": (seconds := 1 + 0.07 * step)}})
            # The frame in flight, and the relay's own.
            await asyncio.sleep(seconds + 0.25)
            assert not rigs[0].card.relays[1]


@both_families
@fake_time
async def test_a_crowded_line_is_polled_less_and_a_restart_is_still_noticed(protocol):
    async with five_signs(protocol) as rigs:
        await rigs[0].ok(brightness=20)
        async with flooding(rigs):
            rigs[1].card.requests.clear()
            rigs[0].power_cycle()
            await asyncio.sleep(32)
            assert rigs[0].event_types() == ["card_restarted"]
            assert len(rigs[1].requests("GetStatus", "GetBrightness")) == 1

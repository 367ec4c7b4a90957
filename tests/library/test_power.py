"""Power and brightness, between wishes, the card's own schedules, quiet hours and alerts."""

import asyncio

import pytest

from support.fake_time import fake_time
from support.rig import Rig, both_families

DARK_NIGHTS = {"from": "22:00", "until": "06:00", "power": "off"}
DIM_NIGHTS = {"from": "22:00", "until": "06:00", "brightness": 40}
OPENING_HOURS = {"from": "09:00", "until": "18:00"}
TABLE = {"07:00": 80, "23:00": 20}


@pytest.mark.parametrize("wish", [{}, {"power": "ON"}])
@pytest.mark.parametrize("mishap", ["link drops", "crash"])
@fake_time
async def test_a_card_whose_standby_we_missed_is_woken_in_the_morning(mishap, wish):
    async with Rig("zkled", start="2030-06-03T21:59", quiet_hours=DARK_NIGHTS, poll_interval=600) as rig:
        await rig.ok(text="Hi", **wish)
        if mishap == "crash":
            await rig.sleep_until("21:59:59")
            before = rig.saved
            await asyncio.sleep(2)
            rig.saved = before
            await rig.crash()
        else:
            rig.wire.on_request.append(lambda: rig.card.lit or rig.wire.unplug())
            await rig.sleep_until("22:00:10")
            rig.wire.on_request.clear()
            rig.wire.plugged = True
        await rig.sleep_until("23:00")
        assert not rig.card.lit and rig.state["power"] is None
        await rig.ok(alert={"text": "Fire", "priority": "critical", "wake": True})
        assert rig.text == "Fire"
        await rig.sleep_until("05:59")
        assert not rig.card.lit
        await rig.sleep_until("06:00:05")
        assert (rig.text, rig.state["power"]) == ("Hi", "ON")


@both_families
@fake_time
async def test_an_off_that_the_card_never_heard_is_owed(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(text="Hi")
        rig.wire.cards.clear()
        assert ((await rig.send(power="OFF"))["status"], rig.state["power"]) == ("deferred", None)
        await asyncio.sleep(600)
        rig.wire.cards.append(rig.card)
        await asyncio.sleep(20)
        assert (rig.card.lit, rig.state["power"]) == (False, "OFF")


@both_families
@fake_time
async def test_a_command_that_comes_during_the_poll_that_finds_the_card_switched_is_kept(protocol):
    async with Rig(protocol, start="2030-06-03T08:58") as rig:
        await rig.ok(power="ON", power_schedule=OPENING_HOURS, text="Old")
        await asyncio.sleep(20)
        await rig.send(power="OFF")
        sent = []
        rig.wire.on_request.append(
            lambda: sent or not rig.card.lit or sent.append(rig.submit(alert={"text": "Shut", "hold": True}))
        )
        await asyncio.sleep(200)
        assert (sent[0].result().status, rig.text) == ("ok", "Shut")


@both_families
@pytest.mark.parametrize(("edge", "lit"), [("08:59:55", True), ("17:59:55", False)])
@fake_time
async def test_after_an_alert_across_an_edge_the_schedule_decides(protocol, edge, lit):
    async with Rig(protocol, start="2030-06-03T08:50", poll_interval=120) as rig:
        await rig.ok(text="Open", power_schedule=OPENING_HOURS)
        await rig.sleep_until(edge)
        await rig.ok(alert={"text": "Ding", "wake": True, "duration": 30})
        await asyncio.sleep(20)
        assert rig.text == "Ding"
        for seconds in (30, 3600):
            await asyncio.sleep(seconds)
            assert (rig.card.lit, rig.state["power"]) == (lit, "ON" if lit else "OFF")


@both_families
@pytest.mark.parametrize(("opens", "lit"), [("09:00", False), ("05:00", True)])
@fake_time
async def test_after_quiet_hours_the_schedule_decides(protocol, opens, lit):
    async with Rig(protocol, start="2030-06-03T21:00", poll_interval=600, quiet_hours=DARK_NIGHTS) as rig:
        await rig.ok(text="Open", power_schedule={"from": opens, "until": "23:00"})
        await rig.sleep_until("05:00:10")
        assert not rig.card.lit
        await rig.sleep_until("06:00:10")
        assert rig.card.lit == lit
        await rig.sleep_until("09:00:10")
        assert rig.text == "Open"


@both_families
@pytest.mark.parametrize("together", [True, False])
@fake_time
async def test_an_off_with_or_after_a_schedule_lasts_until_its_next_edge(protocol, together):
    async with Rig(protocol, poll_interval=600) as rig:
        await rig.ok(text="x")
        parts = [{"power_schedule": OPENING_HOURS}, {"power": "OFF"}]
        commands = [parts[0] | parts[1]] if together else parts
        await asyncio.gather(*(rig.ok(**command) for command in commands))
        await rig.sleep_until("17:00")
        await rig.restart()
        assert not rig.card.lit
        await rig.sleep_until("09:00:10")
        assert rig.text == "x"


@both_families
@fake_time
async def test_a_card_that_follows_its_schedule_is_not_switched_off_by_us(protocol):
    async with Rig(protocol, start="2030-06-03T17:58", poll_interval=600) as rig:
        await rig.ok(text="x", power_schedule=OPENING_HOURS)
        await rig.sleep_until("18:00:10")
        assert (rig.card.lit, rig.state["power"], rig.requests("SetPower")) == (False, "OFF", [])
        await rig.sleep_until("09:00:10")
        assert (rig.text, rig.state["power"]) == ("x", "ON")


@both_families
@fake_time
async def test_a_schedule_after_a_power_command_wins(protocol):
    async with Rig(protocol, start="2030-06-03T20:00") as rig:
        await asyncio.gather(rig.ok(power="ON"), rig.ok(power_schedule=OPENING_HOURS))
        await asyncio.sleep(30)
        assert (rig.card.lit, rig.state["power"], rig.sign.available) == (False, "OFF", True)


@pytest.mark.parametrize(("order", "percent"), [(1, 20), (-1, 80)])
@fake_time
async def test_of_a_brightness_and_a_table_the_later_wins(order, percent):
    async with Rig("bx") as rig:
        commands = [{"brightness_schedule": TABLE}, {"brightness": 20}][::order]
        results = await asyncio.gather(*(rig.send(**command) for command in commands))
        await asyncio.sleep(30)
        assert results[1]["status"] == "ok"
        assert (rig.card.brightness, rig.state["brightness"]) == (percent, percent)


@fake_time
async def test_the_same_brightness_table_is_written_once_unless_a_level_ended_it():
    async with Rig("bx") as rig:
        for _ in range(3):
            await rig.ok(brightness_schedule=TABLE)
            await rig.restart()
        assert rig.card.flash_writes == 1
        await rig.ok(brightness=80)
        await rig.ok(brightness_schedule=TABLE)
        await rig.sleep_until("23:01")
        assert rig.card.brightness == 20


@fake_time
async def test_a_brightness_table_goes_on_after_quiet_hours_without_being_written_again():
    async with Rig("bx", start="2030-06-03T21:00", quiet_hours=DIM_NIGHTS, poll_interval=600) as rig:
        await rig.ok(brightness_schedule=TABLE)
        for clock_time, percent in (("21:59", 80), ("22:01", 40), ("23:01", 20), ("07:01", 80)):
            await rig.sleep_until(clock_time)
            assert rig.card.brightness == percent
            if clock_time == "22:01":
                writes = rig.card.flash_writes
        assert rig.card.flash_writes == writes


@both_families
@fake_time
async def test_an_ordinary_wake_alert_does_not_light_dark_quiet_hours(protocol):
    async with Rig(protocol, start="2030-06-03T23:00", quiet_hours=DARK_NIGHTS) as rig:
        result = await rig.send(alert={"text": "Ding", "wake": True, "priority": "warning"})
        await asyncio.sleep(3)
        assert (result["status"], result["reason"], rig.card.lit) == ("deferred", "it is quiet hours", False)


@both_families
@fake_time
async def test_quiet_hours_do_not_brighten_a_dim_sign(protocol):
    async with Rig(protocol, start="2030-06-03T21:59", quiet_hours=DIM_NIGHTS) as rig:
        await rig.ok(brightness=20)
        await rig.sleep_until("22:01")
        assert rig.card.brightness == 20


@both_families
@fake_time
async def test_what_quiet_hours_changed_comes_back_after_a_restart_and_is_no_wish(protocol):
    async with Rig(protocol, start="2030-06-03T21:59", quiet_hours=DIM_NIGHTS, poll_interval=600) as rig:
        usual = rig.card.brightness
        await rig.sleep_until("22:01")
        await rig.crash()
        assert rig.card.brightness == 40
        await rig.sleep_until("06:01")
        wanted = rig.sign.memory.wanted
        assert (rig.card.brightness, wanted.brightness, wanted.power) == (usual, None, None)


@fake_time
async def test_a_wish_outlasts_an_unseen_restart_that_left_the_card_dark_by_its_schedule():
    async with Rig("bx", start="2030-06-03T20:00") as rig:
        await rig.ok(power_schedule=OPENING_HOURS)
        await asyncio.sleep(5)
        await rig.ok(power="ON")
        rig.power_cycle()
        await asyncio.sleep(15)
        assert rig.card.lit


@both_families
@fake_time
async def test_a_wish_just_after_the_schedule_has_switched_is_the_later_word(protocol):
    quiet = {"from": "12:02", "until": "12:05", "power": "off"}
    async with Rig(protocol, quiet_hours=quiet, relays=1) as rig:
        await rig.ok(text="Hi", power_schedule={"from": "12:04", "until": "23:00"})
        await rig.sleep_until("12:04:01")
        await rig.send(power="OFF")
        await rig.sleep_until("12:06")
        assert not rig.card.lit

"""Actions on what a card keeps through a loss of power."""

from datetime import datetime

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from rig import lit_pixels, make_card, reads

from support.system import until


@pytest.fixture
async def bx(rig):
    await rig.add(
        await rig.tcp(card := make_card("bx")), "bx", options={"card": {"flash_writes_per_hour": 3}}
    )
    return card


async def test_programs_are_stored_chosen_and_removed(rig, card, either):
    await rig.act("store_program", slot=1, text="Open")
    await rig.act("store_program", slot=2.0, text="Closed")
    await rig.act("play_program", slot=2)
    await until(lambda: reads(card, "Closed"))
    await rig.act("play_program")
    await rig.act("remove_program", slot=2)
    card.power_cycle()
    assert reads(card, "Open")
    with pytest.raises(ServiceValidationError, match="no batch file named intro"):
        await rig.act("run_batch", batch="intro")


async def test_a_power_schedule(rig, bx):
    await rig.act("set_power_schedule", periods=[{"from": "07:00:00", "until": "22:00:00"}])
    for hour, lit in ((12, True), (23, False)):
        bx.set_time(datetime(2030, 1, 1, hour))
        assert bx.lit is lit
    await rig.act("set_power_schedule")
    await rig.use("light.door", "turn_on")
    bx.set_time(datetime(2030, 1, 2, 23))
    assert bx.lit


async def test_a_brightness_schedule(rig, bx):
    levels = [{"from": "07:00:00", "brightness": 80}, {"from": "22:00:00", "brightness": 20}]
    await rig.act("set_brightness_schedule", levels=levels)
    for hour, percent in ((12, 80), (23, 20)):
        bx.set_time(datetime(2030, 1, 1, hour))
        assert bx.brightness == percent
    await rig.act("set_brightness_schedule")
    held = bx.brightness
    bx.set_time(datetime(2030, 1, 2, 12))
    assert bx.brightness == held


async def test_the_temperature_sensor(rig, bx):
    await rig.act("show", temperature=True)
    assert lit_pixels(bx)


async def test_flash_writes_are_limited(rig, bx):
    for slot in range(3):
        await rig.act("store_program", slot=slot, text="x")
    with pytest.raises(HomeAssistantError, match="door has written its flash too often"):
        await rig.act("store_program", slot=3, text="x")

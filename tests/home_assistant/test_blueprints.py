import shutil
from pathlib import Path

import pytest
from homeassistant.setup import async_setup_component
from rig import reads

from support.system import until

BLUEPRINTS = Path(__file__).resolve().parents[2] / "examples/home-assistant/blueprints"


@pytest.fixture
async def automate(hass, direct, tmp_path):
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints/automation")

    async def automate(blueprint, **inputs):
        automation = {"alias": "it", "use_blueprint": {"path": f"{blueprint}.yaml", "input": inputs}}
        assert await async_setup_component(hass, "automation", {"automation": automation})
        await hass.async_block_till_done()
        assert hass.states.get("automation.it").state == "on"

    yield automate
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)


async def test_an_entity_as_a_page(hass, rig, card, automate):
    await automate("entity_page", signs={"device_id": rig.device_id()}, entity="sensor.solar", label="Sun")
    for power in ("3.2", "0.4"):
        hass.states.async_set("sensor.solar", power, {"unit_of_measurement": "kW"})
        await until(lambda power=power: reads(card, f"Sun {power} kW"))
    hass.states.async_set("sensor.solar", "unavailable")
    await until(lambda: reads(card, ""))


async def test_an_announcement(hass, rig, card, automate):
    when = [{"trigger": "event", "event_type": "bell"}]
    message = "{{ trigger.event.data.door }} door"
    await automate("announcement", when=when, signs={"entity_id": "light.door"}, message=message)
    await rig.use("light.door", "turn_off")
    hass.bus.async_fire("bell", {"door": "Back"})
    await until(lambda: card.spoken)
    assert list(card.spoken) == ["Back door"]
    assert reads(card, "Back door")


async def test_night_dimming(hass, rig, card, automate):
    await automate("night_dimming", sign="light.door", night=20)
    hass.states.async_set("sun.sun", "below_horizon")
    await until(lambda: card.brightness == 20)
    await rig.use("light.door", "turn_off")
    hass.states.async_set("sun.sun", "above_horizon")
    await hass.async_block_till_done()
    assert not card.lit
    await rig.use("light.door", "turn_on")
    await until(lambda: card.brightness == 100)


async def test_a_dark_sign_is_dark_again_after_a_dimmed_announcement(hass, rig, card, automate):
    hass.states.async_set("sun.sun", "below_horizon")
    await rig.use("light.door", "turn_off")
    await automate("night_dimming", sign="light.door", night=20)
    await rig.act("alert", text="Ding", wake=True, hold=True)
    await until(lambda: card.lit and card.brightness == 20)
    await rig.act("dismiss")
    await until(lambda: not card.lit)


async def test_the_blueprints_page_is_worded_and_has_a_lifetime(hass, rig, card, direct, automate):
    await automate("entity_page", signs={"device_id": rig.device_id()}, entity="person.owner")
    hass.states.async_set("person.owner", "not_home")
    await rig.shows(card, "Away")
    assert direct.runtime_data._sign.memory.wanted.pages["person.owner"].page.lifetime == 180

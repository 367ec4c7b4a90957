"""With a real bridge and a real Mosquitto."""

import asyncio
import json
import signal

import pytest
from custom_components.led_sign import topics
from homeassistant.components import mqtt
from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry
from rig import DOMAIN, answer, begin, issues, make_card, reads

from support.system import until


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(topics, "INFO_TIMEOUT", 0.1)
    monkeypatch.setattr(topics, "RESULT_TIMEOUT", 0.1)
    return monkeypatch


def offers(hass):
    return hass.config_entries.flow.async_progress_by_handler(DOMAIN)


async def test_a_sign_has_one_owner_and_keeps_its_entity_ids(hass, rig, card, bridge):
    await mqtt.async_publish(hass, "zigbee2mqtt/bridge/info", '{"version": "2.0.0"}')
    await mqtt.async_publish(hass, "other/bridge/info", "not JSON")
    await rig.becomes("light.door", "on")
    await hass.async_block_till_done()
    announced = rig.entity_ids("mqtt")
    (offer,) = await until(lambda: offers(hass))
    assert offer["context"]["unique_id"] == "ledsign"
    entry = (await answer(hass, offer))["result"]
    await until(
        lambda: (
            rig.entity_ids()
            == announced | {"select.door_page", "select.door_page_bottom", "media_player.door"}
        )
    )
    assert not rig.entity_ids("mqtt")

    await bridge.stop()
    await rig.becomes("light.door", "unavailable")
    await bridge.start()
    await rig.becomes("light.door", "on")
    await rig.use("text.door_text", "set_value", value="Ours")
    assert reads(card, "Ours")
    assert not rig.entity_ids("mqtt")
    assert not offers(hass)

    await hass.config_entries.async_remove(entry.entry_id)
    await until(lambda: rig.entity_ids("mqtt") == announced)
    await rig.becomes("text.door_text", "Ours")
    assert not issues(hass)


async def test_signs_come_and_go_with_the_bridge(hass, rig, bridge, bridged):
    await bridge.stop()
    await rig.tcp(yard := make_card("bx"))
    bridge.config["signs"] = {"yard": {"protocol": "bx", "connection": f"tcp://127.0.0.1:{rig.port}"}}
    await bridge.start()
    await rig.becomes("light.yard", "on")
    await rig.use("text.yard_text", "set_value", value="New")
    assert reads(yard, "New")
    assert hass.states.get("light.door") is None
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), bridged.entry_id)
    assert [device.name for device in devices] == ["yard"]


async def test_a_reload_finds_state_and_preview_again(hass, rig, bridged):
    await rig.act("show", text="Kept")
    await hass.config_entries.async_reload(bridged.entry_id)
    await rig.becomes("text.door_text", "Kept")
    await until(lambda: rig.state("image.door_preview").startswith("20"))


async def test_an_action_does_not_outwait_the_bridge(hass, rig, bridge, bridged, impatient):
    bridge.process.send_signal(signal.SIGSTOP)
    with pytest.raises(HomeAssistantError, match="did not answer"):
        await rig.act("show", text="x")
    impatient.undo()
    waiting = asyncio.create_task(rig.act("show", text="x"))
    await asyncio.sleep(0)
    bridge.process.kill()
    with pytest.raises(HomeAssistantError, match="did not answer"):
        await waiting
    with pytest.raises(HomeAssistantError, match="bridge at ledsign is offline"):
        await rig.act("show", text="x")

    await hass.config_entries.async_remove(bridged.entry_id)
    assert issues(hass) == ["discovery_off"]


async def test_the_handover_is_tried_until_the_bridge_answers(hass, rig, bridge, monkeypatch, caplog):
    monkeypatch.setattr(topics, "RESULT_TIMEOUT", 0.1)
    monkeypatch.setattr("custom_components.led_sign.bridge.RETRY_DELAY", 0.1)
    await rig.becomes("light.door", "on")
    bridge.process.send_signal(signal.SIGSTOP)
    try:
        await answer(hass, (await until(lambda: offers(hass)))[0])
        await until(lambda: caplog.text.count("Cannot switch the bridge's discovery") > 1)
        assert not rig.entity_ids()
    finally:
        bridge.process.send_signal(signal.SIGCONT)
    await until(lambda: "light.door" in rig.entity_ids())


async def test_an_entity_that_misses_its_withdrawal_gives_up_its_id(hass, rig, bridge, monkeypatch):
    monkeypatch.setattr("custom_components.led_sign.handover._TIMEOUT", 1)
    await rig.becomes("light.door", "on")
    # Under a topic of its own, it stays as one does that was still being added.
    straggler = {
        "unique_id": "ledsign__door_straggler",
        "default_entity_id": "select.door_page",
        "command_topic": "unused",
        "options": ["a"],
        "device": {"identifiers": ["ledsign__door"]},
    }
    await mqtt.async_publish(hass, "homeassistant/select/straggler/config", json.dumps(straggler))
    await until(lambda: hass.states.get("select.door_page"))
    await answer(hass, (await until(lambda: offers(hass)))[0])
    await until(lambda: "light.door" in rig.entity_ids())
    assert "select.door_page" in rig.entity_ids() and not rig.entity_ids("mqtt")


async def test_the_broker_goes_and_comes_back(rig, broker, bridged, caplog):
    broker.stop()
    await rig.becomes("light.door", "unavailable")
    await rig.hass.async_add_executor_job(broker.start)
    await rig.becomes("light.door", "on")
    assert caplog.text.count("door is unavailable") == caplog.text.count("door is back") == 1


async def test_strange_messages_do_no_harm(hass, rig, bridged, caplog):
    for topic, payload in [
        ("door/state", "[1]"),
        ("door/event", json.dumps({"event_type": "from_a_newer_bridge"})),
        ("door/result", json.dumps({"id": ["someone else's"]})),
        ("bridge/info", ""),
    ]:
        await mqtt.async_publish(hass, f"ledsign/{topic}", payload)
    await rig.act("show", text="Fine")
    await rig.becomes("text.door_text", "Fine")
    assert "Ignoring a message on ledsign/door/state" in caplog.text


async def test_adding_by_topic_and_moving_to_another(hass, rig, bridge, impatient):
    await rig.becomes("light.door", "on")
    step = await begin(hass, "bridge", base_topic="led/#")
    assert step["errors"] == {"base_topic": "invalid_topic"}
    assert (await answer(hass, step, base_topic="elsewhere"))["errors"] == {"base": "no_bridge"}
    impatient.undo()
    entry = (await answer(hass, step, base_topic="ledsign/"))["result"]
    before = await until(rig.entity_ids)
    assert (await begin(hass, "bridge", base_topic="ledsign"))["reason"] == "already_configured"

    await bridge.stop()
    await rig.becomes("light.door", "unavailable")
    bridge.config["mqtt"]["base_topic"] = "site/signs"
    await bridge.start()
    await until(lambda: offers(hass))
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    step = await hass.config_entries.flow.async_init(DOMAIN, context=context)
    step = await answer(hass, step, base_topic="site/signs")
    assert step["reason"] == "reconfigure_successful"
    await rig.becomes("light.door", "on")
    assert rig.entity_ids() == before
    assert not offers(hass)


async def test_without_mqtt_it_says_so(hass, rig):
    assert (await begin(hass, "bridge", base_topic="ledsign"))["errors"] == {"base": "no_mqtt"}
    entry = await rig.load(MockConfigEntry(domain=DOMAIN, data={"type": "bridge", "base_topic": "ledsign"}))
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert "Set up the MQTT integration" in entry.reason
    await hass.config_entries.async_remove(entry.entry_id)
    assert not issues(hass)


async def test_the_handover_keeps_what_the_user_set(hass, rig, bridge):
    await rig.becomes("switch.door_relay_2", "off")
    entities, devices, area = (
        er.async_get(hass),
        dr.async_get(hass),
        ar.async_get(hass).async_create("Yard").id,
    )
    devices.async_update_device(rig.device_id(), area_id=area, name_by_user="Front")
    entities.async_update_entity("switch.door_relay_1", disabled_by=er.RegistryEntryDisabler.USER)
    entities.async_update_entity(
        "switch.door_relay_2", new_entity_id="switch.gate", name="Gate", icon="mdi:gate"
    )
    entities.async_update_entity_options("switch.gate", "conversation", {"should_expose": False})
    await rig.becomes("switch.gate", "off")
    (offer,) = await until(lambda: offers(hass))
    await answer(hass, offer)
    await until(lambda: "switch.gate" in rig.entity_ids() and rig.state("switch.gate") == "off")

    gate, device = entities.async_get("switch.gate"), devices.async_get(rig.device_id())
    assert (gate.name, gate.icon, gate.options["conversation"]) == (
        "Gate",
        "mdi:gate",
        {"should_expose": False},
    )
    assert (device.area_id, device.name_by_user, gate.device_id) == (area, "Front", device.id)
    assert entities.async_get("switch.door_relay_1").disabled and not rig.state("switch.door_relay_1")
    assert not entities.async_get("sensor.door_page").disabled

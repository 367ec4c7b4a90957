import logging

import custom_components.led_sign  # noqa: F401 - before the plugin's own custom_components is found
import pytest
from homeassistant.components import mqtt
from pytest_homeassistant_custom_component.common import MockConfigEntry
from rig import DOMAIN, HALVES, QUICK, Rig, make_card

from support.bridge_process import BridgeProcess
from support.mosquitto import Mosquitto
from support.system import until


@pytest.fixture
async def rig(hass, enable_custom_integrations, socket_enabled, caplog):
    # The real one would scan and watch this computer's USB devices.
    hass.config.components.add("usb")
    rig = Rig(hass)
    yield rig
    await rig.close()
    for record in caplog.get_records("call"):
        assert not (record.exc_info and record.levelno >= logging.ERROR), record.getMessage()
        about_misuse = record.name in ("homeassistant.helpers.frame", "homeassistant.util.loop")
        assert not (about_misuse and DOMAIN in record.getMessage()), record.getMessage()


@pytest.fixture
def mosquitto(tmp_path, socket_enabled):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
async def broker(mosquitto, rig, mock_hass_config):
    """Home Assistant's own MQTT client, connected to a real Mosquitto."""
    data = {"broker": "127.0.0.1", "port": mosquitto.port, "protocol": "5"}
    await rig.load(
        MockConfigEntry(domain="mqtt", data=data, options={"birth_message": {}}, version=2, minor_version=1)
    )
    yield mosquitto
    await rig.close()


@pytest.fixture
def card():
    return make_card()


@pytest.fixture
async def bridge(broker, rig, card, tmp_path):
    """A running bridge, with the same sign as `direct` has."""
    await rig.tcp(card)
    zones = {zone["name"]: {key: zone[key] for key in zone if key != "name"} for zone in HALVES}
    door = {"protocol": "zkled", "connection": f"tcp://127.0.0.1:{rig.port}", "relays": 2, "zones": zones}
    door["pulse"] = {1: 0.05}
    rig.bridges.append(bridge := BridgeProcess(tmp_path, broker, {"door": door | QUICK}))
    return await bridge.start()


@pytest.fixture
async def bridged(rig, bridge):
    """With no handover, since what that carries over depends on how far MQTT discovery has got."""
    await rig.becomes("light.door", "on")
    await rig.hass.async_block_till_done()
    await mqtt.async_publish(rig.hass, "ledsign/bridge/set", '{"discovery": false}')
    await until(lambda: not rig.entity_ids("mqtt") and not rig.hass.states.async_all("light"))
    await rig.hass.async_block_till_done()
    data = {"type": "bridge", "base_topic": "ledsign", "withdrew_discovery": True}
    entry = await rig.load(MockConfigEntry(domain=DOMAIN, title="ledsign", unique_id="ledsign", data=data))
    await until(lambda: "number.door_volume" in rig.entity_ids() and rig.state("light.door") == "on")
    await rig.hass.async_block_till_done()
    return entry


@pytest.fixture
async def direct(rig, card):
    return await rig.add(
        await rig.tcp(card), options={"zones": HALVES, "relays": 2, "pulse": [{"relay": 1, "seconds": 0.05}]}
    )


@pytest.fixture(params=["direct", "bridged"])
def either(request):
    """The test holds for both ways to connect."""
    return request.getfixturevalue(request.param)

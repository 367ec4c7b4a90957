"""The bridge's plain MQTT discovery, and the handover to the integration and back."""

import asyncio
import json

import pytest
from instance import eventually

from support.bridge_process import BridgeProcess
from support.mosquitto import Mosquitto
from support.pixels import read_text
from support.system import program, until

ZONES = {"top": {"width": 128, "height": 16}, "bottom": {"y": 16, "width": 128, "height": 16}}


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
async def cards(home, broker, plug_in, tmp_path):
    flow = await home.api("config/config_entries/flow", {"handler": "mqtt"})
    others = {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}
    done = await home.flow(
        flow["flow_id"], {"broker": "127.0.0.1", "port": broker.port, "other_settings": others}
    )
    assert done["type"] == "create_entry", done

    cards, signs = {}, {}
    for name, protocol in (("shop", "bx"), ("yard", "zkled")):
        cards[name], port = await plug_in(protocol)
        connection = f"tcp://127.0.0.1:{port}"
        signs[name] = {
            "protocol": protocol,
            "connection": connection,
            "relays": 2,
            "pulse": {1: 0.05},
            "zones": ZONES,
            "min_interval": 0,
        }
    bridge = await BridgeProcess(tmp_path, broker, signs).start()
    yield cards
    await bridge.stop()


async def announced(broker):
    """The entity ids in the two retained discovery messages, each with whether it starts enabled."""
    listener = await asyncio.create_subprocess_exec(
        *(program("mosquitto_sub"), "-h", "127.0.0.1", "-p", str(broker.port)),
        *("-t", "homeassistant/device/+/config", "-C", "2", "-W", "60"),
        stdout=asyncio.subprocess.PIPE,
    )
    return {
        component["default_entity_id"]: component.get("enabled_by_default", True)
        for line in (await listener.communicate())[0].splitlines()
        for component in json.loads(line)["components"].values()
    }


async def all_there(home, platform, entity_ids):
    async def look():
        states = await home.states()
        return await home.entity_ids(platform) == entity_ids and all(
            states.get(entity_id, {"state": "unavailable"})["state"] != "unavailable"
            for entity_id in entity_ids
        )

    await eventually(look)


async def try_everything(home, name, card):
    """Gives the entities that it has seen working."""
    tried = set()

    def entity(platform, key=None):
        tried.add(entity_id := f"{platform}.{name}_{key}" if key else f"{platform}.{name}")
        return entity_id

    async def shows(text):
        await until(lambda: read_text(card.pixels()) == text)

    async def sends(button, request):
        card.requests.clear()
        await home.use(entity("button", button), "press")
        await until(lambda: any(type(sent).__name__ == request for sent in card.requests))

    await home.use(entity("light"), "turn_off")
    await home.becomes(entity("light"), "off")
    assert not card.lit
    await home.use(entity("light"), "turn_on", brightness_pct=40)
    await home.becomes(entity("light"), 102, "brightness")
    assert (card.lit, card.brightness) == (True, 40)

    before = await home.api(f"image_proxy/{entity('image', 'preview')}")
    await home.use(entity("text", "text"), "set_value", value="{Open}")
    await home.use(entity("text", "text_bottom"), "set_value", value="欢迎")
    await shows("{Open}\n欢迎")
    await home.becomes(entity("text", "text_bottom"), "欢迎")

    async def redrawn():
        return await home.api(f"image_proxy/{entity('image', 'preview')}") != before

    await eventually(redrawn)

    for zone, key in (("top", "page"), ("bottom", "page_bottom")):
        for page in "ab":
            payload = json.dumps({"page": {"name": zone + page, "zone": zone, "text": page, "duration": 600}})
            await home.api("services/mqtt/publish", {"topic": f"ledsign/{name}/set", "payload": payload})
        await home.becomes(entity("sensor", key), f"{zone}a")
    await home.use(entity("button", "next_page"), "press")
    await shows("b\nb")

    for message in ("First", "Second"):
        await home.use(entity("notify", "alert"), "send_message", message=message)
    await home.becomes(entity("sensor", "alerts_waiting"), "1")
    await shows("First")
    await home.use(entity("button", "dismiss"), "press")
    await home.becomes(entity("event", "event"), "Second", "text")
    await home.use(entity("button", "dismiss"), "press")
    await home.use(entity("button", "clear"), "press")
    await shows("")

    for number in (1, 2):
        for state in ("on", "off"):
            await home.use(entity("switch", f"relay_{number}"), f"turn_{state}")
            await home.becomes(entity("switch", f"relay_{number}"), state)
            assert card.relays[number - 1] == (state == "on")
    await home.use(entity("number", "volume"), "set_value", value=30)
    await home.becomes(entity("number", "volume"), "30")
    await home.use(entity("notify", "say"), "send_message", message="Hello")
    await until(lambda: "Hello" in card.spoken)

    await sends("sync_clock", "SetTime")
    await sends("pulse_relay_1", "SetRelays" if name == "shop" else "SetOutput")
    if f"button.{name}_reboot" in (states := await home.states()):
        await sends("stop_speech", "StopSpeech")
        await sends("reboot", "Reboot")
    assert states[entity("sensor", "size")]["state"] == "128x32"
    assert states[entity("sensor", "clock_set")]["state"].startswith("20")
    for counter in ("requests_sent", "requests_retried", "requests_failed", "round_trip"):
        assert float(states[entity("sensor", counter)]["state"]) >= 0
    return tried


async def test_discovery_restart_and_handover(home, broker, cards):
    enabled = await announced(broker)
    entity_ids = set(enabled)

    async def registered():
        return await home.entity_ids("mqtt") == entity_ids

    await eventually(registered)
    for entity_id in (entity_id for entity_id in enabled if not enabled[entity_id]):
        await home.ask("config/entity_registry/update", entity_id=entity_id, disabled_by=None)
    await home.becomes("text.yard_text", "")
    await home.use("text.yard_text", "set_value", value="Kept")
    await home.becomes("text.yard_text", "Kept")
    await home.stop()
    await home.start()
    await all_there(home, "mqtt", entity_ids)
    await home.becomes("text.yard_text", "Kept")

    tried = [await try_everything(home, name, card) for name, card in cards.items()]
    assert set().union(*tried) == entity_ids

    (offer,) = [
        flow for flow in await home.ask("config_entries/flow/progress") if flow["handler"] == "led_sign"
    ]
    entry = (await home.flow(offer["flow_id"], {}))["result"]

    async def taken_over():
        return await home.entity_ids("led_sign") > entity_ids and not await home.entity_ids("mqtt")

    await eventually(taken_over)
    await home.api("services/led_sign/show", {"entity_id": "light.shop", "text": "Ours"})
    assert read_text(cards["shop"].pixels()) == "Ours"
    await home.api(f"config/config_entries/entry/{entry['entry_id']}", method="DELETE")
    await eventually(registered)
    await home.becomes("text.shop_text", "Ours")
    # Its Restart button was the last to be pressed.
    assert not [each for each in home.complaints() if "yard is unavailable: its card" not in each]

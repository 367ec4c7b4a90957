"""The examples, run as they are but for the addresses."""

import asyncio
import os
import shutil
import sys
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
import yaml

from support.mosquitto import Mosquitto
from support.mqtt import Listener
from support.system import program, until

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def example(site, broker, mqtt):
    async def load(folder):
        config = yaml.safe_load((EXAMPLES / folder / "config.yaml").read_text())
        ((name, settings),) = config["signs"].items()
        site.config["rules"] = config.get("rules")
        del settings["connection"]
        program("mosquitto_pub")

        async def run(script, *arguments):
            interpreter = [sys.executable] if script.endswith(".py") else []
            environment = os.environ | {"MQTT_PORT": str(broker.port)}
            path = EXAMPLES / folder / script
            return await site.finish(path, *arguments, program=interpreter, env=environment)

        return await site.add(name, **settings), run

    return load


async def test_doorbell(site, mqtt, example):
    card, _ = await example("doorbell")
    async with site.bridge():
        mqtt.publish("zigbee2mqtt/doorbell", {"battery": 90, "linkquality": 120})
        mqtt.publish("zigbee2mqtt/doorbell", {"action": "hold", "battery": 90, "linkquality": 120})
        await site.shows("hall", "Ding dong")
        await until(lambda: list(card.spoken) == ["Someone is at the door"])


async def test_energy(site, mqtt, example):
    await example("energy")
    tasmota = {
        "Time": "2030-06-03T12:00:00",
        "ENERGY": {"Total": 12.5, "Today": 3.2, "Power": 450, "Voltage": 231},
    }
    async with site.bridge():
        for topic, payload in [
            ("tele/meter/SENSOR", tasmota),
            ("shelly-solar/status/switch:0", {"id": 0, "source": "init", "output": True, "apower": -612.4}),
            ("zigbee2mqtt/hall", {"temperature": 21.46, "humidity": 40, "linkquality": 120}),
        ]:
            mqtt.publish("zigbee2mqtt/door", {"contact": True})
            result = await mqtt.ask(topic, payload, "ledsign/kitchen/result")
            assert "error" not in result and not result["warnings"]
        state = await until(lambda: len((now := mqtt.json("ledsign/kitchen/state"))["pages"]) == 3 and now)
        assert (state["text"], state["pages"]) == ("450 W", ["history", "solar", "hall"])


async def test_car_park(site, mqtt, example):
    card, run = await example("car-park")
    async with site.bridge():
        mqtt.publish("car-park/free", "13")
        await site.shows("entrance", "13 free")
        assert await run("admit.py", 13) == (0, "")
        await site.shows("entrance", "12 free")
        outputs = lambda: [r.high for r in card.requests if type(r).__name__ == "SetOutput"]  # noqa: E731
        await until(lambda: outputs() == [1, 0])
        assert await run("admit.py", 0) == (3, "")
        assert (site.text("entrance"), outputs()) == ("FULL", [1, 0])
        await site.lines["entrance"].close()
        assert [(await run("admit.py", free))[0] for free in (5, 0)] == [1, 1]
    status, output = await run("admit.py", "many")
    assert status == 2 and output.startswith("usage:")


async def test_shop(site, mqtt, example):
    def expected():
        now = datetime.now(ZoneInfo("Europe/Berlin"))
        closes = (18, 18, 18, 18, 18, 13, 0)[now.weekday()]
        return f"Open until {closes}:00" if 9 <= now.hour < closes else "Closed\nMon-Sat from 9"

    _, run = await example("shop")
    async with site.bridge():
        assert await run("hours.sh") == (0, "")
        await until(lambda: mqtt.json("ledsign/window/state")["pages"] == ["weekdays", "saturday"])
        await until(lambda: site.text("window") == expected())


async def test_the_acl_lets_each_user_do_their_part_and_no_more(lone_site):
    site = lone_site
    card = await site.add("door", "zkled", relays=1)
    passwords, acl = (
        site.folder / "passwords",
        shutil.copy(EXAMPLES / "deploy" / "mosquitto.acl", site.folder),
    )
    passwords.write_text("ledsign2mqtt:pw\nhomeassistant:pw\nreception:pw\n")
    await (await asyncio.create_subprocess_exec(program("mosquitto_passwd"), "-U", passwords)).wait()
    with Mosquitto(site.folder, f"password_file {passwords}\nacl_file {acl}") as broker:
        site.config["mqtt"] = {"url": broker.url, "username": "ledsign2mqtt", "password": "pw"}
        home, reception = (
            Listener(broker.port, login=(user, "pw")) for user in ("homeassistant", "reception")
        )
        async with site.bridge(), home, reception:
            await until(lambda: home.json("homeassistant/device/ledsign__door/config"))
            reception.publish("ledsign/door/set/relay/1", "ON")
            assert (await reception.ask("ledsign/door/set/text", "Hi"))["status"] == "ok"
            assert (site.text("door"), card.relays[0]) == ("Hi", False)
            await until(lambda: home.all("ledsign/door/result"))
            assert (await home.ask("ledsign/door/set", {"relay": {"1": "ON"}}))["status"] == "ok"

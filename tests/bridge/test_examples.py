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
        ((name, settings),) = yaml.safe_load((EXAMPLES / folder / "config.yaml").read_text())["signs"].items()
        del settings["connection"]
        program("mosquitto_pub")

        async def run(script, *arguments):
            interpreter = [sys.executable] if script.endswith(".py") else []
            environment = os.environ | {"MQTT_PORT": str(broker.port)}
            path = EXAMPLES / folder / script
            return await site.finish(path, *arguments, program=interpreter, env=environment)

        return await site.add(name, **settings), run

    return load


async def test_doorbell(site, example):
    card, run = await example("doorbell")
    async with site.bridge():
        assert await run("ring.sh", "critical") == (0, "")
        await site.shows("hall", "Ding dong")
        await until(lambda: list(card.spoken) == ["Someone is at the door"])


async def test_energy(site, mqtt, example):
    _, run = await example("energy")
    async with site.bridge():
        assert (await run("publish.py", 80, 300, 900, 450))[0] == 0
        await until(lambda: len(mqtt.all("ledsign/kitchen/result")) == 4)
        assert not [
            result for result in mqtt.all("ledsign/kitchen/result") if result["warnings"] or "error" in result
        ]
        assert site.text("kitchen").startswith("450 W ")
        assert mqtt.json("ledsign/kitchen/state")["pages"] == ["history", "battery"]


async def test_car_park(site, example):
    card, run = await example("car-park")
    async with site.bridge():
        assert await run("admit.py", 13) == (0, "")
        await site.shows("entrance", "12 free")
        outputs = lambda: [r.high for r in card.requests if type(r).__name__ == "SetOutput"]  # noqa: E731
        await until(lambda: outputs() == [1, 0])
        assert await run("admit.py", 0) == (0, "")
        assert (site.text("entrance"), outputs()) == ("FULL", [1, 0])
        await site.lines["entrance"].close()
        assert (await run("admit.py", 5))[0] == 1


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

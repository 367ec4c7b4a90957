"""One scenario on each broker that people run, and brokers with limits."""

import asyncio
import os
import resource
import signal
import time

import psutil
import pytest
from paho.mqtt.client import MQTTv5
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from support.brokers import KINDS, Broker, bridge_to
from support.mosquitto import Mosquitto
from support.mqtt import Listener
from support.system import until

RESULT, STATE = "ledsign/door/result", "ledsign/door/state"
ONE_SHOTS = {"say": "Hi", "relay": {"1": {"pulse": 0.05}}}


def fired(card):
    """How often it spoke, and how often its relay closed."""
    return len(card.spoken), sum(type(each).__name__ == "SetOutput" and each.high for each in card.requests)


async def answered(mqtt, number):
    """Asks until the way there and back is open."""
    while not any(result.get("id") == number for result in mqtt.all(RESULT)):
        mqtt.publish("ledsign/door/set", {"id": number, "brightness": number})
        await asyncio.sleep(0.1)
    await mqtt.ask("ledsign/door/set/volume", number)


@pytest.mark.parametrize("kind", KINDS)
async def test_the_scenario(lone_site, kind):
    site = lone_site
    card = await site.add("door", "zkled", relays=1)
    site.config["rules"] = [{"topic": "bell", "to": "door", "set": ONE_SHOTS}]
    async with Broker(kind, site.folder) as broker, Listener(broker.port) as mqtt:
        site.config["mqtt"] = {"url": broker.url}
        async with site.bridge():
            await answered(mqtt, 1)
            await until(lambda: mqtt.json("homeassistant/device/ledsign__door/config"))
            for number in range(40):
                assert (await mqtt.ask("ledsign/door/set/text", f"Text {number}"))["status"] == "ok"
            heard = lambda: {state["text"] for state in mqtt.all(STATE)} - {""}  # noqa: E731
            await until(lambda: len(heard()) == 40)
            for topic, retain in ("ledsign/door/set", False), ("bell", False), ("ledsign/door/set", True):
                await mqtt.ask(topic, ONE_SHOTS | {"id": str(retain)}, RESULT, retain=retain)
            await mqtt.ask("ledsign/door/set/zone/main", "Old", retain=True)
            await mqtt.ask("ledsign/door/set/text", "New")
            assert fired(card) == (3, 3)
        mqtt.publish("ledsign/door/set/say", "Missed")
        mqtt.publish("ledsign/door/set/relay/1", {"pulse": 0.05}, retain=True)
        await mqtt.settle()
        # A bridge between brokers takes its time to pass them on.
        await asyncio.sleep(0.2 * (kind == "bridged"))
        async with site.bridge() as bridge:
            await answered(mqtt, 2)
            assert (site.text("door"), fired(card)) == ("New", (3, 3))
            mqtt.latest.clear()
            await broker.restart()
            await until(lambda: not bridge.mqtt.online.is_set() or mqtt.latest)
            await answered(mqtt, 3)
            await until(lambda: mqtt.json(STATE).get("text") == "New")
            assert (site.text("door"), fired(card)) == ("New", (3, 3))


@pytest.mark.parametrize("direction", ["both", "in"])
async def test_bridged_brokers_that_reconnect_fire_nothing_and_leave_old_text_old(lone_site, direction):
    site = lone_site
    card = await site.add("door", "zkled", relays=1)
    keeping = f"allow_anonymous true\npersistence true\npersistence_location {site.folder}/"
    with (
        Mosquitto(site.folder, keeping) as far,
        Mosquitto(site.folder, bridge_to(far.port, direction)) as near,
    ):
        site.config["mqtt"] = {"url": near.url}
        async with site.bridge(), Listener(far.port) as remote, Listener(near.port) as mqtt:
            remote.publish("ledsign/door/set/text", "Old", retain=True)
            await site.shows("door", "Old")
            remote.publish("ledsign/door/set", ONE_SHOTS, retain=True)
            await until(lambda: "do not retain" in str(mqtt.all(RESULT)))
            await mqtt.ask("ledsign/door/set/zone/main", "New")
            async with Listener(near.port) as newcomer:
                await newcomer.settle()
                assert "ledsign/door/set" not in newcomer.latest
            far.stop()
            far.start()
            await until(lambda: "came before" in str(mqtt.all(RESULT)))
            await mqtt.ask("ledsign/door/set/brightness", 1)
            assert (site.text("door"), fired(card)) == ("New", (1, 1))


async def test_a_retained_page_may_be_renewed(site, mqtt):
    await site.add("door", "zkled")
    async with site.bridge():
        for _ in range(2):
            page = await mqtt.ask("ledsign/door/set/page/a", {"text": "A", "lifetime": 60}, retain=True)
            assert (page["status"], page["warnings"]) == ("ok", [])
            await mqtt.ask("ledsign/door/set/brightness", 5)


async def test_a_command_that_a_frozen_broker_held_is_too_late(site, broker, mqtt):
    card = await site.add("door", "zkled", relays=1)
    async with site.bridge():
        assert (await mqtt.ask("ledsign/door/set", {"text": "A", "not_after": "2099-01-01T00:00"}))[
            "status"
        ] == "ok"
        broker.send_signal(signal.SIGSTOP)
        mqtt.publish("ledsign/door/set", ONE_SHOTS | {"text": "Late", "not_after": time.time() + 0.1})
        await asyncio.sleep(0.2)
        broker.send_signal(signal.SIGCONT)
        await until(lambda: len(mqtt.all(RESULT)) == 2)
        assert (mqtt.all(RESULT)[1]["error"]["code"], site.text("door"), fired(card)) == (
            "expired",
            "A",
            (0, 0),
        )


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("max_packet_size 1500", "ledsign__door/config cannot be published"),
        ("retain_available false", "retains nothing"),
        ("max_qos 0", "only QoS 0"),
    ],
)
async def test_a_broker_with_a_limit_works_as_far_as_it_can(lone_site, caplog, setting, words):
    await lone_site.add("door", "zkled")
    with Mosquitto(lone_site.folder, f"allow_anonymous true\n{setting}") as broker:
        lone_site.config["mqtt"] = {"url": broker.url}
        async with lone_site.bridge(), Listener(broker.port) as mqtt:
            assert (await mqtt.ask("ledsign/door/set", {"text": "Hi", "dry_run": True}))["status"] == "ok"
            assert (await mqtt.ask("ledsign/door/set", "Hi"))["status"] == "ok"
            await until(lambda: mqtt.json(STATE).get("text") == "Hi")
            await until(lambda: words in caplog.text)
    assert caplog.text.count(words) == 1 and "retrying" not in caplog.text


async def test_the_brokers_keepalive_is_followed(lone_site):
    pinged = asyncio.Event()

    async def serve(reader, writer):
        await reader.read(1000)
        # Accepted, with a server keep-alive of 1 s.
        writer.write(bytes.fromhex("20 06 00 00 03 13 00 01"))
        while data := await reader.read(10_000):
            if data == b"\xc0\0":
                pinged.set()
        writer.close()

    await lone_site.add("door", "bx")
    async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
        lone_site.config["mqtt"] = {"url": f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"}
        async with lone_site.bridge(wait=False):
            await asyncio.wait_for(pinged.wait(), 9)


@pytest.mark.parametrize(
    "topic", [STATE, "ledsign/door/set/text", "homeassistant/device/a/config", "a/" * 250 + "b", "$SYS/a"]
)
async def test_a_response_topic_that_would_do_harm_is_refused(site, broker, topic):
    await site.add("door", "zkled")
    properties = Properties(PacketTypes.PUBLISH)
    properties.ResponseTopic = topic
    async with site.bridge(), Listener(broker.port, MQTTv5) as mqtt:
        assert (
            "response topic"
            in (await mqtt.ask("ledsign/door/set", "No", properties=properties))["error"]["message"]
        )
        await mqtt.ask("ledsign/door/set/brightness", 1)
        assert site.text("door") == "" and b"response" not in mqtt.latest.get(topic, b"")


async def test_a_bridge_that_ran_out_of_descriptors_comes_back(site, broker, mqtt):
    await site.add("door", "zkled")
    bridge = await site.run()
    process = psutil.Process(bridge.process.pid)
    usual = process.rlimit(resource.RLIMIT_NOFILE)
    process.rlimit(resource.RLIMIT_NOFILE, (3, usual[1]))
    broker.stop()
    broker.start()
    await asyncio.sleep(1)
    assert "retrying" in bridge.output
    process.rlimit(resource.RLIMIT_NOFILE, usual)
    await until(lambda: bridge.output.count("On MQTT") == 2)
    await mqtt.connected()
    assert (await mqtt.ask("ledsign/door/set", "Back"))["status"] == "ok"


async def test_a_reload_with_a_bad_certificate_changes_nothing(site, mqtt):
    await site.add("door", "zkled")
    bridge = await site.run()
    (site.folder / "ca.pem").write_text("not a certificate")
    site.config["mqtt"] = {"url": "mqtts://127.0.0.1:1", "ca": "ca.pem"}
    site.write()
    os.kill(bridge.process.pid, signal.SIGHUP)
    await bridge.says("Keeping the old configuration")
    assert (await mqtt.ask("ledsign/door/set", "Still"))["status"] == "ok"

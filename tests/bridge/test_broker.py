"""Logins, TLS, websockets, the embedded broker, and brokers that fail."""

import asyncio
import logging

import pytest
import trustme
from paho.mqtt import publish

from ledsign2mqtt.config.model import MqttConfig
from ledsign2mqtt.mqtt.amqtt_broker import start_amqtt
from support.mosquitto import Mosquitto
from support.mqtt import Listener
from support.site import Site
from support.stand_in_broker import StandInBroker
from support.system import free_port, program, until


def warnings(caplog):
    return [record.message for record in caplog.records if record.levelno >= logging.WARNING]


async def works(site, port, **listener):
    async with site.bridge(), Listener(port, **listener) as mqtt:
        assert (await mqtt.ask("ledsign/door/set", "Hi"))["status"] == "ok"
        assert (await mqtt.ask("ledsign/door/set", b"{" + b" " * 100_000 + b'"text": "Big"}'))[
            "status"
        ] == "ok"
        assert site.text("door") == "Big"


async def complains(site, caplog, words):
    async with site.bridge(wait=False) as bridge:
        await until(lambda: words in caplog.text)
        assert not bridge.mqtt.online.is_set()


async def test_login(lone_site, caplog):
    site = lone_site
    caplog.set_level(logging.DEBUG, "ledsign2mqtt")
    await site.add("door", "bx")
    passwords = site.folder / "passwords"
    making = await asyncio.create_subprocess_exec(
        program("mosquitto_passwd"), "-b", "-c", passwords, "signs", "s3cret"
    )
    await making.wait()
    with Mosquitto(site.folder, f"password_file {passwords}") as broker:
        site.config["mqtt"] = {"url": broker.url, "username": "signs", "password": "s3cret-not"}
        await complains(site, caplog, "check username and password")
        site.config["mqtt"]["password"] = "s3cret"
        await works(site, broker.port, login=("signs", "s3cret"))
    assert "s3cret" not in caplog.text


@pytest.mark.parametrize("scheme", ["mqtts", "ws", "wss"])
async def test_tls_and_websockets(lone_site, caplog, scheme):
    site, port, authority = lone_site, free_port(), trustme.CA()
    ca, server, client = (site.folder / name for name in ("ca.pem", "server.pem", "client.pem"))
    authority.cert_pem.write_to_path(ca)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(server)
    authority.issue_cert("signs").private_key_and_cert_chain_pem.write_to_path(client)
    lines = ["allow_anonymous true", f"listener {port} 127.0.0.1"]
    lines += ["protocol websockets", "socket_domain ipv4"] * scheme.startswith("ws")
    lines += [f"cafile {ca}", f"certfile {server}", f"keyfile {server}", "require_certificate true"] * (
        scheme != "ws"
    )
    await site.add("door", "bx")
    site.config["mqtt"] = {"url": f"{scheme}://127.0.0.1:{port}"}
    with Mosquitto(site.folder, "\n".join(lines)) as broker:
        if scheme != "ws":
            await complains(site, caplog, "certificate is not trusted")
            site.config["mqtt"] |= {"ca": "ca.pem", "cert": "client.pem"}
        await works(site, broker.port)
        # One TLS record or websocket frame may hold many messages.
        async with Listener(broker.port) as mqtt, site.bridge():
            for number in range(200):
                mqtt.publish("ledsign/door/set", {"text": f"{number}", "id": number})
            await until(lambda: len(mqtt.all("ledsign/door/result")) == 200)
            assert {each["id"] for each in mqtt.all("ledsign/door/result")} == set(range(200))
            assert site.text("door") == "199"


async def test_the_embedded_broker_with_a_login(lone_site):
    site, port = lone_site, free_port()
    await site.add("door", "bx")
    site.config["mqtt"] = {"listen": f"127.0.0.1:{port}", "username": "me", "password": "pw"}
    await works(site, port, login=("me", "pw"))
    async with site.bridge():
        stranger = await asyncio.create_subprocess_exec(
            program("mosquitto_pub"), "-p", str(port), "-h", "127.0.0.1", "-t", "ledsign/door/set", "-m", "x"
        )
        assert await stranger.wait() != 0


async def test_amqtt_loses_nothing_from_clients_that_leave_at_once(lone_site, monkeypatch):
    monkeypatch.setattr("ledsign2mqtt.mqtt.embedded.find_mosquitto", lambda: None)
    site, port = lone_site, free_port()
    card = await site.add("door", "zkled")
    site.config["mqtt"] = {"listen": f"127.0.0.1:{port}"}
    async with site.bridge():
        for batch in (["a"], ["b", "c", "d", "e"]):
            messages = [("ledsign/door/set/say", word) for word in batch]
            await asyncio.to_thread(publish.multiple, messages, "127.0.0.1", port)
        await until(lambda: list(card.spoken) == list("abcde"))


async def test_a_broker_that_has_no_mqtt_5(lone_site, caplog):
    site, port = lone_site, free_port()
    site.push_async_callback((await start_amqtt(MqttConfig(port=port), "")).shutdown)
    await site.add("door", "bx")
    site.config["mqtt"] = {"url": f"mqtt://127.0.0.1:{port}"}
    await works(site, port)
    assert [each for each in warnings(caplog) if not each.startswith("Refused a client")] == []


async def test_a_refused_subscription_is_named(lone_site, caplog):
    await lone_site.add("door", "bx")
    async with StandInBroker(refuses=["ledsign/#"]) as broker:
        lone_site.config["mqtt"] = {"url": broker.url}
        await complains(lone_site, caplog, "refused the subscription to ledsign/#")


async def test_a_broker_that_is_down_at_start(site, broker, caplog):
    await site.add("door", "bx")
    broker.stop()
    async with site.bridge(wait=False):
        await until(lambda: "Connection refused" in caplog.text)
        broker.start()
        async with Listener(broker.port) as mqtt:
            await mqtt.sees("ledsign/bridge/availability", b"online")
            assert (await mqtt.ask("ledsign/door/set", "Up"))["status"] == "ok"
    assert len(warnings(caplog)) == 1


@pytest.mark.parametrize("keeps_retained", [True, False])
async def test_a_broker_that_restarts(lone_site, caplog, keeps_retained):
    site = lone_site
    card = await site.add("door", "zkled")
    keeping = f"\npersistence true\npersistence_location {site.folder}/" * keeps_retained
    with Mosquitto(site.folder, "allow_anonymous true" + keeping) as broker:
        site.config["mqtt"] = {"url": broker.url}
        async with site.bridge(), Listener(broker.port) as mqtt:
            await mqtt.ask("ledsign/door/set", {"text": "Base", "say": "once"}, retain=True)
            await mqtt.ask("ledsign/door/set/alert", {"text": "Brief", "duration": 0.5})
            broker.stop()
            await site.shows("door", "Base")
            mqtt.latest.clear()
            broker.start()
            await until(lambda: mqtt.json("ledsign/door/state").get("text") == "Base")
            await until(lambda: mqtt.json("homeassistant/device/ledsign__door/config"))
            assert (await mqtt.ask("ledsign/door/set", "After"))["status"] == "ok"
    assert (list(card.spoken), len(warnings(caplog))) == (["once"], 1)


async def test_a_second_bridge_on_the_same_base_topic_stands_by(site, broker, mqtt, caplog):
    await site.add("door", "bx")
    async with Site(site.folder / "second", mqtt={"url": broker.url}) as second:
        await second.add("garage", "bx")
        first = site.bridge()
        await first.__aenter__()
        async with second.bridge(wait=False):
            await until(lambda: "another bridge is on 'ledsign'" in caplog.text)
            assert (await mqtt.ask("ledsign/door/set", "Mine"))["status"] == "ok"
            assert list(mqtt.json("ledsign/bridge/info")["signs"]) == ["door"]
            assert mqtt.latest["ledsign/bridge/availability"] == b"online"
            await first.__aexit__(None, None, None)
            await until(lambda: list(mqtt.json("ledsign/bridge/info")["signs"]) == ["garage"])
    assert len(mqtt.all("ledsign/door/result")) == 1


async def test_what_a_bridge_that_lost_power_left_behind_is_no_rival(site, mqtt):
    await site.add("door", "bx")
    mqtt.publish("ledsign/bridge/info", {"instance": "0", "signs": 5}, retain=True)
    mqtt.publish("ledsign/bridge/availability", "online", retain=True)
    await mqtt.settle()
    async with site.bridge():
        mqtt.publish("ledsign/bridge/availability", "offline", retain=True)
        await mqtt.ask("ledsign/door/set", "x")
        assert mqtt.latest["ledsign/bridge/availability"] == b"online"


async def test_two_bridges_share_a_group(site, broker, mqtt):
    async with Site(site.folder / "north", mqtt={"url": broker.url, "base_topic": "north"}) as north:
        for each in (site, north):
            await each.add("door", "zkled")
            each.config["groups"] = {"all": {"signs": ["door"], "topic": "site/all"}}
        async with site.bridge(), north.bridge():
            mqtt.publish("site/all/set", "Everyone")
            await until(lambda: mqtt.all("north/door/result") and mqtt.all("ledsign/door/result"))
            assert site.text("door") == north.text("door") == "Everyone"

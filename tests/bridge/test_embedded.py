"""The embedded broker: Mosquitto as our child, and amqtt where that is not installed."""

import asyncio
import signal
from contextlib import suppress

import psutil
import pytest
from paho.mqtt.client import MQTTv5, MQTTv311

from ledsign2mqtt.mqtt import embedded
from support.mqtt import Listener
from support.system import free_port, listening, program, until

LOGIN = ("signs", "s3cret pass#")


@pytest.fixture
async def site(lone_site):
    program("mosquitto")
    await lone_site.add("door", "zkled", relays=1)
    lone_site.port = free_port()
    lone_site.config["mqtt"] = {
        "listen": f"127.0.0.1:{lone_site.port}",
        "username": LOGIN[0],
        "password": LOGIN[1],
    }
    return lone_site


@pytest.fixture
def no_mosquitto(monkeypatch):
    monkeypatch.setattr(embedded, "find_mosquitto", lambda: None)


def greeting(client_id, version=4, login=(), will=()):
    """A CONNECT packet with no clean session."""
    flags = 0xC0 * bool(login) | 0x04 * bool(will)
    fields = b"".join(len(each).to_bytes(2, "big") + each.encode() for each in (client_id, *will, *login))
    body = b"\0\4MQTT" + bytes([version, flags, 0, 60]) + b"\0" * (version == 5) + fields
    return bytes([0x10, len(body)]) + body


async def greet(port, packet):
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write(packet)
    return (await reader.readexactly(4))[3], reader, writer


@pytest.mark.parametrize("kind", ["mosquitto", "amqtt"])
async def test_a_refused_client_changes_nothing(site, kind, request):
    if kind == "amqtt":
        request.getfixturevalue("no_mosquitto")
    async with site.bridge(), Listener(site.port, login=LOGIN) as mqtt:
        code, reader, writer = await greet(site.port, greeting("known", login=LOGIN))
        assert code == 0
        for login in (), ("signs", "wrong"):
            code, _, other = await greet(
                site.port, greeting("known", login=login, will=("ledsign/door/set/relay/1", "ON"))
            )
            assert code in (4, 5)
            other.close()
        writer.write(b"\xc0\0")
        assert await reader.readexactly(2) == b"\xd0\0"
        writer.close()
        await mqtt.ask("ledsign/door/set", "Hi")
        assert (len(mqtt.all("ledsign/door/result")), site.cards["door"].relays[0]) == (1, False)


async def test_amqtt_refuses_mqtt_5_at_once_and_names_the_remedy(site, no_mosquitto, caplog):
    async with site.bridge():
        code, _, writer = await greet(site.port, greeting("new", 5, LOGIN))
        writer.close()
    assert code == 1 and "install Mosquitto" in caplog.text


async def test_amqtt_serves_if_mosquitto_does_not_start(site, monkeypatch, caplog):
    monkeypatch.setattr(embedded, "find_mosquitto", lambda: program("false"))
    async with site.bridge(), Listener(site.port, login=LOGIN) as mqtt:
        assert (await mqtt.ask("ledsign/door/set", "Hi"))["status"] == "ok"
    assert "Mosquitto does not start" in caplog.text


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
async def test_mosquitto_speaks_both_versions_comes_back_and_goes_with_the_bridge(site, ending):
    bridge = await site.run()
    (first,) = psutil.Process(bridge.process.pid).children()
    assert first.name() == "mosquitto" and LOGIN[1] not in str(first.cmdline())
    first.kill()
    await until(lambda: bridge.output.count("On MQTT 5") == 2)
    for version in MQTTv5, MQTTv311:
        async with Listener(site.port, version, LOGIN) as mqtt:
            assert (await mqtt.ask("ledsign/door/set", "Hi"))["status"] == "ok"
    family = psutil.Process(bridge.process.pid).children(recursive=True)
    await bridge.ended(ending)
    await until(lambda: not listening(site.port) and not any(map(alive, family)))

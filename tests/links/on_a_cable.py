"""Run by test_ethernet.py inside a network namespace, where `host` and `card` are the ends of a veth pair."""

import asyncio
import json
import socket
import subprocess
import sys
import time

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.line import VirtualLine
from ledsign2mqtt.virtual.zkled.card import VirtualZkled
from signcore.basics.errors import UnreachableError
from signcore.families import FAMILIES, link_for
from signcore.families.settings_schema import parse_settings
from signcore.links.bus import Bus

CARD = "02:00:00:00:00:02"


def ip(words):
    return subprocess.check_output([sys.argv[1], *words.split()])


def plug_in():
    ip(f"link add name host address 02:00:00:00:00:01 type veth peer name card address {CARD}")
    ip("link set host up")
    ip("link set card up")
    # The kernel notices the carrier a moment later, and drops frames until then.
    deadline = time.monotonic() + 30
    for end in ("host", "card"):
        while json.loads(ip(f"-json link show dev {end}"))[0]["operstate"] != "UP":
            assert time.monotonic() < deadline, f"{end} does not come up"
            time.sleep(0.01)


async def size_at(connection, timeout=10):
    settings = parse_settings(
        {"protocol": "zkled", "connection": connection, "timeout": timeout, "crc": False}
    )
    bus = Bus(link_for(settings))
    driver = FAMILIES["zkled"].driver(bus, settings)
    try:
        await driver.probe()
        return (await driver.identify()).size
    except UnreachableError as error:
        return str(error)
    finally:
        await bus.close()


async def main():
    plug_in()
    line = VirtualLine([VirtualZkled(CardSpec(size=(96, 16)))])
    connection = (await line.open("ethernet://card")).replace("INTERFACE", "host")
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as tap:
        tap.bind(("card", 0xAAAA))
        tap.settimeout(10)
        seen = {"connection": connection, "size": await size_at(connection), "frame": tap.recv(2000).hex()}
    seen["other_mac"] = await size_at("ethernet://host/02:00:00:00:00:03", timeout=0.1)
    seen["no_interface"] = await size_at(f"ethernet://absent/{CARD}")
    ip("link set host down")
    seen["down"] = await size_at(connection)
    await line.close()
    print(json.dumps(seen))


asyncio.run(main())

"""Run by test_cable_out.py inside a network namespace, whose loopback stands in for the card's cable."""

import asyncio
import json
import socket
import subprocess
import sys
from contextlib import suppress

from signcore.basics.errors import NoReplyError, OfflineError
from signcore.families import link_for
from signcore.families.settings_schema import parse_settings
from signcore.links.bus import Bus

CARD, CALLED = ("127.0.0.1", 5005), ("127.0.0.1", 5006)


def cable(state):
    subprocess.run([sys.argv[1], "link", "set", "lo", state], check=True)


def bus_to(connection):
    return Bus(link_for(parse_settings({"protocol": "bx", "connection": connection})))


async def send(bus, data):
    deadline = asyncio.get_running_loop().time() + 10
    with suppress(NoReplyError):
        await bus.exchange(data, lambda _: None, baud=0, timeout=0.1, caller=None, deadline=deadline)


async def heard(end):
    loop, data = asyncio.get_running_loop(), b""
    with suppress(TimeoutError, ConnectionResetError):
        async with asyncio.timeout(0.5):
            while piece := await loop.sock_recv(end, 100):
                data += piece
    return data.decode("latin-1")


async def main():
    cable("up")
    server, ends = socket.create_server(CARD), {}
    plain = socket.create_connection(CARD)
    ends["plain"] = server.accept()[0]
    await send(outgoing := bus_to("tcp://127.0.0.1:5005"), b"hello ")
    ends["tcp"] = server.accept()[0]
    first = asyncio.create_task(send(incoming := bus_to("listen://127.0.0.1:5006/13800000001"), b"hello "))
    while "listen" not in ends:
        await asyncio.sleep(0.01)
        with suppress(ConnectionRefusedError):
            ends["listen"] = socket.create_connection(CALLED)
    ends["listen"].send(b"tel13800000001")
    while isinstance((await asyncio.gather(first, return_exceptions=True))[0], OfflineError):
        first = asyncio.create_task(send(incoming, b"hello "))

    cable("down")
    await asyncio.gather(send(outgoing, b"ON"), send(incoming, b"ON"))
    plain.send(b"ON")
    plain.close()
    cable("up")
    for end in ends.values():
        end.setblocking(False)
    # The plain socket's bytes were the last to be written, so once they are there, the others would be too.
    late = (await asyncio.get_running_loop().sock_recv(ends.pop("plain"), 100)).decode()
    found = await asyncio.gather(*map(heard, ends.values()))
    print(json.dumps({"plain": late, **dict(zip(ends, found, strict=True))}))


asyncio.run(main())

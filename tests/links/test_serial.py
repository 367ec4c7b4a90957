import asyncio
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
import serial
from serial import rfc2217

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from signcore.basics.errors import OfflineError
from support.system import until

OPEN_AS_A_PLAIN_USER = """
import asyncio, os, sys
from signcore.links.serial_port import SerialLink
if os.geteuid() == 0:
    os.seteuid(65534)
asyncio.run(SerialLink(sys.argv[1]).open(9600, print, print))
"""


@pytest.mark.parametrize("protocol", ["bx", "zkled"])
async def test_the_baud_rate_is_found(bench, protocol):
    _, port = await bench.card(protocol, "pty", baud=9600)
    driver = bench.driver(protocol, port)
    await driver.probe()
    assert driver.channel.baud == 9600


async def test_a_missing_port(bench, tmp_path):
    with pytest.raises(OfflineError, match="does not exist: is the adapter plugged in"):
        await bench.driver("bx", str(tmp_path / "ttyUSB0")).probe()


async def test_a_file_that_is_no_port(bench, tmp_path):
    (tmp_path / "notes").write_text("keep me")
    with pytest.raises(OfflineError, match=r"cannot open .*notes"):
        await bench.driver("bx", str(tmp_path / "notes")).probe()
    assert (tmp_path / "notes").read_text() == "keep me"


async def test_a_held_port_is_named_and_its_holder_carries_on(bench):
    line, port = await bench.card("bx", "pty", baud=9600)
    holder = bench.driver("bx", port, baud=9600)
    await holder.probe()
    with pytest.raises(OfflineError, match="in use by another program: is a bridge already running"):
        await bench.driver("bx", port, baud=57600).probe()
    await holder.set_power(False)
    assert not line.cards[0].lit


def test_no_permission_names_the_group():
    controller, port = os.openpty()
    try:
        os.fchmod(port, 0)
        command = [sys.executable, "-c", OPEN_AS_A_PLAIN_USER, os.ttyname(port)]
        assert (
            "add this user to the dialout group"
            in subprocess.run(command, capture_output=True, text=True).stderr
        )
    finally:
        os.close(controller)
        os.close(port)


async def test_an_adapter_is_pulled_and_put_back(bench, tmp_path):
    device = tmp_path / "ttyUSB0"
    line, port = await bench.card("zkled", "pty", baud=115200)
    device.symlink_to(port)
    driver = bench.driver("zkled", str(device), baud=115200)
    await driver.probe()
    lost = []
    bench.bus.on_lost.append(lambda: lost.append(True))

    device.unlink()
    await line.close()
    await until(lambda: lost)
    with pytest.raises(OfflineError, match="does not exist"):
        await driver.probe()

    device.symlink_to(await line.open("pty"))
    await driver.set_brightness(0)
    assert line.cards[0].brightness == 0


async def test_rfc2217_carries_the_baud_rate_and_ff_bytes(bench):
    card = VIRTUAL_CARDS["zkled"](CardSpec(size=(255, 16), baud=9600))

    async def serve(reader, writer):
        with serial.serial_for_url("loop://") as port:
            manager = rfc2217.PortManager(port, SimpleNamespace(write=writer.write))
            while data := await reader.read(4096):
                payload = b"".join(manager.filter(data))
                if payload and port.baudrate == card.baud:
                    writer.write(b"".join(manager.escape(card.receive(payload))))
        writer.close()

    server = await asyncio.start_server(serve, "127.0.0.1", 0)
    bench.closers.callback(server.close)
    driver = bench.driver("zkled", f"rfc2217://127.0.0.1:{server.sockets[0].getsockname()[1]}")
    await driver.probe()
    assert (driver.channel.baud, (await driver.identify()).size) == (9600, (255, 16))

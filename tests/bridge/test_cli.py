"""The commands that need no broker."""

import json
import re
import signal
import socket
from pathlib import Path

import pytest

from ledsign2mqtt.simulate import panel
from signcore.card.views import Bitmap
from support.rig import HALVES, both_families
from support.system import free_port, until


@both_families
async def test_send_needs_no_broker_and_keeps_the_other_zones(lone_site, protocol):
    site = lone_site
    card = await site.add("door", protocol, "pty", zones=HALVES, relays=1)
    status, output = await site.finish("send", "-c", site.write(), "door", "欢迎")
    assert (status, json.loads(output)) == (0, {"sign": "door", "status": "ok", "warnings": []})
    command = {
        "zone": "bottom",
        "text": "low",
        "relay": {"1": {"pulse": 0.2}},
        "alert": {"text": "!", "duration": 0.2},
    }
    assert (await site.finish("send", "-c", site.write(), "door", json.dumps(command)))[0] == 0
    assert (site.text("door"), card.relays[0]) == ("欢迎\nlow", False)


async def test_send_fails_when_the_command_does(lone_site):
    site = lone_site
    await site.add("door", "bx")
    await site.lines["door"].close()
    for sign, payload, words in [
        ("door", '{"brightness": 500}', "must be from 0 to 100"),
        ("dor", "x", "did you mean 'door'?"),
        ("door", "x", "Connection refused"),
    ]:
        status, output = await site.finish("send", "-c", site.write(), sign, payload)
        assert status == 1 and words in output and "Traceback" not in output


async def test_check(lone_site):
    site = lone_site
    await site.add("door", "bx")
    status, output = await site.finish("check", "-c", site.write())
    assert status == 0 and "sign door: bx on tcp://127.0.0.1" in output
    site.config["signs"]["door"]["baudrate"] = 9600
    status, output = await site.finish("check", "-c", site.write())
    assert status == 1
    assert output.endswith("config.yaml:7: signs.door.baudrate: unknown key: did you mean 'baud'?\n")


@pytest.mark.parametrize(("protocol", "listen"), [("bx", "pty"), ("zkled", "tcp://127.0.0.1:0")])
async def test_simulate_prints_what_to_configure_and_answers(lone_site, protocol, listen):
    site = lone_site
    simulator = await site.start("simulate", "--protocol", protocol, "--listen", listen, "--baud", 19200)
    connection = (await until(lambda: re.search(r"connection: (\S+)\n", simulator.output)))[1]
    site.config["signs"]["door"] = {"protocol": protocol, "connection": connection}
    assert (await site.finish("send", "-c", site.write(), "door", "Hi"))[0] == 0
    assert await simulator.ended(signal.SIGINT) == 0


def test_the_terminal_panel_shrinks_to_fit():
    diagonal = Bitmap(4, 4, bytes([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2]))
    assert panel(diagonal, 4).plain == "▀▀▀▀\n▀▀▀▀"
    assert panel(diagonal, 3).plain == "⠑⢄"


@pytest.mark.parametrize("option", ["--port", "--mqtt-port"])
async def test_the_demo_names_a_port_that_is_in_use(lone_site, option):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ports = {"--port": free_port(), "--mqtt-port": free_port(), option: taken.getsockname()[1]}
        status, output = await lone_site.finish("demo", *(word for pair in ports.items() for word in pair))
    assert status == 1 and "Traceback" not in output
    assert output.endswith(f"{ports[option]}: Address already in use. Choose another port with {option}.\n")


async def test_the_fewest_words(lone_site):
    site = lone_site
    status, output = await site.finish("run")
    assert status == 1 and "ledsign2mqtt init" in output
    await site.add("door", "bx", card={"model": "BX-5K1"})
    site.write().rename(site.folder / "signs.yaml")
    for words in (
        ["-5 cm"],
        ["-hello", "-csigns.yaml"],
        ["--- x ---", "--config", "signs.yaml"],
        ["--", "--x"],
    ):
        assert (await site.finish("send", "door", *words))[0] == 0
        assert site.text("door") == next(word for word in words if word != "--")
    assert "癈" in (await site.finish("send", "door", "癈"))[1]
    for words in (["info"], ["info", "door"], ["get", "size"], ["get", "door", "size"]):
        status, output = await site.finish("card", *words)
        assert status == 0 and "128x32" in output
    assert "did you mean 'door'" in (await site.finish("card", "check", "dor"))[1]
    for words in (["-h"], ["send", "-h"], ["card", "info", "-h"]):
        assert "Usage" in (await site.finish(*words))[1]
    await site.lines["door"].close()
    status, output = await site.finish("send", "door", "Later")
    assert status == 1 and "This is kept" in output


async def test_ctrl_c_in_an_upload_says_what_is_lost(lone_site):
    site = lone_site
    await site.add("door", "zkled", "pty", card={"reply_seconds": 0.05})
    font = Path(__file__).parents[1] / "commissioning/tiny.bdf"
    upload = await site.start("card", "font", "-c", site.write(), font, "--number", 1, "--yes")
    await until(lambda: any("UploadFont" in type(each).__name__ for each in site.cards["door"].requests))
    assert await upload.ended(signal.SIGINT) != 0
    assert "Any older font/1 may be gone" in upload.output and "Traceback" not in upload.output

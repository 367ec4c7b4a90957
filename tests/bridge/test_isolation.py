"""Large content costs little, so that it holds up no other sign. The benchmarks time that."""

import asyncio
import base64
import io
import json
import random
import time

import pytest
from PIL import Image

from ledsign2mqtt import state_file
from ledsign2mqtt.fleet import read_command
from ledsign2mqtt.state_file import StateFile
from signcore.commands import content_schema
from signcore.drawing import pictures
from support.fake_time import fake_time
from support.rig import Rig
from support.system import free_port, until


def photo():
    noise = Image.frombytes("RGB", (256, 128), random.Random(1).randbytes(256 * 128 * 3))
    noise.resize((1024, 512)).save(file := io.BytesIO(), "JPEG")
    return base64.b64encode(file.getvalue()).decode()


async def test_a_photo_for_a_group_is_decoded_once_and_kept_small(site, mqtt, monkeypatch):
    sizes, decode = [], pictures._decode
    monkeypatch.setattr(pictures, "_decode", lambda data: sizes.append(len(data)) or decode(data))
    cards = [await site.add(f"s{size}", "zkled", card={"size": (size, 16)}) for size in (32, 48, 64)]
    site.config["groups"] = {"all": list(site.cards)}
    async with site.bridge():
        mqtt.publish("ledsign/all/set/page/a", {"picture": photo()})
        await until(lambda: all(mqtt.all(f"ledsign/{name}/result") for name in site.cards))
        shown = [card.pixels() for card in cards]
    assert sum(size > 50_000 for size in sizes) == 1 and all(any(each.pixels) for each in shown)
    assert (site.folder / "data/state.json").stat().st_size < 20_000
    cards[0].power_cycle()
    async with site.bridge():
        await until(lambda: cards[0].pixels() == shown[0])


async def test_a_pulse_writes_a_few_bytes_that_the_next_start_reads(site, mqtt, monkeypatch):
    monkeypatch.setattr(state_file, "_SAVE_DELAY", 3600)
    await site.add("door", "zkled", relays=1)
    async with site.bridge():
        await mqtt.ask("ledsign/door/set/page/a", {"picture": photo()})
        await mqtt.ask("ledsign/door/set/relay/1", {"pulse": 600})
        assert (site.folder / "data/relays.json").stat().st_size < 500
        (after_a_crash := StateFile(site.folder / "data")).load()
        assert after_a_crash.recall("door").relays.pulsing == {1}
    assert not (site.folder / "data/relays.json").exists()


@pytest.mark.parametrize(
    "keys",
    [
        {"table": [["a" + "\u0316\u0301" * 2000] * 16] * 7},
        {"text": ["\u0316\u0301" * 2000] * 100},
        {"chart": [0.5] * 200_000},
    ],
)
def test_size_is_checked_before_the_slow_work(keys, monkeypatch):
    monkeypatch.setattr(content_schema, "clean", None)
    monkeypatch.setattr(content_schema.values, "clean", None)
    assert read_command(json.dumps(keys, ensure_ascii=False).encode()).error.code == "too_large"


@pytest.mark.parametrize("protocol", ["bx", "zkled"])
@fake_time
async def test_a_relay_waits_little_for_an_upload_on_a_slow_line(protocol):
    async with Rig(protocol, card={"baud": 9600, "size": (256, 64)}, baud=9600, relays=1) as rig:
        await rig.ok(text="Base", relay={"1": "OFF"})
        upload, waits = rig.submit(store={"slot": 1, "picture": photo()}), []
        for delay in 1.5, 2.03, 2.11:
            await asyncio.sleep(delay)
            edges = rig.edges(1)
            await rig.ok(relay={"1": "TOGGLE"})
            waits.append(edges[0][0])
        assert not upload.done() and max(waits) < 0.5
        assert (await upload).to_json()["status"] == "ok"


async def test_a_damaged_file_on_a_full_disk_is_saved_once_there_is_room(site, mqtt, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    await site.add("door", "zkled")
    (folder := site.folder / "data").mkdir()
    (folder / "state.json").write_text("{damaged")
    monkeypatch.setattr(state_file, "_SAVE_DELAY", 0.05)
    monkeypatch.setattr(state_file, "replace_file", full)
    async with site.bridge():
        await mqtt.ask("ledsign/door/set", "Kept")
        assert "No space" in mqtt.json("ledsign/bridge/info")["storage_error"]
        assert (folder / "state.json").read_text() == "{damaged"
        monkeypatch.undo()
        await until(lambda: "Kept" in (folder / "state.json").read_text())
    assert (folder / "state.damaged-1.json").read_text() == "{damaged"


async def test_a_token_in_a_malformed_request_is_in_no_log(site, caplog):
    await site.add("door", "zkled")
    site.config["web"] = {"listen": f"127.0.0.1:{(port := free_port())}", "token": "xyzzy-xyzzy-x"}
    async with site.bridge():
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(
            b"GET /api/stream HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer xyzzy-xyzzy-x\r\r\n\r\n"
        )
        assert b" 400 " in await reader.readline()
        writer.close()
    assert "not valid HTTP" in caplog.text and "xyzzy" not in caplog.text


async def test_a_command_does_not_overtake_a_large_one_for_its_own_sign(site, mqtt):
    await site.add("door", "zkled")
    async with site.bridge():
        mqtt.publish("ledsign/door/set", '{"text": "First", "id": 1' + " " * 900_000 + "}")
        mqtt.publish("ledsign/door/set", {"text": "Second", "id": 2})
        await until(lambda: len(mqtt.all("ledsign/door/result")) == 2)
        assert [result["id"] for result in mqtt.all("ledsign/door/result")] == [1, 2]
        assert site.text("door") == "Second"


FLOOD = 1500


def flood_and_then_switch_a_relay(mqtt):
    """Holds up the event loop until the broker has passed on all of it, so that it waits in the socket."""
    for number in range(FLOOD):
        mqtt.publish("ledsign/door/set", f"{number}")
    mqtt.publish("ledsign/gate/set/relay/1", "ON")
    while "ledsign/gate/set/relay/1" not in mqtt.latest:
        time.sleep(0.01)


async def test_a_relay_passes_a_flood_for_another_sign(site, mqtt):
    await site.add("door", "zkled")
    await site.add("gate", "zkled", relays=1)
    async with site.bridge() as bridge:
        gate, door, door_then = bridge.fleet.signs["gate"], bridge.fleet.signs["door"], []
        submit = gate.submit
        gate.submit = lambda command: door_then.append(door.wanted["main"]["text"]) or submit(command)
        flood_and_then_switch_a_relay(mqtt)
        await site.shows("door", f"{FLOOD - 1}")
        await until(lambda: len(mqtt.all("ledsign/door/result")) == FLOOD)
        assert int(door_then[0] or 0) < FLOOD / 2
        assert (await until(lambda: mqtt.json("ledsign/gate/result")))["status"] == "ok"


async def test_commands_that_wait_in_a_flood_get_their_results_when_the_bridge_stops(site, mqtt):
    await site.add("door", "zkled")
    await site.add("gate", "zkled", relays=1)
    async with site.bridge() as bridge:
        bridge.fleet.signs["gate"].on_change.append((reached := asyncio.Event()).set)
        flood_and_then_switch_a_relay(mqtt)
        while bridge.fleet.signs["gate"].state["relay"]["1"] != "ON":
            await reached.wait()
            reached.clear()
    await until(lambda: len(mqtt.all("ledsign/door/result")) == FLOOD)

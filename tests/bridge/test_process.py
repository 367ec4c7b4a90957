"""The program as a process: signals, crashes and its state file."""

import asyncio
import json
import os
import shutil
import signal
from pathlib import Path

import pytest

from ledsign2mqtt.errors import UserError
from support.rig import HALVES, both_families
from support.system import until


def saved(site):
    path = site.folder / "data" / "state.json"
    return path.read_text() if path.exists() else ""


async def test_wanted_state_comes_back_after_kill_9_and_the_will_is_published(site, mqtt):
    await site.add("door", "bx", zones=HALVES)
    bridge = await site.run()
    await mqtt.ask(
        "ledsign/door/set", {"text": "Top", "page": {"name": "p", "zone": "bottom", "text": "Page"}}
    )
    await mqtt.ask("ledsign/door/set/alert", {"text": "Held", "hold": True})
    await until(lambda: "Held" in saved(site))
    await bridge.ended(signal.SIGKILL)
    await mqtt.sees("ledsign/bridge/availability", b"offline")
    site.lines["door"].power_cycle()
    await site.run()
    await site.shows("door", "Held")
    await mqtt.ask("ledsign/door/set/dismiss", "all")
    assert site.text("door") == "Top\nPage"


@both_families
async def test_a_pulse_is_ended_by_sigterm_and_after_kill_9_by_the_next_start(site, mqtt, protocol):
    card = await site.add("gate", protocol, relays=1)
    bridge = await site.run()
    await mqtt.ask("ledsign/gate/set/relay/1", {"pulse": 600})
    await bridge.ended(signal.SIGKILL)
    assert card.relays[0]
    bridge = await site.run()
    await until(lambda: not card.relays[0])
    await mqtt.ask("ledsign/gate/set", {"relay": {"1": {"pulse": 600}}, "text": "Last words"})
    assert card.relays[0]
    assert await bridge.ended(signal.SIGTERM) == 0
    assert not card.relays[0] and "Last words" in saved(site)
    assert "Traceback" not in bridge.output


async def test_a_command_that_is_waiting_at_sigterm_gets_its_result(site, mqtt):
    await site.add("door", "bx", min_interval=600)
    async with site.bridge():
        await mqtt.ask("ledsign/door/set", "First")
        mqtt.publish("ledsign/door/set", "Second")
        await mqtt.ask("ledsign/door/set/brightness", 5)
    await until(lambda: len(mqtt.all("ledsign/door/result")) == 3)
    assert mqtt.all("ledsign/door/result")[-1]["status"] == "deferred"


async def test_kill_9_during_a_save_leaves_the_last_whole_file(site, mqtt):
    await site.add("door", "zkled", relays=1)
    bridge = await site.run()
    await mqtt.ask("ledsign/door/set", "Saved")
    await until(lambda: "Saved" in saved(site))
    # The next save blocks on this pipe, part of the way through the text.
    draft = site.folder / "data" / "state.new"
    os.mkfifo(draft)
    pipe = os.open(draft, os.O_RDONLY | os.O_NONBLOCK)
    for number in range(30):
        mqtt.publish(
            f"ledsign/door/set/page/{number}", {"text": "Lost", "days": "mon", "color": "red" + " " * 4000}
        )
    arrived = asyncio.Event()
    asyncio.get_running_loop().add_reader(pipe, arrived.set)
    await arrived.wait()
    asyncio.get_running_loop().remove_reader(pipe)
    await bridge.ended(signal.SIGKILL)
    draft.unlink()
    draft.write_bytes(os.read(pipe, 100))
    os.close(pipe)
    site.lines["door"].power_cycle()
    bridge = await site.run()
    await site.shows("door", "Saved")
    assert "damaged" not in bridge.output


async def test_sighup_reloads_and_leaves_unchanged_signs_alone(site, mqtt):
    door = await site.add("door", "bx", poll_interval=3600)
    await site.add("old", "bx")
    await site.add("changed", "zkled")
    bridge = await site.run()
    await mqtt.ask("ledsign/door/set", "Calm")
    await mqtt.ask("ledsign/changed/set", "Kept")
    requests = len(door.requests)

    site.config["signs"]["door"]["protocl"] = "bx"
    site.write()
    bridge.process.send_signal(signal.SIGHUP)
    await bridge.says("Keeping the old configuration")
    assert (await mqtt.ask("ledsign/old/set", "Still"))["status"] == "ok"

    del site.config["signs"]["door"]["protocl"], site.config["signs"]["old"]
    site.config["signs"]["changed"]["size"] = "64x16"
    await site.add("new", "zkled")
    site.write()
    bridge.process.send_signal(signal.SIGHUP)
    await mqtt.sees("ledsign/new/availability", b"online")
    await mqtt.sees("ledsign/old/state", b"")
    await until(lambda: mqtt.json("ledsign/changed/state")["size"] == "64x16")
    await site.shows("changed", "Kept")

    site.config["groups"] = {"far": {"signs": ["new"], "topic": "elsewhere"}}
    site.write()
    bridge.process.send_signal(signal.SIGHUP)
    await until(lambda: bridge.output.count("Reloaded") == 2)
    availability = [each.payload for each in mqtt.messages if each.topic == "ledsign/door/availability"]
    assert b"offline" not in availability[availability.index(b"online") :]
    assert (await mqtt.ask("elsewhere/set", "Far", "ledsign/new/result"))["status"] == "ok"
    assert len(door.requests) == requests and "Traceback" not in bridge.output


@pytest.mark.parametrize("damage", [b"", b'{"version": 1, "sig', b"[]", b"\xff\xfe\x00", b'{"version": "x"}'])
async def test_a_damaged_file_is_set_aside(site, mqtt, caplog, damage):
    await site.add("door", "bx")
    (site.folder / "data").mkdir()
    (site.folder / "data" / "state.json").write_bytes(damage)
    async with site.bridge():
        assert (await mqtt.ask("ledsign/door/set", "Anew"))["status"] == "ok"
    assert (site.folder / "data" / "state.damaged-1.json").read_bytes() == damage
    assert "set aside as state.damaged-1.json" in caplog.text and "Anew" in saved(site)


async def test_damage_to_one_sign_loses_no_other_and_signs_that_left_are_kept(site, mqtt):
    for name in ("door", "garage", "away"):
        await site.add(name, "bx")
    async with site.bridge():
        for name in site.cards:
            await mqtt.ask(f"ledsign/{name}/set", name)
    data = json.loads(saved(site))
    data["signs"]["door"]["brightness"] = "bright"
    (site.folder / "data" / "state.json").write_text(json.dumps(data))
    del site.config["signs"]["away"]
    site.lines["garage"].power_cycle()
    async with site.bridge():
        await site.shows("garage", "garage")
    assert json.loads(saved(site))["signs"]["away"] == data["signs"]["away"]


async def test_a_newer_format_is_refused_and_left_alone(site):
    await site.add("door", "bx")
    (site.folder / "data").mkdir()
    (site.folder / "data" / "state.json").write_text('{"version": 3}')
    status, output = await site.finish("run", "-c", site.write())
    assert status == 1 and "has format 3" in output and "Traceback" not in output
    assert saved(site) == '{"version": 3}'


async def test_a_file_of_format_1_opens_whole(site, mqtt):
    """The file was written by the first release. Never regenerate it."""
    await site.add("door", "bx", zones=HALVES)
    (site.folder / "data").mkdir()
    shutil.copy(Path(__file__).with_name("state-format-1.json"), site.folder / "data" / "state.json")
    mqtt.publish("ledsign/door/set/text", "Replayed", retain=True)
    await mqtt.settle()
    async with site.bridge():
        await site.shows("door", "Held")
        await mqtt.ask("ledsign/door/set/dismiss", "bell")
        state = mqtt.json("ledsign/door/state")
        assert (site.text("door"), state["brightness"], state["volume"]) == ("欢迎\nPinned", 60, 30)
        assert (state["pages"], mqtt.json("ledsign/bridge/info")["discovery"]) == (["timer", "pinned"], False)


async def test_a_full_disk_is_reported_while_the_signs_keep_working(site, mqtt, caplog):
    await site.add("door", "zkled", relays=1)
    (site.folder / "data").mkdir()
    drafts = [site.folder / "data" / name for name in ("state.new", "relays.new")]
    for draft in drafts:
        draft.symlink_to("/dev/full")
    async with site.bridge():
        result = await mqtt.ask("ledsign/door/set", {"text": "Works", "relay": {"1": {"pulse": 0.1}}})
        assert result["status"] == "ok" and "could not be noted on disk" in result["warnings"][0]
        await until(lambda: "No space left" in (mqtt.json("ledsign/bridge/info")["storage_error"] or ""))
        for draft in drafts:
            draft.unlink()
        await mqtt.ask("ledsign/door/set", "Saved now")
        await until(lambda: mqtt.json("ledsign/bridge/info")["storage_error"] is None)
    assert caplog.text.count("will not be remembered") == 1


async def test_a_data_dir_that_cannot_be_made_is_reported(site, mqtt, caplog):
    await site.add("door", "bx")
    site.config["data_dir"] = "config.yaml/data"
    async with site.bridge():
        assert (await mqtt.ask("ledsign/door/set", "Works"))["status"] == "ok"
    assert "will not be remembered" in caplog.text


async def test_two_bridges_cannot_share_a_data_dir(site):
    await site.add("door", "bx")
    await site.run()
    with pytest.raises(UserError, match="in use by another ledsign2mqtt"):
        await site.bridge().__aenter__()

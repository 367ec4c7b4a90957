"""state-format-1-killed.json was left by the first release when it was killed. Never regenerate it."""

import asyncio
import json
import shutil
from pathlib import Path

import pytest

from ledsign2mqtt.state_file import StateFile
from signcore.runtime import memory
from support.fake_time import fake_time
from support.rig import HALVES, Rig

KILLED = Path(__file__).with_name("state-format-1-killed.json")
ENTRIES = json.loads(KILLED.read_text())["signs"]


def contains(new, old):
    if isinstance(old, dict):
        return all(key in new and contains(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(contains, new, old))
    return new == old


@pytest.mark.parametrize("sign", ENTRIES)
def test_format_1_loses_nothing_on_its_way_to_format_2(tmp_path, sign):
    shutil.copy(KILLED, tmp_path / "state.json")
    (file := StateFile(tmp_path)).load()
    recalled = file.recall(sign)
    assert not recalled.damage
    assert contains(json.loads(json.dumps(memory.dump(recalled))), ENTRIES[sign])


async def test_signs_of_format_1_that_are_not_configured_open_from_format_2(tmp_path):
    shutil.copy(KILLED, tmp_path / "state.json")
    (file := StateFile(tmp_path)).claim()
    file.load()
    await file.close()
    assert json.loads(file.path.read_text())["version"] == 2
    (again := StateFile(tmp_path)).load()
    assert all(again.recall(sign) == file.recall(sign) != memory.Memory() for sign in ENTRIES)


@fake_time
async def test_a_pulse_of_format_1_is_ended_and_the_rest_is_put_back():
    rig = Rig("zkled", start="2027-01-01T12:00", relays=3, restore_relays=True, zones=HALVES)
    rig.saved = json.dumps(ENTRIES["gate"])
    async with rig:
        await asyncio.sleep(2)
        assert (rig.text, rig.card.brightness, rig.state["volume"]) == ("12 free\nOpen", 40, 70)
        assert rig.state["relay"] == {"1": "ON", "2": "OFF", "3": "OFF"}
        first = rig.requests("SetOutput")[0]
        assert (first.channel, first.high) == (1, 0)


@fake_time
async def test_a_standby_of_format_1_is_kept():
    async with Rig("zkled") as rig:
        await rig.ok(text="Asleep", power="OFF")
        rig.saved = json.dumps(ENTRIES["night"])
        await rig.crash()
        assert (rig.sign.available, rig.state["power"], rig.card.lit) == (True, "OFF", False)
        await rig.ok(power="ON")
        assert await asyncio.sleep(1, rig.text) == "Asleep"


def test_one_bad_page_costs_only_that_page(tmp_path, caplog):
    (tmp_path / "state.json").write_text(KILLED.read_text().replace('"chart":[1,5,3]', '"chart":"rex"'))
    (file := StateFile(tmp_path)).load()
    recalled = file.recall("shop")
    assert (list(recalled.wanted.pages), recalled.relays.closed[2]) == (["table"], True)
    assert "sign shop: pages" in caplog.text

"""Life of a directly connected sign: storage, shared lines, repairs."""

import json
from pathlib import Path
from unittest.mock import patch

import pylopdf_fonts_zh_cn
import pytest
from custom_components.led_sign.diagnostics import async_get_config_entry_diagnostics
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
from homeassistant.util.file import WriteError
from rig import issues, make_card, reads, silence

from support.system import until

FORMAT_1 = Path(__file__).with_name("storage-format-1.json").read_text()


async def test_wanted_state_survives_a_reload_and_goes_with_the_entry(hass, rig, card, direct, hass_storage):
    key = f"led_sign.{direct.entry_id}"
    await rig.act("set_page", name="hours", text="Open")
    await until(lambda: "Open" in json.dumps(hass_storage.get(key)))
    await rig.act("set_page", name="hours", text="Closed")
    await hass.config_entries.async_unload(direct.entry_id)
    card.power_cycle()
    await hass.config_entries.async_setup(direct.entry_id)
    await until(lambda: reads(card, "Closed"))

    await hass.config_entries.async_remove(direct.entry_id)
    assert key not in hass_storage
    assert not rig.entity_ids()


async def test_an_idle_sign_writes_nothing(hass, rig, card, direct, hass_storage):
    await hass.config_entries.async_reload(direct.entry_id)
    del hass_storage[f"led_sign.{direct.entry_id}"]
    card.requests.clear()
    await until(lambda: len(card.requests) > 3)
    await hass.config_entries.async_unload(direct.entry_id)
    assert f"led_sign.{direct.entry_id}" not in hass_storage


async def test_damaged_memory_is_set_aside(hass, rig, direct, hass_storage, caplog):
    key = f"led_sign.{direct.entry_id}"
    await hass.config_entries.async_unload(direct.entry_id)
    hass_storage[key]["data"] = {"pages": 7}
    await hass.config_entries.async_setup(direct.entry_id)
    assert rig.state("light.door") == "on"
    assert hass_storage[f"{key}.damaged"]["data"] == {"pages": 7}
    assert "memory is damaged" in caplog.text


async def test_memory_of_format_1_opens_whole(hass, rig, card, direct, hass_storage, caplog):
    """The first release wrote the file, in the middle of a pulse. Never regenerate it."""
    key = f"led_sign.{direct.entry_id}"
    await rig.use("switch.door_relay_1", "turn_on")
    await rig.use("switch.door_relay_2", "turn_on")
    await hass.config_entries.async_unload(direct.entry_id)
    hass_storage[key] = json.loads(FORMAT_1) | {"key": key}
    await hass.config_entries.async_setup(direct.entry_id)
    await until(lambda: reads(card, "Held"))
    await rig.use("button.door_dismiss", "press")
    await until(lambda: reads(card, "Top\nOpen"))
    assert (card.brightness, card.relays[:2], rig.state("number.door_volume")) == (40, (True, False), "70")
    assert (rig.state("switch.door_relay_1"), rig.state("switch.door_relay_2")) == ("on", "off")
    assert hass_storage[key]["version"] == 2 and "damaged" not in caplog.text


async def test_memory_of_a_newer_version_is_left_alone(hass, direct, hass_storage, caplog):
    key = f"led_sign.{direct.entry_id}"
    await hass.config_entries.async_unload(direct.entry_id)
    hass_storage[key]["version"] = 99
    await hass.config_entries.async_setup(direct.entry_id)
    assert direct.state is ConfigEntryState.SETUP_ERROR
    assert direct.error_reason_translation_key == "unreadable_storage"
    assert hass_storage[key]["version"] == 99
    caplog.clear()


async def test_a_pulse_does_not_pass_over_a_full_disk(rig, direct):
    with patch.object(Store, "_async_write_data", side_effect=WriteError("No space left")):
        assert "disk" in str((await rig.act("pulse_relay", duration=0.01))["warnings"])


async def test_stopping_home_assistant_ends_a_pulse(hass, rig, card, direct):
    await rig.act("pulse_relay", duration=600)
    assert card.relays[0]
    hass.bus.async_fire("homeassistant_stop")
    await hass.async_block_till_done()
    assert not card.relays[0]


async def test_it_loads_without_its_card_and_learns_later(rig):
    line = await rig.tcp(make_card("bx"))
    await rig.unplug()
    entry = await rig.add(line, "bx")
    assert entry.state is ConfigEntryState.LOADED
    assert rig.state("light.door") == "unavailable"
    assert "notify.door_say" not in rig.entity_ids()
    await rig.plug_in()
    await rig.becomes("notify.door_say", "unknown")


async def test_signs_share_one_serial_port_at_different_rates(hass, rig):
    cards = [make_card(address=0x0101), make_card(address=0x0102), make_card("bx", baud=9600)]
    line = rig.serial(*cards)
    first = await rig.add(line, title="a", address=0x0101, baud=115200)
    await rig.add(line, title="b", address=0x0102, baud=115200)
    await rig.add(line, "bx", title="c", baud=9600)
    for name in "abc":
        await rig.use(f"text.{name}_text", "set_value", value=name)
    assert all(map(reads, cards, "abc"))

    await hass.config_entries.async_unload(first.entry_id)
    await rig.use("text.b_text", "set_value", value="still")
    assert reads(cards[1], "still")
    await rig.unplug()
    await rig.becomes("light.b", "unavailable")


async def test_a_remote_port_comes_back(rig, card):
    await rig.tcp(card)
    await rig.add({"device": f"socket://127.0.0.1:{rig.port}"})
    await rig.unplug()
    await rig.becomes("light.door", "unavailable")
    await rig.plug_in()
    await rig.becomes("light.door", "on")


async def test_the_clock_follows_the_time_zone(hass, rig, card, direct):
    await hass.config.async_update(elevation=5)
    await hass.config.async_update(time_zone="Asia/Shanghai")
    await until(lambda: abs((dt_util.now().replace(tzinfo=None) - card.local_time()).total_seconds()) < 600)
    await hass.async_block_till_done()


async def test_quiet_hours_refuse_speech(rig, card):
    hour = dt_util.now().hour
    hours = {"from": f"{hour}:00:00", "until": f"{(hour + 2) % 24}:00:00", "brightness": 5}
    await rig.add(await rig.tcp(card), options={"quiet_hours": hours})
    assert card.brightness == 5
    with pytest.raises(HomeAssistantError, match="door is in its quiet hours"):
        await rig.act("say", text="Psst")


async def test_silent_mode_is_a_repair_until_it_ends(hass, rig, card):
    silence(card, True)
    await rig.add(await rig.tcp(card))
    assert issues(hass) == ["silent_mode"]
    silence(card, False)
    await rig.becomes("light.door", "on")
    assert not issues(hass)


async def test_a_missing_font_file_is_a_repair(hass, rig, card, tmp_path):
    font = tmp_path / "font.otf"
    entry = await rig.add(await rig.tcp(card), options={"card": {"font_file": str(font)}})
    assert issues(hass) == ["missing_font"]
    font.symlink_to(pylopdf_fonts_zh_cn.sans_path())
    await hass.config_entries.async_reload(entry.entry_id)
    assert not issues(hass)


async def test_chinese_on_a_card_without_it_is_a_repair(hass, rig, card):
    await rig.add(await rig.tcp(card), options={"card": {"encoding": "ascii", "drawing": "no"}})
    await rig.act("show", text="Café")
    assert not issues(hass)
    await rig.act("show", text="欢迎")
    assert issues(hass) == ["no_chinese_font"]


async def test_diagnostics_keep_secrets(hass, rig, either):
    await rig.act("show", text="Code 4711")
    await rig.unplug()
    await rig.becomes("light.door", "unavailable")
    report = await async_get_config_entry_diagnostics(hass, either)
    assert report["signs"][0]["info"]["width"] == 128
    assert "Code 4711" not in str(report)
    assert "127.0.0.1" not in str(report)


async def test_only_an_administrator_uploads_the_glyphs(hass, rig, hass_admin_user, hass_read_only_user):
    card = make_card(size=(64, 8))
    await rig.add(await rig.tcp(card), options={"card": {"drawing": "no", "locale": "de"}})
    hass_read_only_user.mock_policy({"entities": True})

    async def press(user):
        target = {"entity_id": "button.door_upload_glyphs"}
        await hass.services.async_call("button", "press", target, blocking=True, context=Context(user.id))

    with pytest.raises(Unauthorized):
        await press(hass_read_only_user)
    assert card.flash_writes == 0
    assert "ö as oe" in str((await rig.act("show", text="Köln"))["warnings"])
    await press(hass_admin_user)
    assert (await rig.act("show", text="Köln", icon="mdi:bell"))["warnings"] == []

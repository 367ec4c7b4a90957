"""Notifications and voice announcements, the ways that Home Assistant sends them."""

import pytest
from homeassistant.components.group.notify import async_get_service
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component
from rig import make_card, reads

from signcore.basics.colors import Color
from support.pixels import colors
from support.system import until

TTS = "media-source://tts/tts.any?message=Fish+%26+chips%3F&cache=true&tts_options=null"


async def test_titles_are_shown(rig, card, either):
    await rig.use("notify.door_alert", "send_message", title="Gate", message="open")
    assert reads(card, "Gate: open")


async def test_a_notify_group_with_a_phones_data(hass, rig, card, either, caplog):
    group = {"platform": "group", "name": "everyone", "services": [{"action": "door"}]}
    everyone = await async_get_service(hass, group)
    data = {"color": "green", "say": True, "hold": True, "priority": "high", "tag": "Gate 1", "ttl": 0}
    await everyone.async_send_message("open", title="Gate?", data=data)
    assert reads(card, "Gate? open") and colors(card.pixels()) == {Color.GREEN}
    assert "['ttl']" in caplog.text
    await until(lambda: card.spoken)
    await rig.call("notify.door", message="clear_notification")
    assert reads(card, "Gate? open")
    await rig.call("notify.door", message="clear_notification", data={"tag": "Gate 1"})
    assert reads(card, "")


async def test_the_alert_integration(hass, rig, card, direct):
    alert = {"name": "Gate open", "entity_id": "binary_sensor.gate", "repeat": 5, "notifiers": ["door"]}
    assert await async_setup_component(hass, "alert", {"alert": {"gate": alert}})
    hass.states.async_set("binary_sensor.gate", "on")
    await rig.shows(card, "Gate open")
    hass.states.async_set("binary_sensor.gate", "off")
    await hass.async_block_till_done()


async def test_the_service_goes_with_its_sign_and_replaces_no_other(hass, rig, card, direct, caplog):
    await hass.config_entries.async_unload(direct.entry_id)
    assert not hass.services.has_service("notify", "door")
    hass.services.async_register("notify", "door", lambda call: None)
    await hass.config_entries.async_setup(direct.entry_id)
    await hass.config_entries.async_unload(direct.entry_id)
    assert hass.services.has_service("notify", "door") and "rename the sign" in caplog.text


async def test_the_speaker(hass, rig, card, either):
    await rig.use("media_player.door", "volume_set", volume_level=0.4)
    await until(lambda: hass.states.get("media_player.door").attributes.get("volume_level") == 0.4)
    speak = {
        "media_content_id": TTS,
        "media_content_type": "music",
        "announce": True,
        "extra": {"volume": 0.5},
    }
    await rig.use("media_player.door", "play_media", **speak)
    await rig.use("media_player.door", "play_media", media_content_id="Plain", media_content_type="text")
    assert list(card.spoken) == ["Fish & chips?", "Plain"]
    await rig.use("media_player.door", "media_stop")
    assert "StopSpeech" in [type(each).__name__ for each in card.requests]
    for audio in ("media-source://media_source/local/bell.mp3", "media-source://tts/-stream-/abc.mp3"):
        with pytest.raises(ServiceValidationError, match="cannot play audio"):
            await rig.use(
                "media_player.door", "play_media", media_content_id=audio, media_content_type="music"
            )


async def test_a_sign_with_no_voice_is_no_speaker(rig):
    await rig.add(await rig.tcp(make_card("bx", speech=False)), "bx")
    assert "light.door" in rig.entity_ids() and "media_player.door" not in rig.entity_ids()

import io

import pytest
from homeassistant.components.image import async_get_image
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import device_registry as dr
from PIL import Image
from rig import BOTTOM, TOP, lit_pixels, make_card, reads

from support.system import until


async def test_a_sign_has_the_same_entities_either_way(hass, rig, either):
    only_direct = {"button.door_upload_glyphs"} if "host" in either.data else set()
    assert {state.entity_id for state in hass.states.async_all()} == only_direct | {
        "button.door_clear",
        "button.door_dismiss",
        "button.door_next_page",
        "button.door_reboot",
        "button.door_stop_speech",
        "button.door_sync_clock",
        "event.door_event",
        "image.door_preview",
        "light.door",
        "notify.door_alert",
        "notify.door_say",
        "number.door_volume",
        "sensor.door_alerts_waiting",
        "sensor.door_clock_set",
        "select.door_page",
        "select.door_page_bottom",
        "media_player.door",
        "button.door_pulse_relay_1",
        "sensor.door_size",
        "switch.door_relay_1",
        "switch.door_relay_2",
        "text.door_text",
        "text.door_text_bottom",
    }
    assert hass.states.get("text.door_text").name == "door Text top"
    assert hass.states.get("switch.door_relay_2").name == "door Relay 2"
    assert dr.async_get(hass).async_get(rig.device_id()).manufacturer == "Jinhan"
    assert rig.state("sensor.door_size") == "128x32"
    await until(lambda: rig.state("sensor.door_clock_set").startswith("20"))


async def test_a_relay_that_may_or_may_not_have_switched_is_unknown(rig, card, either):
    await rig.use("switch.door_relay_2", "turn_on")
    receive = card.receive

    def lose_replies_to_switching(data):
        reply = receive(data)
        return b"" if type(card.requests[-1]).__name__ == "SetOutput" else reply

    card.receive = lose_replies_to_switching
    with pytest.raises(HomeAssistantError):
        await rig.use("switch.door_relay_2", "turn_off")
    await rig.becomes("switch.door_relay_2", "unknown")


async def test_only_what_the_card_can_do(rig):
    await rig.add(await rig.tcp(make_card("bx", speech=False)), "bx")
    assert "notify.door_alert" in rig.entity_ids()
    absent = {"notify.door_say", "number.door_volume", "button.door_reboot", "switch.door_relay_1"}
    assert not absent & rig.entity_ids()


async def test_entity_ids_do_not_depend_on_the_language(hass, rig, card):
    hass.config.language = "zh-Hans"
    await rig.add(await rig.tcp(card))
    assert hass.states.get("button.door_next_page").name == "door 下一页"


async def test_entities_work_the_card(hass, rig, card, either):
    await rig.use("text.door_text", "set_value", value='{"a": 1}')
    await rig.use("text.door_text_bottom", "set_value", value="欢迎")
    assert reads(card, '{"a": 1}', TOP)
    assert reads(card, "欢迎", BOTTOM)
    await rig.becomes("text.door_text_bottom", "欢迎")
    await rig.use("text.door_text", "set_value", value="")
    assert not lit_pixels(card, TOP)
    await rig.use("button.door_clear", "press")
    assert not lit_pixels(card)

    await rig.use("switch.door_relay_2", "turn_on")
    assert card.relays[:2] == (False, True)
    await rig.becomes("switch.door_relay_2", "on")
    await rig.use("switch.door_relay_2", "turn_off")
    assert card.relays[:2] == (False, False)

    await rig.use("number.door_volume", "set_value", value=35)
    await rig.becomes("number.door_volume", "35")
    await rig.use("notify.door_say", "send_message", message="Mind the gap")
    assert list(card.spoken) == ["Mind the gap"]
    with pytest.raises(ServiceValidationError, match="asks for nothing"):
        await rig.use("notify.door_say", "send_message", message="")

    await rig.use("light.door", "turn_off")
    assert not card.lit
    await rig.becomes("light.door", "off")
    await rig.use("light.door", "turn_on", brightness_pct=40)
    assert (card.lit, card.brightness) == (True, 40)
    await until(lambda: hass.states.get("light.door").attributes["brightness"] == 102)


async def test_an_alert_fires_events(hass, rig, card, either):
    await rig.use("notify.door_alert", "send_message", message="Parcel")
    assert reads(card, "Parcel")

    def event():
        return hass.states.get("event.door_event").attributes

    await until(lambda: event()["event_type"] == "alert_shown")
    assert event()["text"] == "Parcel"
    await rig.use("button.door_dismiss", "press")
    await until(lambda: event()["event_type"] == "alert_ended")
    assert event()["reason"] == "dismissed"


async def test_long_text_does_not_break_its_entity(rig, either):
    await rig.act("show", text="x" * 400)
    await rig.becomes("text.door_text", "x" * 255)


async def test_the_preview_follows_the_sign(hass, rig, either):
    async def brightest_green():
        content = (await async_get_image(hass, "image.door_preview")).content
        return Image.open(io.BytesIO(content)).convert("RGB").getextrema()[1][1]

    await until(lambda: rig.state("image.door_preview") != "unknown")
    assert await brightest_green() < 80
    while await brightest_green() < 150:
        drawn = rig.state("image.door_preview")
        await rig.act("show", text="Go", color="green")
        await until(lambda drawn=drawn: rig.state("image.door_preview") != drawn)


async def test_away_and_back(hass, rig, card, either, caplog):
    await rig.unplug()
    await until(lambda: {state.state for state in hass.states.async_all()} == {"unavailable"})
    assert (await rig.act("show", text="Later"))["signs"][0]["status"] == "deferred"
    await rig.plug_in()
    await rig.becomes("text.door_text", "Later")
    assert reads(card, "Later")
    ours = [record for record in caplog.records if record.name.startswith("custom_components.led_sign")]
    (warning,) = (record.getMessage() for record in ours if record.levelname == "WARNING")
    assert "offline" in warning.lower()

"""Actions take what Home Assistant's forms and templates give, and answer in its terms."""

import base64
from datetime import timedelta

import pytest
from homeassistant.components import device_automation as automation
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from rig import DOMAIN, TOP, lit_pixels, make_card, reads
from test_actions import picture

from signcore.basics.colors import Color
from support.pixels import colors
from support.system import until


async def run_script(hass, *steps):
    assert await async_setup_component(hass, "script", {"script": {"it": {"sequence": list(steps)}}})
    await hass.services.async_call("script", "it", blocking=True)


@pytest.mark.parametrize(
    ("template", "shown"),
    [
        ("{{ ['Milk', 'Eggs'] }}", "Milk, Eggs"),
        ("{{ ['Milk ', 2] }}", "Milk 2"),
        ("{{ '1,5' }}", "1,5"),
        ("{{ {'a': 1} }}", "{'a': 1}"),
        ("{{ '' }}", ""),
    ],
)
async def test_a_templates_result_is_readable(hass, rig, card, direct, template, shown):
    await rig.act("show", text="Before")
    await run_script(hass, {"action": "led_sign.show", "data": {"entity_id": "light.door", "text": template}})
    assert reads(card, shown)


@pytest.mark.parametrize(
    ("action", "fields", "words"),
    [
        ("show", {"text": None}, "The text is None"),
        ("remove_page", {"name": None}, "The field name is empty"),
        ("show", {"chart_entity": "light.door", "history": "soon"}, "The field history"),
        ("show", {"chart_entity": "light.door"}, "its state, on, is not a number"),
        ("show", {"countdown": "timer.nowhere"}, "no time ahead"),
        ("set_page", {"name": "a", "text": "x", "color": "gren"}, "accept this: color: "),
        ("pulse_relay", {"duration": "soon"}, "accept this: duration: "),
        ("pulse_relay", {"duration": 1, "relay": 3}, "Relays, in its options, is 2"),
        ("pulse_relay", {"duration": 1, "not_after": "2020-01-01 00:00:00"}, "too late"),
    ],
)
async def test_a_mistake_is_named_by_its_field(rig, direct, action, fields, words):
    with pytest.raises(HomeAssistantError, match=words):
        await rig.act(action, **fields)


async def test_errors_say_it_once_and_name_no_mqtt_key(rig, either):
    await rig.use("light.door", "turn_off")
    with pytest.raises(HomeAssistantError, match=r"^door is switched off.*Turn it on first$"):
        await rig.act("say", text="x")
    await rig.use("light.door", "turn_on")
    await rig.unplug()
    await rig.becomes("light.door", "unavailable")
    with pytest.raises(HomeAssistantError) as failure:
        await rig.act("say", text="x")
    assert str(failure.value).count("offline") == 1


async def test_a_remedy_is_an_action(rig):
    await rig.add(await rig.tcp(make_card("bx", model="BX-5K1")), "bx")
    with pytest.raises(ServiceValidationError, match="the action Store program puts"):
        await rig.act("show", picture=base64.b64encode(picture((8, 8), "PNG")).decode())


async def test_blank_fields_are_left_out(rig, card, direct):
    await rig.act(
        "show", clock="%H:%M", text="", zone="", temperature=False, icon="", picture_entity="", qr=None
    )
    assert rig.state("text.door_text") == "[clock]"
    for name in "ab":
        await rig.act("alert", text=name, name="", hold=True)
    await rig.act("dismiss", all=True)
    assert (rig.state("sensor.door_alerts_waiting"), reads(card, "b")) == ("0", False)


@pytest.mark.parametrize(
    "length", [{"hours": 0, "minutes": 1, "seconds": 30}, "00:01:30", timedelta(seconds=90)]
)
async def test_lengths_of_time_and_rgb(hass, rig, card, direct, length):
    await rig.act("show", countdown_length=length, lifetime=length, rgb_color=[0, 250, 10])
    end = dt_util.parse_datetime(hass.states.get("text.door_text").attributes["content"]["countdown"]["time"])
    assert 85 < (end - dt_util.now()).total_seconds() < 91
    assert colors(card.pixels()) == {Color.GREEN}


async def test_pictures_from_the_media_library_and_allowed_paths(hass, rig, card, direct, tmp_path):
    hass.config.config_dir = str(tmp_path)
    for folder, side in ("media", 4), ("www", 8), ("secret", 16):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "logo.png").write_bytes(picture((side, 16), "PNG"))
    hass.config.media_dirs = {"local": str(tmp_path / "media")}
    hass.config.allowlist_external_dirs = {str(tmp_path / "www")}
    assert await async_setup_component(hass, "media_source", {})
    chosen = {
        "media_content_id": "media-source://media_source/local/logo.png",
        "media_content_type": "image/png",
    }
    for source, width in (
        (chosen, 4),
        (str(tmp_path / "www/logo.png"), 8),
        (chosen["media_content_id"], 4),
        ("/local/logo.png", 8),
    ):
        await rig.act("show", picture=source)
        assert lit_pixels(card, TOP) == width * 16
    for source, words in (
        ("www/../secret/logo.png", "not in an allowed folder"),
        ("http://127.0.0.1/logo.png", "is not a file"),
        ("www/gone.png", "gave no picture"),
    ):
        with pytest.raises(HomeAssistantError, match=words):
            await rig.act("show", picture=source)


async def test_device_actions(hass, rig, card, either):
    device = {"device_id": rig.device_id(), "domain": DOMAIN}
    offered = await automation.async_get_device_automations(
        hass, automation.DeviceAutomationType.ACTION, [rig.device_id()]
    )
    assert {each["type"] for each in offered[rig.device_id()] if each["domain"] == DOMAIN} == {
        "show",
        "alert",
    }
    platform = await automation.async_get_device_automation_platform(
        hass, DOMAIN, automation.DeviceAutomationType.ACTION
    )
    form = (await platform.async_get_action_capabilities(hass, {"type": "alert"}))["extra_fields"]
    fields = form({"text": "{{ 1 + 1 }} left", "say": True, "duration": {"seconds": 30}})
    await run_script(hass, device | {"type": "show", "text": "Open"}, device | {"type": "alert", **fields})
    await until(lambda: card.spoken)
    assert reads(card, "2 left")
    await rig.becomes("text.door_text", "Open")

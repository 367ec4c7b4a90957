"""Scenes, typing, the recorder and the dashboard card."""

import asyncio
import base64

import pytest
from custom_components.led_sign import image
from homeassistant.components import persistent_notification
from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from rig import BOTTOM, TOP, lit_pixels, make_card, reads

from signcore.basics.colors import Color
from support.pixels import colors
from support.system import until


@pytest.fixture
async def snapshot(hass, rig):
    assert await async_setup_component(hass, "scene", {})

    async def snapshot():
        await hass.async_block_till_done()
        await rig.call("scene.create", scene_id="before", snapshot_entities=["text.door_text"])

    return snapshot


@pytest.mark.parametrize(
    "meanwhile", [{"text": "Other"}, {"clock": "%Y"}, {"chart": [1, 2]}], ids=["text", "same state", "chart"]
)
async def test_a_scene_brings_back_a_green_clock(hass, rig, card, either, snapshot, meanwhile):
    await rig.act("show", clock="%m/%d", color="green")
    before = card.pixels()
    await snapshot()
    await rig.act("show", **meanwhile)
    await rig.use("scene.before", "turn_on")
    await until(lambda: card.pixels() == before)
    assert colors(before) == {Color.GREEN}


async def test_a_scene_under_a_page_keeps_the_zones_own_text(rig, card, either, snapshot):
    await rig.act("show", text="Own", color="green")
    await rig.act("set_page", name="a", text="Page")
    await snapshot()
    await rig.act("show", text="Other")
    await rig.becomes("text.door_text", "Other")
    await rig.use("scene.before", "turn_on")
    await rig.act("remove_page", name="a")
    assert reads(card, "Own") and colors(card.pixels()) == {Color.GREEN}


async def test_a_scene_of_an_untouched_zone_and_one_with_only_a_state(rig, card, direct, snapshot):
    await snapshot()
    await rig.act("show", clock="%m/%d", color="green")
    before = card.pixels()
    await rig.use("scene.before", "turn_on")
    assert not lit_pixels(card)
    await rig.call("scene.apply", entities={"text.door_text": "[clock]"})
    assert card.pixels() == before


async def test_typing_keeps_the_look_and_says_when_it_is_covered(hass, rig, card, either):
    notes = []
    persistent_notification.async_register_callback(
        hass, callback(lambda kind, changed: notes.append((kind, *changed.values())))
    )
    await rig.act("show", text=[{"text": "Open", "color": "green"}])
    await rig.use("text.door_text", "set_value", value="Typed")
    assert reads(card, "Typed") and colors(card.pixels()) == {Color.GREEN} and not notes
    await rig.act("set_page", name="a", text="Page")
    await rig.use("text.door_text", "set_value", value="Under")
    assert "a page or an alert covers it" in notes[0][1]["message"]
    await rig.act("remove_page", name="a")
    assert reads(card, "Under") and colors(card.pixels()) == {Color.GREEN}
    await until(lambda: notes[-1][0] == "removed")


async def test_the_select_pins_a_page_of_its_zone(hass, rig, card, either):
    for name, zone in ("a", "top"), ("b", "bottom"), ("c", "bottom"):
        await rig.act("set_page", name=name, text=name, zone=zone, duration=600)
    await until(
        lambda: hass.states.get("select.door_page_bottom").attributes["options"] == ["all_in_turn", "b", "c"]
    )
    await rig.use("select.door_page", "select_option", option="a")
    await rig.use("select.door_page_bottom", "select_option", option="c")
    assert reads(card, "a", TOP) and reads(card, "c", BOTTOM)
    await rig.use("select.door_page_bottom", "select_option", option="all_in_turn")
    await rig.becomes("select.door_page_bottom", "all_in_turn")
    assert rig.state("select.door_page") == "a"


@pytest.mark.parametrize("following", [False, True])
async def test_turning_pages_write_no_states_unless_asked(hass, rig, card, either, monkeypatch, following):
    monkeypatch.setattr(image, "TIME_TO_DRAW_NEWS", 0.01)
    if following:
        form = await hass.config_entries.options.async_init(either.entry_id)
        await hass.config_entries.options.async_configure(
            form["flow_id"], {**either.options, "follow_display": True}
        )
        await hass.async_block_till_done()
        await rig.becomes("light.door", "on")
    for name in "ab":
        await rig.act("set_page", name=name, text=name, duration=0.3)
    (sign,) = either.runtime_data.signs.values()

    async def previews(count):
        for _ in range(count):
            await until(lambda last=sign.preview: sign.preview != last)

    await previews(1)
    changed = set()
    hass.bus.async_listen("state_changed", callback(lambda event: changed.add(event.data["entity_id"])))
    await previews(1)
    assert changed == ({"text.door_text", "image.door_preview"} if following else set())


async def test_a_page_sensor_from_an_earlier_release_stays_on(hass, rig, card):
    entry = await rig.add(await rig.tcp(card))
    assert rig.state("sensor.door_page") is None
    er.async_get(hass).async_update_entity("sensor.door_page", disabled_by=None)
    await hass.config_entries.async_reload(entry.entry_id)
    await rig.act("set_page", name="a", text="A")
    await rig.becomes("sensor.door_page", "a")


async def test_the_cards_subscription(hass, rig, card, either, hass_ws_client, hass_admin_user):
    client, seen = await hass_ws_client(hass), {}

    async def comes(wanted):
        async with asyncio.timeout(20):
            while not wanted():
                seen.update((await client.receive_json()).get("event", {}))

    await client.send_json_auto_id({"type": "led_sign/subscribe", "entity_id": "light.door"})
    await comes(lambda: seen.get("preview"))
    dark = seen["preview"]
    assert base64.b64decode(dark).startswith(b"\x89PNG")
    await hass.config_entries.async_unload(either.entry_id)
    await comes(lambda: not seen["available"])
    await hass.config_entries.async_setup(either.entry_id)
    await rig.act("show", text="Live")
    await comes(lambda: seen["available"] and seen["state"].get("text") == "Live" and seen["preview"] != dark)

    other = await hass_ws_client(hass)
    await other.send_json_auto_id({"type": "led_sign/subscribe", "entity_id": "light.kitchen"})
    assert "no LED sign" in (await other.receive_json())["error"]["message"]
    hass_admin_user.groups = []
    hass_admin_user.mock_policy({"entities": {"entity_ids": {"light.door": True}}})
    await other.send_json_auto_id({"type": "led_sign/subscribe", "entity_id": "light.door"})
    assert (await other.receive_json())["error"]["code"] == "unauthorized"


async def test_defaults_and_home_assistants_language(hass, rig):
    entry = await rig.add(
        await rig.tcp(card := make_card("bx", model="BX-5K1")), "bx", options={"defaults": {"color": "green"}}
    )
    before = entry.runtime_data
    await hass.config.async_update(language="de")
    await until(
        lambda: getattr(entry, "runtime_data", before) is not before and entry.state.value == "loaded"
    )
    await rig.act("show", text="Öl")
    assert reads(card, "Oel") and colors(card.pixels()) == {Color.GREEN}

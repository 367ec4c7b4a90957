"""An action does what it was aimed at, and only for a user who may."""

import pytest
from custom_components.led_sign.services import ACTIONS
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr
from pytest_homeassistant_custom_component.common import MockUser
from rig import BOTTOM, TOP, lit_pixels, make_card, reads

from support.system import until

RELAY_2, BOTTOM_TEXT = {"entity_id": "switch.door_relay_2"}, {"entity_id": "text.door_text_bottom"}
ENOUGH = {"text": "x", "name": "x", "duration": 1, "slot": 1, "batch": "x"}


def user_of(hass, *entity_ids):
    user = MockUser().add_to_hass(hass)
    user.mock_policy({"entities": {"entity_ids": dict.fromkeys(entity_ids, True)}})
    return Context(user_id=user.id)


async def test_the_relay_that_was_aimed_at(hass, rig, card, either):
    label = lr.async_get(hass).async_create("Gate").label_id
    er.async_get(hass).async_update_entity("switch.door_relay_2", labels={label})
    for target, fields in (RELAY_2, {}), (RELAY_2, {"relay": "2"}), ({"label_id": label}, {}):
        await rig.act("pulse_relay", target, duration=60, **fields)
        assert card.relays[:2] == (False, True)
        await rig.use("switch.door_relay_2", "turn_off")
    with pytest.raises(
        ServiceValidationError, match=r"aimed at switch\.door_relay_2, but its field relay says 1"
    ):
        await rig.act("pulse_relay", RELAY_2, relay=1, duration=60)
    assert card.relays[:2] == (False, False)
    await rig.act("pulse_relay", {"entity_id": ["switch.door_relay_1", "switch.door_relay_2"]}, duration=60)
    assert card.relays[:2] == (True, True)


async def test_the_zone_that_was_aimed_at(rig, card, either):
    await rig.act("show", BOTTOM_TEXT, text="Low")
    await rig.act("set_page", {"entity_id": "select.door_page_bottom"}, name="a", text="Page")
    await rig.act("alert", BOTTOM_TEXT, text="Alert")
    assert reads(card, "Alert", BOTTOM) and not lit_pixels(card, TOP)
    with pytest.raises(ServiceValidationError, match="its field zone says top"):
        await rig.act("show", BOTTOM_TEXT, text="x", zone="top")
    with pytest.raises(ServiceValidationError, match="several zones"):
        await rig.act(
            "set_page", {"entity_id": ["text.door_text", "text.door_text_bottom"]}, name="b", text="x"
        )


async def test_a_read_only_user_can_do_nothing(hass, rig, card, direct, hass_read_only_user):
    context = Context(user_id=hass_read_only_user.id)
    for name, action in ACTIONS.items():
        for target in (None, RELAY_2, {"entity_id": "all"}):
            with pytest.raises(Unauthorized):
                await rig.act(name, target, context, **{key: ENOUGH[key] for key in action.required})
    with pytest.raises(Unauthorized):
        await rig.call("notify.door", context, message="x")
    with pytest.raises(UnknownUser):
        await rig.act("show", None, Context(user_id="gone"), text="x")
    assert not any(card.relays) and not lit_pixels(card) and not card.spoken


async def test_a_user_can_do_what_the_entities_allow(hass, rig, card, direct):
    hass.states.async_set("sensor.secret", "1")
    context = user_of(hass, "light.door", "text.door_text", "switch.door_relay_2")
    await rig.act("show", None, context, text="Mine")
    await rig.act("pulse_relay", None, context, relay=2, duration=60)
    for action, fields in (
        ("pulse_relay", {"duration": 60}),
        ("run_batch", {"batch": "gate"}),
        ("show", {"text": "x", "zone": "bottom"}),
        ("show", {"state_entity": "sensor.secret"}),
        ("show", {"picture": "media-source://camera/camera.bedroom"}),
    ):
        with pytest.raises(Unauthorized):
            await rig.act(action, {"entity_id": "light.door"}, context, **fields)
    assert reads(card, "Mine") and card.relays[:2] == (False, True)


async def test_all_is_every_sign_that_the_user_may_control(hass, rig, card, direct):
    await rig.add(await rig.tcp(yard := make_card()), title="yard")
    await rig.act("show", {"entity_id": "all"}, text="Both")
    await rig.act("show", {"entity_id": "all"}, user_of(hass, "text.yard_text"), text="One")
    assert reads(card, "Both") and reads(yard, "One")


async def test_a_pulse_button(rig, card, either):
    card.requests.clear()
    await rig.use("button.door_pulse_relay_1", "press")
    await until(
        lambda: [each.high for each in card.requests if type(each).__name__ == "SetOutput"] == [True, False]
    )

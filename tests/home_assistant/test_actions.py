import asyncio
import base64
import io
from datetime import datetime

import pytest
from homeassistant.components import camera, image
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component
from PIL import Image
from rig import BOTTOM, TOP, lit_pixels, make_card, reads

from support.system import until


def picture(size, kind):
    output = io.BytesIO()
    Image.new("RGB", size, "red").save(output, kind)
    return output.getvalue()


async def test_show_responds_with_warnings(rig, card, either):
    response = await rig.act("show", text="Cafe", zone="bottom", color="blue")
    assert reads(card, "Cafe", BOTTOM)
    (warning,) = response["warnings"]
    assert "no blue" in warning
    assert response["signs"] == [
        {"device_id": rig.device_id(), "name": "door", "status": "ok", "warnings": [warning]}
    ]

    response = await rig.act("show", text="Not this", dry_run=True)
    assert base64.b64decode(response["signs"][0]["preview"]).startswith(b"\x89PNG")
    assert not lit_pixels(card, TOP)


@pytest.mark.parametrize(
    ("fields", "summary"),
    [
        ({"text": 21.5}, "21.5"),
        ({"text": True}, "True"),
        ({"text": [{"text": "A", "color": "red"}, {"text": "B", "color": "green"}]}, "AB"),
        ({"clock": "%H:%M", "timezone": "Asia/Shanghai"}, "[clock]"),
        ({"countdown": datetime(2099, 1, 1)}, "[countdown]"),
        ({"countup": 90}, "[countup]"),
        ({"table": [("Solar", 3.2)]}, "Solar 3.2"),
        ({"table": {"rows": [["a", {"text": "b", "color": "green"}]], "borders": True}}, "a b"),
        ({"text": "Hi", "effect": "snow", "exit": "random", "right_to_left": True}, "Hi"),
        ({"text": "Hi", "blink": True}, "Hi"),
        ({"progress": 40.0}, "40%"),
        ({"chart": {"values": [1, 3, 2]}}, "[chart]"),
        ({"picture": base64.b64encode(picture((8, 8), "GIF")).decode()}, "[picture]"),
    ],
)
async def test_every_kind_of_content(rig, card, direct, fields, summary):
    await rig.act("show", **fields)
    # Content that blinks may start in its dark half.
    await until(lambda: lit_pixels(card, TOP))
    assert rig.state("text.door_text") == summary


class Camera(camera.Camera):
    entity_id = "camera.gate"
    content = picture((1920, 1080), "JPEG")

    async def async_camera_image(self, width=None, height=None):
        return self.content


class Logo(image.ImageEntity):
    entity_id = "image.logo"

    async def async_image(self):
        return picture((16, 16), "PNG")


async def test_a_picture_from_an_entity(hass, rig, card, direct):
    assert await async_setup_component(hass, "camera", {})
    await hass.data["camera"].async_add_entities([gate := Camera()])
    await hass.data["image"].async_add_entities([Logo(hass)])
    await rig.act("show", picture_entity="camera.gate")
    assert lit_pixels(card) == 28 * 16
    await rig.act("show", picture_entity="image.logo")
    assert lit_pixels(card) == 16 * 16

    gate.content = b"<html>"
    for entity_id in ("camera.gate", "image.nowhere"):
        with pytest.raises(HomeAssistantError, match=f"{entity_id} gave no picture"):
            await rig.act("show", picture_entity=entity_id)


async def test_pages_alerts_speech_and_relays(rig, card, either):
    await rig.act("set_page", name="a", text="One", duration=600, days=["mon", "weekdays", "weekend"])
    await rig.act("set_page", name="b", text="Two", duration=600, **{"from": "00:00:00"})
    assert reads(card, "One")
    await rig.use("button.door_next_page", "press")
    assert reads(card, "Two")
    await rig.act("pin_page", name="a")
    await rig.becomes("select.door_page", "a")
    await rig.act("pin_page")
    await rig.act("remove_page", name="a")
    assert reads(card, "Two")

    await rig.act("alert", text="Fire", name="fire", priority="critical", hold=True, say=True)
    await rig.act("alert", text="Post", hold=True)
    assert reads(card, "Fire")
    await rig.becomes("sensor.door_alerts_waiting", "1")
    await rig.act("dismiss", name="fire")
    await until(lambda: reads(card, "Post"))
    await rig.act("dismiss")
    assert reads(card, "Two")

    await rig.act("say", text="Hello", repeat=2.0, volume=20)
    assert list(card.spoken) == ["Fire", "Hello, Hello"]
    await rig.act("release")
    assert not lit_pixels(card)

    pulse = asyncio.create_task(rig.act("pulse_relay", relay=2, duration=1))
    await until(lambda: card.relays[1])
    await until(lambda: not card.relays[1])
    await pulse


async def test_failures_are_translated(rig, either):
    with pytest.raises(ServiceValidationError, match=r"door did not accept this: color: .*'green'"):
        await rig.act("show", text="x", color="gren")
    with pytest.raises(ServiceValidationError, match=r"door cannot do this: .*no relay 3"):
        await rig.act("pulse_relay", relay=3, duration=1)
    with pytest.raises(ServiceValidationError, match="too much for door"):
        await rig.act("show", text="x" * 5000)
    await rig.unplug()
    await rig.becomes("light.door", "unavailable")
    with pytest.raises(HomeAssistantError, match="door is offline") as failure:
        await rig.act("pulse_relay", duration=1)
    assert not isinstance(failure.value, ServiceValidationError)


async def test_the_last_of_many_calls_wins(rig, card, either):
    await asyncio.gather(*(rig.act("show", text=str(number)) for number in range(50)))
    assert reads(card, "49")


async def test_targets(hass, rig):
    cards = {"mute": make_card("bx", speech=False), "hall": make_card(), "yard": make_card()}
    entries = {
        name: await rig.add(await rig.tcp(card), "bx" if name == "mute" else "zkled", name)
        for name, card in cards.items()
    }
    indoors = {"area_id": ar.async_get(hass).async_create("Indoors").id}
    for name in ("mute", "hall"):
        dr.async_get(hass).async_update_device(rig.device_id(name), **indoors)

    await rig.act("show", indoors, text="In")
    await rig.act("show", {"entity_id": "text.yard_text"}, text="Out")
    assert all(map(reads, cards.values(), ["In", "In", "Out"]))

    with pytest.raises(ServiceValidationError, match="mute cannot do this"):
        await rig.act("say", indoors, text="Still said")
    assert list(cards["hall"].spoken) == ["Still said"]

    with pytest.raises(ServiceValidationError, match="no LED sign"):
        await rig.act("show", {"entity_id": "light.kitchen"}, text="x")
    await hass.config_entries.async_unload(entries["hall"].entry_id)
    with pytest.raises(ServiceValidationError, match="hall is not loaded"):
        await rig.act("show", indoors, text="x")


async def test_a_picture_on_the_card_and_a_qr_code(rig, card, either):
    with pytest.raises(HomeAssistantError) as refusal:
        await rig.act("show", stored_picture="7")
    assert "no picture 7" in refusal.value.translation_placeholders["detail"]
    await rig.act("alert", qr="https://example.com")
    pictures = [request for request in card.requests if type(request).__name__ == "PlayPicture"]
    assert pictures[-1].source.data == b"https://example.com"

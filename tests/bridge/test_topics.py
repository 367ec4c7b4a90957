"""From a real Mosquitto to a virtual card's pixels, and back."""

import io

import pytest
from paho.mqtt import client as paho
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from PIL import Image

from support.mqtt import Listener
from support.rig import HALVES, both_families
from support.system import until


@both_families
@pytest.mark.parametrize("link", ["tcp://127.0.0.1:0", "pty"])
async def test_a_message_reaches_the_card_and_its_state_comes_back(site, mqtt, protocol, link):
    card = await site.add("door", protocol, link, card={"baud": 9600}, relays=2)
    async with site.bridge():
        command = {"id": 7, "text": "欢迎 Hello", "brightness": 40, "relay": {"2": "ON"}, "say": "Hi"}
        assert await mqtt.ask("ledsign/door/set", command) == {"id": 7, "status": "ok", "warnings": []}
        assert (site.text("door"), card.brightness, card.relays[1]) == ("欢迎 Hello", 40, True)
        assert (list(card.spoken), card.flash_writes) == (["Hi"], 0)
        state = mqtt.json("ledsign/door/state")
        assert (state["text"], state["brightness"], state["power"]) == ("欢迎 Hello", 40, "ON")
        assert state["relay"]["2"] == "ON"
        assert (
            mqtt.latest["ledsign/door/availability"]
            == mqtt.latest["ledsign/bridge/availability"]
            == b"online"
        )
        await until(lambda: mqtt.json("ledsign/bridge/info")["signs"]["door"]["width"] == 128)
    await mqtt.sees("ledsign/bridge/availability", b"offline")


async def test_the_topics_of_single_keys(site, mqtt):
    card = await site.add("door", "zkled", zones=HALVES, relays=1)
    async with site.bridge():
        for topic, payload, text in [
            ("set", "plain", "plain"),
            ("set/text", '{"a": 1}', '{"a": 1}'),
            ("set/zone/bottom", '{"text": "low"}', '{"a": 1}\nlow'),
            ("set/zone/top/text", "{x", "{x\nlow"),
            ("set/page/news", "page", "page\nlow"),
            ("set/page/news", "", "{x\nlow"),
            ("set/zone/bottom", "", "{x"),
            ("set/alert/text", "{!}", "{!}"),
            ("set/dismiss", "current", "{x"),
            ("set/brightness", "50%\n", "{x"),
            ("set/relay/1", "on", "{x"),
            ("set/text", "", ""),
        ]:
            assert (await mqtt.ask(f"ledsign/door/{topic}", payload))["status"] == "ok", topic
            assert site.text("door") == text, topic
        assert (card.brightness, card.relays[0]) == (50, True)
        assert [event["event_type"] for event in mqtt.all("ledsign/door/event")] == [
            "alert_shown",
            "alert_ended",
        ]


async def test_an_empty_payload_on_other_topics_is_ignored(site, mqtt):
    await site.add("door", "bx")
    async with site.bridge():
        for topic in ("door/set", "door/set/power", "door/set/clear", "nobody/set"):
            mqtt.publish(f"ledsign/{topic}", "")
        await mqtt.ask("ledsign/door/set", {"text": "x", "id": "last"})
        assert [m.topic for m in mqtt.messages if m.topic.endswith("/result")] == ["ledsign/door/result"]


@pytest.mark.parametrize(
    ("topic", "payload", "code", "field", "words"),
    [
        ("door/set", '{"text": "a"', "invalid", None, "broken JSON"),
        ("door/set", '{"text": "a", "brightnes": 1}', "invalid", "brightnes", "did you mean 'brightness'?"),
        ("door/set", '{"text": "a", "brightness": 101}', "invalid", "brightness", "from 0 to 100"),
        ("door/set", '{"text": "a", "\\ud800": 1, "id": "\\ud800"}', "invalid", "\ud800", "unknown key"),
        ("door/set/colour", "red", "invalid", "colour", "did you mean 'color'?"),
        ("door/sett", "a", "invalid", None, "did you mean 'set'?"),
        ("door/text", "a", "invalid", None, "did you mean 'set/text'?"),
        ("dor/set", "a", "unknown_sign", None, "did you mean 'door'?"),
        ("bridge/set", '{"discovry": false}', "invalid", "discovry", "did you mean 'discovery'?"),
    ],
)
async def test_bad_input_is_named_and_changes_nothing(site, mqtt, topic, payload, code, field, words):
    await site.add("door", "bx")
    async with site.bridge():
        error = (await mqtt.ask(f"ledsign/{topic}", payload))["error"]
        assert (error["code"], error["field"]) == (code, field) and words in error["message"]
        assert site.text("door") == ""


async def test_get_reads_the_card_now(site, mqtt):
    await site.add("door", "bx", poll_interval=3600)
    async with site.bridge():
        await mqtt.ask("ledsign/door/set", "Kept")
        site.lines["door"].power_cycle()
        mqtt.publish("ledsign/door/get", "")
        await site.shows("door", "Kept")
        await until(lambda: mqtt.all("ledsign/door/event") == [{"event_type": "card_restarted"}])


async def test_a_group_gets_a_result_from_each_member(site, mqtt):
    await site.add("door", "bx")
    await site.add("garage", "zkled", card={"speech": False})
    site.config["groups"] = {"all": ["door", "garage"]}
    async with site.bridge():
        mqtt.publish("ledsign/all/set/text", "Both")
        mqtt.publish("ledsign/all/set/say", "Hi")
        await until(
            lambda: len(mqtt.all("ledsign/door/result")) == len(mqtt.all("ledsign/garage/result")) == 2
        )
        assert (site.text("door"), site.text("garage")) == ("Both", "Both")
        assert sorted(result["status"] for result in mqtt.all("ledsign/garage/result")) == ["error", "ok"]


async def test_mqtt_5_response_topic_and_correlation_data(site, broker):
    await site.add("door", "bx")
    properties = Properties(PacketTypes.PUBLISH)
    properties.ResponseTopic, properties.CorrelationData = "my/answers", b"\x00\x01"
    async with site.bridge(), Listener(broker.port, paho.MQTTv5) as mqtt:
        assert (await mqtt.ask("ledsign/door/set", "Hi", "my/answers", properties=properties))[
            "status"
        ] == "ok"
        answer = next(message for message in mqtt.messages if message.topic == "my/answers")
        assert answer.properties.CorrelationData == b"\x00\x01"
        assert len(mqtt.all("ledsign/door/result")) == 1


async def test_the_preview_is_a_retained_picture_of_the_sign(site, broker, mqtt):
    def green_is_lit(listener):
        png = listener.latest.get("ledsign/door/preview")
        return png and Image.open(io.BytesIO(png)).getextrema()[1][1] > 150

    await site.add("door", "zkled")
    async with site.bridge():
        await mqtt.ask("ledsign/door/set", {"text": "Go", "color": "green"})
        await until(lambda: green_is_lit(mqtt))
    async with Listener(broker.port) as later:
        await until(lambda: green_is_lit(later))


@both_families
async def test_a_reset_connection_and_a_card_that_goes_away(site, mqtt, protocol):
    await site.add("door", protocol, poll_interval=0.1)
    async with site.bridge():
        line = site.lines["door"]
        line.hang_up()
        await mqtt.ask("ledsign/door/set", "One")
        await site.shows("door", "One")
        await line.close()
        await mqtt.sees("ledsign/door/availability", b"offline")
        assert (await mqtt.ask("ledsign/door/set", "Two"))["status"] == "deferred"
        await line.open(site.config["signs"]["door"]["connection"])
        await site.shows("door", "Two")
        await mqtt.sees("ledsign/door/availability", b"online")


@both_families
async def test_a_half_open_connection_is_replaced(site, mqtt, protocol):
    await site.add("door", protocol, timeout=0.2)
    async with site.bridge():
        # The peer still holds the connection, and never reads from it again.
        for connection in site.lines["door"]._clients:
            connection.pause_reading()
        assert (await mqtt.ask("ledsign/door/set", "Back"))["status"] == "deferred"
        await site.shows("door", "Back")


@both_families
async def test_a_usb_adapter_that_is_pulled_and_put_back(site, mqtt, protocol):
    await site.add("door", protocol, "pty")
    port, line = site.folder / "ttyUSB0", site.lines["door"]
    port.symlink_to(site.config["signs"]["door"]["connection"])
    site.config["signs"]["door"]["connection"] = str(port)
    async with site.bridge() as bridge:
        port.unlink()
        await line.close()
        await mqtt.sees("ledsign/door/availability", b"offline")
        # The first cause may be the read that broke off.
        await until(lambda: "does not exist" in str(bridge.fleet.signs["door"].problem))
        assert "plugged in" in (await mqtt.ask("ledsign/door/set", "Back"))["reason"]
        port.symlink_to(await line.open("pty"))
        await site.shows("door", "Back")

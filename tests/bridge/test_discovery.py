"""What is announced to Home Assistant, and what is cleared away."""

from support.mqtt import Listener
from support.site import Site
from support.system import until

DOOR = "homeassistant/device/ledsign__door/config"
OTHERS = "homeassistant/device/ledsign_two__garage/config"
GARAGE = "homeassistant/device/ledsign__garage/config"


async def retained(broker):
    async with Listener(broker.port) as newcomer:
        await newcomer.settle()
        return {message.topic for message in newcomer.messages if message.retain}


async def test_only_what_the_card_can_do_is_offered(site, mqtt):
    await site.add("door", "bx", card={"speech": False}, preview=False)
    await site.add("garage", "zkled", relays=2)
    async with site.bridge():
        door, garage = await until(lambda: mqtt.json(DOOR)), await until(lambda: mqtt.json(GARAGE))
    extra = {"say", "volume", "stop_speech", "reboot", "preview", "relay_1", "relay_2"}
    assert garage["components"].keys() - door["components"].keys() == extra
    assert door["device"]["model"] == "BX-6K1"
    assert door["components"]["display"]["default_entity_id"] == "light.door"
    assert door["components"]["text"]["command_topic"] == "ledsign/door/set/zone/main/text"
    assert garage["components"]["relay_2"]["command_topic"] == "ledsign/garage/set/relay/2"


async def test_it_is_sent_again_when_home_assistant_starts(site, mqtt):
    await site.add("door", "bx")
    async with site.bridge():
        await until(lambda: mqtt.all(DOOR))
        mqtt.publish("homeassistant/status", "online")
        await until(lambda: len(mqtt.all(DOOR)) == 2)


async def test_a_sign_that_left_the_configuration_is_cleared_away_and_another_bridges_is_not(
    site, broker, mqtt
):
    await site.add("door", "bx", relays=1)
    await site.add("garage", "zkled")
    async with Site(site.folder / "other", mqtt={"url": broker.url, "base_topic": "ledsign/two"}) as other:
        await other.add("garage", "bx")
        async with site.bridge(), other.bridge():
            await until(lambda: mqtt.json(GARAGE) and "ledsign/garage/preview" in mqtt.latest)
            await until(lambda: mqtt.json(OTHERS))
    before = await retained(broker)
    del site.config["signs"]["garage"], site.config["signs"]["door"]["relays"]
    async with site.bridge():
        await until(lambda: "relay_1" not in mqtt.json(DOOR)["components"])
    gone = {GARAGE, "ledsign/garage/state", "ledsign/garage/availability", "ledsign/garage/preview"}
    assert before - await retained(broker) == gone
    assert OTHERS in before
    assert {"platform": "switch"} in [config["components"].get("relay_1") for config in mqtt.all(DOOR)]
    assert not [message for message in mqtt.messages if message.topic.endswith("/result")]


async def test_discovery_can_be_handed_over_and_that_is_remembered(site, broker, mqtt):
    await site.add("door", "bx")
    async with site.bridge():
        await until(lambda: mqtt.json(DOOR))
        assert (await mqtt.ask("ledsign/bridge/set", {"discovery": False, "id": 1}))["status"] == "ok"
        assert (mqtt.latest[DOOR], mqtt.json("ledsign/bridge/info")["discovery"]) == (b"", False)
    async with site.bridge():
        await mqtt.ask("ledsign/door/set", "x")
        assert DOOR not in await retained(broker)
        await mqtt.ask("ledsign/bridge/set", {"discovery": True})
        assert DOOR in await retained(broker)


async def test_a_relay_with_a_pulse_setting_gets_a_button(site, mqtt):
    card = await site.add("garage", "zkled", relays=2, pulse={2: "1 min"})
    async with site.bridge():
        components = (await until(lambda: mqtt.json(GARAGE)))["components"]
        assert "pulse_relay_1" not in components
        await mqtt.ask(
            components["pulse_relay_2"]["command_topic"], components["pulse_relay_2"]["payload_press"]
        )
        assert card.relays[:2] == (False, True)
    assert card.relays[:2] == (False, False)


async def test_what_a_page_covers_is_published_as_wanted(site, mqtt):
    await site.add("door", "zkled")
    async with site.bridge():
        await mqtt.ask(
            "ledsign/door/set",
            {"clock": True, "color": "green", "page": {"name": "a", "text": "A"}, "pin": "a"},
        )
        assert not mqtt.all("ledsign/door/wanted")
        await mqtt.ask("ledsign/bridge/set", {"discovery": False})
        own = {"text": "[clock]", "content": {"clock": True, "color": "green"}, "pages": ["a"], "pinned": "a"}
        await until(lambda: mqtt.json("ledsign/door/wanted") == {"main": own})

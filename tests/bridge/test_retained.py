"""Commands that the broker keeps and replays."""

import pytest

from ledsign2mqtt.mqtt import connection
from ledsign2mqtt.mqtt.session import Terms
from ledsign2mqtt.retained import Replay, RetainedLog
from support.system import until


@pytest.fixture(params=["5", "3.1.1"], autouse=True)
def version(request, monkeypatch):
    """Only MQTT 5 shows whether a live message is retained."""
    if request.param == "3.1.1":
        monkeypatch.setattr(connection, "Terms", lambda _: Terms(version_5=False))
    return request.param


async def test_a_replay_applies_wanted_state_once_and_fires_nothing(site, mqtt):
    card = await site.add("door", "zkled", relays=1)
    command = {"text": "Kept", "say": "Hi", "alert": "Ding", "power": "TOGGLE"}
    mqtt.publish("ledsign/door/set", command, retain=True)
    mqtt.publish("ledsign/door/set/relay/1", "ON", retain=True)
    await mqtt.settle()
    async with site.bridge():
        results = await until(lambda: len(found := mqtt.all("ledsign/door/result")) == 2 and found)
        assert {result["status"] for result in results} == {"error", "ok"}
        assert (site.text("door"), list(card.spoken), card.relays[0]) == ("Kept", [], False)
        await mqtt.ask("ledsign/door/set/text", "Newer")
    async with site.bridge():
        await mqtt.ask("ledsign/door/set/brightness", 1)
        assert site.text("door") == "Newer"
    assert len(mqtt.all("ledsign/door/result")) == 4


async def test_a_live_retained_command_fires_once_and_cannot_undo_a_newer_one(site, mqtt):
    card = await site.add("door", "zkled")
    async with site.bridge():
        await mqtt.ask("ledsign/door/set/brightness", 2)
        await mqtt.ask("ledsign/door/set", {"text": "Old", "say": "Hi"}, retain=True)
        for number in range(40):
            await mqtt.ask("ledsign/door/set", f"New {number}")
    async with site.bridge():
        mqtt.publish("ledsign/door/set", {"brightness": 1})
        await until(lambda: card.brightness == 1)
        await site.shows("door", "New 39")
    assert list(card.spoken) == ["Hi"]

    mqtt.publish("ledsign/door/set", "Meanwhile", retain=True)
    await mqtt.settle()
    async with site.bridge():
        await site.shows("door", "Meanwhile")


async def test_a_value_that_comes_round_again_while_the_bridge_is_away(site, mqtt, version):
    await site.add("door", "zkled")
    async with site.bridge():
        for free in (12, 13, 14):
            await mqtt.ask("ledsign/door/set", free, retain=True)
    mqtt.publish("ledsign/door/set", 13, retain=True)
    await mqtt.settle()
    async with site.bridge():
        await mqtt.ask("ledsign/door/set/volume", 1)
        await site.shows("door", "13" if version == "5" else "14")


def test_where_it_cannot_tell_it_says_so():
    log = RetainedLog()
    for number in range(40):
        log.note("topic", b"%d" % number, certain=False)
    log = RetainedLog.from_json(log.to_json())
    assert [log.judge("topic", payload) for payload in (b"0", b"39")] == [Replay.UNSURE, Replay.SEEN]
    assert log.judge("other", b"0") is Replay.NEW
    log.note("topic", b"sure", certain=True)
    assert log.judge("topic", b"later") is Replay.NEW

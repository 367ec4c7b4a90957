"""Rules: in the configuration, on single messages, and through Mosquitto."""

import asyncio
import itertools
import json
import signal

import pytest
import yaml
from paho.mqtt.client import topic_matches_sub

from ledsign2mqtt.config import load_config
from ledsign2mqtt.errors import UserError
from ledsign2mqtt.rules import throttle
from ledsign2mqtt.rules.filters import cover
from ledsign2mqtt.rules.rule import History, Source
from signcore.basics.errors import SignError
from support.fake_time import fake_time
from support.system import until

HEAD = "signs:\n  door: {protocol: bx, connection: /dev/sign}\nrules:\n"
RESULT = "ledsign/door/result"


@pytest.fixture
def load(tmp_path):
    def load(rules):
        (tmp_path / "c.yaml").write_text(HEAD + (rules if isinstance(rules, str) else yaml.safe_dump(rules)))
        return load_config(tmp_path / "c.yaml").rules

    return load


@pytest.fixture
def sends(load):
    def sends(keys, *payloads, when=None):
        (rule,), history = load([{"topic": "a/+", "to": "door", "set": keys, "when": when}]), History()
        for payload in payloads:
            try:
                data = payload.encode() if isinstance(payload, str) else json.dumps(payload).encode()
                made = rule.command_for(Source("a/b", data, None), history)
                outcome = made and made[0]
            except SignError as error:
                outcome = error.message
        return outcome

    return sends


@pytest.mark.parametrize(
    ("template", "payload", "text"),
    [
        ("{{ value }} on {{ topic.split('/')[1] }}", "21", "21 on b"),
        ("{{ value_json.ENERGY.Power }} W", {"ENERGY": {"Power": 450}}, "450 W"),
        ("{{ value_json['switch:0'].values }}", {"switch:0": {"values": 1}}, "1"),
        ("{{ value_json.price }}", '{"price": 2.50}', "2.50"),
        ("{{ value_json + 0.2 }}", 0.1, "0.3"),
        (
            "{{ value | round }} {{ value | round(1) }} {{ '%.2f' | format(value | float) }}",
            "21.46",
            "21 21.5 21.46",
        ),
        ("{{ value | float(0) }} {{ value_json | default('-') }}", "unavailable", "0 -"),
        ("{% for n in value_json %}{{ n ~ ('!' if loop.last else ',') }}{% endfor %}", [1, 2], "1,2!"),
        (
            "{{ value }}",
            '{"relay": {"1": "ON"}, "text": "{{ 7 * 7 }}"}',
            '{"relay": {"1": "ON"}, "text": "{{ 7 * 7 }}"}',
        ),
    ],
)
def test_a_template_fills_a_value(sends, template, payload, text):
    assert sends({"text": template}, payload) == {"text": text}


@pytest.mark.parametrize(
    ("keys", "payload", "words"),
    [
        ({"alert": "{{ value_json }}"}, {"text": "a", "say": "b"}, "is an object"),
        ({"text": "{{ value_json }}"}, [{"text": "a", "color": "red"}], "is an object"),
        ({"text": "{{ value_json.a }} W"}, {"a": None}, "is null"),
        ({"text": "{{ value_json.a }}"}, {"b": 1}, "has no key 'a'"),
        ({"text": "{{ value_json.a }}"}, "offline", "not JSON"),
        ({"text": "{{ value | float }}"}, "unavailable", "'unavailable' is not a number"),
        ({"text": "{{ value * 2 }}"}, "21", "| float"),
        ({"brightness": "{{ value }}"}, "bright", "brightness: expected a number"),
        ({"text": "{{ value.__class__ }}"}, "a", "unsafe"),
        ({"text": "{{ history.func }}"}, "a", "unsafe"),
        ({"text": "{{ 'x' * value_json }}"}, 10**10, "makes more"),
        ({"text": "{{ 9 ** value_json }}"}, 10**10, "makes more"),
        ({"text": "{{ value | replace('', value) }}"}, "x" * 100_000, "makes more"),
        ({"text": "{{ value.join(value) }}"}, "x" * 100_000, "makes more"),
        ({"text": "{{ value % 1 }}"}, "%9999999999d", "makes more"),
        ({"text": "{{ value.format(1) }}"}, "{:>9999999999}", "makes more"),
        ({"text": "{{ 'x'.zfill(value_json) }}"}, 10**10, "makes more"),
        (
            {
                "text": "{% set n = namespace(s='x') %}"
                "{% for _ in range(60) %}{% set n.s = n.s ~ n.s %}{% endfor %}"
            },
            "a",
            "makes more",
        ),
        (
            {"text": "{% for a in value %}{% for b in value %}{% endfor %}{% endfor %}"},
            "x" * 100_000,
            "runs for more",
        ),
    ],
)
def test_a_message_that_a_rule_cannot_use(sends, keys, payload, words):
    assert words in sends(keys, payload)


def test_when_and_history(sends):
    when = "{{ value_json.action == 'single' }}"
    assert [sends({"alert": "Ding"}, each, when=when) for each in ({"action": "single"}, {"battery": 9})] == [
        {"alert": "Ding"},
        None,
    ]
    assert sends({"text": "a"}, "OFF", when="{{ value }}") is None
    keys = {
        "chart": "{{ history(value_json.w, 3) }}",
        "text": "{{ history(value_json.w, 9) | select | max }}",
    }
    assert sends(keys, {"w": 9}, {"w": 1}, {}, {"w": None}, {"w": 2}) == {
        "chart": ["1", None, "2"],
        "text": "9",
    }
    assert sends({"alert": {"text": "Ding", "say": True}}, "") == {"alert": {"text": "Ding", "say": True}}


@pytest.mark.parametrize(
    ("lines", "line", "words"),
    [
        ('topic: a\n  set:\n    text: "{{ value"', 7, "not a valid template"),
        ('topic: a\n  set:\n    text: "{{ value | rond }}"', 7, "did you mean 'round'"),
        ('topic: a\n  set:\n    text: "{{ payload }}"', 7, "does not know 'payload'"),
        ("topic: a\n  set:\n    text: {{ value }}", 7, "put it in quotes"),
        ("topic: a\n  set:\n    text: {{ value }} W", 7, "put it in quotes"),
        ('topic: a\n  set:\n    text: "{{ value }}"\n    colr: red', 8, "did you mean 'color'"),
        ('topic: a\n  set:\n    color: "{{ value }}"\n    text: a\n    speed: 200', 9, "0 to 100"),
        ('topic: a\n  set:\n    "{{ value }}": a', 7, "cannot be a key"),
        ("topic: a\n  when: value == 1\n  set: {text: a}", 6, "needs a template"),
        ("topic: a/#/b\n  set: {text: a}", 5, "whole level"),
        ('topic: "#"\n  set: {text: a}', 5, "own commands or results"),
        ("topic: +/door/result\n  set: {text: a}", 5, "own commands or results"),
        ("topic: ledsign/+/set/text\n  set: {text: a}", 5, "own commands or results"),
    ],
)
def test_a_wrong_rule_is_reported_with_its_line(load, lines, line, words):
    with pytest.raises(UserError, match=rf"c\.yaml:{line}: ") as error:
        load(f"- to: door\n  {lines}\n")
    assert words in str(error.value)


def test_subscriptions_cover_every_rule_and_match_a_topic_once():
    filters = ["a/+/c", "a/b/+", "a/b/c", "b/#", "b", "c/+", "c/a/a", "$SYS/a", "+/c/c/c"]
    for length in range(1, 5):
        for topic in map("/".join, itertools.product(["a", "b", "c", "$SYS"], repeat=length)):
            matches = sum(topic_matches_sub(each, topic) for each in cover(filters))
            assert any(topic_matches_sub(each, topic) for each in filters) <= matches <= 1, topic


@fake_time
async def test_over_the_limit_only_the_newest_goes_on_until_there_is_a_pause():
    released, limits = [], []
    limit = throttle.Throttle(lambda: limits.append(1), released.append)
    assert sum(limit.admits("a", number) for number in range(500)) == throttle.MOST_MESSAGES
    assert limit.admits("b", 0)
    await asyncio.sleep(2.5)
    assert (released, limits, limit.admits("a", 0)) == ([499], [1], True)


async def test_check_shows_what_the_rules_would_send(lone_site):
    await lone_site.add("door", "bx")
    lone_site.config["rules"] = [
        {"name": "power", "topic": "tele/+/SENSOR", "to": "door", "set": {"text": "{{ value_json.W }} W"}},
        {"topic": "tele/#", "to": "door", "when": "{{ value_json.W > 900 }}", "set": {"alert": "High"}},
    ]
    check = ("check", "-c", lone_site.write(), "--topic", "tele/a/SENSOR", "--payload")
    code, output = await lone_site.finish(*check, '{"W": 5}')
    assert code == 0 and 'power matches, and would send to door: {"text": "5 W"}' in output
    assert "2 (tele/#) matches, but its `when` is false" in output
    code, output = await lone_site.finish(*check, "{}")
    assert code == 1 and "has no key 'W'" in output


async def test_rules_reach_signs_and_groups_once_and_a_bad_message_is_logged_once(site, mqtt, caplog):
    door, _ = await site.add("door", "zkled"), await site.add("hall", "bx")
    site.config["groups"] = {"all": ["door", "hall"]}
    site.config["rules"] = [
        {"name": "power", "topic": "tele/+/SENSOR", "to": "all", "set": {"text": "{{ value_json.W }} W"}},
        {"topic": "tele/a/#", "to": "door", "when": "{{ value_json.W == 5 }}", "set": {"say": "Five"}},
    ]
    async with site.bridge():
        assert (await mqtt.ask("tele/a/SENSOR", {"W": 5}, "ledsign/hall/result"))["rule"] == "power"
        await until(lambda: len(mqtt.all(RESULT)) == 2)
        for _ in range(3):
            result = await mqtt.ask("tele/b/SENSOR", {}, RESULT)
            assert result["status"] == "error" and result["error"]["message"].startswith("rule power: text:")
        assert (site.text("door"), site.text("hall"), list(door.spoken)) == ("5 W", "5 W", ["Five"])
    assert caplog.text.count("rule power") == 1


async def test_a_retained_message_sets_wanted_state_once_and_fires_nothing(site, mqtt):
    card = await site.add("door", "zkled", relays=1)
    keys = {"text": "{{ value }}", "relay": {"1": "ON"}, "alert": {"text": "Ding", "say": True}}
    site.config["rules"] = [{"topic": "gate", "to": "door", "set": keys}]
    mqtt.publish("gate", "Old", retain=True)
    await mqtt.settle()
    async with site.bridge():
        await site.shows("door", "Old")
        assert (
            "does not fire alert, relay"
            in (await mqtt.ask("gate", "New", RESULT, retain=True))["warnings"][0]
        )
        await mqtt.ask("ledsign/door/set", "Mine")
    async with site.bridge():
        await mqtt.ask("ledsign/door/set/brightness", 5)
        assert (site.text("door"), card.relays[0], list(card.spoken)) == ("Mine", False, [])
        await mqtt.ask("gate", "Live", RESULT)
        assert (card.relays[0], list(card.spoken)) == (True, ["Ding"])


async def test_a_loop_through_another_program_is_cut(site, mqtt):
    await site.add("door", "zkled")
    site.config["rules"] = [{"topic": "echo", "to": "door", "set": {"text": "{{ value }}", "zone": "main"}}]
    async with site.bridge():
        results = []

        def echo(client, _, message):
            results.append(message.payload)
            client.publish("echo", "a")

        mqtt.client.message_callback_add(RESULT, echo)
        mqtt.publish("echo", "a")
        await until(lambda: results and b"may be a loop" in results[-1])
        await asyncio.sleep(1.2)
        assert b"may be a loop" in results[-1]


async def test_a_rule_hears_the_bridges_events(site, mqtt):
    card = await site.add("door", "zkled")
    when = "{{ value_json.event_type == 'timer_ended' }}"
    site.config["rules"] = [
        {"topic": "ledsign/door/event", "to": "door", "when": when, "set": {"say": "Done"}}
    ]
    async with site.bridge():
        await mqtt.ask("ledsign/door/set/countdown", "1s")
        await until(lambda: list(card.spoken) == ["Done"])


async def test_sighup_reloads_rules_and_leaves_the_sign_and_the_histories_alone(site, mqtt):
    card = await site.add("door", "zkled", poll_interval=3600)
    site.config["rules"] = [{"topic": "a", "to": "door", "set": {"text": "{{ history(value, 5) | join }}"}}]
    bridge = await site.run()
    await mqtt.ask("a", "1", RESULT)
    requests = len(card.requests)
    site.config["rules"].insert(0, {"topic": "b", "to": "door", "set": {"text": "B"}})
    site.write()
    bridge.process.send_signal(signal.SIGHUP)
    await bridge.says("Reloaded")
    assert len(card.requests) == requests
    await mqtt.ask("a", "2", RESULT)
    assert site.text("door") == "12"
    await mqtt.ask("b", "", RESULT)
    assert site.text("door") == "B" and bridge.output.count("On MQTT") == 1

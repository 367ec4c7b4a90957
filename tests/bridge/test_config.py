"""Configuration files as people write them."""

import re
from datetime import time
from pathlib import Path

import pytest

from ledsign2mqtt.config import load_config
from ledsign2mqtt.errors import UserError

CLEAN = """\
mqtt:
  url: mqtt://127.0.0.1
  discovery: true
timezone: Europe/Berlin
signs:
  门口:
    protocol: zkled
    connection: /dev/ttyUSB0
    address: 257
    size: 128x32
    quiet_hours: {from: "22:30", until: "07:30", power: false}
"""
DOOR = "signs:\n  door:\n    protocol: bx\n    connection: tcp://127.0.0.1:5005\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "c.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_config(tmp_path / "c.yaml")

    return load


def test_values_and_defaults(load, tmp_path):
    config = load(CLEAN)
    sign = config.signs["门口"]
    assert (sign.address, sign.size, sign.quiet_hours.window.start) == (0x0101, (128, 32), time(22, 30))
    assert (config.mqtt.port, config.mqtt.embedded, config.data_dir) == (1883, False, tmp_path / "data")
    bare = load(DOOR)
    assert (bare.mqtt.address, bare.mqtt.embedded, bare.web) == ("127.0.0.1:1883", True, None)


@pytest.mark.parametrize(
    "variant",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("gbk"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("protocol: zkled", "Protocol: ZkLED")
        .replace("signs", "SIGNS")
        .replace("Berlin", "berlin"),
        CLEAN.replace("128x32", "128X32"),
        CLEAN.replace("true", "on").replace("false", "OFF"),
        CLEAN.replace('"', ""),
        CLEAN.replace("257", "0x0101"),
        CLEAN + "web:\ngroups:\n",
    ],
)
def test_other_ways_to_write_the_same(load, variant):
    assert load(variant) == load(CLEAN)


def test_a_guess_at_the_encoding_is_not_silent(load, caplog):
    load(CLEAN)
    assert not caplog.text
    load(CLEAN.encode("gbk"))
    assert "was read as GBK" in caplog.text


def test_anchors_and_merges(load):
    text = "signs:\n  a: &a {protocol: bx, connection: COM3, address: 1}\n  on: {<<: *a, Address: 2}\n"
    assert {name: sign.address for name, sign in load(text).signs.items()} == {"a": 1, "on": 2}


def test_secrets_and_the_environment_stay_as_written_and_out_of_messages(load, tmp_path, monkeypatch):
    monkeypatch.setenv("WHO", "no")
    (tmp_path / "secrets.yaml").write_text("word: 0123\n")
    config = load(DOOR + "mqtt: {username: !env WHO, password: !secret word}")
    assert (config.mqtt.username, config.mqtt.password) == ("no", "0123")
    assert "0123" not in repr(config)
    for text, words in [
        ("    baud: !secret word", "the value of !secret word is not valid"),
        ("    baud: !secret wort", "has no 'wort': did you mean 'word'?"),
        ("mqtt:\n  url: http://me:0123@127.0.0.1", "must be mqtt://"),
        ("mqtt:\n  password: '0123", "not valid YAML"),
    ]:
        with pytest.raises(UserError, match=re.escape(words)) as raised:
            load(DOOR + text)
        assert not re.search(r"\b0?123\b", str(raised.value).replace(str(tmp_path), ""))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1: signs: is required"),
        ("sings:\n  a: 1", "1: sings: unknown key: did you mean 'signs'?"),
        (DOOR.replace("bx", "bxx"), "3: signs.door.protocol: 'bxx' is not known: did you mean 'bx'?"),
        (DOOR.replace("protocol", "protocl"), "3: signs.door.protocl: unknown key: did you mean 'protocol'?"),
        (DOOR.replace(":5005", ""), "4: signs.door.connection: 'tcp://127.0.0.1' needs a host and a port"),
        (DOOR.replace("door", "bridge"), "2: signs.bridge: 'bridge' is taken"),
        (DOOR + "    relays: many", "5: signs.door.relays: expected a number, got 'many'"),
        (DOOR + "    address: 0101", "5: signs.door.address: '0101' could be decimal or hexadecimal"),
        (DOOR + "    Protocol: bx", "5: signs.door.Protocol: is given twice: also on line 3"),
        (DOOR + "\tbaud: 9600", "5: not valid YAML: indent with spaces"),
        (DOOR + "    baud: !env NOT_SET", "5: signs.door.baud: the environment variable NOT_SET is not set"),
        (DOOR + "    baud: !secret x", "5: signs.door.baud: !secret needs the file"),
        (DOOR + "    font_file: none.ttf", "5: signs.door.font_file: there is no file"),
        (
            DOOR + "    zones:\n      a: {width: 9, height: 9}\n      b: {x: 8, width: 9, height: 9}",
            "7: signs.door.zones.b: overlaps",
        ),
        (
            DOOR + "    size: 8x8\n    zones:\n      a: {width: 9, height: 8}",
            "7: signs.door.zones.a: reaches to 9x8",
        ),
        (
            DOOR + DOOR[7:].replace("door", "gate"),
            "2: signs.door.address: is required, since 'gate' is on the same",
        ),
        (
            DOOR + DOOR[7:].replace("door", "door."),
            "5: signs.door.: would have the same id in Home Assistant",
        ),
        (DOOR + "groups:\n  all: [dor]", "6: groups.all: there is no sign 'dor': did you mean 'door'?"),
        (DOOR + "groups:\n  door: [door]", "6: groups.door: is also the name of a sign"),
        (DOOR + "timezone: Europe/Berln", "5: timezone: 'Europe/Berln' is not a time zone: did you mean"),
        (DOOR + "mqtt: {base_topic: a/#}", "5: mqtt.base_topic: 'a/#' is not a topic"),
        (
            DOOR + "web: {listen: 'signs.invalid:80'}",
            "5: web.listen: beyond loopback, the web page needs a token",
        ),
        (
            DOOR + "mqtt: {listen: 'signs.invalid:1'}",
            "5: mqtt.listen: beyond loopback, the embedded broker needs",
        ),
        ("a: " + "[" * 50_000, "1: is nested more than 12 deep"),
        ("a: &a [*a]", "1: a.0: is nested more than 12 deep"),
        (
            "\n".join(f"k{n}: &k{n} [{f'*k{n - 1},' * 9 if n else 1}]" for n in range(10)),
            "values, aliases included",
        ),
    ],
    ids=lambda value: value[-30:],
)
def test_a_mistake_is_named_with_its_line_and_key(load, tmp_path, text, message):
    with pytest.raises(UserError) as raised:
        load(text)
    assert str(raised.value).startswith(f"{tmp_path / 'c.yaml'}:") and message in str(raised.value)


def test_a_missing_file(tmp_path):
    with pytest.raises(UserError, match=r"cannot read .*No such file"):
        load_config(tmp_path / "none.yaml")


def test_the_configurations_in_the_docs_are_valid(load, tmp_path):
    root = Path(__file__).parents[2]
    pages = [root / "README.md", *(root / "docs").glob("*.md")]
    blocks = [
        block for page in pages for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL)
    ]
    whole = [block for block in blocks if re.search(r"^signs:.*protocol:", block, re.MULTILINE | re.DOTALL)]
    (tmp_path / "secrets.yaml").write_text("mqtt_password: x\n")
    assert whole and all(load(block).signs for block in whole)


LOGIN = "mqtt:\n  url: mqtt://127.0.0.1\n  username: signs\n"


@pytest.mark.parametrize(
    "value",
    [
        "#xyzzy1",
        "&xyzzy1",
        "&xyzzy1 plugh",
        "*xyzzy",
        "@xyzzy",
        "!xyzzy",
        "`xyzzy",
        "%xyzzy",
        "{xyzzy}",
        "[xyzzy",
        "|xyzzy",
        "xyzzy: plugh",
        '"xyzzy\\q"',
        "'xyzzy",
    ],
)
@pytest.mark.parametrize("in_secrets", [False, True])
def test_a_password_that_needs_quotes_is_told_so_and_never_printed(load, tmp_path, value, in_secrets, caplog):
    (tmp_path / "secrets.yaml").write_text(f"login: {value}\n")
    with pytest.raises(UserError) as error:
        load(f"{DOOR}{LOGIN}  password: {'!secret login' if in_secrets else value}\n")
    message = str(error.value).replace(str(tmp_path), "")
    assert "quotes" in message or (in_secrets and "not valid here" in message)
    assert not re.search("xyzzy|plugh", message + caplog.text)


@pytest.mark.parametrize(
    "text",
    [
        "mqtt:\n  url: mqtt://signs:2024#xyzzy@127.0.0.1\n",
        "mqtt:\n  url: mqtt://signs:2024/xyzzy@127.0.0.1\n",
        "mqtt:\n  url: mqtt://signs:2024?xyzzy@127.0.0.1\n",
        "mqtt: mqtt://signs:xyzzy@127.0.0.1\n",
        "mqtt:\n  listen: mqtt://signs:xyzzy@127.0.0.1\n",
        "mqtt:\n  password:xyzzy\n",
        "mqtt: {username: a, password: 2024,xyzzy}\n",
    ],
)
def test_no_slip_prints_part_of_a_password(load, tmp_path, text):
    with pytest.raises(UserError) as error:
        load(DOOR + text)
    assert not re.search("xyzzy|2024", str(error.value).replace(str(tmp_path), ""))


def test_a_file_in_another_code_page_is_named_with_its_line(load, tmp_path, caplog):
    with pytest.raises(UserError, match=r"c\.yaml:5: .*not UTF-8"):
        load(f"{DOOR}    fallback: {{text: 21°C}}\n".encode("cp1252"))
    (tmp_path / "secrets.yaml").write_bytes("a: b\nlogin: Müller\n".encode("cp1252"))
    with pytest.raises(UserError, match=r"secrets\.yaml:2: .*not UTF-8"):
        load(f"{DOOR}{LOGIN}  password: !secret login\n")
    load(f"{DOOR}    fallback: {{text: Привет}}\n".encode("cp1251"))
    assert "c.yaml:5 is not UTF-8" in caplog.text


def test_tabs_after_a_key_or_a_value_are_taken_and_a_hash_is_explained(load):
    assert load(
        DOOR.replace("bx\n", "bx\t\n\t\n").replace("connection: ", "connection:\t")
        + "    relays: 0\t# none\n"
    ) == load(DOOR)
    with pytest.raises(UserError, match=r":6: .*starts a comment"):
        load(f"{DOOR}    defaults:\n      color: #00ff00\n")

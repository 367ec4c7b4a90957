"""Payloads as people send them, and as nobody should."""

import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from ledsign2mqtt.fleet import read_command
from signcore.commands.model import Command
from signcore.commands.result import Result
from signcore.commands.schema import FIELDS


@pytest.mark.parametrize(
    ("payload", "path"),
    [
        (b'\xef\xbb\xbf{"brightness": 50}\r\n', ""),
        (b'{"Brightness": "50"}', ""),
        (b'{"brightness": 50.0, "text": null}', ""),
        ('{"brightness": "50%"}'.encode("utf-16"), ""),
        (b"50\n", "brightness"),
        (b" 50 % ", "Brightness"),
        (b"49.6", "brightness"),
    ],
)
def test_ways_to_say_fifty(payload, path):
    assert read_command(payload, path.split()) == Command(brightness=50)


@pytest.mark.parametrize("word", ["ON", "on", "True", "1", "1.0 ", "yes\n"])
def test_ways_to_say_on(word):
    assert read_command(word.encode(), ["power"]) == Command(power=True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk", "utf-16"])
def test_chinese_from_a_windows_shell(encoding):
    assert read_command("欢迎光临\r\n".encode(encoding)).content.summary == "欢迎光临"


@pytest.mark.parametrize(
    ("payload", "code", "field", "words"),
    [
        ({"text": "a", "qr": "b"}, "invalid", "qr", "one kind of content"),
        ({"color": "red"}, "invalid", "color", "needs content"),
        ({"text": "a", "effect": "scrol_left"}, "invalid", "effect", "did you mean 'scroll_left'?"),
        ({"text": [{"text": "a", "color": "#12"}]}, "invalid", "text.0.color", "#rrggbb"),
        ({"text": True}, "invalid", "text", "expected text"),
        ({"page": {"text": "a"}}, "invalid", "page.name", "is required"),
        ({"page": {"name": "a", "text": "a", "from": "25:00"}}, "invalid", "page.from", "time of day"),
        (
            {"alert": {"text": "a", "priority": "high"}},
            "invalid",
            "alert.priority",
            "info, warning, critical",
        ),
        ({"relay": {"0": "ON"}}, "invalid", "relay.0", "from 1 to 16"),
        ({"clock": "%Q"}, "invalid", "clock", "%Q is not a field"),
        ({"picture": "cat.png"}, "invalid", "picture", "not base64"),
        ({"brightness": float("nan")}, "invalid", "brightness", "from 0 to 100"),
        ({"store": {"slot": 1}}, "invalid", "store", "needs content"),
        ({"brightness_schedule": {"07:10": 5}}, "invalid", "brightness_schedule.07:10", "half hour"),
        ({"id": 1}, "invalid", None, "asks for nothing"),
        ({"text": "a" * 5000}, "too_large", "text", "limit is 4096"),
        ({"picture": "A" * 800_000}, "too_large", "picture", "limit is 524288"),
        (b'{"power": 1, "power": 0}', "invalid", "power", "given twice"),
        (b'{"a":' + b"[" * 100_000, "too_large", None, "nested too deep"),
        (b"a" * 2_000_000, "too_large", None, "limit is 1048576"),
        (b"\xff\xff\xff", "invalid", None, "payload_encoding"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_mistake_names_its_field_and_cause(payload, code, field, words):
    error = read_command(payload if isinstance(payload, bytes) else json.dumps(payload).encode()).error
    assert (error.code, error.field) == (code, field) and words in error.message


KEYS = st.sampled_from(
    [*FIELDS, "name", "time", "format", "values", "pulse", "1", "from", "until", "days", "slot"]
)
WORDS = st.sampled_from(
    ["ON", "red", "%H", "07:30", "2030-01-01T00:00+23:59", "0x1", "²", "1e999", "mon", "\ud800"]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=8,
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(KEYS, VALUES, min_size=1, max_size=2))
def test_any_json_gives_a_command_or_an_error_result(data):
    outcome = read_command(json.dumps(data).encode())
    assert isinstance(outcome, Command) or (isinstance(outcome, Result) and outcome.error.message)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "BMP"])
def test_a_picture_file_is_taken_as_it_is_on_its_own_topic(kind):
    Image.new("RGB", (2, 2)).save(file := io.BytesIO(), kind)
    assert read_command(file.getvalue(), ["picture"]).content.body.data == file.getvalue()

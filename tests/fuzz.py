"""Targets for atheris: see scripts/fuzz. Each may refuse its input, but only with its own kind of error."""

import json
import logging
import re
import sys
import tempfile
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import atheris
import voluptuous as vol

with atheris.instrument_imports(include=["signcore", "ledsign2mqtt"]):
    from bx import manual as bx_manual
    from ledsign2mqtt.commissioning import decoding
    from ledsign2mqtt.commissioning.decoding import explain
    from ledsign2mqtt.config import load_config
    from ledsign2mqtt.errors import UserError
    from ledsign2mqtt.fleet import read_command
    from ledsign2mqtt.rules.rule import History, Rule, Source
    from ledsign2mqtt.rules.templates import Template
    from ledsign2mqtt.state_file import StateFile
    from signcore.basics import durations, moments, values
    from signcore.basics.errors import SignError
    from signcore.basics.window import WINDOW_FIELDS
    from signcore.card.wire import MalformedError
    from signcore.commands.content_schema import CONTENT_FIELDS
    from signcore.commands.encodings import parse_encoding
    from signcore.commands.model import Command
    from signcore.composing.composer import compose
    from signcore.drawing.paint import paint_scene
    from signcore.families import FAMILIES, link_for
    from signcore.families.bx import frame as bx_frame
    from signcore.families.bx.files.formats import FORMATS
    from signcore.families.bx.models import parse_model
    from signcore.families.settings_schema import parse_settings
    from signcore.families.zkled import file_formats
    from signcore.families.zkled import frame as zkled_frame
    from signcore.links.bus import Bus
    from signcore.planning import changes
    from signcore.planning.wanted_state import Moment, WantedState
    from signcore.runtime import memory
    from zkled import manual as zkled_manual

ROOT = Path(__file__).parents[1]
SCRATCH = Path(tempfile.mkdtemp())
NOON = datetime(2030, 6, 3, 12, tzinfo=UTC)
BX_FRAMES = [value for value in vars(bx_manual).values() if isinstance(value, bytes)]
SETTINGS = [parse_settings({"protocol": name, "connection": "tcp://127.0.0.1:1"}) for name in FAMILIES]
DRIVERS = [FAMILIES[each.protocol].driver(Bus(link_for(each)), each) for each in SETTINGS]
VALUE_READERS = [
    *CONTENT_FIELDS.values(),
    *WINDOW_FIELDS.values(),
    durations.seconds,
    moments.timezone,
    values.name,
    parse_model,
    parse_encoding,
]


def frames(data):
    for stream in (bx_frame.FrameStream(), zkled_frame.FrameStream()):
        for start in range(0, len(data), 7):
            stream.feed(data[start : start + 7])
    # Also as the content of a sound frame, or checksums and lengths would stop nearly every input.
    code, body = int.from_bytes(data[:2], "little"), data[2:1200]
    wrapped = [
        bx_frame.Frame(1, 0x8000, data),
        bx_frame.Frame(0x8000, 1, data),
        zkled_frame.Frame(1, 0, 0, code, body),
    ]
    for each in (data, *(frame.encode() for frame in wrapped)):
        for _, frame in explain(each):
            json.dumps(frame.fields)


def files(data):
    for read in (
        *{kind.unpack for kind in FORMATS.values()},
        file_formats.unpack_batch,
        file_formats.unpack_font,
    ):
        with suppress(MalformedError):
            read(data)


def state(data):
    (SCRATCH / "state.json").write_bytes(data)
    with suppress(UserError):
        (file := StateFile(SCRATCH)).load()
        if recalled := file.recall("door"):
            json.dumps(memory.dump(recalled))


def payloads(data):
    if not isinstance(command := read_command(data), Command):
        return
    with suppress(SignError):
        now = Moment(NOON, NOON.timestamp(), 0)
        wanted = changes.apply(WantedState(), command, ["main"], now, lit=True).wanted
        memory.load(json.loads(json.dumps(memory.dump(memory.Memory(wanted)))))
        for part in (
            *wanted.zones.values(),
            *wanted.pages.values(),
            *(queued.alert for queued in wanted.alerts),
        ):
            for driver in DRIVERS:
                screen = driver.capabilities.screen
                view = compose(part.content, screen, driver, NOON, may_draw=True).view
                paint_scene({screen: view}, screen, NOON.replace(tzinfo=None))


def configuration(data):
    (SCRATCH / "config.yaml").write_bytes(data)
    with suppress(UserError):
        load_config(SCRATCH / "config.yaml")


def templates(data):
    """A template, a line break, and the message."""
    source, _, payload = data.partition(b"\n")
    with suppress(vol.Invalid, SignError):
        rule = Rule("a", "a", "door", {"text": Template(source.decode(errors="replace"))}, None, "")
        rule.command_for(Source("a/b", payload, None), History())


def written_values(data):
    """Each key reads the same text, in each of some encodings."""
    for encoding in (None, "gbk", "cp1252"):
        read_command(data, ["chart"], encoding)
    for read in VALUE_READERS:
        with suppress(vol.Invalid):
            values.at("key", read, data.decode(errors="replace"))
    with suppress(ValueError):
        decoding._bytes_in(data.decode(errors="replace"))


def from_docs(pattern):
    pages = (page.read_text() for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")))
    return [found.encode() for page in pages for found in re.findall(pattern, page, re.DOTALL)]


COMMANDS = [
    {"text": [{"text": "欢迎 é\\", "color": "#ff8800", "font": 24}, "b\nc"], "effect": "wipe_up", "speed": 5},
    {"clock": "%-I:%M %p", "timezone": "Asia/Tokyo", "align": "left", "exit": "clear", "stay": 2},
    {"alert": {"countdown": {"time": "2031-01-01T00:00", "format": "%dd %H"}, "hold": True, "say": "x"}},
    {"page": {"name": "a", "table": [["a", 1], ["b"]], "days": ["mon"], "from": "22:00"}, "pin": "a"},
    {"chart": {"values": [1, -2.5e3, 3], "kind": "line", "min": 0}},
    {"progress": 40, "text": "Car", "relay": {"1": {"pulse": 1}}, "store": {"slot": 1, "countup": 5}},
    {"table": {"rows": [["a", {"text": "b", "color": "green"}]], "borders": True}, "blink": 2},
    {"text": "ab cd\ne", "letter_gap": 3, "line_gap": 2, "right_to_left": True},
    {"qr": "https://example.com", "align": "left"},
    {
        "picture": {"stored": "left", "library": 1},
        "store": {"slot": 1, "text": "a", "last_day": "2030-12-24"},
    },
    {"text": ["☀️ שלום 1½ ", {"icon": "bell"}], "font": "fit", "icon": "home"},
    {"chart": [1, None, -3], "text": "ก็ 欢", "alert": {"countdown": "18:00", "text": "Tea", "repeat": 2}},
    {"temperature": "fahrenheit", "text": "In"},
    {"picture": "R0lGODlhAQABAIAAAP8AAAAAACH5BAAAAAAALAAAAAABAAEAAAICRAEAOw=="},
]
TEMPLATES = [
    b"{% for a in value_json %}{{ a * 2 ~ loop.index }}{% endfor %}\n[1, 2]",
    b"{% macro m(a) %}{{ a | replace('a', 'bb') | join(',') }}{% endmacro %}{{ m(value) }}\nabc",
    b"{{ '%5s' % value.zfill(3) + '{:>4}'.format(2 ** 5) }} {{ history(value, 3) | map('int') | sum }}\n7",
]
VALUES = [
    "1h30m",
    "PT90S",
    "1 day, 0:01:30",
    "24.12.2026 6pm",
    "Dec 4th, 2026",
    "mon-fri",
    "rgb(1, 2, 3)",
    "1,5; 2",
    "GMT+1",
]
SEEDS = {
    frames: lambda: [
        *BX_FRAMES,
        *zkled_manual.SOUND,
        *(f[10:-4] for f in zkled_manual.SOUND),
        *(f[22:-3] for f in BX_FRAMES),
    ],
    files: lambda: [zkled_manual.BATCH, bx_manual.ONE_AREA_PROGRAM[49:-5]],
    state: lambda: [(ROOT / "tests/bridge/state-format-1.json").read_bytes()],
    payloads: lambda: [json.dumps(command, ensure_ascii=False).encode() for command in COMMANDS],
    templates: lambda: (
        [found + b'\n{"a": [1, 2.5], "ENERGY": {"Power": 4}}' for found in from_docs(r'"(\{[{%].*?)"')]
        + TEMPLATES
    ),
    written_values: lambda: [each.encode() for each in VALUES],
    configuration: partial(from_docs, r"```yaml\n(.*?)```"),
}

logging.disable()
target = next(each for each in SEEDS if each.__name__ == sys.argv[1])
for number, seed in enumerate(SEEDS[target]()):
    Path(sys.argv[2], f"seed-{number}").write_bytes(seed)
atheris.Setup([sys.argv[0], *sys.argv[2:]], target)
atheris.Fuzz()

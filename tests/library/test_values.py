"""Values as people write them."""

import asyncio
import json

import pytest

from ledsign2mqtt.fleet import read_command
from signcore.families.settings_schema import parse_settings
from support.fake_time import fake_time
from support.pixels import part
from support.rig import Rig


def read(**keys):
    return read_command(json.dumps(keys).encode())


def text_of(payload, encoding=None):
    command = read_command(payload, (), encoding)
    return command.content.summary, list(command.warnings)


@pytest.mark.parametrize(
    ("make", "clean", "others"),
    [
        (
            lambda value: {"text": "a", "color": value},
            "#ff0000",
            [
                [255, 0, 0],
                "FF0000",
                "#f00",
                "0xFF0000",
                "255,0,0",
                "rgb(255, 0, 0)",
                {"r": 255, "g": 0, "b": 0},
            ],
        ),
        (lambda value: {"text": "a", "color": value}, "#ffb6c1", ["lightpink", "Light Pink"]),
        (
            lambda value: {"alert": {"text": "a", "duration": value, "lifetime": value, "stay": value}},
            90,
            [
                "90s",
                "1.5 min",
                "1,5 min",
                "1m30",
                "1 minute and 30 seconds",
                "00:01:30",
                "0:01:30",
                "PT90S",
                "PT1M30S",
                "９０秒",
                {"minutes": 1, "seconds": 30},
            ],
        ),
        (lambda value: {"relay": {"1": {"pulse": value}}}, 0.5, ["500ms", "0,5", {"milliseconds": 500}]),
        (
            lambda value: {"countdown": value},
            5400,
            ["1h30m", "1h30", "1:30:00", {"hours": 1.5}, {"time": "90 min"}],
        ),
        (
            lambda value: {"countdown": value},
            "2026-12-24",
            [
                "24.12.2026",
                "20261224",
                "24/12/2026",
                "12/24/2026",
                "2026/12/24",
                "24 Dec 2026",
                "December 24th, 2026",
                "2026年12月24日",
            ],
        ),
        (lambda value: {"countup": value}, "2026-12-04T18:00", ["4.12.2026 18:00", "Dec 4, 2026 at 6 pm"]),
        (
            lambda value: {"countdown": value},
            "2026-12-24T00:00Z",
            [1798070400, "1798070400", 1798070400000, "24.12.2026 00:00 UTC"],
        ),
        (lambda value: {"countdown": value}, "18:00", ["6pm", "6:00 P.M.", "18:00:00"]),
        (
            lambda value: {"page": {"name": "a", "text": "a", "days": value}},
            ["mon", "tue", "wed", "thu", "fri"],
            [
                "mon-fri",
                "Mon – Fri",
                "monday to friday",
                "Mo-Fr",
                "mon tues wed, thurs; fri",
                ["mon-wed", "thu", "fri"],
                "周一至周五",
            ],
        ),
        (lambda value: {"page": {"name": "a", "text": "a", "days": value}}, "fri,sat,sun,mon", ["fri-mon"]),
        (
            lambda value: {"page": {"name": "a", "text": "a", "from": value}},
            "09:00",
            ["9am", "9 AM", "9.00", "9h", "0900", "９：００"],
        ),
        (
            lambda value: {"page": {"name": "a", "text": "a", "from": value}},
            "00:00",
            ["12am", "midnight", "24:00"],
        ),
        (lambda value: {"store": {"slot": 1, "text": "a", "last_day": value}}, "2030-12-24", ["24.12.2030"]),
        (lambda value: {"progress": value}, 37.5, ["37,5", "37.5 %", "３７.５"]),
        (
            lambda value: {"chart": value},
            [1, 2, 3],
            ["1,2,3", "1, 2, 3", "1 2 3", "1;2;3", "[1, 2, 3]", {"values": "1,2,3"}],
        ),
        (lambda value: {"chart": value}, [1.5, 1234.5], ["1,5; 1.234,5", "1.5, 1234.5", ["1,5", "1,234.5"]]),
        (lambda value: {"chart": value}, [1, None, None, 3], [[1, "unknown", "unavailable", "3"], "1,,,3"]),
        (
            lambda value: {"clock": True, "timezone": value},
            "America/New_York",
            ["New York", "america/new york"],
        ),
        (lambda value: {"page": {"name": value, "text": "a"}}, "Tür", ["Tu\u0308r"]),
    ],
)
def test_an_ordinary_form_is_the_same_as_a_clean_one(make, clean, others):
    wanted = read(**make(clean))
    assert not hasattr(wanted, "error"), wanted
    for other in others:
        assert read(**make(other)) == wanted, other


@pytest.mark.parametrize(
    ("keys", "field", "words"),
    [
        ({"countdown": "12/11/2026"}, "countdown", "2026-11-12 or 2026-12-11"),
        ({"countdown": "24.12.26"}, "countdown", "ambiguous"),
        ({"countdown": "31.02.2026"}, "countdown", "the calendar has no"),
        ({"countdown": "5:00"}, "countdown", "5:00am for the time of day, or 5m00s"),
        ({"countdown": "01:30:00"}, "countdown", "1h30m"),
        ({"text": "a", "lifetime": "1:30"}, "lifetime", "1h30m or 1m30s"),
        ({"text": "a", "lifetime": "P1M"}, "lifetime", "PT5M"),
        ({"text": "a", "lifetime": "2 months"}, "lifetime", "'months' is not a unit"),
        ({"text": "a", "lifetime": "1,000"}, "lifetime", "1000 or 1.000"),
        ({"text": "a", "color": [255, 0]}, "color", "three numbers"),
        ({"text": "a", "color": "pinc"}, "color", "did you mean 'pink'"),
        ({"page": {"name": "a", "text": "a", "days": "1-5"}}, "page.days", "mon-fri"),
        ({"page": {"name": "a", "text": "a", "from": 1350}}, "page.from", "in quotes"),
        ({"text": None}, "text", "is null"),
        ({"text": None, "color": "red"}, "text", "is null"),
        ({"alert": {"text": None}}, "alert.text", "is null"),
        ({"brightness": None}, "brightness", "is null"),
        ({"text": []}, "text", "is an empty list"),
        ({"chart": ["unavailable"]}, "chart.values", "only gaps"),
        ({"clock": True, "timezone": "PST"}, "timezone", "zone of a city"),
        ({"clock": True, "timezone": "GMT+1"}, "timezone", "zone of a city"),
    ],
)
def test_an_ambiguous_one_gets_its_cause_and_a_form_that_works(keys, field, words):
    error = read(**keys).error
    assert error.field == field and words in error.message


def test_what_is_a_little_off_is_taken_with_a_warning():
    for keys, clean in (
        ({"progress": 100.4}, {"progress": 100}),
        ({"progress": -3}, {"progress": 0}),
        ({"brightness": 100.4}, {"brightness": 100}),
    ):
        command = read(**keys)
        assert command._replace(warnings=()) == read(**clean) and "0 to 100" in command.warnings[0]
    assert "2026-12-24" in read(countdown=20261224).warnings[0]


@pytest.mark.parametrize(
    "text", ["21°C", "Müller", "Grüße", "Größe", "Café", "5 €", "Ärger", "España", "50 µg"]
)
def test_a_western_code_page_is_read_by_the_setting_or_refused_with_its_name(text):
    assert text_of(text.encode("cp1252"), "cp1252") == text_of(text.encode(), "cp1252") == (text, [])
    assert "payload_encoding" in read_command(text.encode("cp1252")).error.message


@pytest.mark.parametrize(
    "text", ["欢迎光临", "歡迎", "駐車場", "粤B12345", "滬A12345", "A區", "温度21℃", "場"]
)
def test_gbk_still_works_with_a_warning_that_the_setting_ends(text):
    shown, (warning,) = text_of(text.encode("gbk"))
    assert shown == text and "payload_encoding" in warning
    assert text_of(text.encode("gbk"), "gbk") == (text, [])


def test_with_gbk_set_it_wins_but_everyday_utf_8_survives():
    assert text_of("谢谢".encode("gbk"), "gbk") == ("谢谢", [])
    assert [text_of(text.encode(), "gbk")[0] for text in ("欢迎", "你好")] == ["欢迎", "你好"]
    assert text_of("Привет".encode("cp1251"), "cp1251") == ("Привет", [])


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        ("{'text': 'Open'}", "single quotes"),
        ("{“text”: “Open”}", "curly quotes"),
        ("{text: Open}", "need double quotes"),
        ('{"text": Open}', "need double quotes"),
        ('{\\"text\\": 1}', "backslashes"),
        ('{"text": "Open",}', "comma too many"),
        ('{"brightness": }', "value is missing"),
        ('{"clock": True}', "lower case"),
        ("{{ states('sensor.x') }}", "template"),
        ('{"text": "Open"', "ends too early"),
    ],
)
def test_broken_json_gets_its_likely_cause(payload, cause):
    assert cause in read_command(payload.encode()).error.message


def test_json_as_shells_and_firmware_pass_it():
    clean = '{"text": "Open"}'
    for payload in clean.encode() + b"\0", clean.encode("utf-16-le"), clean.encode("utf-16-be"):
        assert text_of(payload) == ("Open", [])
    shown, (warning,) = text_of(b"'{text: Open, color: green}'")
    assert shown.startswith("'{") and "quotes" in warning
    assert read_command(b"[1, unavailable, 3]", ["chart"]) == read(chart=[1, None, 3])


def test_settings():
    def settings(**given):
        return parse_settings({"protocol": "bx", "connection": "/dev/sign", **given})

    assert settings(model="bx 5k1", poll_interval="1 min", size="128 × 32 px") == settings(
        model="BX-5K1", poll_interval=60, size="128x32"
    )
    assert list(
        settings(
            zones={name: {"x": 8 * at, "width": 8, "height": 8} for at, name in enumerate(["ทางเข้า", "प्रवेश"])}
        ).zones
    ) == ["ทางเข้า", "प्रवेश"]
    for model in "BX-5A1", "BX-6E1", "BX-5UT", "BX-Y2":
        with pytest.raises(Exception, match="graphics card"):
            settings(model=model)


@fake_time
async def test_a_time_of_day_is_the_next_one_and_gaps_stay_dark():
    async with Rig("zkled", start="2030-06-03T19:00") as rig:
        await rig.ok(countdown={"time": "18:00", "format": "%H"})
        await asyncio.sleep(5)
        assert rig.text == "23"
        await rig.ok(countup={"time": "8pm", "format": "%H"})
        assert rig.text == "23"
        for kind in "bar", "line":
            await rig.ok(chart={"values": [2, 3, None, None, 4], "kind": kind})
            assert [any(part(rig.card.pixels(), x, 0, 8, 32).pixels) for x in (4, 64, 120)] == [
                True,
                False,
                True,
            ]

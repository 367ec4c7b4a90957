"""Pages that follow an entity."""

from datetime import timedelta

import pytest
from custom_components.led_sign import page_updates
from custom_components.led_sign.from_entities.icons import async_icon_for
from custom_components.led_sign.from_entities.words import async_words_for
from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done
from rig import BOTTOM, TOP, lit_pixels, make_card

from support.system import until

PLAIN = {"look": {"hide_icon": True}}


async def add_page(hass, entry, subentry_id=None, **fields):
    context = {"source": "reconfigure", "subentry_id": subentry_id} if subentry_id else {"source": "user"}
    form = await hass.config_entries.subentries.async_init((entry.entry_id, "page"), context=context)
    return await hass.config_entries.subentries.async_configure(form["flow_id"], fields)


def shown(entry):
    """The keys of the one page of a direct sign, if it has one."""
    pages = entry.runtime_data._sign.memory.wanted.pages
    return next((dict(stored.content.source) for stored in pages.values()), {})


async def test_a_page_follows_its_entity(hass, rig, card, either):
    kilowatts = {"unit_of_measurement": "kW", "icon": "mdi:solar-power"}
    hass.states.async_set("sensor.solar", "3.2", kilowatts)
    assert (await add_page(hass, either, entity_id="sensor.solar", zone="bottom", **PLAIN))[
        "title"
    ] == "solar"
    await rig.shows(card, "3.2 kW", BOTTOM)
    without_icon = lit_pixels(card)
    (page,) = either.subentries
    await add_page(hass, either, page, entity_id="sensor.solar", zone="bottom")
    await until(lambda: lit_pixels(card) > without_icon + 20)
    await add_page(hass, either, page, entity_id="sensor.solar", label="Sun", **PLAIN)
    for state, text in ("0.4", "Sun 0.4 kW"), ("unavailable", ""), ("1", "Sun 1 kW"):
        hass.states.async_set("sensor.solar", state, kilowatts)
        await rig.shows(card, text)
    hass.config_entries.async_remove_subentry(either, page)
    await rig.shows(card, "")


async def test_a_template_with_a_condition(hass, rig, card, direct, caplog):
    hass.states.async_set("sensor.free", "7")
    condition = [{"condition": "state", "entity_id": "binary_sensor.open", "state": "on"}]
    template = "{{ '%.2f' % (7 / states('sensor.free') | int) if has_value('sensor.free') }}"
    await add_page(hass, direct, template=template, when={"condition": condition, "duration": {"seconds": 5}})
    (page,) = direct.subentries.values()
    assert page.data["when"]["condition"] == condition
    for entity_id, state, text in (
        ("binary_sensor.open", "on", "1.00"),
        ("sensor.free", "unknown", ""),
        ("sensor.free", "2", "3.50"),
        ("sensor.free", "0", ""),
        ("sensor.free", "7", "1.00"),
        ("binary_sensor.open", "off", ""),
    ):
        hass.states.async_set(entity_id, state)
        await rig.shows(card, text)
    assert caplog.text.count("is not shown: ZeroDivisionError") == 1
    caplog.clear()


async def test_it_goes_from_a_bridge_that_hears_no_more(hass, rig, card, bridged, monkeypatch):
    for name, seconds in ("LIFETIME", 0.8), ("RENEWAL", 0.1), ("LOOK_AGAIN", 0.1):
        monkeypatch.setattr(page_updates, name, seconds)
    await add_page(hass, bridged, template="Here")
    await rig.shows(card, "Here")
    await rig.use("button.door_clear", "press")
    await rig.shows(card, "Here")
    await hass.config_entries.async_unload(bridged.entry_id)
    await rig.shows(card, "")
    assert (
        await hass.config_entries.subentries.async_init(
            (bridged.entry_id, "page"), context={"source": "user"}
        )
    )["reason"] == "not_loaded"
    await hass.config_entries.async_setup(bridged.entry_id)
    await rig.shows(card, "Here")


async def test_a_bridge_with_several_signs_asks_which(hass, rig, card, bridge, bridged):
    await bridge.stop()
    await rig.tcp(yard := make_card())
    bridge.config["signs"]["yard"] = {"protocol": "zkled", "connection": f"tcp://127.0.0.1:{rig.port}"}
    await bridge.start()
    await rig.becomes("light.yard", "on")
    assert (await add_page(hass, bridged, template="x", signs=[]))["errors"] == {"base": "no_sign"}
    await add_page(hass, bridged, template="Here", signs=["door"])
    await rig.shows(card, "Here", TOP)
    await add_page(hass, bridged, *bridged.subentries, template="Here", signs=["yard"])
    await rig.shows(yard, "Here")
    await rig.shows(card, "")


async def test_a_bar_and_countdowns(hass, rig, direct):
    assert await async_setup_component(hass, "timer", {"timer": {"tea": {}}})
    hass.states.async_set("number.tank", "150", {"unit_of_measurement": "L", "min": 100, "max": 300})
    await add_page(hass, direct, entity_id="number.tank", kind="bar", **PLAIN)
    await until(lambda: shown(direct) == {"progress": 25, "text": "150 L", "icon": "none"})

    await add_page(hass, direct, *direct.subentries, entity_id="timer.tea", kind="countdown", label="Tea")
    await until(lambda: not shown(direct))
    await rig.use("timer.tea", "start", duration=300)
    await until(lambda: "countdown" in shown(direct))
    end = dt_util.parse_datetime(shown(direct)["countdown"]["time"])
    assert end == dt_util.parse_datetime(hass.states.get("timer.tea").attributes["finishes_at"])
    await rig.use("timer.tea", "pause")
    await until(lambda: shown(direct)["text"].startswith(("Tea 0:05:00", "Tea 0:04:5")))

    await add_page(hass, direct, *direct.subentries, entity_id="calendar.shop", kind="countdown")
    event = {"message": "Sale", "start_time": "2098-01-01 10:00:00", "end_time": "2098-01-02 10:00:00"}
    for state, day in ("off", "2098-01-01T10"), ("on", "2098-01-02T10"):
        hass.states.async_set("calendar.shop", state, event)
        await until(lambda day=day: day in str(shown(direct)) and shown(direct)["text"] == "Sale")


async def test_a_chart_starts_from_the_recorder(recorder_mock, hass, rig, direct):
    for minutes, state in (45, "10"), (30, "unavailable"), (20, "30"):
        at = (dt_util.utcnow() - timedelta(minutes=minutes)).timestamp()
        hass.states.async_set("sensor.power", state, {"unit_of_measurement": "W"}, timestamp=at)
    await async_wait_recording_done(hass)
    await add_page(
        hass, direct, entity_id="sensor.power", kind="chart", scale={"history": {"minutes": 48}, "min": 0}
    )
    hass.states.async_set("sensor.power", "5", {"unit_of_measurement": "W"})
    await until(lambda: shown(direct).get("text") == "5 W")
    chart = shown(direct)["chart"]
    assert ([chart["values"][at] for at in (0, 10, 22, 40, 47)], chart["min"]) == ([None, 10, None, 30, 5], 0)
    await rig.act("show", chart="sensor.power", history="01:00:00", text="Now", zone="bottom")
    assert hass.states.get("text.door_text_bottom").attributes["content"]["chart"]["values"][18] == 10


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({}, "no_entity"),
        ({"template": "1", "kind": "chart"}, "no_entity"),
        ({"entity_id": "light.door", "kind": "bar"}, "no_number"),
        ({"entity_id": "light.door", "kind": "countdown"}, "no_time"),
        ({"template": "1", "kind": "bar", "scale": {"max": -1}}, "bad_scale"),
        ({"entity_id": "sensor.later", "look": {"color": "gren"}}, "invalid_setting"),
        ({"template": "1", "when": {"condition": [{"condition": "state"}]}}, "invalid_setting"),
        ({"template": "{{ 1 / 0 }}"}, "invalid_setting"),
    ],
)
async def test_a_page_that_cannot_work_is_refused(hass, direct, fields, error):
    assert (await add_page(hass, direct, **fields))["errors"] == {"base": error}


async def test_a_new_page_replaces_no_other(hass, rig, direct):
    await rig.act("set_page", name="sun", text="x")
    for _ in range(2):
        await add_page(hass, direct, template="x", label="Sun")
    await until(
        lambda: hass.states.get("select.door_page").attributes["options"][1:] == ["sun", "sun_2", "sun_3"]
    )


@pytest.mark.parametrize(
    ("language", "entity_id", "state", "attributes", "words", "icon"),
    [
        ("en", "person.a", "not_home", {}, "Away", "account-arrow-right"),
        ("de", "weather.a", "partlycloudy", {}, "Teilweise bewölkt", "weather-partly-cloudy"),
        ("en", "binary_sensor.a", "on", {"device_class": "door"}, "Open", "door-open"),
        ("en", "sun.sun", "above_horizon", {}, "Above horizon", "white-balance-sunny"),
        (
            "en",
            "sensor.a",
            "45",
            {"unit_of_measurement": "%", "device_class": "battery"},
            "45%",
            "battery-40",
        ),
        ("de", "sensor.a", "1234.50", {"unit_of_measurement": "%", "icon": "hue:bulb"}, "1.234,50 %", None),
        ("en", "sensor.a", "0123", {}, "0123", "eye"),
        ("en", "input_number.a", "3.0", {"step": 1}, "3", "ray-vertex"),
        (
            "en",
            "sensor.a",
            "9.5",
            {"unit_of_measurement": "EUR", "device_class": "monetary"},
            "€9.50",
            "cash",
        ),
        (
            "en",
            "sensor.a",
            "1.5",
            {"unit_of_measurement": "h", "device_class": "duration"},
            "1 h 30 min",
            "progress-clock",
        ),
        (
            "de",
            "sensor.a",
            "2030-12-24T18:00:00+00:00",
            {"device_class": "timestamp"},
            "24. Dezember 2030, 10:00",
            "clock",
        ),
        ("en", "date.a", "2030-12-24", {}, "December 24, 2030", "calendar"),
        ("en-GB", "time.a", "18:30:00", {}, "18:30", "clock"),
    ],
)
async def test_states_read_as_in_the_frontend(hass, language, entity_id, state, attributes, words, icon):
    hass.config.language, state = language, State(entity_id, state, attributes)
    assert (await async_words_for(hass, state), await async_icon_for(hass, state)) == (
        words,
        icon and f"mdi:{icon}",
    )


async def test_an_entitys_own_precision_words_and_icon(hass):
    registry = er.async_get(hass)
    heat = registry.async_get_or_create("sensor", "demo", "1").entity_id
    registry.async_update_entity_options(
        heat, "sensor", {"suggested_display_precision": 3, "display_precision": 1}
    )
    for state, words in ("21.46", "21.5 °C"), ("-0.01", "0.0 °C"):
        assert await async_words_for(hass, State(heat, state, {"unit_of_measurement": "°C"})) == words
    moon = State(
        registry.async_get_or_create("sensor", "moon", "1", translation_key="phase").entity_id, "full_moon"
    )
    assert (await async_words_for(hass, moon), await async_icon_for(hass, moon)) == (
        "Full moon",
        "mdi:moon-full",
    )

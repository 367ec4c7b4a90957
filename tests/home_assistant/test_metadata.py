"""The files that describe the integration agree with its code."""

import json
import tomllib
from pathlib import Path

from custom_components.led_sign import PLATFORMS
from custom_components.led_sign.entity import translation_of
from custom_components.led_sign.options_flow import FORM
from custom_components.led_sign.services import ACTIONS
from homeassistant.helpers.service import async_get_all_descriptions
from homeassistant.setup import async_setup_component
from rig import DOMAIN

from ledsign2mqtt import __version__

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "custom_components" / DOMAIN
STRINGS, ICONS, MANIFEST = (
    json.loads((FOLDER / name).read_text())
    for name in ("translations/en.json", "icons.json", "manifest.json")
)


async def test_every_row_of_the_table_is_served_named_and_drawn(rig, direct):
    (sign,) = direct.runtime_data.signs.values()
    assert len(rig.entity_ids()) == len(sign.rows)
    for row in sign.rows.values():
        assert row.platform in PLATFORMS
        key, placeholders = translation_of(row, zones=2)
        if row.name:
            assert STRINGS["entity"][row.platform][key]["name"].format(**placeholders) == row.name
        assert ICONS["entity"].get(row.platform, {}).get(key, {}).get("default") == row.icon


async def test_every_field_of_every_action_has_a_selector_and_words(hass, rig):
    assert await async_setup_component(hass, DOMAIN, {})
    described = (await async_get_all_descriptions(hass))[DOMAIN]
    assert set(described) == set(ACTIONS) == set(STRINGS["services"]) == set(ICONS["services"])
    for name, action in ACTIONS.items():
        fields, words = dict(described[name]["fields"]), STRINGS["services"][name]
        for section in words.get("sections", ()):
            fields |= fields.pop(section)["fields"]
        assert set(fields) == {*action.optional, *action.required} == set(words["fields"]), name
        assert {key for key in fields if fields[key].get("required")} == set(action.required)
        for field in fields.values():
            if key := (select := field["selector"].get("select", {})).get("translation_key"):
                assert set(select["options"]) <= set(STRINGS["selector"][key]["options"])


def test_every_option_has_words():
    step = STRINGS["options"]["step"]["init"]
    assert set(map(str, FORM.schema)) == {*step["data"], *step["sections"]}
    for name, words in step["sections"].items():
        assert (
            set(map(str, FORM.schema[name].schema.schema))
            == set(words["data"])
            == set(words["data_description"])
        )


def test_the_manifest_matches_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert MANIFEST["version"] == __version__
    assert set(MANIFEST["requirements"]) <= set(project["dependencies"])

"""The files that describe the integration agree with its code."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml
from custom_components.led_sign import PLATFORMS
from custom_components.led_sign.entity import translation_of
from custom_components.led_sign.options_flow import FORM
from custom_components.led_sign.page_flow import form_for
from custom_components.led_sign.services import ACTIONS
from homeassistant.helpers.service import async_get_all_descriptions
from homeassistant.setup import async_setup_component
from rig import DOMAIN

from ledsign2mqtt import __version__
from signcore.card.views import Effect, Exit

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "custom_components" / DOMAIN
BLUEPRINT = "examples/home-assistant/blueprints/announcement.yaml"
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


async def test_every_field_of_a_form_has_words(direct):
    page = STRINGS["config_subentries"]["page"]["step"]["user"]
    for form, step in (FORM, STRINGS["options"]["step"]["init"]), (form_for(direct), page):
        assert set(map(str, form.schema)) == {*step["data"], *step["sections"]} - {"signs"}
        for name, words in step["sections"].items():
            fields = set(map(str, form.schema[name].schema.schema))
            assert fields == set(words["data"]) == set(words["data_description"])


def test_every_effect_is_in_the_editor_and_no_key_starts_with_a_dot():
    actions = yaml.safe_load((FOLDER / "services.yaml").read_text())
    assert set(actions) == set(ACTIONS)
    look = actions["show"]["fields"]["look"]["fields"]
    assert set(look["effect"]["selector"]["select"]["options"]) == {"auto", *Effect}
    assert set(look["exit"]["selector"]["select"]["options"]) == set(Exit)


def test_one_script_fills_in_the_address(tmp_path):
    for path in (
        "scripts/set-address",
        "pyproject.toml",
        f"custom_components/{DOMAIN}/manifest.json",
        BLUEPRINT,
    ):
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / path, tmp_path / path)
    for name in ("old", "new"):
        subprocess.check_call(
            [sys.executable, tmp_path / "scripts/set-address", f"https://example.org/{name}/signs"]
        )
    manifest = json.loads((tmp_path / f"custom_components/{DOMAIN}/manifest.json").read_text())
    assert manifest["issue_tracker"] == "https://example.org/new/signs/issues"
    assert manifest["documentation"].endswith("new/signs/blob/main/docs/home-assistant.md")
    assert (
        tomllib.loads((tmp_path / "pyproject.toml").read_text())["project"]["urls"]["Homepage"]
        == "https://example.org/new/signs"
    )
    assert (tmp_path / BLUEPRINT).read_text().count("source_url: https://example.org/") == 1


def test_the_manifest_matches_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert MANIFEST["version"] == __version__
    assert set(MANIFEST["requirements"]) <= set(project["dependencies"])

"""What a user does in Home Assistant's own pages. With SCREENSHOTS=docs/images, renews the pictures there."""

import asyncio
import json
import os
import subprocess

import pytest
import yaml
from instance import PYTHON, ROOT, URL, eventually
from playwright.async_api import async_playwright, expect

from support.pixels import read_text
from support.system import program, until

PIXELS = """async image => {
    await image.decode();
    const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const data = canvas.getImageData(0, 0, image.naturalWidth, image.naturalHeight).data;
    return data.filter((value, index) => index % 4 == 0 && value > 150).length;
}"""


@pytest.fixture
async def page(home):
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program("chromium"))
        page = await browser.new_page(viewport={"width": 1100, "height": 900})
        page.set_default_timeout(60_000)
        expect.set_options(timeout=60_000)
        await page.add_init_script(
            f"localStorage.hassTokens = {json.dumps(json.dumps(home.tokens))};"
            "localStorage.dockedSidebar = '\"always_hidden\"';"
        )
        yield page
        await browser.close()


async def screenshot(page, name, box):
    if folder := os.environ.get("SCREENSHOTS"):
        await asyncio.sleep(1.5)  # until dialogs have faded in
        clip = dict(zip(("x", "y", "width", "height"), box, strict=True))
        await page.screenshot(path=ROOT / folder / f"ha-{name}.png", clip=clip)


async def test_adding_a_sign_and_writing_on_it(home, page, plug_in):
    card, _ = await plug_in("bx", 5005)
    await page.goto(f"{URL}/config/integrations/dashboard")
    await page.get_by_role("button", name="Add integration").click()
    await page.get_by_placeholder("Search all brands").fill("Onbon")
    await page.get_by_text("LED Sign (Onbon BX, Jinhan ZkLED)").click()
    await expect(page.get_by_text("Network (TCP)")).to_be_visible()
    await screenshot(page, "add", (260, 290, 580, 320))
    await page.get_by_text("Network (TCP)").click()
    await page.locator("input[name=host]").fill("127.0.0.1")
    await page.get_by_role("button", name="Submit").click()
    await expect(page.get_by_text("Found Onbon BX-6K1-YY, 128×32")).to_be_visible()
    await page.locator("input[name=name]").fill("Door")
    await page.get_by_role("button", name="Submit").click()
    await page.get_by_role("button", name="finish").click()
    await home.becomes("light.door", "on")

    dashboard = yaml.safe_load((ROOT / "examples/home-assistant/dashboard.yaml").read_text())
    await home.ask("lovelace/dashboards/create", url_path="led-sign", title="Sign")
    await home.ask("lovelace/config/save", url_path="led-sign", config=dashboard)
    await page.goto(f"{URL}/led-sign")
    preview = page.locator("led-sign-card img")
    assert await preview.evaluate(PIXELS) == 0
    text = page.locator("hui-text-entity-row input")
    await text.press_sequentially("Welcome")
    await text.press("Enter")
    await until(lambda: read_text(card.pixels()) == "Welcome")
    await eventually(lambda: preview.evaluate(PIXELS))
    await expect(page.locator("hui-warning, hui-error-card")).to_have_count(0)

    await page.goto(f"{URL}/config/tools/action?service=led_sign.show")
    await expect(page.get_by_text("In place of text")).to_be_visible()
    await screenshot(page, "action", (0, 210, 1100, 690))

    await home.api("services/led_sign/release", {"entity_id": "light.door"})
    await page.goto(f"{URL}/config/integrations/integration/led_sign")
    await page.get_by_role("button", name="Configure").click()
    await expect(page.get_by_text("Quiet hours")).to_be_visible()
    await page.get_by_role("spinbutton", name="Relays").fill("1")
    for name, top in (("top", 0), ("bottom", 16)):
        await page.get_by_role("button", name="Add", exact=True).first.click()
        await page.get_by_role("textbox", name="Name").fill(name)
        for label, value in (("From the top", top), ("Width", 128), ("Height", 16)):
            await page.get_by_role("spinbutton", name=label).fill(str(value))
        await page.get_by_role("button", name="Add", exact=True).last.click()
        await expect(page.get_by_role("spinbutton", name="Width")).to_be_hidden()
    await screenshot(page, "options", (260, 20, 580, 860))
    await page.get_by_role("button", name="Submit").click()
    await home.becomes("switch.door_relay_1", "unknown")
    await home.becomes("text.door_text_bottom", "")

    # These make the library read fonts, tables and time zones. Home Assistant logs it if that blocks.
    for action, fields in (
        ("say", {"text": "안녕, 世界"}),
        ("show", {"clock": "%H:%M", "timezone": "america/lima"}),
        ("store_program", {"slot": 1, "picture_entity": "image.door_preview"}),
        ("alert", {"text": "Łódź", "hold": True, "say": True}),
    ):
        await home.api(f"services/led_sign/{action}", {"entity_id": "light.door", **fields})
    await home.stop()
    card.power_cycle()
    await home.start()
    await until(lambda: read_text(card.pixels()) == "Lodz")
    assert not home.complaints()


async def test_pages_the_card_speech_and_a_scene(home, page, plug_in):
    card, port = await plug_in("zkled")
    flow = await home.api("config/config_entries/flow", {"handler": "led_sign"})
    for fields in {"next_step_id": "tcp"}, {"host": "127.0.0.1", "port": port}, {"name": "Door"}:
        await home.flow(flow["flow_id"], fields)
    await home.becomes("light.door", "on")

    async def shows(text):
        await until(lambda: read_text(card.pixels()) == text)

    async def solar(state):
        attributes = {"friendly_name": "Solar power", "unit_of_measurement": "W", "device_class": "power"}
        await home.api("states/sensor.solar", {"state": state, "attributes": attributes})

    await home.api("services/led_sign/show", {"entity_id": "light.door", "clock": "%Y", "color": "green"})
    clock = card.pixels()
    await home.api("services/scene/create", {"scene_id": "clock", "snapshot_entities": ["text.door_text"]})

    await solar("1250")
    await page.goto(f"{URL}/config/integrations/integration/led_sign")
    await page.get_by_role("button", name="Add page").click()
    await page.locator("ha-entity-picker").click()
    await page.locator("ha-picker-combo-box").get_by_role("textbox").fill("solar")
    await page.locator("ha-picker-combo-box").get_by_text("Solar power").click()
    await screenshot(page, "page", (260, 20, 580, 860))
    await page.get_by_role("button", name="Submit").click()
    await page.get_by_role("button", name="finish").click()
    await until(lambda: card.pixels() != clock)

    dashboard = yaml.safe_load((ROOT / "examples/home-assistant/dashboard.yaml").read_text())
    await home.ask("lovelace/dashboards/create", url_path="led-sign", title="Sign")
    await home.ask("lovelace/config/save", url_path="led-sign", config=dashboard)
    await page.goto(f"{URL}/led-sign")
    ours = page.locator("led-sign-card")
    await expect(ours.locator("img")).to_have_attribute("alt", "1,250 W")
    await solar("980")
    await expect(ours.locator("img")).to_have_attribute("alt", "980 W")
    assert await page.evaluate("window.customCards.map(card => card.type)") == ["led-sign-card"]
    await home.use("timer.tea", "start", duration=300)
    await home.api(
        "services/led_sign/set_page",
        {"entity_id": "light.door", "name": "tea", "countdown_entity": "timer.tea"},
    )
    await ours.get_by_role("button", name="solar_power").click()
    await home.becomes("select.door_page", "solar_power")
    await screenshot(page, "dashboard", (0, 0, 1100, 500))

    await page.set_viewport_size({"width": 360, "height": 740})
    await page.emulate_media(color_scheme="dark")
    for text in ("<b>Hi</b>", "Back soon"):
        await ours.get_by_role("textbox").fill(text)
        await ours.get_by_role("button", name="Alert").click()
        await shows(text)
        await expect(ours.get_by_text(text)).to_be_visible()
        await screenshot(page, "phone", (0, 0, 360, 450))
        await ours.get_by_role("button", name="Dismiss").click()
    assert (await ours.bounding_box())["width"] <= 360
    await ours.get_by_role("textbox").fill("Open")
    await ours.get_by_role("textbox").press("Enter")
    await expect(ours.get_by_role("status")).to_contain_text("a page is showing")
    await solar("unavailable")
    await home.use("timer.tea", "cancel")
    await home.api("services/led_sign/remove_page", {"entity_id": "light.door", "name": "tea"})
    await shows("Open")
    await home.use("scene.clock", "turn_on")
    assert card.pixels() == clock

    speak = {
        "entity_id": "tts.silent",
        "media_player_entity_id": "media_player.door",
        "message": "Fish & chips",
    }
    await home.api("services/tts/speak", speak)
    assert list(card.spoken) == ["Fish & chips"]

    # The card finds its sign again after a restart, and the page is still there.
    await home.stop()
    await home.start()
    await solar("5")
    await expect(ours.locator("img")).to_have_attribute("alt", "5 W")
    assert not home.complaints()


def test_the_built_in_installer_understands_hacs_json():
    check = (
        "import json, sys;"
        "from homeassistant.components.marketplace.repositories.base import RepositoryManifest;"
        "print(json.dumps(RepositoryManifest.from_dict(json.load(sys.stdin)).manifest))"
    )
    given = (ROOT / "hacs.json").read_bytes()
    assert json.loads(subprocess.check_output([PYTHON, "-c", check], input=given)) == json.loads(given)
    assert [path.parent.name for path in ROOT.glob("custom_components/*/manifest.json")] == ["led_sign"]

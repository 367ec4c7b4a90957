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
    await page.get_by_placeholder("Search all brands").fill("LED Sign")
    await page.get_by_text("LED Sign", exact=True).click()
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
    preview = page.locator("hui-picture-entity-card img")
    assert await preview.evaluate(PIXELS) == 0
    text = page.locator("hui-text-entity-row input")
    await text.press_sequentially("Welcome")
    await text.press("Enter")
    await until(lambda: read_text(card.pixels()) == "Welcome")
    await eventually(lambda: preview.evaluate(PIXELS))
    await expect(page.locator("hui-warning, hui-error-card")).to_have_count(0)
    await screenshot(page, "dashboard", (0, 0, 1100, 440))

    await page.goto(f"{URL}/config/tools/action?service=led_sign.show")
    await expect(page.get_by_text("In place of text")).to_be_visible()
    await screenshot(page, "action", (0, 210, 1100, 690))

    await home.api("services/led_sign/release", {"entity_id": "light.door"})
    await page.goto(f"{URL}/config/integrations/integration/led_sign")
    await page.get_by_role("button", name="Configure").click()
    await expect(page.get_by_text("Quiet hours")).to_be_visible()
    await page.get_by_role("spinbutton", name="Relays").fill("1")
    for name, top in (("top", 0), ("bottom", 16)):
        await page.get_by_role("button", name="Add", exact=True).click()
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


def test_the_built_in_installer_understands_hacs_json():
    check = (
        "import json, sys;"
        "from homeassistant.components.marketplace.repositories.base import RepositoryManifest;"
        "print(json.dumps(RepositoryManifest.from_dict(json.load(sys.stdin)).manifest))"
    )
    given = (ROOT / "hacs.json").read_bytes()
    assert json.loads(subprocess.check_output([PYTHON, "-c", check], input=given)) == json.loads(given)
    assert [path.parent.name for path in ROOT.glob("custom_components/*/manifest.json")] == ["led_sign"]

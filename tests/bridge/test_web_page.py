"""A shop owner's tasks, in a real browser. With SCREENSHOTS=docs/images, renews the pictures there."""

import asyncio
import io
import json
import os
import re
import shlex
import signal
import socket
from contextlib import ExitStack, suppress
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from PIL import Image
from playwright.async_api import async_playwright, expect

from signcore.basics.colors import Color
from signcore.card.views import Bitmap
from support.mqtt import Listener
from support.pixels import colors, read_text
from support.system import program, until

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
PHONE, DESK = {"width": 360, "height": 700}, {"width": 1200, "height": 900}
DIODES = """canvas => {
  const data = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data, diodes = [];
  for (let y = 4; y < canvas.height; y += 8) for (let x = 4; x < canvas.width; x += 8) {
    const at = (y * canvas.width + x) * 4;
    diodes.push((data[at] > 100) + 2 * (data[at + 1] > 100));
  }
  return diodes.join("");
}"""
expect.set_options(timeout=30_000)
both_sizes = pytest.mark.parametrize("size", [PHONE, DESK], ids=["phone", "desk"])


class Owner:
    def __init__(self, page):
        self.page = page
        self.news = page.locator("output")

    async def open(self, address, size=PHONE):
        await self.page.set_viewport_size(size)
        await self.page.goto(address)

    async def tab(self, name):
        if self.page.viewport_size == PHONE:
            await self.page.get_by_role("navigation").get_by_role("button", name=name).click()

    async def press(self, name, within=None):
        await (within or self.page).get_by_role("button", name=name, exact=True).click()

    async def type(self, label, text):
        await self.page.get_by_label(label, exact=True).fill(text)

    async def choose(self, name, option):
        await self.page.get_by_role("combobox", name=name, exact=True).select_option(label=option)

    async def send(self):
        await self.press("Send")
        await expect(self.page.locator("[name=discard]")).to_be_hidden()

    async def agree(self, verb):
        await self.press(verb, self.page.get_by_role("dialog"))

    def item(self, name):
        return self.page.get_by_role("listitem", name=name, exact=True)

    async def panel(self, wanted, sign="door"):
        """Waits until the panel on the page is as wanted."""
        canvas = self.page.get_by_role("region", name=sign).locator("canvas")
        async with asyncio.timeout(30):
            while True:
                diodes = bytes(map(int, await canvas.evaluate(DIODES)))
                if len(diodes) == 128 * 32 and wanted(bitmap := Bitmap(128, 32, diodes)):
                    return bitmap

    async def screenshot(self, name, **options):
        assert (
            await self.page.evaluate("document.documentElement.scrollWidth")
            <= self.page.viewport_size["width"]
        )
        if folder := os.environ.get("SCREENSHOTS"):
            await self.page.screenshot(path=Path(folder) / f"{name}.png", **options)


@pytest.fixture
async def owner():
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program("chromium"), args=QUIET)
        page, errors = await browser.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        yield Owner(page)
        await browser.close()
    assert errors == []


async def test_the_demo_finds_free_ports_and_its_printed_commands_work(lone_site, owner):
    with ExitStack() as taken:
        for port in (1883, 8080):
            with suppress(OSError):
                taken.enter_context(socket.create_server(("127.0.0.1", port)))
        demo = await lone_site.start("demo")
        await demo.says("Ctrl+C")
    await owner.open(re.search(r"http://\S+", demo.output)[0], DESK)
    for name in ("door", "garage"):
        await owner.panel(lambda bitmap: Color.GREEN in colors(bitmap), name)
    await owner.choose("Sign", "garage")
    await expect(owner.item("weather")).to_be_visible()
    await owner.screenshot("demo", clip={"x": 30, "y": 0, "width": 1140, "height": 720})

    program("mosquitto_pub")
    door = owner.page.get_by_role("region", name="door").get_by_role("img")
    for command, text in zip(
        re.findall(r"^  (.+)", demo.output, re.MULTILINE), ["Hello", "Ding dong"], strict=True
    ):
        assert (await lone_site.finish(program=shlex.split(command)))[0] == 0
        await expect(door).to_have_accessible_name(text)
    async with Listener(int(re.search(r"-p (\d+)", demo.output)[1])) as mqtt:
        await mqtt.sees("ledsign/garage/availability", b"online")
    assert await demo.ended(signal.SIGINT) == 0
    assert "Traceback" not in demo.output and "WARNING" not in demo.output


@both_sizes
async def test_writing_lines_with_colours_and_an_icon(site, address, owner, size):
    site.config["web"]["token"] = "long-enough-token"
    page, card = owner.page, site.cards["door"]
    async with site.bridge():
        await owner.open(address, size)
        await owner.type("Token", "long-enough-token")
        await page.keyboard.press("Enter")
        await owner.press("Send")
        await expect(page.locator("#advice")).to_contain_text("nothing to show")
        await owner.type("Line 1", "Fresh coffee")
        await owner.choose("Colour of line 1", "Green")
        await owner.press("Add a line")
        await page.keyboard.type("to go")
        await owner.choose("Colour of line 2", "Yellow")
        await owner.panel(lambda bitmap: read_text(bitmap) == "Fresh coffee\nto go")
        await owner.press("Icon of line 2")
        await page.keyboard.type("coffee to go")
        await owner.press("coffee-to-go")
        drafted = await owner.panel(lambda bitmap: read_text(bitmap) != "Fresh coffee\nto go")
        assert site.text("door") == ""
        for part in ("canvas", "[name=text]"):
            await expect(page.locator(part).first).to_be_in_viewport()
        if size is PHONE:
            await owner.screenshot("web-write")
        await owner.send()
        assert card.pixels() == drafted and colors(drafted) == {Color.GREEN, Color.YELLOW}

        # What is edited comes back into the form as it was written.
        await owner.tab("Pages")
        await owner.press("Edit")
        await expect(page.get_by_label("Line 2", exact=True)).to_have_value("to go")
        await owner.type("Line 1", "Tea")
        await page.keyboard.press("Enter")
        await until(lambda: card.pixels() != drafted)
        await owner.press("Undo: new main message")
        await until(lambda: card.pixels() == drafted)


@pytest.mark.parametrize("protocol", ["bx", "zkled"])
async def test_text_moves_as_it_will_and_stays_text(site, address, owner, protocol):
    await site.add("door", protocol)
    hostile = "<img src=x onerror='throw 1'> it's long"
    async with site.bridge():
        await owner.open(address)
        await owner.type("Line 1", hostile)
        await owner.choose("Effect", "Scroll left")
        first = await owner.panel(lambda bitmap: any(bitmap.pixels))
        await owner.panel(lambda bitmap: any(bitmap.pixels) and bitmap != first)
        await owner.page.get_by_text("The same over MQTT").click()
        equivalent = shlex.split(await owner.page.locator("#equivalent").inner_text())
        assert json.loads(equivalent[-1]) == {"text": hostile, "effect": "scroll_left"}
        await owner.press("Cancel")
        await owner.panel(lambda bitmap: not any(bitmap.pixels))
        assert (await site.finish(*equivalent[1:], program=[program("mosquitto_pub")]))[0] == 0
        await expect(owner.page.locator(".summary")).to_have_text(hostile)
        first = await owner.panel(lambda bitmap: any(bitmap.pixels))
        await owner.panel(lambda bitmap: any(bitmap.pixels) and bitmap != first)


async def test_every_other_kind_of_content(site, address, owner):
    card, photo = site.cards["door"], io.BytesIO()
    Image.new("RGB", (4000, 2000), "red").save(photo, "JPEG")
    async with site.bridge() as bridge:

        async def sent(kind):
            await owner.panel(lambda bitmap: any(bitmap.pixels))
            await owner.send()
            return bridge.fleet.signs["door"].wanted["main"]["content"][kind]

        await owner.open(address)
        await owner.choose("Show", "Clock")
        await owner.choose("Format", "2030-12-24")
        assert await sent("clock") == "%Y-%m-%d" and site.text("door").startswith("20")
        await owner.choose("Show", "Countdown")
        await owner.type("Counts down to", "2090-01-01T00:00")
        assert (await sent("countdown"))["time"] == "2090-01-01T00:00:00+01:00"
        await owner.choose("Show", "Table")
        await owner.press("Add a row")
        for label, text in (
            ("Row 1, column 1", "Tea"),
            ("Row 1, column 2", "2.50"),
            ("Row 3, column 1", "Cake"),
        ):
            await owner.type(label, text)
        assert await sent("table") == [["Tea", "2.50"], ["Cake", ""]]
        await owner.choose("Show", "QR code")
        await owner.type("Text or address", "https://example.com")
        assert await sent("qr") == "https://example.com"
        await owner.choose("Show", "Picture")
        chooser = owner.page.get_by_label("Picture file")
        await chooser.set_input_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": b"none"})
        await expect(owner.page.locator("#advice.failed")).to_contain_text("icture")
        await chooser.set_input_files({"name": "b.jpg", "mimeType": "image/jpeg", "buffer": photo.getvalue()})
        await expect(owner.page.locator("#advice.failed")).to_be_hidden()
        await sent("picture")
        assert sum(map(bool, card.pixels().pixels)) == 64 * 32


async def test_a_card_that_cannot_draw_stores_a_qr_code(site, mqtt, address, owner):
    card = await site.add("door", "bx")
    async with site.bridge():
        await mqtt.ask("ledsign/door/set/page/Sale", "Sale")
        await owner.open(address)
        await owner.choose("Show", "QR code")
        await owner.type("Text or address", "https://example.com")
        drafted = await owner.panel(lambda bitmap: read_text(bitmap).startswith("?"))
        await owner.press("Send")
        assert (site.text("door"), card.flash_writes) == ("Sale", 0)
        await owner.agree("Store")
        await until(lambda: card.pixels() == drafted)
        await expect(owner.page.locator(".why")).to_contain_text("its own memory")
        await owner.press("Undo: the stored picture")
        await site.shows("door", "Sale")


@both_sizes
async def test_pages(site, mqtt, address, owner, size):
    page = owner.page
    later = datetime.now(ZoneInfo("Europe/Berlin")) + timedelta(hours=2)
    async with site.bridge() as bridge:

        async def order(*names):
            await until(lambda: bridge.fleet.signs["door"].state["pages"] == list(names))
            await expect(page.locator("#items strong")).to_have_text(names)

        await mqtt.ask("ledsign/door/set/page/Power", {"chart": [1, 3, 2], "lifetime": 900, "duration": 600})
        await owner.open(address, size)
        await owner.choose("As", "Page, in turn with others")
        for text in ("Sale today", "Lunch"):
            await owner.type("Line 1", text)
            await owner.send()
        await order("Power", "Sale today", "Lunch")
        await owner.tab("Pages")
        await owner.item("Lunch").get_by_role("button", name="Move up").press("Enter")
        await order("Power", "Lunch", "Sale today")
        await expect(owner.item("Lunch").get_by_role("button", name="Move up")).to_be_focused()

        await owner.press("Edit", owner.item("Power"))
        await page.get_by_role("checkbox", name="Sun").uncheck()
        await owner.type("From", f"{later:%H}:00")
        await owner.type("Until", f"{later:%H}:30")
        await owner.send()
        await owner.tab("Pages")
        await expect(owner.item("Power")).to_contain_text("Not due now")
        power = bridge.fleet.signs["door"].memory.wanted.pages["Power"]
        assert (power.content.source, power.page.lifetime, len(power.page.window.days)) == (
            {"chart": [1, 3, 2]},
            900,
            6,
        )

        await owner.press("Pin", owner.item("Sale today"))
        await site.shows("door", "Sale today")
        await expect(owner.item("Lunch")).to_contain_text("Another page is pinned")
        if size is PHONE:
            await owner.press("Close")
            await page.evaluate("scrollTo(0, 0)")
            await owner.screenshot("web-pages")
        await owner.press("Delete…", owner.item("Lunch"))
        await page.keyboard.press("Enter")
        await order("Power", "Lunch", "Sale today")
        await owner.press("Delete…", owner.item("Lunch"))
        await owner.agree("Delete")
        await order("Power", "Sale today")
        await owner.press("Undo: deleting “Lunch”")
        await order("Power", "Lunch", "Sale today")

        await owner.tab("Controls")
        await owner.press("Clear the sign…")
        await owner.agree("Clear")
        await order()
        await owner.press("Undo: clearing")
        await order("Power", "Lunch", "Sale today")
        await site.shows("door", "Sale today")


@both_sizes
async def test_back_in_ten_minutes_and_why_nothing_shows(site, mqtt, address, owner, size):
    page, card = owner.page, site.cards["door"]
    async with site.bridge() as bridge:
        await mqtt.ask("ledsign/door/set/page/Sale", "Sale")
        await owner.open(address, size)
        await owner.type("Line 1", "Back soon")
        await owner.send()
        await owner.press("Show it over the pages")
        await site.shows("door", "Back soon")
        await owner.type("Line 1", "Back in 10 min")
        await owner.choose("As", "Notice over everything")
        await page.get_by_label("Speak it").check()
        await owner.send()
        await until(lambda: list(card.spoken) == ["Back in 10 min"])
        assert [each.alert.lifetime for each in bridge.fleet.signs["door"].memory.wanted.alerts] == [600]
        await owner.tab("Pages")
        await expect(owner.item("Sale")).to_contain_text("Covered by a notice")
        await owner.press("Dismiss")
        await site.shows("door", "Sale")
        await expect(owner.item("Main message")).to_contain_text("Covered by pages")

        await owner.tab("Controls")
        await owner.press("Switch the sign off")
        await expect(page.locator(".why")).to_contain_text("Dark")
        await owner.press("Switch the sign on")
        await site.lines["door"].close()
        await expect(page.locator(".why")).to_contain_text("Away")


async def test_a_relay_is_never_under_a_stray_tap(site, address, owner):
    page, card = owner.page, site.cards["door"]

    def outputs():
        return [request.high for request in card.requests if type(request).__name__ == "SetOutput"]

    async with site.bridge():
        await owner.open(address)
        await owner.tab("Controls")
        for button in ("Pulse…", "Keep on…"):
            await page.get_by_role("button", name=button).dblclick()
            await page.keyboard.press("Escape")
        await owner.type("Words to speak", "Hello")
        await page.keyboard.press("Enter")
        await until(lambda: card.spoken)
        assert not outputs()
        await owner.press("Pulse…")
        await owner.type("Seconds", "0.05")
        await owner.agree("Pulse")
        await until(lambda: outputs() == [1, 0])
        await owner.press("Keep on…")
        await owner.agree("Keep on")
        await expect(owner.item("Relay 1")).to_contain_text("Relay 1: on")
        await site.lines["door"].close()
        await expect(owner.item("Relay 1")).to_contain_text("unknown")


async def test_many_signs_and_a_group(site, address, owner):
    for number in range(5):
        await site.add(f"s{number}", "zkled")
    site.config["groups"] = {"both": ["door", "s4"]}
    async with site.bridge():
        await owner.open(address, DESK)
        await owner.choose("Sign", "s4")
        await expect(owner.page.get_by_role("region", name="s4")).to_be_visible()
        await owner.choose("Send to", "Group both")
        await owner.type("Line 1", "Both")
        await owner.send()
        await owner.panel(lambda bitmap: read_text(bitmap) == "Both", "s4")
        assert [site.text(name) for name in ("door", "s3", "s4")] == ["Both", "", "Both"]

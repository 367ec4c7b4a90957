"""The page in a real browser, and the rules of its server."""

import json
import re
import shlex
import signal

import aiohttp
import pytest
from playwright.async_api import async_playwright, expect

from support.mqtt import Listener
from support.system import free_port, program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
TOKEN = "long-enough-token"
LIT = """([name, channel]) => {
  const canvas = document.querySelector(`[aria-label=${name}] canvas`);
  const data = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data ?? [];
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + channel] > 150 && data[at + 1 - channel] < 70 && data[at + 3] > 100) return true;
  }
  return false;
}"""
RED, GREEN = 0, 1
expect.set_options(timeout=30_000)


@pytest.fixture
async def page():
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program("chromium"), args=QUIET)
        page, errors = await browser.new_page(bypass_csp=True), []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        await browser.close()
    assert errors == []


@pytest.fixture
async def address(site):
    site.config["web"] = {"listen": f"127.0.0.1:{free_port()}"}
    await site.add("door", "zkled", relays=1)
    return f"http://{site.config['web']['listen']}"


async def test_the_demo_shows_both_cards_live_and_its_printed_commands_work(lone_site, page):
    mqtt_port = free_port()
    demo = await lone_site.start("demo", "--port", free_port(), "--mqtt-port", mqtt_port)
    await demo.says("Ctrl+C")
    await page.goto(re.search(r"http://\S+", demo.output)[0])
    for name in ("door", "garage"):
        await page.wait_for_function(LIT, arg=[name, GREEN], polling=100)
    door = page.get_by_role("region", name="door").get_by_role("img")

    await page.get_by_label("Message", exact=True).fill("Typed")
    await page.keyboard.press("Enter")
    await expect(page.locator("output")).to_have_text("door: ok")
    await page.wait_for_function(f"(arg) => !({LIT})(arg)", arg=["door", GREEN], polling=100)
    await page.wait_for_function(LIT, arg=["door", RED], polling=100)

    program("mosquitto_pub")
    for command, text in zip(
        re.findall(r"^  (.+)", demo.output, re.MULTILINE), ["Hello", "Ding dong"], strict=True
    ):
        assert (await lone_site.finish(program=shlex.split(command)))[0] == 0
        await expect(door).to_have_accessible_name(text)
    async with Listener(mqtt_port) as mqtt:
        await mqtt.sees("ledsign/garage/availability", b"online")
    assert await demo.ended(signal.SIGINT) == 0
    assert "Traceback" not in demo.output and "WARNING" not in demo.output


async def test_a_real_sign_on_a_phone_behind_a_token(site, address, page):
    site.config["web"]["token"] = TOKEN
    hostile = "<img src=x onerror='throw 1'> it's"
    await page.set_viewport_size({"width": 360, "height": 700})
    async with site.bridge():
        await page.goto(address)
        await page.get_by_label("Token").fill(TOKEN)
        await page.keyboard.press("Enter")
        await page.get_by_label("Message", exact=True).fill(hostile)
        await page.locator("[name=kind]").select_option("alert")
        await page.locator("[name=color]").select_option("green")
        await page.get_by_role("button", name="Preview").click()
        await expect(page.get_by_alt_text("How the message would look")).to_be_visible()
        assert site.text("door") == ""

        equivalent = shlex.split(await page.locator("#equivalent").inner_text())
        assert json.loads(equivalent[-1])["alert"]["text"] == hostile
        assert (await site.finish(*equivalent[1:], program=[program("mosquitto_pub")]))[0] == 0
        await expect(page.locator(".alert")).to_have_text(f"Alert (info): {hostile}")
        await page.wait_for_function(LIT, arg=["door", GREEN], polling=100)
        assert await page.evaluate("document.documentElement.scrollWidth") <= 360

        relay = page.get_by_role("button", name="Relay 1")
        await relay.press("Space")
        await expect(relay).to_have_attribute("aria-pressed", "true")
        await expect(relay).to_be_focused()
        await site.lines["door"].close()
        await expect(page.locator(".availability")).to_have_text("offline")
        await expect(page.locator(".problem")).to_contain_text("Connection refused")


@pytest.mark.parametrize(
    ("token", "headers", "status"),
    [
        (None, {}, 200),
        (None, {"Host": "localhost"}, 200),
        (None, {"Host": "elsewhere.invalid"}, 403),
        (None, {"Origin": "http://elsewhere.invalid"}, 403),
        (None, {"Origin": "null"}, 403),
        (TOKEN, {}, 401),
        (TOKEN, {"Authorization": "Bearer wrong"}, 401),
        (TOKEN, {"Authorization": f"Bearer {TOKEN}"}, 200),
        (TOKEN, {"Authorization": f"Bearer {TOKEN}", "Host": "elsewhere.invalid"}, 403),
    ],
)
async def test_who_may_send(site, address, token, headers, status):
    site.config["web"]["token"] = token
    async with (
        site.bridge(),
        aiohttp.ClientSession() as session,
        session.post(f"{address}/api/door/set", data="Hi", headers=headers) as response,
    ):
        assert (response.status, site.text("door")) == (status, "Hi" if status == 200 else "")


async def test_mistakes_get_results_over_http_too(site, address):
    async with site.bridge(), aiohttp.ClientSession() as session:
        for name, body, code in [
            ("dor", "x", "unknown_sign"),
            ("door", "{", "invalid"),
            ("door", "", "invalid"),
        ]:
            async with session.post(f"{address}/api/{name}/set", data=body) as response:
                assert (response.status, (await response.json())[name]["error"]["code"]) == (400, code)


async def test_a_relay_whose_state_is_unknown_says_so(site, address, page):
    async with site.bridge():
        await page.goto(address)
        await page.get_by_role("button", name="Relay 1").click()
        await expect(page.get_by_role("button", name="Relay 1", pressed=True)).to_be_visible()
        await site.lines["door"].close()
        await expect(page.get_by_role("button", name="Relay 1 (unknown)")).to_be_visible()

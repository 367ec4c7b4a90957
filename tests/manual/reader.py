"""A reader who types each block of a page, and looks at the results and at the sign."""

import asyncio
import json
import os
import re
import shutil
import signal
import sys
import sysconfig
from pathlib import Path

import aiohttp
from PIL import Image, ImageDraw

from support.mosquitto import Mosquitto
from support.mqtt import Listener
from support.pixels import read_text
from support.site import Site
from support.system import until

ROOT = Path(__file__).parents[2]
CARD = "tcp://127.0.0.1:5005"
READY = {
    "scripts/run": "Ctrl+C",
    "simulate": "connection:",
    "ledsign2mqtt run": "On MQTT",
    "mosquitto_sub": "",
}
"""Commands that keep running, and what each prints once it is ready."""


def steps(page):
    """Each configuration, and each line of commands."""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        yield from [("yaml", block)] if language == "yaml" else [("sh", line) for line in block.splitlines()]


class Reader:
    def __init__(self, site):
        self.site = site
        self.config = site.folder / "signs.yaml"
        self.environment = os.environ | {
            "HOME": str(site.folder),
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        }
        self._activation = ""
        self._bridge = None

    async def type(self, line, folder="."):
        """Gives its output, or the process of a command that keeps running."""
        if line.startswith(". "):
            self._activation = line
            return ""
        ready = next((words for command, words in READY.items() if command in line), None)
        script = f"cd {folder}\n{self._activation}\n{'' if ready is None else 'exec'} {line}"
        process = await self.site.start(
            program=("bash", "-e", "-o", "pipefail", "-c", script), env=self.environment
        )
        if ready is None:
            assert await process.ended() == 0, f"{line}\n{process.output}"
            return process.output
        await until(lambda: ready in process.output or process.process.returncode is not None)
        assert process.process.returncode is None, f"{line}\n{process.output}"
        return process

    async def stop_bridge(self):
        bridge, self._bridge = self._bridge, None
        assert not bridge or await bridge.ended(signal.SIGINT) == 0

    async def restart_bridge(self):
        await self.stop_bridge()
        self._bridge = await self.type("ledsign2mqtt run")

    async def publish(self, line, mqtt):
        """Gives the result."""
        count = len(mqtt.all("ledsign/sign1/result"))
        output = await self.type(line)
        if line.startswith("curl"):
            return json.loads(output)["sign1"]
        return (await until(lambda: mqtt.all("ledsign/sign1/result")[count:]))[0]


async def with_broker(site):
    site.enter_context(Mosquitto(site.folder, port=1883))
    return await site.enter_async_context(Listener(1883))


async def readme(site):
    reader, mqtt, shown = Reader(site), await with_broker(site), []
    for part in ("bridge", "custom_components"):
        shutil.copytree(ROOT / part, site.folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    for part in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / part, site.folder)
    # There is no index here, so what the project depends on is borrowed. To pip, 0 means no isolation.
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    reader.environment |= offline | {"PYTHONPATH": sysconfig.get_path("purelib")}

    for language, step in steps("README.md"):
        if language == "yaml":
            reader.config.write_text(reader.config.read_text() + step)
        elif step.startswith("scripts/run"):
            assert await (await reader.type(step, ROOT)).ended(signal.SIGINT) == 0
        elif step.startswith("scripts/test"):
            continue  # that is what runs this
        elif step == "ledsign2mqtt run":
            assert await reader.type("command -v ledsign2mqtt") == f"{site.folder}/ledsign/bin/ledsign2mqtt\n"
            await reader.restart_bridge()
        elif step.startswith("mosquitto_pub"):
            result = await reader.publish(step, mqtt)
            assert (result["status"], result["warnings"]) == ("ok", []), step
            state = mqtt.json("ledsign/sign1/state")
            shown.append((state["alert"] or state)["text"])
        else:
            await reader.type(step)
    assert shown == ["Open", "Ding dong"], shown
    await reader.restart_bridge()
    async with aiohttp.ClientSession() as session, session.get("http://127.0.0.1:8080") as response:
        assert response.status == 200


READS = {
    "Fresh bread": "Fresh bread",
    "until 18:00": "Open\nuntil 18:00",
    "days safe": r"\d+ days safe",
    "2.50": "Tea 2.50\nCake 3.80",
    "12 free": "12 free",
    "11 free": "11 free",
    "Closed": "Closed",
    "doorbell": "Ding dong",
    "Back soon": "Back soon",
    "Back at 3": "Back at 3",
    "Back at 4": "Back at 4",
}
"""Words of a command, and what the sign then reads."""


async def recipes(site):
    """The first part runs on a card of each family, and each of the rest on its own configuration."""
    reader, mqtt, unread = Reader(site), await with_broker(site), set(READS)
    logo = Image.new("RGB", (64, 64), "white")
    ImageDraw.Draw(logo).ellipse((8, 8, 56, 56), "red")
    logo.save(site.folder / "logo.png")
    all_steps = list(steps("docs/recipes.md"))
    contents = all_steps[: [language for language, _ in all_steps].index("yaml")]

    async def set_up(protocol, config):
        await reader.stop_bridge()
        if "sign1" in site.lines:
            await site.lines["sign1"].close()
        await site.add("sign1", protocol, CARD)
        reader.config.write_text(f"{config}data_dir: data-{len(mqtt.messages)}\n")
        if protocol == "bx":
            await reader.type("ledsign2mqtt card glyphs --yes")
        await reader.restart_bridge()

    for protocol, todo, not_for_it in (
        ("bx", contents, ("set/picture", "set/qr")),
        ("zkled", all_steps, ('"temperature"',)),
    ):
        sign = f"{{protocol: {protocol}, connection: '{CARD}', min_interval: 0}}"
        await set_up(protocol, f"mqtt: {{url: 'mqtt://127.0.0.1'}}\nsigns: {{sign1: {sign}}}\n")
        for language, step in todo:
            if language == "yaml":
                await set_up(protocol, step)
            elif step.startswith("mosquitto_sub"):
                watcher = await reader.type(step)
            elif not any(words in step for words in not_for_it):
                await follow(reader, mqtt, step, unread)
        await watcher.says("ledsign/sign1/result {")
    assert not unread and list(site.cards["sign1"].spoken) == [
        "Someone is at the door",
        "We close in ten minutes",
    ]


async def follow(reader, mqtt, step, unread):
    print(step, flush=True)
    card = reader.site.cards["sign1"]
    before, result = card.pixels(), await reader.publish(step, mqtt)
    # Whether a page shows at once depends on the hour, and on the other pages.
    assert result["status"] == "ok" or ("set/page/" in step and result["status"] == "deferred"), (
        step,
        result,
    )
    assert len(result["warnings"]) == ("set/store" in step), (step, result)
    if words := next((words for words in READS if words in step), None):
        await until(lambda: re.fullmatch(READS[words], read_text(card.pixels())))
        unread.discard(words)
    elif "set/release" in step:
        assert any(card.pixels().pixels)
    elif not re.search("set/(page|store|say|clear|dismiss)", step):
        await until(lambda: card.pixels() != before and any(card.pixels().pixels))


async def main(page):
    async with Site(Path.cwd()) as site:
        await {"readme": readme, "recipes": recipes}[page](site)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))

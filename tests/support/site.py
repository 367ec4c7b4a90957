"""A configuration file, virtual cards on real sockets, and the program running against them."""

import asyncio
import sys
from contextlib import AsyncExitStack, asynccontextmanager

import yaml

from ledsign2mqtt.app import running
from ledsign2mqtt.config import load_config
from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine

from .pixels import read_text
from .system import until

PROGRAM = (sys.executable, "-m", "ledsign2mqtt")


class Process:
    def __init__(self, process, log):
        self.process = process
        self._log = log

    @property
    def output(self):
        return self._log.read_text()

    async def says(self, words):
        await until(lambda: words in self.output)

    async def ended(self, signal=None):
        if signal:
            self.process.send_signal(signal)
        return await asyncio.wait_for(self.process.wait(), 60)


class Site(AsyncExitStack):
    def __init__(self, folder, **config):
        super().__init__()
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self.config = {"timezone": "Europe/Berlin", "signs": {}, **config}
        self.cards = {}
        self.lines = {}
        self._started = 0

    async def add(self, name, protocol, listen="tcp://127.0.0.1:0", card=None, **settings):
        self.cards[name] = VIRTUAL_CARDS[protocol](CardSpec(**card or {}))
        self.lines[name] = line = VirtualLine([self.cards[name]])
        self.push_async_callback(line.close)
        usual = {"protocol": protocol, "connection": await line.open(listen), "min_interval": 0}
        self.config["signs"][name] = usual | settings
        return self.cards[name]

    def write(self):
        path = self.folder / "config.yaml"
        path.write_text(yaml.safe_dump(self.config, sort_keys=False))
        return path

    @asynccontextmanager
    async def bridge(self, *, wait=True):
        """In this process."""
        async with running(load_config(self.write())) as bridge:
            if wait:
                await until(lambda: bridge.mqtt.online.is_set())
                await until(lambda: all(sign.tried for sign in bridge.fleet.signs.values()))
            yield bridge

    async def start(self, *arguments, program=PROGRAM, **options):
        self._started += 1
        log = self.folder / f"output-{self._started}.log"
        with log.open("w") as output:
            process = await asyncio.create_subprocess_exec(
                *program, *map(str, arguments), stdout=output, stderr=output, cwd=self.folder, **options
            )

        async def kill():
            if process.returncode is None:
                process.kill()
            await process.wait()

        self.push_async_callback(kill)
        return Process(process, log)

    async def run(self):
        process = await self.start("run", "-c", self.write())
        await process.says("On MQTT")
        return process

    async def finish(self, *arguments, **options):
        """The exit status and output of a command."""
        process = await self.start(*arguments, **options)
        return await process.ended(), process.output

    def text(self, name):
        return read_text(self.cards[name].pixels())

    async def shows(self, name, text):
        await until(lambda: self.text(name) == text)

import asyncio
import json
import sys
from contextlib import AsyncExitStack
from dataclasses import dataclass

import pytest
from typer.testing import CliRunner

from ledsign2mqtt.cli import app
from ledsign2mqtt.errors import UserError
from ledsign2mqtt.virtual.card import CardSpec, VirtualCard
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine
from signcore.basics.errors import SignError


@dataclass
class Outcome:
    code: int
    out: str
    err: str


async def run_program(*words, typed=""):
    """In a thread, so that the virtual cards in this loop can answer."""
    result = await asyncio.to_thread(CliRunner().invoke, app, [str(word) for word in words], input=typed)
    if not isinstance(result.exception, UserError | SignError | SystemExit | None):
        raise result.exception
    return Outcome(result.exit_code, result.stdout, result.stderr + str(result.exception or ""))


@pytest.fixture
def send(program):
    """`send` handles signals, so it needs a process of its own."""

    async def send(sign, payload):
        command = [
            sys.executable,
            "-c",
            "from ledsign2mqtt.cli import main; main()",
            "send",
            "-c",
            "signs.yaml",
        ]
        process = await asyncio.create_subprocess_exec(*command, sign, json.dumps(payload))
        assert await process.wait() == 0

    return send


@dataclass
class Installed:
    protocol: str
    connection: str
    line: VirtualLine
    card: VirtualCard

    async def attempt(self, command, *words, typed=""):
        which = ("--protocol", self.protocol, "--connection", self.connection)
        return await run_program("card", command, *words, *which, typed=typed)

    async def do(self, *words, typed=""):
        outcome = await self.attempt(*words, typed=typed)
        assert outcome.code == 0, outcome.err
        return outcome.out

    async def refusal(self, *words, typed=""):
        """What the user is told when a command fails, which must leave the flash alone."""
        writes = self.card.flash_writes
        outcome = await self.attempt(*words, typed=typed)
        assert (outcome.code, self.card.flash_writes) == (1, writes)
        return outcome.err

    async def files(self):
        return [row.split()[0] for row in (await self.do("files")).splitlines()[1:]]


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return run_program


@pytest.fixture
async def install(program):
    async with AsyncExitStack() as closers:

        async def install(protocol, listen="tcp://127.0.0.1:0", **spec):
            card = VIRTUAL_CARDS[protocol](CardSpec(**spec))
            line = VirtualLine([card])
            closers.push_async_callback(line.close)
            return Installed(protocol, await line.open(listen), line, card)

        yield install


@pytest.fixture(params=["bx", "zkled"])
async def sign(request, install):
    return await install(request.param)

import json
import subprocess

import aiohttp
import pytest
from instance import HomeAssistant

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine
from support.system import program


@pytest.fixture
async def home(tmp_path):
    links = json.loads(subprocess.check_output([program("ip"), "-json", "link", "show", "up"]))  # noqa: ASYNC221
    up = [link["ifname"] for link in links if link]
    assert up == ["lo"], "Home Assistant needs a network of its own: use scripts/test-home-assistant"
    async with aiohttp.ClientSession() as session:
        home = HomeAssistant(tmp_path, session)
        try:
            await home.start()
            yield home
        finally:
            await home.stop()


@pytest.fixture
async def plug_in():
    """Gives a virtual card and its TCP port."""
    lines = []

    async def plug_in(protocol, port=0):
        lines.append(line := VirtualLine([VIRTUAL_CARDS[protocol](CardSpec())]))
        return line.cards[0], await line.listen_tcp("127.0.0.1", port)

    yield plug_in
    for line in lines:
        await line.close()

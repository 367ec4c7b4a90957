from contextlib import AsyncExitStack

import pytest

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine
from signcore.families import FAMILIES, link_for
from signcore.families.settings_schema import parse_settings
from signcore.links.bus import Bus
from support.system import network_namespace


class Bench:
    """Virtual cards and drivers, all closed when the test ends."""

    def __init__(self, closers):
        self.closers = closers

    async def card(self, protocol, listen, **spec):
        line = VirtualLine([VIRTUAL_CARDS[protocol](CardSpec(**spec))])
        self.closers.push_async_callback(line.close)
        return line, await line.open(listen)

    def driver(self, protocol, connection, **more):
        settings = parse_settings({"protocol": protocol, "connection": connection, "timeout": 10, **more})
        self.bus = Bus(link_for(settings))
        self.closers.push_async_callback(self.bus.close)
        return FAMILIES[protocol].driver(self.bus, settings)


@pytest.fixture
async def bench():
    async with AsyncExitStack() as closers:
        yield Bench(closers)


@pytest.fixture(scope="module")
def namespace():
    return network_namespace()

import pytest

from bx.rig import Rig
from ledsign2mqtt.virtual.line import VirtualLine
from signcore.card.settings import Settings
from signcore.families.bx.driver import BxDriver
from signcore.links.bus import Bus
from signcore.links.tcp import TcpLink


@pytest.fixture
def card():
    return Rig()


@pytest.fixture
async def connect():
    """Gives a driver that has identified the first of some cards, over TCP."""
    opened = []

    async def connect(*cards, **settings):
        line = VirtualLine(cards)
        port = await line.listen_tcp("127.0.0.1", 0)
        bus = Bus(TcpLink("127.0.0.1", port))
        opened.extend([bus, line])
        driver = BxDriver(bus, Settings("bx", f"tcp://127.0.0.1:{port}", **settings))
        await driver.probe()
        driver.learn(await driver.identify())
        return driver

    yield connect
    for each in opened:
        await each.close()

import pytest

from support.mosquitto import Mosquitto
from support.mqtt import Listener
from support.site import Site
from support.system import free_port


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
async def mqtt(broker):
    async with Listener(broker.port) as listener:
        yield listener


@pytest.fixture
async def site(tmp_path, broker):
    async with Site(tmp_path, mqtt={"url": broker.url}) as site:
        yield site


@pytest.fixture
async def lone_site(tmp_path):
    """With no broker."""
    async with Site(tmp_path) as site:
        yield site


@pytest.fixture
async def address(site):
    """Of the web page, with one sign."""
    site.config["web"] = {"listen": f"127.0.0.1:{free_port()}"}
    await site.add("door", "zkled", relays=1)
    return f"http://{site.config['web']['listen']}"

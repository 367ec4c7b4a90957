"""What every measure needs: Mosquitto and the bridge, each a process, and cards that time what they hear."""

import asyncio
import socket
import tempfile
import time
from contextlib import asynccontextmanager
from pathlib import Path
from typing import NamedTuple

import psutil
from paho.mqtt.client import CallbackAPIVersion, Client

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine
from support.mosquitto import Mosquitto
from support.site import Site
from support.system import until

CONTENT = ("UpdateAreas", "PlayText")
FIRST_ADDRESS = {"bx": 1, "zkled": 0x0101}


class Heard(NamedTuple):
    """A request: when its first byte came, when the card had it whole, and its size with the reply's."""

    began: float
    ended: float
    sign: str
    request: object
    size: int

    @property
    def kind(self):
        return type(self.request).__name__


class TimedLine(VirtualLine):
    def __init__(self, cards, pace, log):
        super().__init__([_Tap(name, card, self, log) for name, card in cards.items()], pace)
        self.began = 0
        self.arrival = asyncio.Event()

    def carry(self, *arguments):
        self.began = time.perf_counter()
        self.arrival.set()
        super().carry(*arguments)


class _Tap:
    seconds_to_reply = 0

    def __init__(self, name, card, line, log):
        self.baud = card.baud
        self._name, self._card, self._line, self._log = name, card, line, log

    def receive(self, data):
        reply = self._card.receive(data)
        while self._card.requests:
            request = self._card.requests.popleft()
            self._log.append(
                Heard(self._line.began, time.perf_counter(), self._name, request, len(data + reply))
            )
        return reply


class Bench(Site):
    def __init__(self, folder, broker):
        super().__init__(folder, mqtt={"url": broker.url})
        self.broker = broker
        self.log = []
        self._client = Client(CallbackAPIVersion.VERSION2)
        self._client.connect("127.0.0.1", broker.port, keepalive=0)
        self._client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._client.loop()

    async def line(self, protocol, names, baud=None, dead=(), size=(128, 32), **settings):
        """With a baud rate it is a pty paced to that rate; without, TCP."""
        addresses = {name: FIRST_ADDRESS[protocol] + index for index, name in enumerate([*names, *dead])}
        cards = {
            name: VIRTUAL_CARDS[protocol](CardSpec(size, address=addresses[name], baud=baud))
            for name in names
        }
        line = TimedLine(cards, baud, self.log)
        self.push_async_callback(line.close)
        connection = await line.open("pty" if baud else "tcp://127.0.0.1:0")
        for name, address in addresses.items():
            common = {"protocol": protocol, "connection": connection, "address": address, "baud": baud}
            self.config["signs"][name] = common | settings
        self.cards |= cards
        return line

    async def launch(self, settle=4):
        """Returns once every living card has had its clock set, which is the last step of meeting it."""
        self.process = psutil.Process((await self.run()).process.pid)
        await until(lambda: len({heard.sign for heard in self.heard("SetTime")}) == len(self.cards), 120)
        await asyncio.sleep(settle)
        self.log.clear()

    def publish(self, topic, payload):
        """Returns the time just before it."""
        now = time.perf_counter()
        self._client.publish(topic, payload)
        while self._client.want_write():
            self._client.loop_write()
        return now

    def heard(self, *kinds):
        return [heard for heard in self.log if heard.kind in kinds]

    async def first(self, wanted):
        return await until(lambda: next(filter(wanted, self.log), None))

    @property
    def megabytes(self):
        return self.process.memory_info().rss / 1e6

    @property
    def cpu_seconds(self):
        return sum(self.process.cpu_times()[:2])


@asynccontextmanager
async def bench():
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        async with Bench(Path(folder), broker) as made:
            yield made

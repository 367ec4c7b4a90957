"""A sign and a virtual card, joined by a wire that can be made to fail. For use under `fake_time`."""

import asyncio
import json
from collections import deque
from datetime import datetime, time
from zoneinfo import ZoneInfo

import pytest

from ledsign2mqtt.fleet import read_command
from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.quirks import Quirk
from signcore.basics.errors import OfflineError
from signcore.commands.result import Result
from signcore.families.settings_schema import parse_settings
from signcore.links.base import Link
from signcore.links.bus import Bus
from signcore.runtime import memory
from signcore.sign import Sign

from .pixels import read_text

BERLIN = ZoneInfo("Europe/Berlin")
HALVES = {"top": {"width": 128, "height": 16}, "bottom": {"y": 16, "width": 128, "height": 16}}
both_families = pytest.mark.parametrize("protocol", ["bx", "zkled"])


def named(quirks):
    return frozenset(Quirk[word.upper().replace("-", "_")] for word in quirks.split())


def deliver(request, reply):
    return [(0, reply)]


def lose_reply(request, reply):
    return []


class Wire(Link):
    """Bytes take their time. `faults` has, for each next request, what to make of its reply."""

    has_baud = True

    def __init__(self, cards):
        self.cards = cards
        self.plugged = True
        self.faults = deque()
        self.usual = deliver
        self.stand_ins = deque()
        """For each next request, what answers in the place of the cards, which never see it."""
        self.on_request = []
        self.busy_seconds = 0
        self.replies_under_way = 0
        self._callbacks = self._baud = None

    async def open(self, baud, on_data, on_lost):
        if not self.plugged:
            raise OfflineError("unplugged")
        self._callbacks = on_data, on_lost

    async def write(self, data, baud):
        self._baud = baud
        asyncio.get_running_loop().call_later(len(data) * 10 / baud, self._arrive, data, baud)

    def _arrive(self, request, baud):
        if self.stand_ins and any(card.baud == baud for card in self.cards):
            reply, fault, thinking = self.stand_ins.popleft()(request), deliver, 0
        else:
            replies = {card: card.receive(request) for card in self.cards if card.baud == baud}
            reply = b"".join(replies.values())
            thinking = max((card.seconds_to_reply for card in replies if replies[card]), default=0)
            fault = self.faults.popleft() if self.faults else self.usual
        for listener in self.on_request:
            listener()
        self.busy_seconds += (len(request) + len(reply)) * 10 / baud
        for delay, piece in fault(request, reply):
            self.replies_under_way += 1
            seconds = thinking + len(reply) * 10 / baud + delay
            asyncio.get_running_loop().call_later(seconds, self._reply, piece, baud)

    def _reply(self, data, baud):
        self.replies_under_way -= 1
        self.emit(data if baud == self._baud else b"\xff" * len(data))

    def emit(self, data):
        if self._callbacks and data:
            self._callbacks[0](data)

    def unplug(self):
        self.plugged = False
        callbacks, self._callbacks = self._callbacks, None
        if callbacks:
            callbacks[1]("unplugged")

    async def close(self):
        self._callbacks = None


class Rig:
    """Also the sign's storage: `saved` is what a crash would leave."""

    def __init__(self, protocol, *, start="2030-06-03T12:00", card=None, quirks="", beside=None, **settings):
        loop = asyncio.get_running_loop()
        self.protocol = protocol
        self.card = VIRTUAL_CARDS[protocol](CardSpec(**card or {}, quirks=named(quirks)), loop.time)
        self.wire = beside.wire if beside else Wire([])
        self.wire.cards.append(self.card)
        self.bus = beside.bus if beside else Bus(self.wire)
        self.settings = {"protocol": protocol, "connection": "/dev/sign", **settings}
        self.wall_lead = datetime.fromisoformat(start).replace(tzinfo=BERLIN).timestamp() - loop.time()
        self.events = []
        self.saved = None
        self.disk_seconds = 0
        self._save_timer = None
        self._clock = loop.time

    async def __aenter__(self):
        recalled = self.saved and memory.load(json.loads(self.saved))
        settings = parse_settings(self.settings)
        self.sign = Sign("test", settings, self.bus, BERLIN, self, recalled, self.wall_clock)
        self.sign.on_event.append(lambda event: self.events.append(event.to_json()))
        self.sign.start()
        await self.sign.first_attempt()
        await asyncio.sleep(0.2)
        return self

    async def __aexit__(self, *_):
        await self.sign.stop()
        self._write()

    async def restart(self):
        await self.__aexit__()
        await self.__aenter__()

    async def crash(self, downtime=0):
        """The bridge dies with no last word to the card or the disk, and is started again."""
        on_disk, plugged, faults = self.saved, self.wire.plugged, self.wire.faults.copy()
        self.wire.unplug()
        await self.__aexit__()
        await asyncio.sleep(downtime)
        self.saved, self.wire.plugged, self.wire.faults = on_disk, plugged, faults
        await self.__aenter__()

    async def sleep_until(self, clock_time):
        """The next time that our clock says so."""
        now = datetime.fromtimestamp(self.wall_clock(), BERLIN)
        then = datetime.combine(now.date(), time.fromisoformat(clock_time), BERLIN)
        await asyncio.sleep((then - now).total_seconds() % 86400)

    def edges(self, relay):
        """A list that fills with (seconds from now, closed) as requests switch that relay."""
        edges, start, was = [], self._clock(), [self.card.relays[relay - 1]]

        def look():
            if (closed := self.card.relays[relay - 1]) != was[0]:
                edges.append((round(self._clock() - start, 1), closed))
            was[0] = closed

        self.wire.on_request.append(look)
        return edges

    def wall_clock(self):
        return self.wall_lead + self._clock()

    def save_soon(self):
        self._save_timer = self._save_timer or asyncio.get_running_loop().call_later(1, self._write)

    async def save_now(self):
        if self.disk_seconds:
            await asyncio.sleep(self.disk_seconds)
        self._write()
        return True

    def _write(self):
        if self._save_timer:
            self._save_timer.cancel()
        self.saved, self._save_timer = json.dumps(memory.dump(self.sign.memory)), None

    def submit(self, **keys):
        command = read_command(json.dumps(keys).encode())
        if not isinstance(command, Result):
            return self.sign.submit(command)
        (refused := asyncio.get_running_loop().create_future()).set_result(command)
        return refused

    async def send(self, **keys):
        async with asyncio.timeout(120):
            return (await self.submit(**keys)).to_json()

    async def ok(self, **keys):
        result = await self.send(**keys)
        assert result["status"] == "ok", result
        return result

    async def error(self, **keys):
        result = await self.send(**keys)
        assert result["status"] == "error", result
        return result["error"]

    def power_cycle(self):
        self.wire.emit(self.card.power_cycle())

    @property
    def state(self):
        return self.sign.state

    @property
    def text(self):
        """What someone in front of the card reads."""
        return read_text(self.card.pixels())

    def event_types(self):
        return [event["event_type"] for event in self.events]

    def requests(self, *names):
        return [request for request in self.card.requests if type(request).__name__ in names]

    def content_frames(self):
        return self.requests("UpdateAreas", "PlayText")

"""A virtual card with a clock that tests move, and a driver joined to one."""

import asyncio
from datetime import datetime

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.zkled.card import VirtualZkled
from signcore.basics.geometry import Rect
from signcore.card.settings import Settings
from signcore.families.zkled import commands as zk
from signcore.families.zkled.driver import ZkledDriver
from signcore.families.zkled.fields import ERASE_FIRST, FOREVER, PERMANENT, Animation, Slot, TextFormat
from signcore.families.zkled.file_formats import file_crc
from signcore.families.zkled.frame import Frame, FrameStream
from signcore.links.bus import Bus
from support.pixels import read_text
from support.rig import Wire

SCREEN = Rect(0, 0, 128, 32)
TOP, BOTTOM = Rect(0, 0, 128, 16), Rect(0, 16, 128, 16)
MONDAY_NOON = datetime(2024, 3, 18, 12, 0)
PLAIN = TextFormat()


def animation(entry=1, stay=100, leave=0, times=FOREVER):
    return Animation(entry, 1, stay, 0, 0, 0, leave, 1, times)


def slot(zone=1, number=0, stored=False):
    return Slot(zone, number << 8, ERASE_FIRST | PERMANENT * stored)


def text(words, zone=1, number=0, stored=False, style=PLAIN, **motion):
    return zk.PlayText(slot(zone, number, stored), style, animation(**motion), words.encode("gbk"))


def zone(number=1, rect=SCREEN, stored=False, overwrite=0):
    return zk.CreateZone(number, overwrite, zk.Zone(rect, PERMANENT * stored))


def upload_steps(command, name, file):
    blocks = [zk.Block(at, file[at : at + 1200]) for at in range(0, len(file), 1200)]
    return [command(step) for step in (zk.Begin(len(file), name), *blocks, zk.End(len(file), file_crc(file)))]


class Card(VirtualZkled):
    """Its clock is the event loop's if given, and else moves only by `wait`."""

    def __init__(self, clock=None, **spec):
        self.seconds = 0.0
        super().__init__(CardSpec(**spec), clock or (lambda: self.seconds))
        self.set_time(MONDAY_NOON)

    def wait(self, seconds):
        self.seconds += seconds
        return self

    def send(self, request, to=0xFFFF):
        return FrameStream().feed(self.receive(Frame(to, 0, 7, request.code, request.pack()).encode()))

    def error(self, request):
        [reply] = self.send(request)
        return int.from_bytes(reply.body[:2], "little")

    def ask(self, *requests):
        """Gives the last reply."""
        for request in requests:
            [reply] = self.send(request)
            assert reply.body[:2] == bytes(2), f"error {reply.body[0]} for {request}"
        return request.reply_type().unpack(reply.body[2:])

    def upload(self, command, name, file):
        self.ask(*upload_steps(command, name, file))

    @property
    def text(self):
        return read_text(self.pixels())

    @property
    def dots(self):
        bitmap = self.pixels()
        return {divmod(at, bitmap.width)[::-1]: color for at, color in enumerate(bitmap.pixels) if color}


async def connect(spec=None, **settings):
    """A card, a driver that has met it, and the wire between them. For use under `fake_time`."""
    card = Card(asyncio.get_running_loop().time, **spec or {})
    wire = Wire([card])
    driver = ZkledDriver(Bus(wire), Settings("zkled", "/dev/sign", **settings))
    await driver.probe()
    driver.learn(await driver.identify())
    await driver.forget()
    return card, driver, wire

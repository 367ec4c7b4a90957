"""A virtual card with a clock that tests move, and ways to look at its screen."""

from datetime import datetime
from itertools import count

from ledsign2mqtt.virtual.bx.card import VirtualBx
from ledsign2mqtt.virtual.card import CardSpec
from signcore.basics.colors import Color
from signcore.basics.geometry import Rect
from signcore.card.views import START, Font, Run, Style, TextView
from signcore.drawing.paint import paint_scene
from signcore.families.bx import commands
from signcore.families.bx.fields import Area
from signcore.families.bx.files.programs import ProgramFile
from signcore.families.bx.frame import HOST, Frame, FrameStream

SCREEN = Rect(0, 0, 128, 32)
TOP, BOTTOM = Rect(0, 0, 128, 16), Rect(0, 16, 128, 16)
MONDAY_NOON = datetime(2024, 3, 18, 12, 0)


class Rig(VirtualBx):
    def __init__(self, **spec):
        self.seconds = 0.0
        super().__init__(CardSpec(**spec), lambda: self.seconds)
        self.set_time(MONDAY_NOON)

    def replies(self, wire):
        return [commands.Message.decode(frame.data) for frame in FrameStream().feed(self.receive(wire))]

    def send(self, request, destination=1, display_mode=1, **header):
        return self.replies(
            Frame(destination, HOST, request.message().encode(), display_mode, **header).encode()
        )

    def ask(self, request, **header):
        [reply] = self.send(request, **header)
        assert not request.refused_by(reply), f"error {reply.flag}"
        return request.reply_from_body(reply.body)

    def error(self, request, **header):
        [reply] = self.send(request, **header)
        return reply.flag

    def show(self, *areas, **header):
        self.ask(update(*areas), **header)

    def put(self, name, file):
        """Gives the error number of the last block."""
        self.ask(commands.BeginFile(1, name, len(file)))
        for offset in range(0, len(file), 400):
            error = self.error(
                commands.WriteBlock(name, offset + 400 >= len(file), 0, offset, file[offset:][:400])
            )
        return error

    def store(self, name, *areas, **fields):
        assert self.put(name, ProgramFile(areas=areas, **fields).to_file(name)) == 0

    def lit_pixels(self):
        bitmap = self.pixels()
        return {divmod(at, bitmap.width)[::-1]: color for at, color in enumerate(bitmap.pixels) if color}


def area(text, rect=SCREEN, number=0, **fields):
    return Area(0, *rect, number, text=text if isinstance(text, bytes) else text.encode("gbk"), **fields)


def update(*areas, delete=()):
    return commands.UpdateAreas(0, 0, delete, areas)


def picture_of(scene, screen=SCREEN):
    """As the library's preview draws it. A string is red text in the top left corner of the screen."""
    scene = scene if isinstance(scene, dict) else {screen: scene}
    views = {rect: plain(view) if isinstance(view, str) else view for rect, view in scene.items()}
    return paint_scene(views, screen, MONDAY_NOON)


def plain(text, color=Color.RED, font=None):
    return TextView((Run(text, color, font or Font()),), Style(align=START, valign=START))


def meddle(card, code, nth, act):
    """Give the nth frame of a command to `act`, along with the card's own way of taking it."""
    receive, stream, numbers = card.receive, FrameStream(), count(1)

    def take(frame):
        chosen = commands.Message.decode(frame.data).code == code and next(numbers) == nth
        return act(frame.encode(), receive) if chosen else receive(frame.encode())

    card.receive = lambda data: b"".join(map(take, stream.feed(data)))


def without_file_reading(card, silent=False):
    """As with older firmware."""
    receive, stream = card.receive, FrameStream()

    def take(frame):
        if commands.Message.decode(frame.data).code in (0xA10A, 0xA10B, 0xA211):
            return b"" if silent else Frame(HOST, frame.destination, commands.refusal(2).encode()).encode()
        return receive(frame.encode())

    card.receive = lambda data: b"".join(map(take, stream.feed(data)))
    return card

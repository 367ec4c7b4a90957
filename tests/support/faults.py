"""What a bad line does to a reply: each gives the pieces that arrive, with their delays."""

from signcore.families.bx import frame as bx
from signcore.families.zkled import frame as zkled

from .rig import lose_reply


def single_bytes(request, reply):
    return [(index / 1e4, bytes([byte])) for index, byte in enumerate(reply)]


def doubled(request, reply):
    return [(0, reply + reply)]


def echo(request, reply):
    return [(0, request), (0.001, reply)]


def noise(request, reply):
    return [(0, b"Boot v2.1\r\n\xa5\x00\xaa\xa5\xff\x07\x5a" + reply + b"\x5a\x55\xa5")]


def corrupted(request, reply):
    return [(0, reply[:-6] + bytes(byte ^ 0x10 for byte in reply[-6:-5]) + reply[-5:])]


def cut_short(request, reply):
    return [(0, reply[: len(reply) // 2])]


def late(request, reply):
    return [(2.5, reply)]


def unheard(request):
    """For `Wire.stand_ins`, like the next."""
    return b""


def refused(request):
    """Either family says that it is out of memory."""
    for frame in zkled.FrameStream().feed(request):
        return zkled.Frame(frame.source, 0x0101, frame.transaction, frame.code | 0x8000, b"\x11\0").encode()
    return bx.Frame(0x8000, 1, bytes.fromhex("A0 01 04 00 00")).encode()


HARMLESS = [single_bytes, doubled, echo, noise]
HARMFUL = [lose_reply, corrupted, cut_short]

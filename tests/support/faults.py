"""What a bad line does to a reply: each gives the pieces that arrive, with their delays."""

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


HARMLESS = [single_bytes, doubled, echo, noise]
HARMFUL = [lose_reply, corrupted, cut_short]

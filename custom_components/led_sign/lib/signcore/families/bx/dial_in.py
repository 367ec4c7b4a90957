"""How a BX card that calls us says who it is: by its heartbeat, or through its GPRS modem."""

from ...driver import printable
from ...links.switchboard import Caller, Introduction
from .commands import Message
from .frame import ANY_CARD, HOST, Frame, FrameStream

MODEM_HELLO = b"tel"
MODEM_KEEP_ALIVE = b"ack"
MODEM_ID_SIZE = 11
_MODEM_SILENCE = 60


def _recognise(received: bytes) -> Caller | None:
    if received.startswith(MODEM_HELLO):
        modem_id = received[len(MODEM_HELLO) :][:MODEM_ID_SIZE]
        identity = printable(modem_id) if len(modem_id) == MODEM_ID_SIZE else None
        return Caller(identity, _MODEM_SILENCE) if identity else None
    for frame in FrameStream().feed(received):
        if frame.intact and frame.data[:2] == b"\xa4\x08" and (identity := printable(frame.data[29:41])):
            return Caller(identity)
    return None


INTRODUCTION = Introduction(Frame(ANY_CARD, HOST, Message(0xA407, 1, bytes(2)).encode()).encode(), _recognise)

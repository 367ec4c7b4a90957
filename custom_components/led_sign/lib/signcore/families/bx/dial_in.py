"""How a BX card that calls us says who it is: by its heartbeat, or through its GPRS modem."""

from contextlib import suppress

from ...card.driver import printable
from ...card.wire import MalformedError
from ...links.switchboard import Caller, Introduction
from .commands import Heartbeat, Message, Search
from .frame import ANY_CARD, HOST, Frame, FrameStream

SEARCH_FRAME = Frame(ANY_CARD, HOST, Search().message().encode()).encode()
MODEM_HELLO = b"tel"
MODEM_KEEP_ALIVE = b"ack"
MODEM_ID_SIZE = 11
_MODEM_SILENCE = 60


def find_heartbeat(received: bytes) -> Heartbeat | None:
    for frame in FrameStream().feed(received):
        with suppress(MalformedError):
            message = Message.decode(frame.data)
            if frame.intact and message.code == Search.reply_code():
                return Search.reply_from_body(message.body)
    return None


def _recognise(received: bytes) -> Caller | None:
    if received.startswith(MODEM_HELLO):
        modem_id = received[len(MODEM_HELLO) :][:MODEM_ID_SIZE]
        identity = printable(modem_id) if len(modem_id) == MODEM_ID_SIZE else None
        return Caller(identity, _MODEM_SILENCE) if identity else None
    heartbeat = find_heartbeat(received)
    identity = printable(heartbeat.net_id.encode()) if heartbeat else None
    return Caller(identity) if identity else None


INTRODUCTION = Introduction(SEARCH_FRAME, _recognise)

"""How a ZkLED card that calls us says who it is. Its heartbeat is undocumented, so we ask for its UID."""

from contextlib import suppress

from ...card.wire import MalformedError, Reader
from ...links.switchboard import Caller, Introduction
from .commands import GetUid
from .frame import ANY_CARD, HOST, REPLY, Frame, FrameStream


def _recognise(received: bytes) -> Caller | None:
    for frame in FrameStream().feed(received):
        reader = Reader(frame.body)
        with suppress(MalformedError):
            if frame.intact and frame.code == GetUid.code | REPLY and reader.number(2) == 0:
                return Caller(GetUid.reply_type().read(reader).uid.hex().upper())
    return None


INTRODUCTION = Introduction(Frame(ANY_CARD, HOST, 0, GetUid.code).encode(), _recognise)

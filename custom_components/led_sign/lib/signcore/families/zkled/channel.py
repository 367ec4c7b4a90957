"""Pairs ZkLED requests with replies."""

from ...basics.errors import CardRefusedError
from ...card.channel import Channel
from ...card.settings import Settings
from ...card.wire import Reader, ReplyT, Request
from ...links.bus import Bus
from .errors import BAD_CRC, meaning
from .frame import ANY_CARD, HOST, REPLY, Frame, FrameStream


class ZkledChannel(Channel):
    bauds = (115200, 9600, 57600, 38400, 19200, 14400, 56000)
    try_again = (BAD_CRC,)

    def __init__(self, bus: Bus, settings: Settings) -> None:
        super().__init__(bus, settings)
        self.address = ANY_CARD if settings.address is None else settings.address
        self.answered_from = self.address
        """The address in the latest reply, which a call to any card reveals."""
        self._checked: bool = settings.options.get("crc", True)
        self._transaction = 0

    async def _round_trip(self, request: Request[ReplyT], timeout: float) -> ReplyT:
        self._transaction = self._transaction + 1 & 0xFFFF
        sent = Frame(self.address, HOST, self._transaction, request.code, request.pack(), self._checked)
        stream = FrameStream()

        def find_reply(data: bytes) -> Frame | None:
            for frame in stream.feed(data):
                answers = frame.transaction == sent.transaction and frame.code == sent.code | REPLY
                if (
                    answers
                    and frame.intact
                    and len(frame.body) >= 2
                    and self.address in (ANY_CARD, frame.source)
                ):
                    return frame
            return None

        reply = await self._exchange(sent.encode(), find_reply, timeout)
        self.answered_from = reply.source
        reader = Reader(reply.body)
        if result := reader.number(2):
            raise CardRefusedError(result, meaning(result))
        return request.reply_type().read(reader)

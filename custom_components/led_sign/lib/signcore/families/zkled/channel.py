"""Pairs ZkLED requests with replies."""

import asyncio
import math
from typing import Any

from ...basics.errors import AsleepError, CardRefusedError
from ...card.channel import FLASH_TIMEOUT, Channel
from ...card.settings import Settings
from ...card.wire import Reader, ReplyT, Request
from ...links.bus import Bus
from . import commands
from .errors import BAD_CRC, IGNORED, UNKNOWN_COMMAND, meaning
from .fields import PERMANENT, STORED
from .frame import ANY_CARD, HOST, REPLY, Frame, FrameStream

UPLOAD_LASTS = 5.5
"""Seconds after which a card has surely dropped an unfinished upload, and takes other commands again."""
_LOOK_AGAIN = 0.25
_WRITE_FLASH = frozenset(
    {
        *(0x0002, 0x0005, 0x0007, 0x000A, 0x000C, 0x0016, 0x0020, 0x0024, 0x0028, 0x0036, 0x003E, 0x0042),
        *(0x004A, 0x0077, 0x0079, 0x0096, 0x0097, 0x0098, 0x0104, 0x0105, 0x0504, 0x0505, 0x0506, 0x0604),
        0x0605,
        *(request.code for event in commands.EVENTS.values() for request in event[1:]),
    }
)


class ZkledChannel(Channel):
    bauds = (115200, 9600, 57600, 38400, 19200, 14400, 56000)
    try_again = (BAD_CRC,)
    unknown_command = UNKNOWN_COMMAND

    def __init__(self, bus: Bus, settings: Settings) -> None:
        super().__init__(bus, settings)
        self.address = ANY_CARD if settings.address is None else settings.address
        self.answered_from = self.address
        """The address in the latest reply, which a call to any card reveals."""
        self._checked: bool = settings.options.get("crc", True)
        self._transaction = 0
        self._upload: type[commands.UploadRequest] | None = None
        """The command of an upload that may still be open."""
        self._uploading_until = -math.inf

    def _writes_flash(self, request: Request[Any]) -> bool:
        if isinstance(request, commands.Program):
            return bool(request.slot.style & PERMANENT)
        if isinstance(request, commands.CreateZone):
            return bool(request.shape.style & PERMANENT)
        if isinstance(request, commands.DeletePrograms):
            return bool(request.selection & STORED)
        return request.code in _WRITE_FLASH

    async def _round_trip(self, request: Request[ReplyT], timeout: float) -> ReplyT:
        if isinstance(request, commands.UploadRequest):
            self._upload = type(request)
            self._uploading_until = asyncio.get_running_loop().time() + FLASH_TIMEOUT + UPLOAD_LASTS
        result, reader = await self._send(request, timeout)
        if not isinstance(request, commands.UploadRequest):
            if result == IGNORED and self._upload:
                result, reader = await self._after_broken_upload(self._upload, request, timeout)
            self._upload = None
            if result == IGNORED and await self._ignores_all(request, timeout):
                raise AsleepError("the card is in standby, or in the middle of someone else's upload")
        if result:
            raise CardRefusedError(result, meaning(result))
        return request.reply_type().read(reader)

    async def _after_broken_upload(
        self, upload: type[commands.UploadRequest], request: Request[Any], timeout: float
    ) -> tuple[int, Reader]:
        """No command cancels an upload. A wrong end should, and failing that the card's own timeout does."""
        await self._send(upload(commands.End(0, 0)), timeout)
        while (reply := await self._send(request, timeout))[0] == IGNORED:
            if asyncio.get_running_loop().time() > self._uploading_until:
                break
            await self.pause(_LOOK_AGAIN)
        return reply

    async def _ignores_all(self, ignored: Request[Any], timeout: float) -> bool:
        other = (
            commands.GetSize() if isinstance(ignored, commands.GetBrightness) else commands.GetBrightness()
        )
        return (await self._send(other, timeout))[0] == IGNORED

    async def _send(self, request: Request[Any], timeout: float) -> tuple[int, Reader]:
        """The reply's result number, and the rest of it."""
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

        reply = await self._exchange(request, sent.encode(), find_reply, timeout)
        self.answered_from = reply.source
        reader = Reader(reply.body)
        return reader.number(2), reader

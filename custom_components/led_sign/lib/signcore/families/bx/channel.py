"""Pairs BX requests with replies, which carry no transaction number."""

from asyncio import CancelledError
from typing import Any, cast

from ...basics.errors import CardRefusedError, UnreachableError
from ...card.channel import Channel
from ...card.settings import Settings
from ...card.wire import ReplyT, Request
from ...links.bus import Bus
from . import commands
from .commands import ACK, NACK, BxRequest, GetStatus, Message, Ping
from .errors import NOT_KNOWN, Refusal, meaning
from .frame import ANY_CARD, HOST, HOSTS, Frame, FrameStream

_WRITE_FLASH = (
    *(commands.BeginFile, commands.WriteBlock, commands.DeleteFiles, commands.Format, commands.FactoryReset),
    *(commands.SetPowerSchedule, commands.CancelPowerSchedule, commands.SetCustomer, commands.SetCarousel),
    *(commands.SetNetwork, commands.SetMac, commands.ActivateFirmware),
)


class BxChannel(Channel):
    bauds = (57600, 9600, 115200, 19200, 4800, 2400)
    try_again = (Refusal.BUSY, Refusal.CHECKSUM)
    unknown_command = Refusal.UNKNOWN_COMMAND

    def __init__(self, bus: Bus, settings: Settings) -> None:
        super().__init__(bus, settings)
        self.display_mode: int = settings.options.get("display_mode", 1)
        self.barcode = b""
        """While this is set, only the card that has it takes our frames."""
        self.answers_status = False
        self.lacks_special_area = False
        """The model is known to have none, so its status may leave out two bytes."""
        self.address = ANY_CARD if settings.address is None else settings.address
        self._reply_may_be_late = False

    async def _round_trip(self, request: Request[ReplyT], timeout: float) -> ReplyT:
        request = cast(BxRequest[ReplyT], request)
        unclear = self._reply_may_be_late and self.answers_status
        if unclear and not (self._terms.blind or isinstance(request, Ping)):
            await self._outwait_late_replies(timeout)
        reply = await self._send(request, (request.reply_code(), request.code, ACK, NACK), timeout)
        if request.refused_by(reply):
            raise CardRefusedError(reply.flag, meaning(reply.flag))
        result = request.reply_from_body(b"" if reply.code == ACK else reply.body)
        if isinstance(result, commands.Status) and self.lacks_special_area:
            result = cast(ReplyT, GetStatus.reply_without_special_area(reply.body))
        self.answers_status |= reply.code == GetStatus.code
        return result

    def _writes_flash(self, request: Request[Any]) -> bool:
        return isinstance(request, _WRITE_FLASH) or (
            isinstance(request, commands.SetBrightness) and bool(request.table)
        )

    def _is_final(self, request: Request[Any], refusal: CardRefusedError) -> bool:
        # Without its status no restart can be seen, so only a card that lacks the command is not asked again.
        if isinstance(request, GetStatus):
            return refusal.number in NOT_KNOWN
        return super()._is_final(request, refusal)

    async def _outwait_late_replies(self, timeout: float) -> None:
        """A card answers in order, and a status is no ACK: after one, no older ACK can come."""
        try:
            await self._send(GetStatus(), (GetStatus.code,), timeout)
        except UnreachableError as error:
            error.sent = False
            raise
        self._reply_may_be_late = False

    async def _send(self, request: BxRequest[Any], reply_codes: tuple[int, ...], timeout: float) -> Message:
        sent = Frame(self.address, HOST, request.message().encode(), self.display_mode, barcode=self.barcode)
        stream = FrameStream()
        # Called as whoever is on this connection, a card may answer under its own address.
        anyone = self.address == ANY_CARD or self.address in HOSTS

        def find_reply(data: bytes) -> Message | None:
            for frame in stream.feed(data):
                # Some RS-485 adapters echo what they send.
                if not frame.intact or frame.data == sent.data or len(frame.data) < 3:
                    continue
                reply = Message.decode(frame.data)
                if (anyone or frame.source == self.address) and reply.code in reply_codes:
                    return reply
            return None

        try:
            return await self._exchange(request, sent.encode(), find_reply, timeout)
        except (UnreachableError, CancelledError):
            self._reply_may_be_late = True
            raise

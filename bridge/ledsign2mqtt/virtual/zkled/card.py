"""The card as the line sees it: which frames it hears, and which it answers."""

import time
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from PIL import ImageOps

from signcore.card.views import Bitmap
from signcore.card.wire import Done, MalformedError, Request
from signcore.drawing.paint import to_bitmap
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.fields import TOP_BRIGHTNESS
from signcore.families.zkled.frame import ANY_CARD, LONGEST_FRAME, REPLY, Frame, FrameStream
from signcore.families.zkled.panels import PALETTES

from ..card import CardSpec, VirtualCard
from ..quirks import Quirk
from . import firmware
from .board import Board
from .memory import Ram
from .refusal import RefusalError, require

_BOOT_TEXT = b"\r\nZkLED virtual card\r\nSystem start...\r\n"
_ANSWERED_IN_SILENCE = {
    request.code
    for request in (
        zk.Ping,
        zk.PingUid,
        zk.Search,
        zk.AllowSearch,
        zk.GetSilentMode,
        zk.SetSilentMode,
        zk.UploadBatch,
    )
}


def _understand(frame: Frame) -> Request[Any]:
    require(frame.intact, errors.BAD_CRC)
    require(frame.size <= LONGEST_FRAME, errors.BAD_PACKET)
    require(frame.code in zk.REQUESTS, errors.UNKNOWN_COMMAND)
    try:
        request: Request[Any] = zk.REQUESTS[frame.code].unpack(frame.body)
    except MalformedError:
        raise RefusalError(errors.BAD_COMMAND) from None
    return request


class VirtualZkled(VirtualCard):
    unknown_command = errors.UNKNOWN_COMMAND
    lacked_with: ClassVar[Mapping[Quirk, tuple[int, ...]]] = {
        Quirk.NO_SIZE: (zk.GetSize.code,),
        Quirk.NO_PROGRAM_LIST: (zk.ListPrograms.code,),
        Quirk.NO_MOVING_CLOCK: (zk.PlayMovingClock.code,),
        Quirk.NO_VOLUME: (zk.SetVolume.code,),
    }

    def __init__(self, spec: CardSpec, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__(spec, clock)
        self.board = Board(self)
        self._stream = FrameStream()
        firmware.settle(self.board)

    def power_cycle(self) -> bytes:
        firmware.catch_up(self.board)
        self._stream = FrameStream()
        self.board.restart_wanted = True
        firmware.settle(self.board)
        return _BOOT_TEXT

    def receive(self, data: bytes) -> bytes:
        return b"".join(map(self._answer, self._stream.feed(data)))

    def _answer(self, frame: Frame) -> bytes:
        board, address = self.board, self.board.flash.address
        ours = frame.destination in (ANY_CARD, address) and not frame.code & REPLY
        if not (ours or self.has(Quirk.HEARS_OTHERS)):
            return b""
        heard = self._ram().on
        board.ram.heard_at = board.now
        if not ours:
            return b""
        try:
            request = _understand(frame)
            if not (heard := self._heeds(request)):
                heard = self.has(Quirk.STANDBY_REFUSES) and not board.ram.on
                raise RefusalError(errors.IGNORED)
            require(frame.code not in self.lacks, self.lacks.get(frame.code) or errors.UNKNOWN_COMMAND)
            self.requests.append(request)
            body = bytes(2) + (firmware.execute(board, request) or Done()).pack()
        except RefusalError as refusal:
            body = refusal.number.to_bytes(2, "little")
            usual = self.not_known if refusal.number == errors.UNKNOWN_COMMAND else refusal.number
            heard &= refusal.number == errors.IGNORED or self.lacks.get(frame.code, usual) is not None
        answers = heard and (not board.flash.silent or frame.code in _ANSWERED_IN_SILENCE)
        reply = Frame(frame.source, address, frame.transaction, frame.code | REPLY, body).encode()
        return reply * answers + _BOOT_TEXT * firmware.settle(board)

    def _heeds(self, request: Request[Any]) -> bool:
        if not self.board.ram.on:
            return firmware.wakes(request)
        if isinstance(request, zk.PingUid | zk.SetAddressByUid):
            return request.uid == self.board.uid
        return self.board.ram.searchable or not isinstance(request, zk.Search)

    def _ram(self) -> Ram:
        firmware.catch_up(self.board)
        return self.board.ram

    def pixels(self) -> Bitmap:
        ram = self._ram()
        diodes = self.spec.colors.mask & PALETTES[ram.look.scanning.color].mask if ram.on else 0
        image = ram.screen.image.point(lambda color: color & diodes)
        return to_bitmap(ImageOps.mirror(image) if ram.look.scanning.mirrored else image)

    @property
    def baud(self) -> int:
        return self.board.flash.serial.baud

    @property
    def lit(self) -> bool:
        return self._ram().on

    @property
    def brightness(self) -> int:
        return round(self._ram().look.brightness * 100 / TOP_BRIGHTNESS)

    @property
    def relays(self) -> tuple[bool, ...]:
        return tuple(self._ram().outputs)

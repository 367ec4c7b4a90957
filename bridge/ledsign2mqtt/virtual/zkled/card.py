"""The card as the line sees it: which frames it hears, and which it answers."""

import time
from collections.abc import Callable
from typing import Any

from signcore.colors import Color, Palette
from signcore.drawing.paint import to_bitmap
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.fields import PERMANENT, PROGRAM_ZONES, TextFormat
from signcore.families.zkled.frame import ANY_CARD, LONGEST_FRAME, REPLY, Frame, FrameStream
from signcore.geometry import Rect
from signcore.views import Bitmap, Font
from signcore.wire import Done, MalformedError, Record, Request

from ..card import CardSpec, VirtualCard
from .lettering import Pen, decode
from .player import Player
from .refusal import RefusalError, require
from .screen import Screen
from .shows import make_show

_BOOT_TEXT = b"\r\nZkLED virtual card\r\nSystem start...\r\n"
_FONTS = {1: 16, 2: 12, 3: 24, 4: 32}
_TOP_BRIGHTNESS = 990


class VirtualZkled(VirtualCard):
    def __init__(self, spec: CardSpec, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__(spec, clock)
        self._address = spec.address or 0x0101
        self._permanent: dict[int, Rect] = {}
        self.power_cycle()

    def power_cycle(self) -> bytes:
        self._stream = FrameStream()
        self._screen = Screen(*self.spec.size)
        self._zones = {number: Player(rect) for number, rect in self._permanent.items()}
        self._on, self._level, self._text_color, self._brush = True, 500, 1, 8
        self._outputs = [False] * 8
        return _BOOT_TEXT

    def receive(self, data: bytes) -> bytes:
        return b"".join(map(self._answer, self._stream.feed(data)))

    def _answer(self, frame: Frame) -> bytes:
        if frame.destination not in (ANY_CARD, self._address) or frame.code & REPLY:
            return b""
        if not self._on and not (frame.intact and frame.code == zk.SetPower.code and any(frame.body[:1])):
            return b""
        self._paint()
        printed = b""
        try:
            require(frame.intact, errors.BAD_CRC)
            require(frame.size <= LONGEST_FRAME, errors.BAD_PACKET)
            require(frame.code in zk.REQUESTS, errors.UNKNOWN_COMMAND)
            request = zk.REQUESTS[frame.code].unpack(frame.body)
            self.requests.append(request)
            body = bytes(2) + (self._do(request) or Done()).pack()
            if isinstance(request, zk.Reboot):
                printed = self.power_cycle()
        except MalformedError:
            body = errors.BAD_COMMAND.to_bytes(2, "little")
        except RefusalError as refusal:
            body = refusal.number.to_bytes(2, "little")
        return (
            Frame(frame.source, self._address, frame.transaction, frame.code | REPLY, body).encode() + printed
        )

    def _pen(self, style: TextFormat) -> Pen:
        require(height := _FONTS.get(style.font or 1, 0), 43)
        return Pen(Font(height, height // 2, height), Color((style.color or self._text_color) & 7), style)

    def _zone(self, number: int) -> Player:
        require(number in self._zones, errors.NO_ZONE)
        return self._zones[number]

    def _inside(self, rect: Rect) -> Rect:
        require(rect.width and rect.height and self._screen.rect.contains(rect), errors.OUT_OF_RANGE)
        return rect

    def _do(self, request: Request[Any]) -> Record | None:
        require(self.spec.speech or not 0x700 <= request.code < 0x710, errors.UNKNOWN_COMMAND)
        match request:
            case zk.GetUid():
                return zk.Uid(b"JVIRTU" + self._address.to_bytes(2))
            case zk.GetSize():
                return zk.Size(*self.spec.size)
            case zk.GetScanning():
                return zk.Scanning(0, list(Palette).index(self.spec.colors), bytes(18))
            case zk.GetBrightness():
                return zk.Word(self._level)
            case zk.SetBrightness():
                require(request.level <= _TOP_BRIGHTNESS, errors.OUT_OF_RANGE)
                self._level = request.level
            case zk.GetFont():
                return zk.Byte(1)
            case zk.GetTextColor():
                return zk.Byte(self._text_color)
            case zk.GetBrush():
                return zk.Byte(self._brush)
            case zk.SetTextColor():
                require(0 < request.color <= 8, errors.BAD_PARAMETER)
                self._text_color = request.color
            case zk.SetBrush():
                require(0 < request.color <= 8, errors.BAD_PARAMETER)
                self._brush = request.color
            case zk.GetCodePage():
                return zk.Word(936)
            case zk.SetTime():
                self.set_time(request.time)
            case zk.GetVersions():
                return zk.Versions(0x080171BB, 0x03010203)
            case zk.GetSilentMode() | zk.GetSpeaking():
                return zk.Byte(0)
            case zk.SetPower():
                self._on = bool(request.on)
            case zk.CountFonts():
                return zk.Byte(len(_FONTS))
            case zk.GetFontId():
                require(request.index < len(_FONTS), errors.OUT_OF_RANGE)
                return zk.Byte(list(_FONTS)[request.index])
            case zk.GetFontDetails():
                font = self._pen(TextFormat(font=request.font)).font
                return zk.FontDetails(font.height, font.wide, b"", b"Virtual")
            case zk.DrawPoints():
                for rect in [self._inside(Rect(x, y, 1, 1)) for x, y in request.points]:
                    self._screen.fill(rect, self._brush & 7)
            case zk.FillRect():
                self._screen.fill(self._inside(request.rect), self._brush & 7)
            case zk.DrawText():
                rect = self._inside(request.rect)
                self._screen.overlay(
                    rect, self._pen(request.format).pages(decode(request.text), *rect[2:])[0]
                )
            case zk.CountZones():
                return zk.Word(len(self._zones))
            case zk.GetZoneId():
                require(request.index < len(self._zones), errors.OUT_OF_RANGE)
                return zk.Word(sorted(self._zones)[request.index])
            case zk.GetZone():
                return zk.Zone(self._zone(request.zone).rect, PERMANENT * (request.zone in self._permanent))
            case zk.CreateZone():
                require(0 < request.zone <= 8, errors.OUT_OF_RANGE)
                require(request.overwrite or request.zone not in self._zones, errors.EXISTS)
                self._zones[request.zone] = Player(self._inside(request.shape.rect))
                self.flash_writes += bool(self._permanent.pop(request.zone, None))
                if request.shape.style & PERMANENT:
                    self._permanent[request.zone] = request.shape.rect
                    self.flash_writes += 1
            case zk.DeleteZone():
                self._screen.fill(self._zone(request.zone).rect, 0)
                del self._zones[request.zone]
                self.flash_writes += bool(self._permanent.pop(request.zone, None))
            case zk.ListPrograms():
                numbers = tuple(sorted(self._zone(request.zone).temporary))
                return zk.ProgramList(() if request.permanent else numbers)
            case zk.DeletePrograms():
                self._zone(request.zone).temporary.clear()
            case zk.Speak():
                require(0 < len(request.text) <= 1024, errors.BAD_PARAMETER)
                self.spoken.append(decode(request.text))
            case zk.SetOutput():
                require(request.channel < len(self._outputs), errors.OUT_OF_RANGE)
                self._outputs[request.channel] = bool(request.high)
            case _ if isinstance(request, zk.Program):
                zone = self._zone(request.slot.zone)
                require(request.slot.zone in PROGRAM_ZONES, errors.OUT_OF_RANGE)
                show = make_show(request, zone.rect[2:], self.local_time(), self._pen)
                zone.load(request, show, self._screen, self.clock())
        return None

    def _paint(self) -> None:
        for zone in self._zones.values():
            zone.paint(self._screen, self.clock(), self.local_time())

    def pixels(self) -> Bitmap:
        self._paint()
        mask = self.spec.colors.mask * self._on
        return to_bitmap(self._screen.image.point(lambda color: color & mask))

    @property
    def baud(self) -> int:
        return self.spec.baud or 115200

    @property
    def lit(self) -> bool:
        return self._on

    @property
    def brightness(self) -> int:
        return round(self._level * 100 / _TOP_BRIGHTNESS)

    @property
    def relays(self) -> tuple[bool, ...]:
        return tuple(self._outputs)

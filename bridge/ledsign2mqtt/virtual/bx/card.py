"""The card: takes frames and answers them."""

import time
from collections.abc import Callable
from typing import Any

from signcore.drawing.paint import canvas, to_bitmap
from signcore.families.bx import commands
from signcore.families.bx.commands import ACK, NACK, REQUESTS, Message
from signcore.families.bx.frame import ALL_CARDS_SILENTLY, ANY_CARD, Frame, FrameStream
from signcore.families.bx.models import MODELS
from signcore.geometry import Rect
from signcore.views import Bitmap
from signcore.wire import MalformedError, Record

from ..card import CardSpec, VirtualCard
from .live import Live
from .markup import FONTS, cells
from .motion import Motion
from .refusal import RefusalError, require

_RELAYS = 8


class VirtualBx(VirtualCard):
    def __init__(self, spec: CardSpec, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__(spec, clock)
        self.model = MODELS[spec.model or ("BX-6K1-YY" if spec.speech else "BX-6K1")]
        self.address = 1 if spec.address is None else spec.address
        self._screen = Rect(0, 0, *spec.size)
        self.power_cycle()

    def power_cycle(self) -> bytes:
        self._stream = FrameStream()
        self.live = Live(self.clock)
        self._on, self._level = True, 15
        self._relays = [True] + [False] * (_RELAYS - 1)
        self._user_driven = False
        return b""

    @property
    def baud(self) -> int:
        return self.spec.baud or 57600

    @property
    def lit(self) -> bool:
        return self._on

    @property
    def brightness(self) -> int:
        return round(self._level * 100 / 15)

    @property
    def relays(self) -> tuple[bool, ...]:
        return tuple(self._relays)

    def pixels(self) -> Bitmap:
        self.live.expire()
        image = canvas(*self.spec.size)
        if self.lit:
            if (special := self.live.special) and self.live.display_mode == 0:
                image.paste(special.image(self.spec.colors), special.rect[:2])
            for live in self.live.areas.values():
                motion = Motion(live.area, cells(live.area.text, self.local_time()))
                image.paste(live.image(motion, self.clock()), (live.area.x, live.area.y))
        return to_bitmap(image.point(lambda color: color & self.spec.colors.mask))

    def receive(self, data: bytes) -> bytes:
        return b"".join(map(self._take, self._stream.feed(data)))

    def _take(self, frame: Frame) -> bytes:
        if frame.destination not in (self.address, ANY_CARD, ALL_CARDS_SILENTLY) or len(frame.data) < 3:
            return b""
        message = Message.decode(frame.data)
        try:
            require(frame.intact, 5)
            require(len(frame.data) <= self.model.frame_limit, 4)
            require(0xA1 <= message.code >> 8 <= 0xA4, 1)
            require(message.code in REQUESTS, 2)
            request = REQUESTS[message.code].from_body(message.body)
            self.requests.append(request)
            self.live.expire()
            record = self._answer(request, message, frame)
            reply = Message(message.code, 0, record.pack()) if record else Message(ACK, 0, bytes(2))
        except RefusalError as refusal:
            reply = Message(NACK, refusal.number, bytes(2))
        except MalformedError:
            reply = Message(NACK, 8, bytes(2))
        if frame.destination == ALL_CARDS_SILENTLY or message.flag == 2:
            return b""
        return Frame(frame.source, frame.destination, reply.encode(), device_type=frame.device_type).encode()

    def _answer(self, request: Any, message: Message, frame: Frame) -> Record | None:
        require(message.code >> 8 != 0xA4 or self.model.has_special_area, 1)
        match request:
            case commands.GetStatus():
                now = self.local_time()
                clock = f"{now:%y}{now.year // 100:02}{now:%m%d}0{now.isoweekday()}{now:%H%M%S}"
                tail = b"" if self.model.name == "BX-5K1" else bytes([bool(self.live.special), 0])
                tail += bytes([len(self.live.areas), *self.live.areas])
                tail += f"VIRTUAL-BX-{self.address:05}".encode() + bytes(12)
                return commands.Status(0, 2 - self._on, self._level, bytes.fromhex(clock), 0, b"", tail)
            case commands.GetParameters():
                color = self.spec.colors.mask.bit_length() if self.spec.colors.mask < 7 else 7
                return commands.Parameters(
                    0, self.address, self.model.device_type, 2, *self.spec.size, color, bytes(16)
                )
            case commands.GetFonts():
                return commands.Fonts(tuple(commands.CardFont(n[0] == "O", *s) for n, s in FONTS.items()))
            case commands.GetFirmware():
                return commands.Firmware(0, b"F000", b"VIRTUAL", b"2021-02-28 00:00:00")
            case commands.SetTime():
                self.set_time(request.time)
            case commands.SetPower():
                require(request.power in (1, 2))
                self._on = request.power == 1
            case commands.SetBrightness():
                require(request.level <= 15)
                self._level = request.level
            case commands.Speak():
                require(self.model.speaks, 2)
                self.flash_writes += bool(request.store)
                encoding = {2: "big5", 3: "utf-16-le"}.get(request.encoding, "gbk")
                self.spoken.append(request.text.decode(encoding, "replace"))
            case commands.ConfigureRelay():
                self.flash_writes += bool(request.store)
                self._user_driven = bool(request.user_driven & 1)
            case commands.SetRelayPins() if request.spare:
                self._relays[:3] = map(bool, request.levels[:3])
            case commands.SetRelayPins() if self._user_driven:
                self._relays[0] = bool(request.mask & 2)
            case commands.SetRelays():
                self._relays[: len(request.closed)] = [state == 1 for state in request.closed[:_RELAYS]]
            case commands.UpdateAreas():
                require(self.model.generation > 5 or not any(a.x % 8 or a.width % 8 for a in request.areas))
                self.live.update(request, self._screen, frame.display_mode)
            case commands.DefineSpecialArea():
                self.live.define_special(request, self._screen, frame.display_mode)
            case commands.SendBitmap():
                self.live.take_bitmap(request)
            case commands.DeleteSpecialArea():
                require(self.model.deletes_special_area, 2)
                self.live.special = None
        return None

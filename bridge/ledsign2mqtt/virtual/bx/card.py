"""The card: takes frames, and hands each request to the part that knows it."""

import time
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from PIL import Image, ImageOps

from signcore.card.views import CENTER, Bitmap, Run
from signcore.card.wire import Done, MalformedError, Record
from signcore.drawing.paint import canvas, from_bitmap, paint_lines, to_bitmap
from signcore.families.bx import commands
from signcore.families.bx.bitmaps import plane_count
from signcore.families.bx.commands import REQUESTS, TOP_BRIGHTNESS, WANTS_NO_REPLY, Message, refusal
from signcore.families.bx.errors import NOT_KNOWN, Refusal
from signcore.families.bx.files.envelope import FIRMWARE_FILE
from signcore.families.bx.files.parameters import OWN_TIPS, PALETTES
from signcore.families.bx.frame import ALL_CARDS_SILENTLY, ANY_CARD, HOSTS, Check, Frame, FrameStream
from signcore.families.bx.models import MODELS
from signcore.families.bx.times import BadTimeError

from ..card import CardSpec, VirtualCard
from ..quirks import Quirk
from .flash import Flash
from .live import Live
from .markup import Habits, Markup
from .power import Power
from .programs import Programs
from .refusal import RefusalError, require
from .stock_fonts import fonts_as_bought
from .storage import Storage
from .system import System, as_bought
from .voice import Voice

_BROADCASTS = (ANY_CARD, ALL_CARDS_SILENTLY)
_GROUPS = {code >> 8 for code in REQUESTS}
_SECONDS_PER_TIP = 2
_RED_AND_GREEN_SWAPPED = (0, 2, 1, 3, 4, 6, 5, 7)
_LISTS = (commands.GetFonts, commands.GetFontDetails, commands.GetCustomer)
_STATUS_TIME = slice(4, 12)
_BARCODE_AND_NET_ID = 28


class VirtualBx(VirtualCard):
    unknown_command = Refusal.UNKNOWN_COMMAND
    lacked_with: ClassVar[Mapping[Quirk, tuple[int, ...]]] = {
        Quirk.NO_SIZE: (commands.GetParameters.code,),
        Quirk.NO_FONT_NAMES: (commands.GetFontDetails.code,),
        Quirk.NO_FILE_READING: (commands.GetFileInfo.code, commands.ReadBlock.code),
        Quirk.SPEECH_IN_AREA: (commands.Speak.code,),
    }

    def __init__(self, spec: CardSpec, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__(spec, clock)
        self.model = MODELS[spec.model or ("BX-6K1-YY" if spec.speech else "BX-6K1")]
        self.temperature: float | None = 21.5
        """What its sensor reads, in degrees Celsius. None if it has no sensor."""
        if self.model.generation == 5:
            # The command is of 2020, when generation 6 had long replaced these.
            self.lacks.setdefault(commands.GetFontDetails.code, self.not_known)
        self.flash = Flash(as_bought(spec), self._count_write, fonts_as_bought(spec, self.model), spec.quirks)
        self.barcode = f"VIRTUAL-BX-{self.address ^ spec.batch:05}"
        self.power_cycle()

    def _count_write(self) -> None:
        self.flash_writes += 1

    def power_cycle(self) -> bytes:
        flash, model = self.flash, self.model
        markup = Markup(flash, self.local_time, lambda: self.temperature, self._habits())
        self._stream = FrameStream()
        self.live = Live(self.clock, flash, model, markup)
        self.programs = Programs(self, flash, model, markup)
        self._storage = Storage(self, flash, model, self.programs)
        self._power = Power(self, flash)
        self._voice = Voice(self.spoken, flash, model)
        self._system = System(flash, model)
        self._last_played = ""
        self._catch_up()
        return b""

    def _habits(self) -> Habits:
        tops = self.has(Quirk.NO_VERTICAL_ALIGNMENT) and self.model.generation == 5
        heeded = 0 if self.has(Quirk.NO_ALIGNMENT) else 0b11 if tops else 0b1111
        return Habits(heeded, commands.GetFontDetails.code not in self.lacks, self.scroll_time)

    @property
    def address(self) -> int:
        return self.flash.kept.parameters.address

    @property
    def baud(self) -> int:
        return self.flash.kept.baud

    @property
    def lit(self) -> bool:
        return self._power.on

    @property
    def brightness(self) -> int:
        return round(self._power.level * 100 / TOP_BRIGHTNESS)

    @property
    def relays(self) -> tuple[bool, ...]:
        return self._power.relays

    def _catch_up(self) -> None:
        """Do what has fallen due since anyone last looked."""
        self.live.expire()
        playing = None if self.live.covers_programs else self.programs.playing()
        if playing and playing[0] != self._last_played:
            self._voice.read_out(playing[1].areas)
        self._last_played = playing[0] if playing else ""

    def pixels(self) -> Bitmap:
        self._catch_up()
        wiring = self.flash.kept.parameters
        palette = PALETTES[wiring.color]
        image = canvas(wiring.width, wiring.height)
        if self.lit and not self._storage.awaiting_files:
            playing = not self.live.covers_programs and self.programs.draw(image)
            self.live.draw(image, plane_count(palette))
            if self.flash.kept.carousel and not (playing or self.live.areas or self.live.special):
                image.paste(self._tip())
        miswired = bool(wiring.green_first) != self.has(Quirk.GREEN_FIRST) and palette.mask > 1
        diodes = _RED_AND_GREEN_SWAPPED if miswired else range(8)
        image = image.point([diodes[color & palette.mask] for color in range(256)])
        return to_bitmap(ImageOps.mirror(image) if wiring.mirror else image)

    def _tip(self) -> Image.Image:
        kept = self.flash.kept
        if kept.tips and kept.parameters.tip_language == OWN_TIPS:
            return from_bitmap(kept.tips[int(self.clock() / _SECONDS_PER_TIP) % len(kept.tips)])
        return paint_lines([[Run(self.model.name)]], *self.flash.screen[2:], CENTER, CENTER)

    def receive(self, data: bytes) -> bytes:
        return b"".join(self._take(frame) for frame in self._stream.feed(data) if self._is_for_us(frame))

    def _is_for_us(self, frame: Frame) -> bool:
        by_connection = self.model.has_network and frame.destination in HOSTS and frame.source in HOSTS
        return (
            (by_connection or frame.destination in (self.address, *_BROADCASTS))
            and self.model.answers_to(frame.device_type)
            and frame.barcode in (b"", self.barcode.encode() if self.model.generation == 6 else b"")
            and len(frame.data) >= 3
        )

    def _take(self, frame: Frame) -> bytes:
        message = Message.decode(frame.data)
        try:
            reply = self._reply(message, frame)
        except RefusalError as error:
            reply = refusal(error.refusal)
        except MalformedError as error:
            reply = refusal(Refusal.TIME_FORMAT if isinstance(error, BadTimeError) else Refusal.DOWNLOAD)
        ignored = self.lacks.get(message.code, self.not_known if reply.flag in NOT_KNOWN else 0) is None
        if frame.destination == ALL_CARDS_SILENTLY or message.flag == WANTS_NO_REPLY or ignored:
            return b""
        source = self.address if self.has(Quirk.OWN_ADDRESS) else frame.destination
        return Frame(frame.source, source, reply.encode(), device_type=frame.device_type).encode()

    def _reply(self, message: Message, frame: Frame) -> Message:
        require(frame.intact and (frame.check != Check.NONE or self.model.generation == 6), Refusal.CHECKSUM)
        require(len(frame.data) <= self.model.frame_limit, Refusal.OUT_OF_MEMORY)
        require(message.code >> 8 in _GROUPS, Refusal.UNKNOWN_GROUP)
        if message.code in self.lacks:
            return refusal(self.lacks[message.code] or self.unknown_command)
        request = require(REQUESTS.get(message.code), Refusal.UNKNOWN_COMMAND).from_body(message.body)
        self.requests.append(request)
        self._catch_up()
        answer = require(
            self.live.answer(request, frame.display_mode)
            or self._power.answer(request)
            or self._voice.answer(request)
            or self.programs.answer(request)
            or self._storage.answer(request)
            or self._system.answer(request, broadcast=frame.destination in _BROADCASTS)
            or self._answer(request),
            Refusal.UNKNOWN_COMMAND,
        )
        if isinstance(request, commands.UpdateAreas):
            self._voice.read_out(request.areas)
        self._catch_up()
        reply = answer if isinstance(answer, Message) else request.reply_message(answer)
        return reply._replace(body=self._in_own_way(request, reply.body))

    def _in_own_way(self, request: Any, body: bytes) -> bytes:
        if isinstance(request, _LISTS) and self.has(Quirk.NO_RESERVED_BYTES):
            return body[2:]
        if isinstance(request, commands.GetStatus) and self.has(Quirk.VENDOR_CLOCK):
            year, century, month, day, weekday, hour, minute, second = body[_STATUS_TIME]
            time = bytes([century, year, month, day, second, hour, minute, weekday])
            body = body[: _STATUS_TIME.start] + time + body[_STATUS_TIME.stop :]
        if isinstance(request, commands.GetStatus) and self.has(Quirk.SHORT_STATUS):
            return body[:-_BARCODE_AND_NET_ID]
        return body

    def _answer(self, request: Any) -> Record | None:
        match request:
            case commands.GetStatus():
                return self._status()
            case commands.SetTime(local):
                self.set_time(local)
            case commands.ActivateFirmware(name):
                require(name == FIRMWARE_FILE and self.flash.new_firmware, Refusal.NO_FILE)
                self.flash.keep(firmware=self.flash.new_firmware)
                self.power_cycle()
            case commands.FactoryReset():
                self.flash.erase_everything()
                self.power_cycle()
            case _:
                return None
        return Done()

    def _status(self) -> commands.Status:
        lists = not self.has(Quirk.LISTS_NOTHING)
        special, network = self.live.special if lists else None, self.flash.kept.network
        holdings = commands.Holdings(
            special_area=None if "5K1" in self.model.name else bool(special),
            special_pages=special.definition.pages if special else 0,
            areas=tuple(self.live.areas) if lists else (),
            barcode=self.barcode,
            net_id=network.net_id if network.dials_in else "",
        )
        power = commands.ON if self.lit else commands.OFF
        programs = len(self.flash.programs)
        return commands.Status(
            power, self._power.level, self.local_time(), programs, self._last_played, holdings
        )

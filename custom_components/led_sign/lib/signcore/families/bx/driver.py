"""The BX driver."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import ClassVar

from ... import values
from ...bus import Bus
from ...capabilities import Capabilities, Facts
from ...colors import Palette
from ...commands.model import Speech
from ...driver import ASSUMED_SIZE, Driver, Reading, printable, scale
from ...errors import CardRefusedError, TooLargeError, UnsupportedError
from ...geometry import Rect
from ...settings import Settings
from ...text import Charset, Encoding
from ...views import Bitmap, Font, Scene, View
from ...wire import MalformedError
from . import areas, commands
from .channel import BxChannel
from .models import BY_DEVICE_TYPE, LIVE_AREAS, MODELS, SPECIAL_AREA_BYTES, Model
from .screen import BxScreen

_PALETTES = {1: Palette.MONO, 2: Palette.DUAL, 3: Palette.DUAL, 4: Palette.RGB, 7: Palette.RGB}
_LANGUAGE_TAGS = {None: b"", "auto": b"[g0]", "zh": b"[g1]", "en": b"[g2]"}
_DIGIT_TAGS = {None: b"", True: b"[n1]", False: b"[n2]"}
_ON, _OFF = 1, 2
_RELAY_BIT = 0b10


class BxDriver(Driver):
    setting_fields: ClassVar[dict[str, values.Validator]] = {
        "address": values.integer(0, 0xFFFE),
        "model": values.choice(
            {name.lower(): name for name in MODELS}
            | {name[3:].lower(): name for name in MODELS if name.startswith("BX")}
        ),
        "relays": values.integer(0, 16),
        "display_mode": values.integer(0, 1),
        "relay_format": values.choice(["manual", "legacy"]),
    }
    max_zones = LIVE_AREAS
    top_brightness = 15
    min_interval = 1

    channel: BxChannel

    def __init__(self, bus: Bus, settings: Settings) -> None:
        super().__init__(bus, settings)
        self.channel = BxChannel(bus, settings)
        self._screen = BxScreen(self.channel, self.shown)
        self._volume = 50

    def _describe(self, facts: Facts) -> Capabilities:
        known = MODELS.get(facts.model or "")
        self._model = known or Model("BX", 0)
        width, height = facts.size or ASSUMED_SIZE
        # Drawing uncovers stored programs, and only a 5MK can take a drawing away again.
        draws = self._model.deletes_special_area and not facts.stored_programs
        return Capabilities(
            manufacturer="Onbon",
            model=self._model.name,
            serial=facts.serial,
            firmware=facts.firmware,
            width=width,
            height=height,
            size_known=facts.size is not None,
            colors=facts.colors or Palette.RGB,
            fonts=facts.fonts or (Font(),),
            charset=Charset(facts.encoding or Encoding.GB2312, backslash_escapes=True),
            effects=tuple(areas.EFFECTS),
            exits=(),
            longest_stay=127.5,
            max_zones=self.max_zones,
            max_drawings=int(draws if self.settings.drawing is None else self.settings.drawing),
            relays=self.settings.relays,
            speech=known.speaks if known and facts.speech is None else facts.speech,
            speech_options=("volume", "speed", "voice", "repeat", "language", "digits"),
            speech_control=False,
            reboot=False,
            sleeps=False,
        )

    async def probe(self, *, wake: bool = False) -> None:
        await self.channel.probe(commands.Ping())

    async def identify(self) -> Facts:
        status = await self.channel.optional(commands.GetStatus())
        parameters = await self.channel.optional(commands.GetParameters())
        listed = await self.channel.optional(commands.GetFonts())
        firmware = await self.channel.optional(commands.GetFirmware())
        live = status.live() if status else None
        model = BY_DEVICE_TYPE.get(parameters.device_type) if parameters else None
        sized = parameters and 0 < parameters.width <= 4096 and 0 < parameters.height <= 4096
        fonts = _fonts(listed.fonts) if listed else ()
        return Facts(
            model=model.name if model else None,
            serial=printable(live[2]) if live else None,
            firmware=printable(firmware.version) if firmware else None,
            size=(parameters.width, parameters.height) if parameters and sized else None,
            colors=_PALETTES.get(parameters.color) if parameters else None,
            fonts=fonts or None,
            encoding=(Encoding.GB2312 if any(f.wide_id is not None for f in fonts) else Encoding.ASCII)
            if fonts
            else None,
            stored_programs=status.programs > 0 if status else None,
        )

    async def read(self) -> Reading:
        try:
            if not self.channel.answers_status:
                await self.channel.request(commands.Ping())
                return Reading()
            status = await self.channel.request(commands.GetStatus())
        except (CardRefusedError, MalformedError):
            return Reading()
        live = status.live()
        return Reading(
            power={_ON: True, _OFF: False}.get(status.power),
            brightness_level=min(status.brightness, self.top_brightness),
            marked=self._screen.found_in(*live[:2]) if live else None,
        )

    @property
    def marked(self) -> bool:
        return self._screen.marked

    async def forget(self) -> None:
        status = await self.channel.optional(commands.GetStatus()) if self.channel.answers_status else None
        live = status.live() if status else None
        self._screen.reset(has_areas=live is None or bool(live[1]), has_special=bool(live and live[0]))

    def check(self, view: View, rect: Rect) -> None:
        if isinstance(view, Bitmap):
            if rect.x % 8 or rect.width % 8:
                raise UnsupportedError("this card draws only in zones whose x and width are multiples of 8")
            if len(view.pixels) // 8 * self.capabilities.colors.mask.bit_length() > SPECIAL_AREA_BYTES:
                raise UnsupportedError("the zone is too large for this card to draw in")
            return
        area = areas.make_area(view, rect, 0, self.capabilities.charset.encoding)
        self._check_size(
            commands.UpdateAreas(0, 0, (), (area,)).message(), area.text, " with its colour and font codes"
        )

    def _check_size(self, message: commands.Message, text: bytes, remark: str = "") -> None:
        limit = self._model.frame_limit - len(message.encode()) + len(text)
        if len(text) > limit:
            raise TooLargeError(f"takes {len(text)} bytes{remark}; this card's limit is {limit}")

    def seconds_per_pixel(self, speed: int | None) -> float:
        return areas.seconds_per_pixel(areas.speed_level(speed))

    async def show(self, scene: Scene, interrupted: Callable[[], bool]) -> bool:
        return await self._screen.show(scene, self.capabilities, self._model, interrupted)

    async def set_power(self, on: bool) -> None:
        await self.channel.request(commands.SetPower(_ON if on else _OFF))

    async def set_brightness(self, level: int) -> None:
        await self.channel.request(commands.SetBrightness(mode=1, level=level))

    async def set_volume(self, percent: int) -> None:
        """The card has no such setting: the volume goes with each announcement."""
        self._volume = percent

    async def set_clock(self, local: datetime) -> None:
        await self.channel.request(commands.SetTime(local))

    def relays_at_power_up(self) -> dict[int, bool]:
        return super().relays_at_power_up() | ({1: True} if self.settings.relays > 1 else {})

    async def set_relay(self, number: int, states: Mapping[int, bool], *, repeatable: bool) -> None:
        request: commands.SetRelays | commands.SetRelayPins
        if self.settings.relays > 1:
            # The command starts at the first relay, but it need not go beyond the one that was named.
            request = commands.SetRelays(tuple(int(states[n]) for n in range(1, number + 1)))
        elif self.settings.options.get("relay_format") == "legacy":
            request = commands.SetRelayPins(bytes([states[1]]), 0, bytes(4))
        else:
            # Every time, since a restart that we could not see would have undone it.
            await self.channel.request(commands.ConfigureRelay(store=0, user_driven=1))
            request = commands.SetRelayPins(bytes(6), _RELAY_BIT * states[1])
        await self.channel.request(request, repeatable=repeatable)

    def _speak(self, speech: Speech) -> commands.Speak:
        text, encoding, _ = self.speech_bytes(speech.text)
        return commands.Speak(
            store=0,
            voice=speech.voice or 0,
            volume=scale(self._volume if speech.volume is None else speech.volume, 10),
            speed=scale(50 if speech.speed is None else speech.speed, 10),
            encoding=encoding,
            repeats=(speech.repeat or 1) - 1,
            centiseconds_between=100 if (speech.repeat or 1) > 1 else 0,
            extension=b"",
            text=_LANGUAGE_TAGS[speech.language] + _DIGIT_TAGS[speech.digits] + text,
        )

    def check_speech(self, speech: Speech) -> None:
        request = self._speak(speech)
        self._check_size(request.message(), request.text)

    async def say(self, speech: Speech) -> None:
        await self.channel.request(self._speak(speech))


def _fonts(listed: tuple[commands.CardFont, ...]) -> tuple[Font, ...]:
    """The card lists no file names, but the vendor's program numbers each kind from 0 in this order."""
    chinese = [font for font in listed if font.chinese == 1]
    fonts = []
    for number, font in enumerate(font for font in listed if font.chinese == 0):
        wide_id = next((i for i, wide in enumerate(chinese) if wide.height == font.height), None)
        wide = 2 * font.width if wide_id is None else chinese[wide_id].width
        if font.width and font.height and wide:
            fonts.append(Font(font.height, font.width, wide, number, wide_id))
    return tuple(fonts)

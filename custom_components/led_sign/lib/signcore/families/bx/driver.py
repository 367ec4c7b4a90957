"""The BX driver."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import ClassVar

from ...basics import values
from ...basics.colors import Palette
from ...basics.errors import CardRefusedError, TooLargeError, UnreachableError, UnsupportedError
from ...basics.geometry import Rect
from ...basics.text import Charset, Encoding
from ...card.capabilities import Capabilities, Facts
from ...card.driver import ASSUMED_SIZE, Driver, Reading, printable, scale
from ...card.settings import Settings
from ...card.speech import Speech
from ...card.views import Bitmap, Font, Scene, View
from ...card.wire import MalformedError
from ...links.bus import Bus
from . import areas, commands, escapes
from .bitmaps import plane_count
from .channel import BxChannel
from .fields import Area
from .files.parameters import PALETTES
from .files.programs import program_slot
from .flash import BxFlash
from .inventory import FontCell, font_cells
from .models import BY_DEVICE_TYPE, LIVE_AREAS, MODELS, SPECIAL_AREA_BYTES, UNKNOWN_MODEL, model_named
from .screen import BxScreen

_LANGUAGE_TAGS: dict[str | None, str] = {"auto": "g0", "zh": "g1", "en": "g2"}
_DIGIT_TAGS: dict[bool | None, str] = {True: "n1", False: "n2"}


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
        "temperature_sensor": values.choice(list(areas.SENSORS)),
    }
    max_zones = LIVE_AREAS
    top_brightness = commands.TOP_BRIGHTNESS
    min_interval = 1

    channel: BxChannel
    flash: BxFlash

    def __init__(self, bus: Bus, settings: Settings) -> None:
        super().__init__(bus, settings)
        self.channel = BxChannel(bus, settings)
        pause = self.min_interval if settings.min_interval is None else settings.min_interval
        timeout = settings.fallback.after if settings.fallback else 0
        self._sensor = areas.SENSORS[settings.options.get("temperature_sensor", "ds18b20")]
        self._screen = BxScreen(self.channel, self.shown, self._make_area, pause, timeout)
        self.flash = BxFlash(self.channel, self._screen, self._make_area, lambda: self.capabilities)
        self._volume = 50

    def _describe(self, facts: Facts) -> Capabilities:
        self._model = model = model_named(facts.model)
        width, height = facts.size or ASSUMED_SIZE
        # Drawing uncovers stored programs, and only a 5MK can take a drawing away again.
        draws = model.deletes_special_area and not (facts.stored_programs or self.settings.fallback)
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
            speech=model.speaks if model is not UNKNOWN_MODEL and facts.speech is None else facts.speech,
            speech_options=("volume", "speed", "voice", "repeat", "language", "digits"),
            speech_control=False,
            reboot=False,
            sleeps=False,
            temperature=True,
        )

    def _make_area(self, view: View, rect: Rect, number: int) -> Area:
        return areas.make_area(view, rect, number, self.capabilities.charset.encoding, self._sensor)

    async def probe(self, *, wake: bool = False) -> None:
        await self.channel.probe(commands.Ping())

    async def identify(self) -> Facts:
        status = await self.channel.optional(commands.GetStatus())
        parameters = await self.channel.optional(commands.GetParameters())
        cells = await font_cells(self.channel)
        firmware = await self.channel.optional(commands.GetFirmware())
        held = status.holdings if status else None
        model = BY_DEVICE_TYPE.get(parameters.device_type) if parameters else None
        sized = parameters and 0 < parameters.width <= 4096 and 0 < parameters.height <= 4096
        fonts = _fonts(cells)
        return Facts(
            model=model.name if model else None,
            serial=printable(held.barcode.encode()) if held else None,
            firmware=printable(firmware.version.encode()) if firmware else None,
            size=(parameters.width, parameters.height) if parameters and sized else None,
            colors=PALETTES.get(parameters.color) if parameters else None,
            fonts=fonts or None,
            encoding=_encoding(fonts, cells) if fonts else None,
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
        return Reading(
            power={commands.ON: True, commands.OFF: False}.get(status.power),
            brightness_level=min(status.brightness, self.top_brightness),
            marked=self._screen.found_in(status.holdings) if status.holdings else None,
            faded=self._screen.may_have_faded,
            program=program_slot(status.playing),
        )

    @property
    def marked(self) -> bool:
        return self._screen.marked

    async def mark(self) -> None:
        # A blank area would hide stored programs.
        if self.facts.stored_programs is False:
            await self._screen.mark(self.capabilities.screen)

    async def forget(self) -> None:
        status = await self.channel.optional(commands.GetStatus()) if self.channel.answers_status else None
        self._screen.reset(status.holdings if status else None)

    def check(self, view: View, rect: Rect) -> None:
        if isinstance(view, Bitmap):
            if rect.x % 8 or rect.width % 8:
                raise UnsupportedError("this card draws only in zones whose x and width are multiples of 8")
            if len(view.pixels) // 8 * plane_count(self.capabilities.colors) > SPECIAL_AREA_BYTES:
                raise UnsupportedError("the zone is too large for this card to draw in")
            return
        text = areas.area_text(view, self.capabilities.charset.encoding, self._sensor)
        self._check_size(areas.update_size((), [text]), text, " with its colour and font codes")

    def _check_size(self, whole: int, text: bytes, remark: str = "") -> None:
        limit = self._model.frame_limit - whole + len(text)
        if len(text) > limit:
            raise TooLargeError(f"takes {len(text)} bytes{remark}; this card's limit is {limit}")

    def seconds_per_pixel(self, speed: int | None) -> float:
        return areas.seconds_per_pixel(areas.speed_level(speed))

    async def show(self, scene: Scene, interrupted: Callable[[], bool], *, keep_mark: bool = False) -> bool:
        # The fallback is locked only under cover, or it would show for a moment.
        if not scene:
            await self.flash.fallback.follow(live=False)
        mark = self.capabilities.screen if keep_mark and self.facts.stored_programs is False else None
        done = await self._screen.show(scene, self.capabilities.colors, self._model, interrupted, mark)
        await self.flash.fallback.follow(live=self._screen.has_content)
        return done

    async def set_power(self, on: bool) -> None:
        await self.channel.request(commands.SetPower(commands.ON if on else commands.OFF))

    async def set_brightness(self, level: int) -> None:
        await self.channel.request(commands.SetBrightness(commands.FORCED, level))

    async def set_volume(self, percent: int) -> None:
        """The card has no such setting: the volume goes with each announcement."""
        self._volume = percent

    async def set_clock(self, local: datetime) -> None:
        await self.channel.request(commands.SetTime(local))

    def relays_at_power_up(self) -> dict[int, bool]:
        """The first is there to feed the panel, so it starts closed."""
        return {number: number == 1 for number in super().relays_at_power_up()}

    def relays_set_with(self, number: int) -> Sequence[int]:
        """The command starts at the first relay, but it need not go beyond the one that was named."""
        return range(1, number)

    def relay_follows_power(self, number: int, *, switched: bool) -> bool:
        taken_over = switched and self.settings.relays == 1 and not self._legacy_relays
        return number == 1 and not taken_over

    @property
    def _legacy_relays(self) -> bool:
        return self.settings.options.get("relay_format") == "legacy"

    async def set_relay(self, number: int, states: Mapping[int, bool]) -> None:
        request: commands.SetRelays | commands.SetRelayPins
        if self.settings.relays > 1:
            request = commands.SetRelays(tuple(int(states[n]) for n in range(1, number + 1)))
        elif self._legacy_relays:
            request = commands.SetRelayPins(bytes([states[1]]), 0, bytes(4))
        else:
            await self._take_over_relay()
            request = commands.SetRelayPins(bytes(6), commands.RELAY_BIT * states[1])
        await self.channel.request(request)

    async def _take_over_relay(self) -> None:
        """Before every switch, since a restart that we could not see would have undone it."""
        try:
            await self.channel.request(commands.ConfigureRelay(store=0, user_driven=1))
        except UnreachableError as error:
            if not self.channel.blind:
                error.sent = False
                raise

    def _speak(self, speech: Speech) -> commands.Speak:
        text, encoding, _ = self.speech_bytes(speech.text)
        tags = _LANGUAGE_TAGS.get(speech.language), _DIGIT_TAGS.get(speech.digits)
        return commands.Speak(
            store=0,
            voice=speech.voice or 0,
            volume=scale(self._volume if speech.volume is None else speech.volume, 10),
            speed=scale(50 if speech.speed is None else speech.speed, 10),
            encoding=encoding,
            repeats=(speech.repeat or 1) - 1,
            centiseconds_between=100 if (speech.repeat or 1) > 1 else 0,
            extension=b"",
            text=b"".join(escapes.SpeechTag(*tag).encode() for tag in tags if tag) + text,
        )

    def check_speech(self, speech: Speech) -> None:
        request = self._speak(speech)
        self._check_size(len(request.message().encode()), request.text)

    async def say(self, speech: Speech) -> None:
        await self.channel.request(self._speak(speech))


def _fonts(cells: Mapping[str, FontCell]) -> tuple[Font, ...]:
    """Each English font, with a Chinese one of its height: that of the same number if there is one."""
    fonts = []
    for name, cell in cells.items():
        partners = [other for other in cells if other[0] == "O" and cells[other].height == cell.height]
        partner = min(partners, key=lambda other: other[1:] != name[1:], default=None)
        wide = cells[partner].width if partner else 2 * cell.width
        if name[0] == "E" and cell.width and cell.height and wide:
            fonts.append(
                Font(cell.height, cell.width, wide, int(name[1:]), int(partner[1:]) if partner else None)
            )
    return tuple(fonts)


def _encoding(fonts: tuple[Font, ...], cells: Mapping[str, FontCell]) -> Encoding:
    in_use = {cells[f"O{font.wide_id:03}"].encoding for font in fonts if font.wide_id is not None}
    if not in_use:
        return Encoding.ASCII
    return Encoding.GBK if in_use == {Encoding.GBK} else Encoding.GB2312

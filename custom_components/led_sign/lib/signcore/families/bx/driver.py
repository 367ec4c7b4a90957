"""The BX driver."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from ...basics import values
from ...basics.colors import Palette
from ...basics.errors import CardRefusedError, LessonError, TooLargeError, UnreachableError, UnsupportedError
from ...basics.geometry import Rect
from ...basics.text import Charset, Encoding
from ...card.capabilities import Capabilities, Facts
from ...card.driver import ASSUMED_SIZE, Driver, Reading, printable
from ...card.settings import Settings
from ...card.speech import Speech
from ...card.views import Bitmap, Font, Scene, StoredPictureView, View
from ...card.wire import MalformedError
from ...links.bus import Bus
from . import areas, commands, font_names, voice
from .bitmaps import plane_count
from .channel import BxChannel
from .errors import NOT_KNOWN, Refusal
from .fields import Area
from .files.parameters import PALETTES
from .files.programs import program_slot
from .flash import BxFlash
from .libraries import Libraries, check_name
from .models import (
    BY_DEVICE_TYPE,
    LIVE_AREAS,
    SPECIAL_AREA_BYTES,
    UNKNOWN_MODEL,
    model_named,
    parse_model,
)
from .screen import BxScreen

_PERHAPS_UNSPOKEN = (
    "the card has no command for speech, so the words went with its text, which it takes even with no voice: "
    "`card check --guided` finds out whether it speaks"
)


class BxDriver(Driver):
    setting_fields: ClassVar[dict[str, values.Validator]] = {
        "address": values.integer(0, 0xFFFE),
        "model": parse_model,
        "relays": values.integer(0, 16),
        "display_mode": values.integer(0, 1),
        "relay_format": values.choice(["manual", "legacy"]),
        "relay_bit": values.integer(0, 1),
        "speech_format": values.choice(["command", "area"]),
        "aligns": values.boolean,
        "temperature_sensor": values.choice(list(areas.SENSORS)),
    }
    max_zones = LIVE_AREAS
    top_brightness = commands.TOP_BRIGHTNESS
    min_interval = 1
    relay_variants = ({}, {"relay_bit": 0}, {"relay_format": "legacy"})
    speech_variants = ({}, {"speech_format": "area"})
    alignment_remedy: ClassVar[Mapping[str, object]] = {"aligns": False}

    channel: BxChannel
    flash: BxFlash

    def __init__(self, bus: Bus, settings: Settings) -> None:
        self.channel = BxChannel(bus, settings)
        super().__init__(bus, settings)
        timeout = settings.fallback.after if settings.fallback else 0
        self._libraries = Libraries(self.channel)
        self._screen = BxScreen(
            self.channel,
            self.shown,
            self._make_area,
            self.pause_after_content,
            timeout,
            lambda: self.green_first,
        )
        self.flash = BxFlash(
            self.channel, self._screen, self._make_area, lambda: self.capabilities, self._libraries
        )
        self._volume = 50
        self._speaks_in_area = settings.options.get("speech_format") == "area"
        self._font_names_guessed = False

    def learn(self, facts: Facts) -> None:
        super().learn(facts)
        model, options = self._model, self.settings.options
        self.green_first = bool(facts.green_first) and self.capabilities.colors is not Palette.MONO
        self.channel.lacks_special_area = model.known and model.generation == 5 and not model.has_special_area
        self._last_made: tuple[View, tuple[Rect, int], Area] | None = None
        aligns = options.get("aligns", True)
        self._areas = areas.AreaMaker(
            self.capabilities.charset.encoding,
            areas.SENSORS[options.get("temperature_sensor", "ds18b20")],
            whole_bytes=model.known and model.generation == 5,
            aligns_vertically=aligns and model.generation == 6,
            aligns=aligns,
        )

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
            has_fonts=facts.fonts != (),
            glyph_fonts=facts.glyph_fonts or (),
            other_glyphs=facts.other_glyphs or (),
            script_fonts=facts.script_fonts or (),
            # The extension of an area came with the firmware that names its fonts.
            typesetting=("line_gap", "letter_gap", "direction") if facts.names_fonts else ("line_gap",),
        )

    def _make_area(self, view: View, rect: Rect, number: int) -> Area:
        if isinstance(view, StoredPictureView):
            return self._areas.with_text(self._libraries.escape(view).encode(), view.style, rect, number)
        # What is shown has just been checked, and making its area is a good part of the way to the wire.
        if not (last := self._last_made) or last[0] is not view or last[1] != (rect, number):
            last = self._last_made = view, (rect, number), self._areas.area(view, rect, number)
        return last[2]

    def usable(self, rect: Rect) -> Rect | None:
        return areas.in_whole_bytes(rect) if self._areas.whole_bytes else rect

    async def probe(self, *, wake: bool = False) -> None:
        await self.channel.probe(commands.Ping())

    async def identify(self) -> Facts:
        status = await self.channel.optional(commands.GetStatus())
        parameters = await self.channel.optional(commands.GetParameters())
        fonts = await font_names.list_fonts(self.channel, font_names.remembered(self.facts.fonts))
        self._font_names_guessed = bool(fonts and fonts.guessed)
        firmware = await self.channel.optional(commands.GetFirmware())
        held = status.holdings if status else None
        model = BY_DEVICE_TYPE.get(parameters.device_type) if parameters else None
        sized = parameters and 0 < parameters.width <= 4096 and 0 < parameters.height <= 4096
        return replace(
            font_names.font_facts(fonts),
            model=model.name if model else None,
            serial=printable(held.barcode.encode()) if held else None,
            firmware=printable(firmware.version.encode()) if firmware else None,
            size=(parameters.width, parameters.height) if parameters and sized else None,
            colors=PALETTES.get(parameters.color) if parameters else None,
            green_first=parameters.green_first == 1 if parameters else None,
            stored_programs=status.programs > 0 if status else None,
        )

    async def read(self) -> Reading:
        try:
            if not (self.channel.answers_status or await self.channel.optional(commands.GetStatus())):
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

    def expect_leftovers(self) -> None:
        self._screen.expect_leftovers(self._model)

    async def forget(self) -> None:
        status = await self.channel.optional(commands.GetStatus()) if self.channel.answers_status else None
        self._screen.reset(status.holdings if status else None)
        self._libraries.forget()

    def check(self, view: View, rect: Rect) -> None:
        if isinstance(view, Bitmap):
            if rect.x % 8 or rect.width % 8:
                raise UnsupportedError("this card draws only in zones whose x and width are multiples of 8")
            if len(view.pixels) // 8 * plane_count(self.capabilities.colors) > SPECIAL_AREA_BYTES:
                raise UnsupportedError("the zone is too large for this card to draw in")
            return
        if isinstance(view, StoredPictureView):
            check_name(view)
            return
        area = self._make_area(view, rect, 0)
        self._check_size(areas.update_size((), [area]), area.text, " with its colour and font codes")

    def _check_size(self, whole: int, text: bytes, remark: str = "") -> None:
        limit = self._model.frame_limit - whole + len(text)
        if len(text) > limit:
            raise TooLargeError(f"takes {len(text)} bytes{remark}; this card's limit is {limit}")

    def _estimated_seconds_per_pixel(self, speed: int | None) -> float:
        return areas.seconds_per_pixel(areas.speed_level(speed))

    async def show(self, scene: Scene, interrupted: Callable[[], bool], *, keep_mark: bool = False) -> bool:
        # The fallback is locked only under cover, or it would show for a moment.
        if not scene:
            await self.flash.fallback.follow(live=False)
        mark = self.capabilities.screen if keep_mark and self.facts.stored_programs is False else None
        for view in scene.values():
            if isinstance(view, StoredPictureView):
                await self._libraries.find(view)
        try:
            done = await self._screen.show(scene, self.capabilities.colors, self._model, interrupted, mark)
        except CardRefusedError as error:
            if error.number != Refusal.NO_FONT:
                raise
            if not self._font_names_guessed and self.facts.glyph_fonts:
                known = font_names.remembered(self.facts.fonts)
                self._relearn_glyphs(
                    font_names.font_facts(await font_names.list_fonts(self.channel, known)), error
                )
            if not self._font_names_guessed:
                raise CardRefusedError(
                    error.number, f"{error.meaning}: see `fonts` and `card font`"
                ) from None
            await self._try_font_names(next(iter(scene)))
            raise LessonError(error.number, "its fonts are not numbered as usual") from None
        await self.flash.fallback.follow(live=self._screen.has_content)
        return done

    async def _try_font_names(self, rect: Rect) -> None:
        """A card that cannot be asked for a file still refuses a font that it lacks."""

        async def size_of(name: str) -> int | None:
            return 0 if await self._screen.knows_font(name, rect) else None

        known = font_names.remembered(self.facts.fonts)
        try:
            fonts = await font_names.list_fonts(self.channel, known, size_of)
        finally:
            self._screen.reset(None)
        self._font_names_guessed = False
        self.learn(self.facts.updated(font_names.font_facts(fonts)))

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

    def relay_follows_power(self, number: int, *, switched: bool, dark: bool) -> bool:
        return number == 1 and (not switched if self._has_user_driven_relay else dark)

    @property
    def _has_user_driven_relay(self) -> bool:
        """Only the manual's commands for a single relay can part it from the screen's power."""
        return self.settings.relays == 1 and self.settings.options.get("relay_format") != "legacy"

    @property
    def _relay_mask(self) -> int:
        return 1 << int(self.settings.options.get("relay_bit", commands.USUAL_RELAY_BIT))

    async def set_relay(self, number: int, states: Mapping[int, bool]) -> None:
        request: commands.SetRelays | commands.SetRelayPins
        if self.settings.relays > 1:
            request = commands.SetRelays(tuple(int(states[n]) for n in range(1, number + 1)))
        elif not self._has_user_driven_relay:
            request = commands.SetRelayPins(bytes([states[1]]), 0, bytes(4))
        else:
            await self._take_over_relay()
            request = commands.SetRelayPins(bytes(6), self._relay_mask * states[1])
        await self.channel.request(request)

    async def _take_over_relay(self) -> None:
        """Before every switch, since a restart that we could not see would have undone it."""
        try:
            await self.channel.request(commands.ConfigureRelay(store=0, user_driven=self._relay_mask))
        except UnreachableError as error:
            if not self.channel.blind:
                error.sent = False
                raise

    async def let_go_of_relays(self) -> None:
        if self._has_user_driven_relay:
            await self.channel.request(commands.ConfigureRelay(store=0, user_driven=0))

    def _speak(self, speech: Speech) -> commands.Speak:
        return voice.speak_request(speech, *self.speech_bytes(speech.text)[:2], self._volume)

    def check_speech(self, speech: Speech) -> None:
        request = self._speak(speech)
        self._check_size(len(request.message().encode()), request.text)

    @property
    def speech_due(self) -> float | None:
        return self._screen.rested_at if self._speaks_in_area else None

    async def say(self, speech: Speech) -> str | None:
        request = self._speak(speech)
        if not self._speaks_in_area:
            try:
                await self.channel.request(request)
            except CardRefusedError as error:
                if error.number not in NOT_KNOWN:
                    raise
                self._speaks_in_area = True
                raise LessonError(error.number, "it has no command for speech") from None
            return None
        await self._screen.speak(voice.as_area_sound(request), self.capabilities.screen, self._model)
        return None if self._model.speaks or "speech_format" in self.settings.options else _PERHAPS_UNSPOKEN

"""The ZkLED driver."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from ...basics import values
from ...basics.colors import Palette
from ...basics.errors import CardRefusedError, NoReplyError, SilentModeError, TooLargeError
from ...basics.geometry import Rect
from ...basics.text import Charset, Encoding
from ...basics.window import Window
from ...card.capabilities import Capabilities, Facts
from ...card.driver import ASSUMED_SIZE, Driver, Reading
from ...card.settings import Settings
from ...card.speech import Speech
from ...card.views import Font, Scene, View
from ...card.wire import MalformedError
from ...links.bus import Bus
from . import commands, programs
from .channel import ZkledChannel
from .errors import BAD_CRC, BAD_FONT, NO_FONT, NOT_KNOWN
from .fields import SURE_ZONES, TOP_BRIGHTNESS
from .flash import ZkledFlash, power_hours
from .fonts import read_fonts
from .inventory import unless_refused
from .lessons import Lessons
from .panels import PALETTES
from .screen import ZkledScreen

_ENCODINGS = {437: Encoding.ASCII, 936: Encoding.GB2312, 950: Encoding.BIG5}
_SPEECH_CONTROLS = {
    "stop": commands.StopSpeech(),
    "pause": commands.PauseSpeech(),
    "resume": commands.ResumeSpeech(),
}
_MOST_SPEECH_BYTES = 1024


class ZkledDriver(Driver):
    setting_fields: ClassVar[dict[str, values.Validator]] = {
        "address": values.integer(0x0101, 0xFFFF),
        "relays": values.integer(0, 8),
        "crc": values.boolean,
    }
    max_zones = len(SURE_ZONES)
    top_brightness = TOP_BRIGHTNESS
    min_interval = 0.1
    fallback_looks_like_ours = True

    channel: ZkledChannel

    def __init__(self, bus: Bus, settings: Settings) -> None:
        super().__init__(bus, settings)
        self.channel = ZkledChannel(bus, settings)
        self._screen = ZkledScreen(self.channel, self.shown, list(settings.zones.values()))
        self.flash = ZkledFlash(self.channel, self._screen, lambda: self.capabilities)
        self._volume: int | None = None

    def _describe(self, facts: Facts) -> Capabilities:
        width, height = facts.size or ASSUMED_SIZE
        return Capabilities(
            manufacturer="Jinhan",
            model=facts.model or "ZkLED",
            serial=facts.serial,
            firmware=facts.firmware,
            width=width,
            height=height,
            size_known=facts.size is not None,
            colors=facts.colors or Palette.RGB,
            fonts=facts.fonts or (Font(),),
            charset=Charset(facts.encoding or Encoding.GB2312),
            effects=tuple(programs.EFFECTS),
            exits=tuple(programs.EXITS),
            longest_stay=655,
            max_zones=self.max_zones,
            max_drawings=0 if self.settings.drawing is False else self.max_zones,
            relays=self.settings.relays,
            speech=facts.speech,
            speech_options=("volume", "repeat", "queue", "music"),
            speech_control=facts.speech is not False,
            reboot=True,
            sleeps=True,
            blinks_pictures=True,
            has_fonts=facts.fonts != (),
            glyph_fonts=facts.glyph_fonts or (),
            other_glyphs=facts.other_glyphs or (),
        )

    async def probe(self, *, wake: bool = False) -> None:
        if wake:
            # A card in silent mode does not answer this, though it does answer a ping.
            with suppress(NoReplyError):
                return await self.channel.probe(commands.SetPower(1))
        return await self.channel.probe(commands.Ping())

    async def identify(self) -> Facts:
        ask = self.channel.optional
        if (silent := await ask(commands.GetSilentMode())) and silent.value == 1:
            raise SilentModeError("the card is in silent mode and acknowledges nothing: switch that mode off")
        size = await ask(commands.GetSize())
        scanning = await ask(commands.GetScanning())
        uid = await ask(commands.GetUid())
        versions = await ask(commands.GetVersions())
        code_page = await ask(commands.GetCodePage())
        encoding = _ENCODINGS.get(code_page.value) if code_page else None
        found = await read_fonts(self.channel)
        fonts = found.fonts
        if fonts and all(font.only_ascii for font in fonts):
            encoding = Encoding.ASCII
        elif fonts and not encoding and self.facts.encoding is Encoding.ASCII:
            encoding = Encoding.GB2312
        boot = await ask(commands.GetBootEvent())
        facts = replace(
            found,
            serial=uid.uid.hex().upper() if uid else None,
            firmware=".".join(map(str, versions.software.to_bytes(4, "big"))) if versions else None,
            size=(size.width, size.height)
            if size and 0 < size.width <= 4096 and 0 < size.height <= 4096
            else None,
            colors=PALETTES[scanning.color] if scanning and scanning.color < len(PALETTES) else None,
            names_fonts=True,
            runs_at_start=bool(boot and boot.enabled),
            encoding=encoding,
            speech=await self._has_speech(),
            power_schedule=await self._read_power_schedule(),
        )
        now, before = self.facts.updated(facts), self.facts
        if (now.serial, now.firmware) != (before.serial, before.firmware):
            self._screen.lessons = Lessons()
        return facts

    async def _read_power_schedule(self) -> tuple[Window, ...] | None:
        """A refusal means that there is none, and silence means nothing."""
        unanswered = self.channel.unanswered
        schedule = await self.channel.optional(commands.GetAutoPower())
        return power_hours(schedule) if self.channel.unanswered == unanswered else None

    async def _has_speech(self) -> bool | None:
        try:
            with self.channel.terms(resend=False):
                await self.channel.request(commands.GetSpeaking())
        except CardRefusedError as error:
            return None if error.number == BAD_CRC else False
        except (NoReplyError, MalformedError):
            return None
        return True

    async def read(self) -> Reading:
        try:
            level = min((await self.channel.request(commands.GetBrightness())).value, self.top_brightness)
        except (CardRefusedError, MalformedError):
            level = None
        return Reading(power=True, brightness_level=level, marked=await self._screen.still_marked())

    @property
    def marked(self) -> bool:
        return self._screen.marked

    async def mark(self) -> None:
        await self._screen.mark()

    async def forget(self) -> None:
        self._screen.runs_at_start = bool(self.facts.runs_at_start)
        await self._screen.survey()
        if self.settings.fallback:
            self._screen.soiled(self.capabilities.screen)

    @property
    def renewal_due(self) -> float:
        return self._screen.renewal_due

    def check(self, view: View, rect: Rect) -> None:
        self._screen.program_for(view, rect, self.capabilities.charset.encoding)

    def _estimated_seconds_per_pixel(self, speed: int | None) -> float:
        return programs.seconds_per_pixel(programs.step_delay(speed))

    async def show(self, scene: Scene, interrupted: Callable[[], bool], *, keep_mark: bool = False) -> bool:
        try:
            done = await self._screen.show(scene, self.capabilities.charset.encoding, interrupted)
        except CardRefusedError as error:
            if error.number in (NO_FONT, BAD_FONT) and self.facts.glyph_fonts:
                self._relearn_glyphs(await read_fonts(self.channel), error)
            raise
        if done and keep_mark:
            await self.mark()
        return done

    async def set_power(self, on: bool) -> None:
        await self.channel.request(commands.SetPower(on))

    async def set_brightness(self, level: int) -> None:
        await self.channel.request(commands.SetBrightness(level))

    async def set_volume(self, percent: int) -> None:
        await self.channel.request(commands.SetVolume(percent))
        self._volume = percent

    async def set_clock(self, local: datetime) -> None:
        await self.channel.request(commands.SetTime(local))

    async def set_relay(self, number: int, states: Mapping[int, bool]) -> None:
        await self.channel.request(commands.SetOutput(number - 1, states[number]))

    def speak_request(self, speech: Speech) -> commands.Speak:
        text, encoding, _ = self.speech_bytes(speech.text)
        # The card's own repeat never ends.
        text = b", ".join([text] * (speech.repeat or 1))
        return commands.Speak(encoding, speech.music or 0, int(bool(speech.queue)), text)

    def check_speech(self, speech: Speech) -> None:
        if (size := len(self.speak_request(speech).text)) > _MOST_SPEECH_BYTES:
            raise TooLargeError(
                f"takes {size} bytes, repeats included; this card's limit is {_MOST_SPEECH_BYTES}"
            )

    async def say(self, speech: Speech) -> str | None:
        # An announcement's own volume is undone by the next one: any sooner would change it in mid-word.
        volume, warning = self._volume if speech.volume is None else speech.volume, None
        if volume is not None and not await unless_refused(
            self.channel, commands.SetVolume(volume), *NOT_KNOWN
        ):
            warning = "the card is too old to set its volume: left out"
        await self.channel.request(self.speak_request(speech))
        return warning

    async def control_speech(self, action: str) -> None:
        await self.channel.request(_SPEECH_CONTROLS[action])

    async def reboot(self) -> None:
        await self.channel.request(commands.Reboot())

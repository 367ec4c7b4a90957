"""Commissioning a ZkLED card."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, ClassVar

from ...basics.errors import InvalidError, SilentModeError, UnsupportedError
from ...basics.text import Encoding
from ...card.glyph_sets import GlyphSet
from ...card.maintenance.batches import BatchStep, EventTiming
from ...card.maintenance.card_settings import on_off
from ...card.maintenance.explaining import Explainer
from ...card.maintenance.files import CardFile, Progress, Typeface, Upload
from ...card.maintenance.maintainer import Erasure, Maintainer, Sighting
from ...card.views import Bitmap
from ...card.wire import MalformedError, Request
from . import batches, errors, explaining, holdings, inventory
from . import commands as zk
from .card_settings import GROUPS, SETTINGS
from .channel import UPLOAD_LASTS, ZkledChannel
from .driver import ZkledDriver
from .fields import ALL_ZONES, STORED, TOP_BRIGHTNESS, USUAL_PORT
from .file_formats import FONT_NUMBERS, GRIDS, NARROW_GLYPHS, batch_name, pack_batch, pack_font, pack_picture
from .fonts import glyph_details
from .frame import ANY_CARD, HOST, REPLY, Frame, FrameStream

_EVERYTHING = (
    "all on the card: programs, pictures, batch files, and the fonts, without which it shows no text. "
    "The settings go too, and with them perhaps the connection"
)
_LONGEST_FACE_NAME = 31
_CHARACTER_SETS = {Encoding.ASCII: zk.ENGLISH, Encoding.BIG5: zk.TRADITIONAL_CHINESE}


class ZkledMaintainer(Maintainer):
    settings = SETTINGS
    erasures: ClassVar[Mapping[str, Erasure]] = {
        "programs": Erasure(zk.DeleteZone(ALL_ZONES), "all stored zones and their programs"),
        # The manual describes its two resets in the same words.
        "settings": Erasure(zk.ResetParameters(), _EVERYTHING),
        "everything": Erasure(zk.ResetSystem(), _EVERYTHING),
    }
    file_kinds = holdings.KINDS
    harmless = (
        *(zk.Ping(), zk.Search(), zk.GetUid(), zk.GetVersions(), zk.GetCodePage(), zk.GetSilentMode()),
        *(zk.GetSerial(), zk.GetMac(), zk.GetTime(), zk.GetFlashSize(), zk.GetFreeFlash()),
        *(group.read for group in GROUPS),
        *(zk.GetScanning(), zk.GetBrightness(), zk.GetFont(), zk.GetTextColor(), zk.GetBrush()),
        *(zk.CountFonts(), zk.GetFontId(0), zk.FindFont(1), zk.GetFontDetails(1), zk.GetFontExtras(1)),
        *(zk.CountZones(), zk.GetZoneId(0), zk.GetZone(1), zk.GetPlayback(1), zk.GetCurrentProgram(1)),
        *(zk.ListPrograms(1, STORED), zk.GetProgram(1, STORED)),
        *(event.get() for event in zk.EVENTS.values()),
        *(zk.CountBatches(), zk.GetBatchName(0)),
        *(zk.CountPictures(), zk.GetPictureId(0), zk.FindPicture(1), zk.GetPictureDetails(1)),
        zk.GetSpeaking(),
    )
    search_port = USUAL_PORT
    search_request = Frame(ANY_CARD, HOST, 0, zk.Search.code).encode()
    transfer_errors = (
        errors.TIMED_OUT,
        errors.IGNORED,
        errors.BAD_SEQUENCE,
        errors.BAD_CRC,
        errors.TRANSFER_FAILED,
        errors.BAD_PACKET,
    )
    no_room_error = errors.NO_SPACE
    restart_pause = UPLOAD_LASTS

    driver: ZkledDriver
    channel: ZkledChannel

    @staticmethod
    def explainer() -> Explainer:
        return explaining.explainer()

    @staticmethod
    def sighting(datagram: bytes) -> Sighting | None:
        for frame in FrameStream().feed(datagram):
            if frame.intact and frame.code == zk.Search.code | REPLY and frame.body[:2] == bytes(2):
                with suppress(MalformedError):
                    found = zk.Found.unpack(frame.body[2:])
                    return Sighting(USUAL_PORT, found.address, found.uid.hex().upper())
        return None

    @staticmethod
    def font_files(typeface: Typeface, encoding: Encoding, number: int) -> list[Upload]:
        english, wide = encoding is Encoding.ASCII, typeface.wide
        if not english and typeface.narrow != wide // 2:
            raise InvalidError(
                f"ASCII in a ZkLED font is half as wide as the rest: {wide // 2}, not {typeface.narrow}"
            )
        name = typeface.name.encode("ascii", "ignore")[:_LONGEST_FACE_NAME]
        path = str(holdings.number(holdings.FONT, number))
        glyphs = typeface.narrow_glyphs(NARROW_GLYPHS) + typeface.wide_glyphs(encoding, *GRIDS[encoding])
        character_set = _CHARACTER_SETS.get(encoding, zk.SIMPLIFIED_CHINESE)
        width = typeface.narrow if english else wide
        details = zk.FontDetails(typeface.height, width, character_set=character_set, name=name)
        return [Upload(holdings.FONT, path, pack_font(details, glyphs))]

    async def glyph_file(self, glyph_set: GlyphSet, tiles: bytes, taken: Collection[str]) -> Upload:
        listed = await inventory.listed(self.channel, zk.CountFonts(), zk.GetFontId)
        used = {*taken, *(str(font.value) for font in listed)}
        # From the top, since people and the vendor's program count from 1.
        for number in reversed(FONT_NUMBERS):
            if str(number) not in used and not await self.channel.optional(zk.FindFont(number)):
                # Its ASCII, half a cell wide, is never used.
                narrow = bytes(NARROW_GLYPHS * glyph_set.height)
                return Upload(holdings.FONT, str(number), pack_font(glyph_details(glyph_set), narrow + tiles))
        raise UnsupportedError("the card has no free font number: see `card files` and `card delete`")

    def glyph_font(self, number: int) -> CardFile:
        return CardFile(holdings.FONT, str(number), readable=False)

    async def free_flash(self) -> int | None:
        free = await self.channel.optional(zk.GetFreeFlash())
        return free.value if free else None

    async def batch_file(self, name: str, steps: Sequence[BatchStep]) -> Upload:
        batch_name(name)
        return Upload(holdings.BATCH, name, pack_batch(await batches.batch_requests(self.driver, steps)))

    def event_file(self, event: str, names: Sequence[str], timing: EventTiming) -> Upload:
        return Upload(holdings.EVENT, event, pack_batch(batches.event_requests(event, names, timing)))

    def picture_files(self, pictures: Mapping[str, Bitmap], number: int) -> list[Upload]:
        return [
            Upload(holdings.PICTURE, str(holdings.number(holdings.PICTURE, each)), pack_picture(bitmap))
            for each, bitmap in enumerate(pictures.values(), number)
        ]

    async def own_address(self) -> int:
        await self.channel.request(zk.Ping())
        return self.channel.answered_from

    async def _is_silent(self) -> bool:
        mode = await self.channel.optional(zk.GetSilentMode())
        return bool(mode and mode.value)

    async def status(self) -> dict[str, str]:
        if await self._is_silent():
            return {}
        ask, report = self.channel.optional, {}
        if clock := await ask(zk.GetTime()):
            report["clock"] = f"{clock.time:%Y-%m-%d %H:%M:%S}"
        if level := await ask(zk.GetBrightness()):
            report["current_brightness"] = f"{level.value} of {TOP_BRIGHTNESS}"
        if (free := await ask(zk.GetFreeFlash())) and (total := await ask(zk.GetFlashSize())):
            report["free_flash"] = f"{free.value // 1024} of {total.value // 1024} KiB"
        if mac := await ask(zk.GetMac()):
            report["mac"] = mac.mac.hex(":")
        if versions := await ask(zk.GetVersions()):
            report["hardware"] = f"{versions.hardware:08X}"
        return report

    async def read_settings(self) -> dict[str, str]:
        silent = await self._is_silent()
        texts = {"silent": on_off(silent), "address": f"0x{await self.own_address():04X}"}
        if not silent:
            # A card that never had a schedule refuses to tell it.
            texts["power_schedule"] = "off"
            for group in GROUPS:
                if reply := await self.channel.optional(group.read):
                    texts |= group.texts(reply)
            if serial := await self.channel.optional(zk.GetSerial()):
                texts["baud"] = str(serial.baud)
        return {name: texts[name] for name in SETTINGS if name in texts}

    async def write_settings(self, changes: Mapping[str, Any]) -> None:
        channel, silence = self.channel, changes.get("silent")
        if silence and any(SETTINGS[name].risk for name in changes if name != "silent"):
            raise InvalidError("set silent apart from the address, the baud rate and the network", "silent")
        if await self._is_silent():
            if silence is False:
                await channel.request(zk.SetSilentMode(0))
            elif changes.keys() - {"silent"}:
                raise SilentModeError("the card is in silent mode: set silent to off first")
        writes: list[Request[Any]] = []
        for group in GROUPS:
            if changes.keys() & group.names:
                present = await channel.request(group.read) if len(group.names) > 1 else None
                writes += group.writes(present, changes)
        serial = await channel.request(zk.GetSerial()) if "baud" in changes else None
        moves = [each for each in writes if isinstance(each, zk.SetTcpClient | zk.SetPort | zk.SetNetwork)]
        for request in writes[: len(writes) - len(moves)]:
            await channel.request(request)
        if "address" in changes:
            await channel.request(zk.SetAddress(changes["address"]))
            channel.address = ANY_CARD if channel.address == ANY_CARD else changes["address"]
        if serial:
            await channel.request(zk.SetSerial(replace(serial, baud=changes["baud"])))
            # Over a network the line's speed is not ours to follow, and is 0.
            channel.baud = channel.baud and changes["baud"]
        for request in moves:
            await channel.request(request)
        if silence:
            await channel.request(zk.SetSilentMode(1))

    async def list_files(self) -> list[CardFile]:
        return await holdings.list_files(self.channel)

    async def read_file(self, file: CardFile, progress: Progress) -> bytes:
        return await holdings.read_file(self.channel, file, progress)

    async def delete_file(self, file: CardFile) -> None:
        await self.channel.request(holdings.deletion(file.kind, file.name))

    async def send_file(self, upload: Upload, progress: Progress) -> None:
        await holdings.send_file(self.channel, upload, progress)

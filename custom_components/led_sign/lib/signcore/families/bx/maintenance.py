"""Commissioning a BX card."""

import asyncio
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from ...basics.errors import CardRefusedError, InvalidError, UnsupportedError
from ...basics.text import Encoding
from ...card.glyph_sets import GlyphSet
from ...card.maintenance.card_settings import on_off
from ...card.maintenance.explaining import Explainer
from ...card.maintenance.files import FIRMWARE, CardFile, Progress, Typeface, Upload
from ...card.maintenance.maintainer import Erasure, Maintainer, Sighting
from ...card.symbols import TILE
from ...card.views import Bitmap, View
from ...card.wire import MalformedError
from . import card_settings, commands, explaining, font_names, glyph_fonts, inventory, transfer
from .channel import BxChannel
from .dial_in import SEARCH_FRAME, find_heartbeat
from .driver import BxDriver
from .errors import Refusal
from .files.envelope import FIRMWARE_FILE, FileHeader, Kind, is_intact, kind_of, with_type
from .files.fonts import BYTE_PAIRS, ENCODING_CODES, NARROW_GLYPHS, FontFile
from .files.parameters import BAUDS, PARAMETER_FILES, ParameterFile
from .files.pictures import LIBRARIES, library_name
from .files.programs import LOGO
from .frame import HOST
from .libraries import is_picture_name
from .models import BY_DEVICE_TYPE, MODELS, UNKNOWN_MODEL, Model

_ALL_FILES = (
    "every file: programs, pictures, the boot logo, and the fonts, without which the card shows no text"
)
_FIRMWARE_BLOCK = 400
"""As the vendor's program sends it."""


class _Parameters(NamedTuple):
    file: ParameterFile
    name: str | None
    """Of the file on the card. None if it cannot be read, so that some fields are assumed."""


class BxMaintainer(Maintainer):
    settings = card_settings.SETTINGS
    erasures: ClassVar[Mapping[str, Erasure]] = {
        "programs": Erasure(commands.DeleteFiles(()), "all stored programs"),
        "files": Erasure(commands.Format(), f"{_ALL_FILES}. The panel's settings may go too"),
        "everything": Erasure(
            commands.FactoryReset(),
            f"{_ALL_FILES}. The settings go too, and with them perhaps the connection",
        ),
    }
    file_kinds = (*(kind.value for kind in Kind), FIRMWARE)
    harmless = (
        commands.Ping(),
        commands.GetStatus(),
        commands.GetFirmware(),
        commands.GetParameters(),
        commands.GetAddress(),
        commands.GetFonts(),
        commands.GetFontDetails(),
        commands.GetCustomer(),
        *map(commands.GetFileInfo, PARAMETER_FILES),
        *(commands.ReadBlock(name, 0) for name in PARAMETER_FILES),
        commands.Search(),
    )
    search_port = commands.UDP_PORT
    search_request = SEARCH_FRAME
    transfer_errors = (Refusal.CHECKSUM, Refusal.DOWNLOAD, Refusal.FILE_CHECKSUM, Refusal.BLOCK_NUMBER)
    no_room_error = Refusal.OUT_OF_MEMORY

    driver: BxDriver
    channel: BxChannel

    @staticmethod
    def explainer() -> Explainer:
        return explaining.explainer()

    @staticmethod
    def sighting(datagram: bytes) -> Sighting | None:
        told = find_heartbeat(datagram)
        return Sighting(told.port, None, told.net_id or told.mac.hex(":")) if told else None

    @staticmethod
    def font_files(typeface: Typeface, encoding: Encoding, number: int) -> list[Upload]:
        if encoding not in ENCODING_CODES:
            raise UnsupportedError(f"BX fonts are {', '.join(ENCODING_CODES)}, not {encoding}", "encoding")
        if not 0 <= number <= 999:
            raise InvalidError(f"BX fonts are numbered from 0 to 999, not {number}")
        if max(typeface.height, typeface.narrow, typeface.wide) > 0xFF:
            raise InvalidError("a character of a BX font has at most 255 pixels each way")
        fonts = {
            f"E{number:03}": FontFile(typeface.narrow, typeface.height, typeface.narrow_glyphs(NARROW_GLYPHS))
        }
        if encoding in BYTE_PAIRS:
            glyphs = typeface.wide_glyphs(encoding, *BYTE_PAIRS[encoding])
            fonts[f"O{number:03}"] = FontFile(
                typeface.wide, typeface.height, glyphs, None, ENCODING_CODES[encoding]
            )
        return [Upload(Kind.FONT, name, font.to_file(name)) for name, font in fonts.items()]

    async def glyph_file(self, glyph_set: GlyphSet, tiles: bytes, taken: Collection[str]) -> Upload:
        font = FontFile(TILE, glyph_set.height, tiles, None, ENCODING_CODES[Encoding.GB2312])
        names = [*map(glyph_fonts.font_name, glyph_fonts.numbers_for(glyph_set))]
        for name in names:
            if name not in taken and not await transfer.exists(self.channel, name):
                return Upload(Kind.FONT, name, await asyncio.to_thread(font.to_file, name))
        raise UnsupportedError(
            f"the glyphs need one of the fonts {names[0]} to {names[-1]}, and all are taken"
        )

    def glyph_font(self, number: int) -> CardFile:
        return CardFile(Kind.FONT, glyph_fonts.font_name(number))

    async def logo_files(self, view: View, seconds: int) -> list[Upload]:
        flash, screen = self.driver.flash, self.driver.capabilities.screen
        await flash.program_files.vet(LOGO, view)
        await flash.prepare(view)
        files = flash.program_files.files(LOGO, view, screen, seconds=seconds)
        return [
            Upload(Kind.LOGO if name == LOGO else Kind.PICTURE, name, file) for name, file in files.items()
        ]

    def picture_files(self, pictures: Mapping[str, Bitmap], number: int) -> list[Upload]:
        if number not in LIBRARIES:
            raise InvalidError(f"BX picture libraries are numbered from 0 to {LIBRARIES[-1]}, not {number}")
        for name in pictures:
            if not is_picture_name(name):
                raise InvalidError(
                    f"{name!r} cannot name a BX picture: use up to 8 ASCII characters, and no |"
                )
        library = library_name(number)
        return [Upload(Kind.PICTURE, library, self.driver.flash.library_of(pictures).to_file(library))]

    async def own_address(self) -> int:
        if self.channel.address < HOST:
            return self.channel.address
        told = await self.channel.optional(commands.GetParameters())
        return (told or await self.channel.request(commands.GetAddress())).address

    async def status(self) -> dict[str, str]:
        if not (status := await self.channel.optional(commands.GetStatus())):
            return {}
        told = await self.channel.optional(commands.GetParameters())
        held = status.holdings
        report = {
            "power": on_off(status.power == commands.ON),
            "brightness": f"{status.brightness} of {commands.TOP_BRIGHTNESS}",
            "clock": status.time and f"{status.time:%Y-%m-%d %H:%M}",
            "programs": str(status.programs),
            "playing": status.playing if kind_of(status.playing) else None,
            "live_areas": held and str(len(held.areas)),
            "scan": told and told.scan and f"1/{told.scan}",
        }
        return {name: text for name, text in report.items() if text}

    async def _model(self) -> Model:
        if known := MODELS.get(self.driver.capabilities.model):
            return known
        told = await self.channel.optional(commands.GetParameters())
        return BY_DEVICE_TYPE.get(told.device_type if told else 0, UNKNOWN_MODEL)

    async def _parameters(self) -> _Parameters | None:
        """The file has more than the card tells, but may not have the speed and address in use."""
        told = await self.channel.optional(commands.GetParameters())
        for name in PARAMETER_FILES:
            block = await self.channel.optional(commands.ReadBlock(name, 0))
            with suppress(MalformedError):
                file = ParameterFile.from_file(block.data if block else b"")
                return _Parameters(
                    replace(file, address=told.address, baud=told.baud) if told else file, name
                )
        return _Parameters(card_settings.as_file(told), None) if told else None

    async def assumptions(self, changes: Mapping[str, Any]) -> list[str]:
        if not changes.keys() & card_settings.PARAMETER_SETTINGS or (await self._present_parameters()).name:
            return []
        usual = card_settings.parameter_texts(ParameterFile())
        assumed = [f"{name}={usual[name]}" for name in card_settings.UNTOLD if name not in changes]
        return [
            "The card does not give its parameter file, which can only be written whole. Assumed: "
            + ", ".join([*assumed, "no debugging and no logging"])
            + ". Give other values beside your change."
        ]

    async def read_settings(self) -> dict[str, str]:
        texts = {}
        if parameters := await self._parameters():
            untold = () if parameters.name else card_settings.UNTOLD
            texts = {
                n: text
                for n, text in card_settings.parameter_texts(parameters.file).items()
                if n not in untold
            }
        if customer := await self.channel.optional(commands.GetCustomer()):
            texts["customer"] = customer.customer
        if (await self._model()).has_network and (told := await self.channel.optional(commands.Search())):
            texts |= card_settings.network_texts(told)
        return texts

    async def write_settings(self, changes: Mapping[str, Any]) -> None:
        # Everything is worked out before anything is written, so that an error changes nothing.
        network, barcode = await self._network(changes)
        parameters = None
        if changes.keys() & card_settings.PARAMETER_SETTINGS:
            present = await self._present_parameters()
            parameters = present._replace(file=card_settings.changed_parameters(present.file, changes))
        if "customer" in changes:
            await self.channel.request(commands.SetCustomer(overwrite=1, customer=changes["customer"]))
        if "carousel" in changes:
            await self.channel.request(commands.SetCarousel(hidden=not changes["carousel"]))
        if parameters:
            await self._write_parameters(*parameters)
        if "mac" in changes:
            await self.channel.request(commands.SetMac(changes["mac"]))
        if network:
            self.channel.barcode = barcode
            try:
                await self.channel.request(network)
            finally:
                self.channel.barcode = b""

    async def _present_parameters(self) -> _Parameters:
        if not (parameters := await self._parameters()):
            raise UnsupportedError(
                "this card does not tell its settings, and they can only be written all at once"
            )
        return parameters

    async def _write_parameters(self, file: ParameterFile, name: str | None) -> None:
        """Unlike `SetAddress`, this reaches only one of the cards on a line."""
        names = [name] if name else list(PARAMETER_FILES)
        for each in names:
            try:
                await transfer.write_file(self.channel, each, file.to_file(each), UNKNOWN_MODEL.frame_limit)
            except CardRefusedError as error:
                if error.number != Refusal.FILE_NAME or each == names[-1]:
                    raise
            else:
                break
        if self.channel.address < HOST:
            self.channel.address = file.address
        if self.channel.baud:
            self.channel.baud = BAUDS.get(file.baud, self.channel.baud)

    async def _network(self, changes: Mapping[str, Any]) -> tuple[commands.SetNetwork | None, bytes]:
        """The request, and the barcode that a 6K wants with it."""
        if not changes.keys() & {*card_settings.NETWORK_SETTINGS, "mac"}:
            return None, b""
        if not (told := await self.channel.optional(commands.Search())):
            raise UnsupportedError("this card has no network settings")
        if not changes.keys() & card_settings.NETWORK_SETTINGS:
            return None, b""
        model, status = await self._model(), await self.channel.optional(commands.GetStatus())
        held = status.holdings if status else None
        request = card_settings.changed_network(told, bool(held and held.net_id), changes, model)
        barcode = held.barcode.encode("latin-1") if held and model.generation == 6 else b""
        return request, barcode if len(barcode) == 16 else b""

    async def list_files(self) -> list[CardFile]:
        return await inventory.list_files(self.channel, font_names.remembered(self.driver.facts.fonts))

    async def read_file(self, file: CardFile, progress: Progress) -> bytes:
        data = await transfer.read_file(self.channel, _checked_name(file), progress)
        if data is None:
            raise InvalidError(f"the card has no {file.path}")
        return data

    async def delete_file(self, file: CardFile) -> None:
        if file.kind == Kind.PARAMETERS:
            raise InvalidError("the card needs its parameters: change them instead of deleting them")
        await transfer.delete_file(self.channel, _checked_name(file))

    async def send_file(self, upload: Upload, progress: Progress) -> None:
        if upload.kind == FIRMWARE:
            limit = transfer.BLOCK_HEADER + _FIRMWARE_BLOCK
            await transfer.write_file(self.channel, FIRMWARE_FILE, upload.data, limit, progress)
            await self.channel.request(commands.ActivateFirmware(FIRMWARE_FILE))
            return
        name, data = _checked_name(upload), upload.data
        if not is_intact(data) or FileHeader.unpack(data).name != name:
            raise InvalidError(f"the data for {upload.path} is damaged, or is not a BX file of that name")
        if upload.kind == Kind.PARAMETERS:
            # A restore must not move the card to the address and speed of the one that was backed up.
            present = await self._present_parameters()
            name = present.name or name
            data = replace(ParameterFile.from_file(data), address=present.file.address, baud=0).to_file(name)
        limit = (await self._model()).frame_limit
        try:
            await transfer.write_file(self.channel, name, data, limit, progress)
        except CardRefusedError as error:
            if (upload.kind, error.number) != (Kind.FONT, Refusal.FILE_TYPE):
                raise
            # The vendor's library and the manual number fonts differently.
            data = with_type(data, next(each for each in FontFile.file_types if each != data[0]))
            await transfer.write_file(self.channel, name, data, limit, progress)
        await transfer.verify(self.channel, name, data)


def _checked_name(file: CardFile | Upload) -> str:
    if kind_of(file.name) != file.kind:
        raise InvalidError(
            f"{file.path} is not a file of a BX card: they look like program/P000, font/E000 or picture/T000"
        )
    return file.name

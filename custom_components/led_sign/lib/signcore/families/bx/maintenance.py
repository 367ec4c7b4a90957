"""Commissioning a BX card."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from ...basics.colors import Palette
from ...basics.errors import InvalidError, UnsupportedError
from ...basics.text import Encoding
from ...card.maintenance.card_settings import on_off
from ...card.maintenance.explaining import Explainer
from ...card.maintenance.files import CardFile, Progress, Typeface, Upload
from ...card.maintenance.maintainer import Erasure, Maintainer, Sighting
from ...card.views import Bitmap
from ...card.wire import MalformedError
from . import card_settings, commands, explaining, inventory, transfer
from .channel import BxChannel
from .dial_in import SEARCH_FRAME, find_heartbeat
from .errors import Refusal
from .files.envelope import FileHeader, Kind, is_intact, kind_of
from .files.fonts import BYTE_PAIRS, ENCODING_CODES, NARROW_GLYPHS, FontFile
from .files.parameters import BAUDS, PARAMETERS, ParameterFile
from .files.pictures import LIBRARIES, PICTURE_NAME, PictureFile, library_name
from .frame import ANY_CARD, HOST
from .models import BY_DEVICE_TYPE, MODELS, UNKNOWN_MODEL, Model

_ALL_FILES = (
    "every file: programs, pictures, the boot logo, and the fonts, without which the card shows no text"
)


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
    file_kinds = tuple(kind.value for kind in Kind)
    harmless = (
        commands.Ping(),
        commands.GetStatus(),
        commands.GetFirmware(),
        commands.GetParameters(),
        commands.GetAddress(),
        commands.GetFonts(),
        commands.GetFontDetails(),
        commands.GetCustomer(),
        commands.GetFileInfo(PARAMETERS),
        commands.ReadBlock(PARAMETERS, 0),
        commands.Search(),
    )
    search_port = commands.UDP_PORT
    search_request = SEARCH_FRAME
    transfer_errors = (Refusal.CHECKSUM, Refusal.DOWNLOAD, Refusal.FILE_CHECKSUM, Refusal.BLOCK_NUMBER)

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

    @staticmethod
    def picture_files(pictures: Mapping[str, Bitmap], palette: Palette, number: int) -> list[Upload]:
        if palette is Palette.RGB:
            raise UnsupportedError("the format of BX pictures is known only for one and two colours")
        if number not in LIBRARIES:
            raise InvalidError(f"BX picture libraries are numbered from 0 to {LIBRARIES[-1]}, not {number}")
        for name in pictures:
            if (
                not (0 < len(name) <= PICTURE_NAME.size and name.isascii() and name.isprintable())
                or "|" in name
            ):
                raise InvalidError(
                    f"{name!r} cannot name a BX picture: use up to 8 ASCII characters, and no |"
                )
        library = library_name(number)
        return [Upload(Kind.PICTURE, library, PictureFile(dict(pictures)).to_file(library))]

    async def own_address(self) -> int:
        if self.channel.address != ANY_CARD:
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

    async def _parameters(self) -> ParameterFile | None:
        """The file has more than the card tells, but may not have the speed and address in use."""
        told = await self.channel.optional(commands.GetParameters())
        block = await self.channel.optional(commands.ReadBlock(PARAMETERS, 0))
        try:
            file = ParameterFile.from_file(block.data if block else b"")
        except MalformedError:
            return card_settings.as_file(told) if told else None
        return replace(file, address=told.address, baud=told.baud) if told else file

    async def read_settings(self) -> dict[str, str]:
        file = await self._parameters()
        texts = card_settings.parameter_texts(file) if file else {}
        if customer := await self.channel.optional(commands.GetCustomer()):
            texts["customer"] = customer.customer
        if (await self._model()).has_network and (told := await self.channel.optional(commands.Search())):
            texts |= card_settings.network_texts(told)
        return texts

    async def write_settings(self, changes: Mapping[str, Any]) -> None:
        # Everything is worked out before anything is written, so that an error changes nothing.
        network, barcode = await self._network(changes)
        file = None
        if changes.keys() & card_settings.PARAMETER_SETTINGS:
            file = card_settings.changed_parameters(await self._present_parameters(), changes)
        if "customer" in changes:
            await self.channel.request(commands.SetCustomer(overwrite=1, customer=changes["customer"]))
        if "carousel" in changes:
            await self.channel.request(commands.SetCarousel(hidden=not changes["carousel"]))
        if file:
            await self._write_parameters(file)
        if "mac" in changes:
            await self.channel.request(commands.SetMac(changes["mac"]))
        if network:
            self.channel.barcode = barcode
            try:
                await self.channel.request(network)
            finally:
                self.channel.barcode = b""

    async def _present_parameters(self) -> ParameterFile:
        if not (file := await self._parameters()):
            raise UnsupportedError(
                "this card does not tell its settings, and they can only be written all at once"
            )
        return file

    async def _write_parameters(self, file: ParameterFile) -> None:
        """Unlike `SetAddress`, this reaches only one of the cards on a line."""
        await transfer.write_file(
            self.channel, PARAMETERS, file.to_file(PARAMETERS), UNKNOWN_MODEL.frame_limit
        )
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
        return await inventory.list_files(self.channel)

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
        name, data = _checked_name(upload), upload.data
        if not is_intact(data) or FileHeader.unpack(data).name != name:
            raise InvalidError(f"the data for {upload.path} is damaged, or is not a BX file of that name")
        if upload.kind == Kind.PARAMETERS:
            # A restore must not move the card to the address and speed of the one that was backed up.
            address = (await self._present_parameters()).address
            data = replace(ParameterFile.from_file(data), address=address, baud=0).to_file(name)
        await transfer.write_file(self.channel, name, data, (await self._model()).frame_limit, progress)
        await transfer.verify(self.channel, name, data)


def _checked_name(file: CardFile | Upload) -> str:
    if kind_of(file.name) != file.kind:
        raise InvalidError(
            f"{file.path} is not a file of a BX card: they look like program/P000, font/E000 or picture/T000"
        )
    return file.name

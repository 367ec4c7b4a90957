"""Which files a card has. It has no command that lists them, so they are asked for by name."""

from collections.abc import Iterable
from typing import NamedTuple

from ...basics.errors import CardRefusedError
from ...basics.text import Encoding
from ...card.maintenance.files import CardFile
from .channel import BxChannel
from .commands import GetFontDetails, GetFonts, GetStatus
from .files.envelope import FileHeader, Kind, kind_of
from .files.fonts import FONT_ENCODINGS
from .files.parameters import PARAMETERS
from .files.pictures import LIBRARIES, library_name, library_of_program
from .files.programs import FALLBACK, LOGO, MOST_PROGRAMS, program_name
from .transfer import cannot_read_files, read_block


class FontCell(NamedTuple):
    width: int
    height: int
    encoding: Encoding | None = None


async def font_cells(channel: BxChannel) -> dict[str, FontCell]:
    """By the name of the font's file."""
    detailed = await channel.optional(GetFontDetails())
    if detailed and detailed.fonts and all(kind_of(font.name) is Kind.FONT for font in detailed.fonts):
        return {
            font.name: FontCell(font.width, font.height, FONT_ENCODINGS.get(font.encoding))
            for font in sorted(detailed.fonts, key=lambda font: font.name)
        }
    # The short list has no names, but the vendor's program numbers each kind from 0 in this order.
    listed = await channel.optional(GetFonts())
    return {
        f"{letter}{number:03}": FontCell(font.width, font.height)
        for chinese, letter in enumerate("EO")
        for number, font in enumerate(
            font for font in (listed.fonts if listed else ()) if font.chinese == chinese
        )
    }


async def _find(
    channel: BxChannel, kind: Kind, names: Iterable[str], most: int | None = None
) -> list[CardFile]:
    found: list[CardFile] = []
    for name in names:
        if len(found) == most:
            break
        if block := await read_block(channel, name):
            found.append(CardFile(kind, name, FileHeader.unpack(block.data).size))
    return found


async def list_files(channel: BxChannel) -> list[CardFile]:
    cells = await font_cells(channel)
    details = {name: f"{cell.width}x{cell.height}" for name, cell in cells.items()}
    status = await channel.optional(GetStatus())
    # Every name is worth trying only if the card says when all its programs have been found.
    likeliest = [*map(program_name, range(MOST_PROGRAMS)), FALLBACK]
    names = dict.fromkeys([*likeliest, *map(program_name, range(1000) if status else ())])
    try:
        programs = await _find(channel, Kind.PROGRAM, names, status.programs if status else None)
        libraries = [*map(library_name, LIBRARIES), *(library_of_program(file.name) for file in programs)]
        files = [
            *await _find(channel, Kind.PARAMETERS, [PARAMETERS]),
            *await _find(channel, Kind.FONT, cells),
            *await _find(channel, Kind.PICTURE, dict.fromkeys(libraries)),
            *await _find(channel, Kind.LOGO, [LOGO]),
            *sorted(programs, key=lambda file: file.name),
        ]
    except CardRefusedError as error:
        if not cannot_read_files(error):
            raise
        return [CardFile(Kind.FONT, name, None, text, readable=False) for name, text in details.items()]
    return [CardFile(file.kind, file.name, file.size, details.get(file.name, "")) for file in files]

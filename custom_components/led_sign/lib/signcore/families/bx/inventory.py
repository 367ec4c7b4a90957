"""Which files a card has. It has no command that lists them, so they are asked for by name."""

from collections.abc import Iterable, Mapping

from ...basics.errors import CardRefusedError
from ...card.maintenance.files import CardFile
from .channel import BxChannel
from .commands import GetStatus
from .files.envelope import FileHeader, Kind
from .files.parameters import PARAMETER_FILES
from .files.pictures import LIBRARIES, library_name, library_of_program
from .files.programs import FALLBACK, LOGO, MOST_PROGRAMS, program_name
from .font_names import FontCell, list_fonts
from .glyph_fonts import font_name
from .transfer import cannot_read_files, read_block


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


async def list_files(channel: BxChannel, known_fonts: Mapping[str, FontCell]) -> list[CardFile]:
    fonts = await list_fonts(channel, known_fonts)
    details = {name: f"{cell.width}x{cell.height}" for name, cell in (fonts.cells if fonts else {}).items()}
    if fonts and fonts.glyphs:
        details |= {font_name(n): f"ledsign2mqtt glyphs {each}" for n, each in fonts.glyphs.usable.items()}
        details |= {font_name(n): "ledsign2mqtt glyphs of another version" for n in fonts.glyphs.others}
    status = await channel.optional(GetStatus())
    # Every name is worth trying only if the card says when all its programs have been found.
    likeliest = [*map(program_name, range(MOST_PROGRAMS)), FALLBACK]
    names = dict.fromkeys([*likeliest, *map(program_name, range(1000) if status else ())])
    try:
        programs = await _find(channel, Kind.PROGRAM, names, status.programs if status else None)
        ours = map(library_of_program, [LOGO, *(file.name for file in programs)])
        libraries = [*map(library_name, LIBRARIES), *ours]
        files = [
            *await _find(channel, Kind.PARAMETERS, PARAMETER_FILES),
            *await _find(channel, Kind.FONT, details),
            *await _find(channel, Kind.PICTURE, dict.fromkeys(libraries)),
            *await _find(channel, Kind.LOGO, [LOGO]),
            *sorted(programs, key=lambda file: file.name),
        ]
    except CardRefusedError as error:
        if not cannot_read_files(error):
            raise
        return [CardFile(Kind.FONT, name, None, text, readable=False) for name, text in details.items()]
    return [CardFile(file.kind, file.name, file.size, details.get(file.name, "")) for file in files]

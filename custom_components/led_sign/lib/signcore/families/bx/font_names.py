"""What a card's fonts are called. Text must name its font, and only newer firmware lists the names."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...basics.errors import CardRefusedError, NoReplyError
from ...basics.text import Encoding
from ...card.capabilities import Facts
from ...card.views import Font
from ...card.wire import MalformedError
from . import glyph_fonts
from .channel import BxChannel
from .commands import GetFileInfo, GetFontDetails, GetFonts
from .errors import Refusal
from .files.envelope import Kind, kind_of
from .files.fonts import FONT_ENCODINGS, NARROW_GLYPHS, SCRIPTS
from .glyph_fonts import FoundGlyphs, SizeOf

_USUAL_NUMBERS = {16: 0, 24: 1, 32: 2}
"""By height, as the manual has them."""
_NUMBERS_TRIED = range(32)
_GBK_GLYPHS, _GB2312_GLYPHS = 126 * 190, 94 * 94
_MOST_WRAPPING = 64


class FontCell(NamedTuple):
    width: int
    height: int
    encoding: Encoding | None = None


class FontList(NamedTuple):
    cells: dict[str, FontCell]
    """By the name of the font's file."""
    named_by_card: bool = False
    guessed: bool = False
    glyphs: FoundGlyphs | None = None
    """Our own fonts, which are not among the cells."""


def remembered(fonts: Iterable[Font] | None) -> dict[str, FontCell]:
    cells = {}
    for font in fonts or ():
        if font.id is not None:
            cells[f"E{font.id:03}"] = FontCell(font.narrow, font.height)
        if font.wide_id is not None:
            cells[f"O{font.wide_id:03}"] = FontCell(font.wide, font.height)
    return cells


async def list_fonts(
    channel: BxChannel, known: Mapping[str, FontCell], size_of: SizeOf | None = None
) -> FontList | None:
    """None if the card does not say. Names are confirmed by `size_of`, or by asking for the files."""
    size_of = size_of or by_asking(channel)
    detailed = await channel.optional(GetFontDetails())
    if detailed and detailed.fonts and all(kind_of(font.name) is Kind.FONT for font in detailed.fonts):
        fonts = sorted(detailed.fonts, key=lambda font: font.name)
        cells = {f.name: FontCell(f.width, f.height, FONT_ENCODINGS.get(f.encoding)) for f in fonts}
        narrow = {int(name[1:]): cell.height for name, cell in cells.items() if _may_be_ours(name[0], cell)}
        glyphs = await glyph_fonts.among_named(narrow, size_of)
        ours = [*map(glyph_fonts.font_name, [*glyphs.usable, *glyphs.others])]
        return FontList({n: cell for n, cell in cells.items() if n not in ours}, True, glyphs=glyphs)
    if not (listed := await channel.optional(GetFonts())):
        return FontList({}, named_by_card=True) if detailed and not detailed.fonts else None
    heights = [
        f.height for f in listed.fonts if _may_be_ours("EO"[f.chinese == 1], FontCell(f.width, f.height))
    ]
    glyphs = await glyph_fonts.among_unnamed(heights, size_of)
    cells, guessed = {}, glyphs.guessed
    for chinese, letter in enumerate("EO"):
        unnamed = [FontCell(font.width, font.height) for font in listed.fonts if font.chinese == chinese]
        if glyphs.usable or glyphs.others:
            unnamed = [cell for cell in unnamed if not _may_be_ours(letter, cell)]
        likeliest = [*_likeliest_names(letter, unnamed, known), *(f"{letter}{n:03}" for n in _NUMBERS_TRIED)]
        sizes = await _find(dict.fromkeys(likeliest), len(unnamed), size_of)
        guessed |= len(sizes) < len(unnamed)
        cells |= _paired(letter, unnamed, sizes, known)
    return FontList(dict(sorted(cells.items())), guessed=guessed, glyphs=glyphs)


def _may_be_ours(letter: str, cell: FontCell) -> bool:
    return letter == "O" and glyph_fonts.has_our_cell(cell.width, cell.height)


def by_asking(channel: BxChannel) -> SizeOf:
    async def size_of(name: str) -> int | None:
        try:
            info = await channel.request(GetFileInfo(name))
        except CardRefusedError as error:
            if error.number in (Refusal.NO_FILE, Refusal.FILE_NAME):
                return None
            raise
        return info.size if info.name == name else None

    return size_of


async def _find(names: Iterable[str], wanted: int, size_of: SizeOf) -> dict[str, int]:
    sizes: dict[str, int] = {}
    try:
        for name in names:
            if len(sizes) == wanted:
                break
            if (size := await size_of(name)) is not None:
                sizes[name] = size
    except (CardRefusedError, MalformedError, NoReplyError):
        pass  # The card cannot be asked in this way, so the rest is guessed.
    return sizes


def _likeliest_names(
    letter: str, cells: Sequence[FontCell], known: Mapping[str, FontCell], among: Sequence[str] = ()
) -> list[str]:
    """For each cell: as we knew it, else as the manual names that height, else the lowest number left."""
    names: dict[int, str] = {}
    spare = sorted(among) or [f"{letter}{number:03}" for number in range(len(cells) + len(_USUAL_NUMBERS))]
    as_known = [
        [name for name in known if name[0] == letter and known[name][:2] == cell[:2]] for cell in cells
    ]
    as_usual = [
        [f"{letter}{n:03}" for height, n in _USUAL_NUMBERS.items() if height == cell.height] for cell in cells
    ]
    for choices in (as_known, as_usual, [spare] * len(cells)):
        for index, candidates in enumerate(choices):
            free = [
                name for name in candidates if name not in names.values() and (name in among or not among)
            ]
            if free:
                names.setdefault(index, free[0])
    return [names[index] for index in range(len(cells))]


def _paired(
    letter: str, cells: Sequence[FontCell], sizes: Mapping[str, int], known: Mapping[str, FontCell]
) -> dict[str, FontCell]:
    if len(sizes) < len(cells):
        return dict(zip(_likeliest_names(letter, cells, known), cells, strict=True))
    named = dict(zip(_likeliest_names(letter, cells, known, list(sizes)), cells, strict=True))
    if not all(sizes.values()):
        return named
    # The larger a font's cell, the larger its file. Fonts that this cannot tell apart keep their order.
    gbk = {name for name, size in sizes.items() if letter == "O" and size % _GBK_GLYPHS < _MOST_WRAPPING}
    glyphs = _GB2312_GLYPHS if letter == "O" else NARROW_GLYPHS
    names = sorted(named, key=lambda name: sizes[name] // (_GBK_GLYPHS if name in gbk else glyphs))
    by_bytes = sorted(cells, key=lambda cell: (cell.width + 7) // 8 * cell.height)
    return {
        name: cell._replace(encoding=Encoding.GBK) if name in gbk else cell
        for name, cell in zip(names, by_bytes, strict=True)
    }


def font_facts(found: FontList | None) -> Facts:
    if found is None:
        return Facts()
    cells = {name: cell for name, cell in found.cells.items() if cell.width and cell.height}
    fonts = _fonts(cells)
    in_use = {cells[f"O{font.wide_id:03}"].encoding for font in fonts if font.wide_id is not None}
    encoding = Encoding.GBK if in_use == {Encoding.GBK} else Encoding.GB2312 if in_use else Encoding.ASCII
    glyphs = found.glyphs or FoundGlyphs({}, [])
    # An area has one height, so it names the English font that goes with the glyphs, if there is one.
    english = {font.height: font.id for font in reversed(fonts)}
    return Facts(
        glyph_fonts=tuple(
            replace(Font.of_glyphs(each, number), id=english.get(each.height))
            for number, each in sorted(glyphs.usable.items())
        ),
        other_glyphs=tuple(glyphs.others),
        # With Chinese fonts alone, the card is left to choose.
        fonts=fonts or (None if found.cells else ()),
        encoding=encoding if fonts else None,
        script_fonts=tuple(
            Font(cell.height, cell.width, cell.width, wide_id=int(name[2:]), script=SCRIPTS[name[1]])
            for name, cell in cells.items()
            if name[0] == "K"
        ),
        names_fonts=found.named_by_card or None,
    )


def _fonts(cells: Mapping[str, FontCell]) -> tuple[Font, ...]:
    """Each English font, with a Chinese one of its height: that of the same number if there is one."""
    fonts = []
    for name, cell in cells.items():
        partners = [other for other in cells if other[0] == "O" and cells[other].height == cell.height]
        partner = min(partners, key=lambda other: other[1:] != name[1:], default=None)
        wide = cells[partner].width if partner else 2 * cell.width
        if name[0] == "E":
            fonts.append(
                Font(cell.height, cell.width, wide, int(name[1:]), int(partner[1:]) if partner else None)
            )
    return tuple(fonts)

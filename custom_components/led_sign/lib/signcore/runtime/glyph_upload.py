"""Puts our glyphs on a card, and takes them off again."""

import asyncio
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from ..basics.errors import CardRefusedError, InvalidError, TooLargeError, UnsupportedError
from ..card.capabilities import Facts
from ..card.glyph_sets import BASIC, GRID, SAMPLES, SETS, GlyphSet
from ..card.maintenance.files import CardFile, DamagedError, Progress
from ..card.maintenance.maintainer import Maintainer

Watch = Callable[[str, int], AbstractContextManager[Progress]]
"""Shows the progress of a file, given its name and size."""

_HEADROOM = 8192
"""For a font's header, and the cells that we do not use."""


def _unwatched(name: str, size: int) -> AbstractContextManager[Progress]:
    return nullcontext(lambda done: None)


def size_of(glyph_set: GlyphSet) -> int:
    return len(GRID) ** 2 * glyph_set.height


def sets_for(panel_height: int, font_file: Path | None) -> list[GlyphSet]:
    """Those that the panel has room for, and the scripts that the font file has. Reads that file."""
    from ..drawing.glyphs import font_has, outline_font

    try:
        font = outline_font(str(font_file), 16, shapes=False) if font_file else None
    except OSError:
        raise InvalidError(f"font_file: {font_file} cannot be read as a font", "font_file") from None
    scripts = [
        name for name, sample in SAMPLES.items() if font and all(font_has(font, char) for char in sample)
    ]
    return [each for each in SETS if each.height <= max(panel_height, 8) and each.name in (BASIC, *scripts)]


def _tiles(glyph_set: GlyphSet, font_file: Path | None) -> bytes:
    from ..drawing.symbols import tiles

    return tiles(glyph_set, str(font_file) if font_file else None)


class GlyphUpload:
    """What a card lacks of our glyphs. Each set is a file of its own, so a broken upload can go on later."""

    def __init__(self, card: Maintainer, facts: Facts, missing: list[GlyphSet]) -> None:
        self.missing = missing
        self.present = [font.glyph_set for font in facts.glyph_fonts or ()]
        self.outdated = [card.glyph_font(number) for number in facts.other_glyphs or ()]
        self.files = [
            *(card.glyph_font(font.wide_id or 0) for font in facts.glyph_fonts or ()),
            *self.outdated,
        ]
        """All of ours that are on the card."""
        self._card = card

    @classmethod
    async def for_card(cls, card: Maintainer, *, removing: bool = False) -> "GlyphUpload":
        """Asks the card, since it may have been changed by another program."""
        driver = card.driver
        facts = await driver.identify()
        if facts.glyph_fonts is None:
            raise UnsupportedError(
                "the card does not list its fonts, so glyphs on it could not be found again"
            )
        if removing:
            return cls(card, facts, [])
        wanted = await asyncio.to_thread(sets_for, driver.capabilities.height, driver.settings.font_file)
        present = [font.glyph_set for font in facts.glyph_fonts]
        return cls(card, facts, [each for each in wanted if each not in present])

    async def check_room(self) -> None:
        needed, free = sum(size_of(each) + _HEADROOM for each in self.missing), await self._card.free_flash()
        # How much an older version gives back is not known until it has gone.
        if free is not None and free < needed and not self.outdated:
            raise TooLargeError(_no_room(needed, f"has {free // 1024} KiB free"))

    async def run(self, watch: Watch = _unwatched) -> None:
        await self._delete(self.outdated)
        self.outdated = []
        await self.check_room()
        font_file, taken = self._card.driver.settings.font_file, set[str]()
        for each in self.missing:
            cells = await asyncio.to_thread(_tiles, each, font_file)
            upload = await self._card.glyph_file(each, cells, taken)
            taken.add(upload.name)
            try:
                with watch(f"{each} as {upload.path}", len(upload.data)) as progress:
                    await self._card.upload(upload, progress)
            except CardRefusedError as error:
                if error.number == self._card.no_room_error:
                    raise TooLargeError(_no_room(len(upload.data), f"has no room for {each}")) from None
                raise
            except DamagedError:
                # It would be taken for ours, and show nonsense.
                await self._delete([CardFile(upload.kind, upload.name)])
                raise
        found = [font.glyph_set for font in (await self._card.driver.identify()).glyph_fonts or ()]
        if unlisted := [str(each) for each in self.missing if each not in found]:
            raise DamagedError(f"the card took {', '.join(unlisted)}, but does not list it among its fonts")

    async def remove(self) -> None:
        await self._delete(self.files)

    async def _delete(self, files: list[CardFile]) -> None:
        for file in files:
            await self._card.delete_file(file)


def _no_room(needed: int, trouble: str) -> str:
    return f"the card {trouble}, and the glyphs need {needed // 1024} KiB: see `card files` and `card delete`"

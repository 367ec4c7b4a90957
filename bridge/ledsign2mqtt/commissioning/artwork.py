"""`card font` and `card picture`: convert, show a sample, upload."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import typer

from signcore.basics import values
from signcore.basics.colors import Color
from signcore.basics.errors import SignError
from signcore.basics.geometry import parse_size
from signcore.basics.text import Charset, Encoding
from signcore.card.maintenance.files import Upload
from signcore.card.views import CENTER, Bitmap, Font
from signcore.drawing.paint import canvas, from_bitmap, to_bitmap
from signcore.drawing.panel import panel_png
from signcore.drawing.pictures import picture
from signcore.links.bus import BITS_PER_BYTE
from signcore.runtime.memory import Memory

from ..errors import UserError
from ..state_file import InUseError, StateFile
from . import terminal
from .session import Session, connect, settings_for
from .target import Target
from .transfers import store
from .typefaces import FontFile

_SAMPLE_LINES = (
    "ABCDEFGHIJKLMNOP",
    "QRSTUVWXYZ 12:45",
    "abcdefghijklmnop",
    "qrstuvwxyz 36789",
    "中文字形 0.5℃ %?",
)


@dataclass(frozen=True)
class Delivery:
    number: int
    sample: Path | None
    dry_run: bool
    yes: bool

    async def complete(self, session: Session, uploads: Sequence[Upload], looks: Bitmap) -> None:
        if self.sample:
            terminal.write_file(self.sample, panel_png(looks, 100))
            typer.echo(f"Wrote {self.sample}")
        size, baud = sum(len(upload.data) for upload in uploads), session.driver.channel.baud
        duration = f", at least {size * BITS_PER_BYTE / baud:.0f} s at {baud} baud" if baud else ""
        typer.echo(f"{', '.join(upload.path for upload in uploads)}: {size} bytes{duration}")
        if not self.dry_run:
            await store(session, uploads, yes=self.yes)


def _font_sample(font: FontFile, encoding: Encoding) -> Bitmap:
    face = font.typeface
    image = canvas(face.narrow * len(_SAMPLE_LINES[0]), face.height * len(_SAMPLE_LINES))
    for row, line in enumerate(_SAMPLE_LINES):
        x = 0
        for char in filter(Charset(encoding).has, line):
            width = face.narrow if char.isascii() else face.wide
            image.paste(Color.RED, (x, row * face.height), font.cell(char, width))
            x += width
    return to_bitmap(image)


async def send_font(
    target: Target,
    path: Path,
    height: int | None,
    width: int | None,
    encoding: str | None,
    delivery: Delivery,
) -> None:
    settings = settings_for(target)
    chosen = terminal.parsed("--encoding", values.choice(Encoding), encoding) if encoding else None
    font = FontFile(path, height, width)
    face = font.typeface
    async with connect(settings) as session:
        chosen = chosen or session.driver.capabilities.charset.encoding
        typer.echo(f"{face.name}: cells of {face.narrow}x{face.height} for ASCII, encoding {chosen}")
        uploads = session.card.font_files(face, chosen, delivery.number)
        if font.borrowed:
            terminal.note(f"{path} lacks {len(font.borrowed)} characters, which come from the built-in font.")
        await delivery.complete(session, uploads, _font_sample(font, chosen))
        if not (delivery.dry_run or session.driver.facts.names_fonts):
            wide_id = None if chosen is Encoding.ASCII else delivery.number
            await _remember(target, Font(face.height, face.narrow, face.wide, delivery.number, wide_id))


async def _remember(target: Target, font: Font) -> None:
    """The card does not list its fonts' numbers, so the bridge is told this one's."""
    if target.loaded and target.sign:
        state = StateFile(target.loaded.data_dir)
        with suppress(InUseError):
            state.claim()
            state.load()
            memory = state.recall(target.sign) or Memory()
            others = (each for each in memory.facts.fonts or () if each.id != font.id)
            memory = replace(memory, facts=replace(memory.facts, fonts=(font, *others)))
            state.sign_changed(target.sign, lambda: memory)
            await state.close()
            if not state.problem:
                return
    terminal.note(
        "This card does not list its fonts' numbers. If text comes in the wrong font, add to the sign: "
        f"fonts: [{{height: {font.height}, width: {font.narrow}, id: {font.id}}}]"
    )


def _stacked(pictures: Sequence[Bitmap]) -> Bitmap:
    pitch = pictures[0].height + 1
    image = canvas(pictures[0].width, pitch * len(pictures) - 1)
    for row, bitmap in enumerate(pictures):
        image.paste(from_bitmap(bitmap), (0, row * pitch))
    return to_bitmap(image)


async def send_pictures(target: Target, paths: Sequence[Path], size: str | None, delivery: Delivery) -> None:
    settings = settings_for(target)
    chosen = terminal.parsed("--size", parse_size, size) if size else None
    sources = {path: terminal.read_file(path) for path in paths}
    if delivery.sample and delivery.sample.resolve() in map(Path.resolve, paths):
        raise UserError(f"--sample would overwrite the picture {delivery.sample}")
    if len({path.stem for path in paths}) < len(paths):
        raise UserError("Two of these pictures have the same name: rename one")
    async with connect(settings) as session:
        card = session.driver.capabilities
        pictures = {}
        for path, data in sources.items():
            try:
                pictures[path.stem] = picture(data, *(chosen or card.screen[2:]), card.colors, CENTER, CENTER)
            except SignError as error:
                raise UserError(f"{path}: {error}") from None
        uploads = session.card.picture_files(pictures, delivery.number)
        await delivery.complete(session, uploads, _stacked(list(pictures.values())))
    if not delivery.dry_run:
        typer.echo(f'To show the first, send: {{"picture": {{"stored": {delivery.number}}}}}')

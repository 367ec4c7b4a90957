"""The test pattern. It goes to the card's RAM, like any other content."""

import asyncio
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import typer
from PIL import ImageDraw

from signcore.basics.colors import Color
from signcore.basics.errors import LessonError, UnsupportedError
from signcore.basics.geometry import Rect
from signcore.card.capabilities import NO_FONTS, Capabilities
from signcore.card.driver import Driver
from signcore.card.glyph_sets import SAMPLES
from signcore.card.views import END, START, Bitmap, Font, Run, Scene, Style, TextView
from signcore.commands.content import Content, Piece, Text
from signcore.composing.composer import compose
from signcore.drawing.paint import canvas, paint_runs, paint_scene, to_bitmap
from signcore.drawing.panel import panel_png

from . import terminal
from .session import connect, settings_for
from .target import Target

_DIODES = (Color.RED, Color.GREEN, Color.BLUE)
_GLYPH_SAMPLE = "🔔 Grüße Привет Έξοδος 5€ ↗"
_SMALL = Font(8, 8, 8)
ADVICE = """\
  Cut off, or not reaching the edges     size
  Letters reversed                       mirror
  Rows or blocks shuffled                the panel's scan settings, or the order of the cables
  A letter in the wrong colour           colors, or the colour order
  Lit where it should be dark, or dim    the data or OE polarity"""


def _diodes(card: Capabilities) -> list[Color]:
    return [color for color in _DIODES if color in card.colors.colors]


def _drawing(card: Capabilities) -> Bitmap:
    """A frame proves the size, a diagonal the order of rows and columns, and letters the colours."""
    image = canvas(card.width, card.height)
    draw = ImageDraw.Draw(image)
    diodes, right, bottom = _diodes(card), card.width - 1, card.height - 1
    draw.line((0, bottom, right, 0), diodes[-1])
    draw.rectangle((0, 0, right, bottom), outline=Color.RED)
    letters = (Run(color.name[0], color, _SMALL) for color in diodes)
    paint_runs(image, ((Rect(2 + 8 * place, 2, 8, 8), run) for place, run in enumerate(letters)))
    return to_bitmap(image)


def _corners(card: Capabilities) -> Scene:
    """For a card that cannot draw: a numbered letter in each corner."""
    font = min(card.fonts, key=lambda font: font.height)
    left = card.width // 16 * 8
    columns = [(0, left, START), (left, card.width - left, END)] if left else [(0, card.width, START)]
    top = card.height // 2
    two_rows = top >= font.height and card.max_zones >= 4
    rows = [(0, top, START), (top, card.height - top, END)] if two_rows else [(0, card.height, START)]
    scene: Scene = {}
    for y, height, valign in rows:
        for x, width, align in columns:
            color = _diodes(card)[len(scene) % len(_diodes(card))]
            run = Run(f"{len(scene) + 1}{color.name[0]}", color, font)
            scene[Rect(x, y, width, height)] = TextView((run,), Style(align=align, valign=valign))
    return scene


def make_pattern(driver: Driver) -> tuple[Scene, str]:
    card = driver.capabilities
    if card.max_drawings:
        drawing = _drawing(card)
        try:
            driver.check(drawing, card.screen)
        except UnsupportedError:
            pass
        else:
            return {card.screen: drawing}, (
                "a frame on the outermost pixels, an unbroken line from bottom left to top right, and letters"
            )
    if not card.has_fonts:
        raise UnsupportedError(NO_FONTS)
    return _corners(card), "numbers in the corners, in reading order, and letters"


def letter_colors(card: Capabilities) -> str:
    return ", ".join(f"{color.name[0]} in {color.name.lower()}" for color in _diodes(card))


async def show_scene(driver: Driver, make: Callable[[], Scene]) -> None:
    """It is made anew if the card turns out to need it another way."""
    while True:
        try:
            if await driver.show(make(), lambda: False):
                return
        except LessonError:
            await driver.forget()
        await asyncio.sleep(driver.pause_after_content)


async def _show_glyph_sample(driver: Driver, seconds: float) -> None:
    card = driver.capabilities
    words = f"{_GLYPH_SAMPLE} " + " ".join(
        SAMPLES.get(font.glyphs or "", "") for font in card.glyph_fonts[-1:]
    )
    content = Content(Text((Piece(words.strip() if driver.settings.font_file else _GLYPH_SAMPLE),)))
    view = compose(content, card.screen, driver, datetime.now().astimezone(), may_draw=False).view
    await asyncio.sleep(driver.pause_after_content)
    await show_scene(driver, lambda: {card.screen: view})
    typer.echo(f"For {seconds:g} s it should now show a sample of its glyphs: {content.summary}")
    typer.echo("If it shows other characters, or gaps within them, use `card glyphs --remove`.")
    await asyncio.sleep(seconds)


async def show_pattern(target: Target, seconds: float, sample: Path | None) -> None:
    async with connect(settings_for(target), wake=True) as session:
        driver, card = session.driver, session.driver.capabilities
        scene, description = make_pattern(driver)
        if sample:
            terminal.write_file(sample, panel_png(paint_scene(scene, card.screen, datetime(2000, 1, 1)), 100))
        await driver.set_power(True)
        await driver.forget()
        await show_scene(driver, lambda: make_pattern(driver)[0])
        letters = letter_colors(card)
        seconds /= 2 if card.glyph_fonts else 1
        typer.echo(
            f"For {seconds:g} s the {card.width}x{card.height} sign should show {description}: {letters}."
        )
        typer.echo(f"If it does not, see `card get` for what to change:\n{ADVICE}")
        try:
            await asyncio.sleep(seconds)
            if card.glyph_fonts:
                await _show_glyph_sample(driver, seconds)
        finally:
            await show_scene(driver, dict)

"""Virtual cards for users to try automations on, drawn in the terminal."""

import asyncio
from collections.abc import Sequence

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from signcore.card.views import Bitmap
from signcore.drawing.panel import DIODE_COLORS
from signcore.links.tcp import describe

from .app import Signals
from .errors import UserError
from .virtual.card import VirtualCard
from .virtual.line import VirtualLine

_SECONDS_BETWEEN_FRAMES = 0.1
_INKS = [f"#{bytes(rgb).hex()}" for rgb in DIODE_COLORS]
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


async def run_simulation(cards: Sequence[VirtualCard], protocol: str, listen: str, pace: int | None) -> None:
    signals = Signals()
    line = VirtualLine(cards, pace)
    try:
        connection = await line.open(listen)
    except ValueError as error:
        raise UserError(f"--listen: {error}") from None
    except OSError as error:
        raise UserError(f"cannot listen on {listen}: {describe(error)}") from None
    print(f"Configure the sign with:\n  protocol: {protocol}\n  connection: {connection}", flush=True)
    console = Console()
    drawing = asyncio.create_task(_draw(cards, console)) if console.is_terminal else None
    try:
        await signals.until_stopped()
    finally:
        if drawing:
            drawing.cancel()
            await asyncio.wait([drawing])
        await line.close()


async def _draw(cards: Sequence[VirtualCard], console: Console) -> None:
    drawn = None
    with Live(console=console, auto_refresh=False) as live:
        while True:
            if (now := [(card.pixels(), caption(card)) for card in cards]) != drawn:
                drawn = now
                parts = [
                    part for bitmap, words in now for part in (panel(bitmap, console.width), Text(words))
                ]
                live.update(Group(*parts), refresh=True)
            await asyncio.sleep(_SECONDS_BETWEEN_FRAMES)


def caption(card: VirtualCard) -> str:
    closed = " ".join(str(number) for number, on in enumerate(card.relays, 1) if on) or "none"
    said = f", said: {card.spoken[-1]}" if card.spoken else ""
    power = f"on at {card.brightness}%" if card.lit else "off"
    return f"{power}, relays closed: {closed}, flash writes: {card.flash_writes}{said}"


def panel(bitmap: Bitmap, columns: int) -> Text:
    """Two pixels to a character, or eight where the terminal is too narrow for that."""

    def at(x: int, y: int) -> int:
        return bitmap.pixels[y * bitmap.width + x] if x < bitmap.width and y < bitmap.height else 0

    roomy = bitmap.width <= columns
    text = Text(no_wrap=True, overflow="crop")
    for y in range(0, bitmap.height, 2 if roomy else 4):
        for x in range(0, bitmap.width, 1 if roomy else 2):
            if roomy:
                text.append("▀", f"{_INKS[at(x, y)]} on {_INKS[at(x, y + 1)]}")
            else:
                dots = [at(x + right, y + down) for right, down in _BRAILLE_DOTS]
                pattern = sum(1 << bit for bit, color in enumerate(dots) if color)
                text.append(chr(0x2800 + pattern), f"{_INKS[max(dots)]} on {_INKS[0]}")
        text.append("\n")
    text.rstrip()
    return text

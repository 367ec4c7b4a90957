"""Views as ZkLED programs, which the card keeps running in a zone."""

from collections.abc import Sequence
from dataclasses import replace

from ...basics import timeformat
from ...basics.errors import TooLargeError, UnsupportedError
from ...card.views import (
    ClockView,
    Effect,
    Exit,
    QrView,
    Run,
    StoredPictureView,
    Style,
    TableView,
    TextView,
    TimerView,
    View,
)
from . import commands
from .fields import ERASE_FIRST, FOREVER, MOST_QR_BYTES, RANDOM, Animation, PictureSource, Slot, TextFormat
from .file_formats import PICTURE_NUMBERS

EFFECTS = {
    Effect.STILL: 1,
    Effect.SCROLL_LEFT: 2,
    Effect.SCROLL_RIGHT: 3,
    Effect.SCROLL_UP: 4,
    Effect.SCROLL_DOWN: 5,
    Effect.WIPE_RIGHT: 6,
    Effect.WIPE_LEFT: 7,
    Effect.WIPE_UP: 8,
    Effect.WIPE_DOWN: 9,
    # From here on, `Effect` lists them in the card's order.
    **{effect: code for code, effect in enumerate(Effect, 1) if code > 9},
    Effect.RANDOM: RANDOM,
}
EXITS = {
    Exit.NONE: 0,
    Exit.CLEAR: 1,
    Exit.SCROLL_LEFT: 2,
    Exit.SCROLL_RIGHT: 3,
    Exit.SCROLL_UP: 4,
    Exit.SCROLL_DOWN: 5,
    Exit.CLOSE_SIDES: 6,
    Exit.OPEN_SIDES: 7,
    Exit.CLOSE_VERTICAL: 8,
    Exit.RANDOM: RANDOM,
}
CLOCK_FIELDS = {
    "%Y": "%yyyy",
    "%y": "%yy",
    "%m": "%MM",
    "%-m": "%M",
    "%d": "%dd",
    "%-d": "%d",
    "%H": "%HH",
    "%-H": "%H",
    "%I": "%hh",
    "%-I": "%h",
    "%M": "%mm",
    "%-M": "%m",
    "%S": "%ss",
    "%-S": "%s",
    "%a": "%w",
    "%p": "%t",
    "%%": "%%",
}
MOST_TEXT_BYTES = 1200
_MOST_FORMAT_BYTES = 256
_MOST_BLINKS = 255
_KEEPS_PIXELS = 1


def step_delay(speed: int | None) -> int:
    """The middle speed is 5, which is known to make a good marquee on a real card."""
    return round(25 ** (1 - (50 if speed is None else speed) / 100))


def seconds_per_pixel(delay: int) -> float:
    return 0.006 * max(delay, 1)


def text_format(run: Run, style: Style | None = None) -> TextFormat:
    if style is None:
        return TextFormat(run.color, run.font.id or 0, single_line=True)
    return TextFormat(
        run.color, run.font.id or 0, style.align, style.valign, single_line="\n" not in run.text
    )


def encode_text(runs: Sequence[Run], encoding: str) -> bytes:
    if len(encoded := b"".join(run.font.encode(run.text, encoding) for run in runs)) > MOST_TEXT_BYTES:
        raise TooLargeError(f"takes {len(encoded)} bytes; this card's limit is {MOST_TEXT_BYTES}")
    return encoded


def make_program(view: View, zone: int, encoding: str) -> commands.Program:
    """A temporary program. Raises `UnsupportedError` for what no program can show."""
    slot = Slot(zone, program=0, style=ERASE_FIRST)
    match view:
        case TextView((run,), style):
            return commands.PlayText(
                slot, text_format(run, style), _animation(style), encode_text([run], encoding)
            )
        case ClockView(run, style, offset):
            pattern = _pattern(_clock_pattern(run.text), encoding, _MOST_FORMAT_BYTES)
            if style.effect is Effect.STILL:
                return commands.PlayClock(slot, text_format(run, style), offset, pattern)
            return commands.PlayMovingClock(slot, text_format(run, style), offset, _animation(style), pattern)
        case TimerView(run, Style(effect=Effect.STILL) as style, time, up):
            play = commands.PlayCountup if up else commands.PlayCountdown
            pattern = _pattern(_timer_pattern(run.text), encoding, _MOST_FORMAT_BYTES)
            return play(slot, text_format(run, style), 0, 0, time, pattern)
        case TableView(cells) if cells and not any(mark in run.text for _, run in cells for mark in "%\\"):
            usual, source = _table(view)
            return commands.PlayTable(slot, usual, 0, _pattern(source, encoding, MOST_TEXT_BYTES))
        case StoredPictureView(style=style) | QrView(style=style):
            return commands.PlayPicture(
                slot, placement(style), _picture_animation(style), 0, picture_source(view)
            )
    raise UnsupportedError("a ZkLED program has one colour and one font", "text")


def idle_program(zone: int) -> commands.Program:
    """An empty table. Unlike blank text it never ends, and so never starts again and wipes its zone."""
    return commands.PlayTable(Slot(zone, 0, 0), TextFormat(), _KEEPS_PIXELS, b"%R0F0000000000010001")


def placement(style: Style) -> TextFormat:
    return TextFormat(align=style.align, valign=style.valign)


def picture_source(view: StoredPictureView | QrView) -> PictureSource:
    if isinstance(view, QrView):
        if not view.text.isascii() or len(view.text) > MOST_QR_BYTES:
            raise UnsupportedError(f"the card makes QR codes of up to {MOST_QR_BYTES} ASCII characters")
        return PictureSource.qr_code(view.text.encode())
    word = str(view.picture)
    if view.library is not None or not (word.isascii() and word.isdigit() and int(word) in PICTURE_NUMBERS):
        raise UnsupportedError("a ZkLED card knows a picture by its number alone, from 1: see `card files`")
    return PictureSource.file(int(word))


def _picture_animation(style: Style) -> Animation:
    animation = _animation(style)
    if not style.blink:
        return animation
    half = min(round(style.blink * 50), FOREVER - 1)
    return replace(
        animation,
        centiseconds_stay=round(style.stay * 100),
        highlight=1,
        highlight_delay=_MOST_BLINKS,
        highlight_stay=half,
    )


def _table(view: TableView) -> tuple[TextFormat, str]:
    """The program's format, and its cells."""
    centred = None if view.border is None else Style()
    usual = present = text_format(view.cells[0][1], centred)
    source = "" if view.border is None else f"%B{view.border:X}0"
    for (x, y, width, height), run in view.cells:
        source += f"%R{'F' if centred else '0'}F{x:04X}{y:04X}{width:04X}{height:04X}"
        # The manual does not say whether a cell's format outlasts the cell.
        if (wanted := text_format(run, centred)) != usual or present != usual:
            source += f"%Q{int.from_bytes(wanted.pack(), 'little'):08X}"
        source, present = source + run.text, wanted
    return usual, source


def _pattern(text: str, encoding: str, limit: int) -> bytes:
    if len(encoded := text.encode(encoding)) > limit:
        raise UnsupportedError("the format is too long for the card to run")
    return encoded


def _animation(style: Style) -> Animation:
    delay = step_delay(style.speed)
    # Without an exit, the end of a marquee would stop in view and jump back.
    usual_exit = Exit(style.effect.value) if style.effect.scrolls_sideways else Exit.NONE
    stay = round(style.stay * 100) or (FOREVER if style.effect is Effect.STILL else 0)
    return Animation(
        EFFECTS[style.effect], delay, stay, 0, 0, 0, EXITS[style.exit or usual_exit], delay, FOREVER
    )


def _clock_pattern(pattern: str) -> str:
    result, field = "", ""
    for token in timeformat.tokens(pattern):
        # The card would read a letter that repeats a field's as part of that field.
        if (token.startswith("%") and token not in CLOCK_FIELDS) or (
            field[1:2].isalpha() and token[0] == field[1]
        ):
            raise UnsupportedError(f"a ZkLED card has no clock field for {token}")
        field = CLOCK_FIELDS.get(token, "")
        result += field or token
    return result


def _timer_pattern(pattern: str) -> str:
    """The card's capitals are totals, and its small letters what remains of the next larger unit."""
    units = timeformat.timer_units(pattern)
    if "%%" in timeformat.tokens(pattern) or "".join(units) not in "".join(timeformat.TIMER_UNITS):
        raise UnsupportedError("a ZkLED card cannot run this timer format")
    fields = {unit: unit.lower() for unit in units} | {units[0]: units[0].upper()}
    return "".join(fields.get(token, token) for token in timeformat.tokens(pattern))

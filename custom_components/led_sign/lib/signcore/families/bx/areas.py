"""Views as BX areas."""

import re
from collections.abc import Callable, Sequence

from ... import timeformat
from ...errors import UnsupportedError
from ...geometry import Rect
from ...text import Encoding
from ...views import CENTER, END, START, ClockView, Effect, Run, TemperatureView, TextView, View
from . import escapes
from .fields import Area

AreaMaker = Callable[[View, Rect, int], Area]

EFFECTS = {
    Effect.STILL: 1,
    Effect.SCROLL_LEFT: 3,
    Effect.SCROLL_RIGHT: 4,
    Effect.SCROLL_UP: 5,
    Effect.SCROLL_DOWN: 6,
}
ALIGNMENTS = {START: 0, END: 1, CENTER: 2}
SENSORS = {"ds18b20": "0", "sht11": "1"}
SLOWEST = 0x18
_USUAL_SPEED = 4
_USUAL_STAY = 5


def speed_level(speed: int | None) -> int:
    return _USUAL_SPEED if speed is None else round((100 - speed) * SLOWEST / 100)


def seconds_per_pixel(level: int) -> float:
    return 0.01 + 0.005 * level


def make_area(view: View, rect: Rect, number: int, encoding: str, sensor: str = "0") -> Area:
    match view:
        case TextView(runs, style):
            pieces = _styled(runs, [_literal(run.text) for run in runs])
        case ClockView(run, style, offset=0):
            pieces = _styled(
                [run], [[piece for token in timeformat.tokens(run.text) for piece in _clock(token)]]
            )
        case TemperatureView(run, style):
            unit = (
                "C"
                if encoding == Encoding.ASCII or (run.font.id is not None and run.font.wide_id is None)
                else "℃"
            )
            pieces = _styled([run], [[*_literal(run.text), escapes.Temperature("C", sensor, "1"), unit]])
        case _:
            raise UnsupportedError("a BX card cannot keep this running")
    marquee = style.effect.scrolls_sideways and escapes.NewLine() not in pieces
    stay = style.stay or (_USUAL_STAY if style.effect is Effect.STILL else 0)
    return Area(
        0,
        *rect,
        number=number,
        alignment=ALIGNMENTS[style.align] | ALIGNMENTS[style.valign] << 2,
        lines=1 if marquee else 2,
        effect=EFFECTS[style.effect],
        speed=speed_level(style.speed),
        half_seconds_stay=round(stay * 2),
        text=escapes.encode(pieces, encoding),
    )


def _literal(text: str) -> list[escapes.Piece]:
    return [escapes.NewLine() if part == "\n" else part for part in re.split("(\n)", text)]


def _clock(token: str) -> list[escapes.Piece]:
    if token in escapes.CLOCK_LETTERS:
        return [escapes.ClockField(escapes.CLOCK_LETTERS[token])]
    if token.startswith("%") and token != "%%":
        raise UnsupportedError(f"a BX card has no clock field for {token}")
    return _literal(token.replace("%%", "%"))


def _styled(runs: Sequence[Run], contents: Sequence[list[escapes.Piece]]) -> list[escapes.Piece]:
    """Each run's content, after the escapes for its font and colour."""
    font = runs[0].font
    if any(run.font.height != font.height for run in runs):
        raise UnsupportedError("a BX card shows one font height in a zone", "font")
    pieces: list[escapes.Piece] = [] if font.id is None else [escapes.UseFont(f"E{font.id:03}")]
    texts = (piece for content in contents for piece in content if isinstance(piece, str))
    if font.wide_id is not None and not all(text.isascii() for text in texts):
        pieces.append(escapes.UseFont(f"O{font.wide_id:03}"))
    for run, content in zip(runs, contents, strict=True):
        pieces += [escapes.UseColor(escapes.COLOR_DIGITS[run.color]), *content]
    return pieces

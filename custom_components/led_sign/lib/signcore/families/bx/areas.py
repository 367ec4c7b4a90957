"""Views as BX areas and bitmaps."""

from collections.abc import Sequence

from ... import timeformat
from ...colors import Color, Palette
from ...errors import UnsupportedError
from ...geometry import Rect
from ...views import CENTER, END, START, Bitmap, ClockView, Effect, Run, TextView, View
from .fields import Area

EFFECTS = {
    Effect.STILL: 1,
    Effect.SCROLL_LEFT: 3,
    Effect.SCROLL_RIGHT: 4,
    Effect.SCROLL_UP: 5,
    Effect.SCROLL_DOWN: 6,
}
ALIGNMENTS = {START: 0, END: 1, CENTER: 2}
COLOR_DIGITS = {
    Color.RED: "1",
    Color.GREEN: "2",
    Color.YELLOW: "3",
    Color.BLUE: "4",
    Color.CYAN: "5",
    Color.MAGENTA: "6",
    Color.WHITE: "7",
}
# The weekday field is left out: cards print it in Chinese.
CLOCK_ESCAPES = {
    "%Y": "\\DY",
    "%m": "\\DL",
    "%d": "\\DD",
    "%H": "\\DH",
    "%M": "\\DM",
    "%S": "\\DS",
    "%%": "%",
}
SLOWEST = 0x18
_USUAL_SPEED = 4
_USUAL_STAY = 5


def speed_level(speed: int | None) -> int:
    return _USUAL_SPEED if speed is None else round((100 - speed) * SLOWEST / 100)


def seconds_per_pixel(level: int) -> float:
    return 0.01 + 0.005 * level


def make_area(view: View, rect: Rect, number: int, encoding: str) -> Area:
    match view:
        case TextView(runs, style):
            text = _markup(runs, [run.text for run in runs])
        case ClockView(run, style, offset=0):
            text = _markup([run], ["".join(map(_clock_token, timeformat.tokens(run.text)))])
        case _:
            raise UnsupportedError("a BX card cannot keep this running")
    marquee = style.effect.scrolls_sideways and "\\n" not in text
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
        text=text.encode(encoding),
    )


def _clock_token(token: str) -> str:
    if token.startswith("%") and token not in CLOCK_ESCAPES:
        raise UnsupportedError(f"a BX card has no clock field for {token}")
    return CLOCK_ESCAPES.get(token, token)


def _markup(runs: Sequence[Run], texts: Sequence[str]) -> str:
    font = runs[0].font
    if any(run.font.height != font.height for run in runs):
        raise UnsupportedError("a BX card shows one font height in a zone", "font")
    markup = "" if font.id is None else f"\\FE{font.id:03}"
    if font.wide_id is not None and not all(text.isascii() for text in texts):
        markup += f"\\FO{font.wide_id:03}"
    for run, text in zip(runs, texts, strict=True):
        markup += f"\\C{COLOR_DIGITS[run.color]}" + text.replace("\n", "\\n")
    return markup


def bitmap_data(bitmap: Bitmap, palette: Palette) -> bytes:
    """For each 8 pixels a byte for each diode colour, leftmost pixel in the top bit, 0 for lit."""
    return bytes(
        sum(0x80 >> x for x, pixel in enumerate(bitmap.pixels[start : start + 8]) if not pixel >> plane & 1)
        for start in range(0, len(bitmap.pixels), 8)
        for plane in range(palette.mask.bit_length())
    )

"""Views as BX areas."""

from collections.abc import Callable, Sequence
from functools import cache

from ...basics import timeformat
from ...basics.errors import UnsupportedError
from ...basics.geometry import Rect
from ...basics.text import Encoding
from ...card.views import CENTER, END, START, ClockView, Effect, Run, TemperatureView, TextView, View
from . import escapes
from .commands import UpdateAreas
from .fields import ALL_AREAS, Area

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
_NEW_LINE = escapes.NewLine().encode()
_COLORS = {color: escapes.UseColor(digit).encode() for color, digit in escapes.COLOR_DIGITS.items()}
_EMPTY_UPDATE = len(UpdateAreas(0, 0, (), ()).message().encode())
_EMPTY_AREA = len(UpdateAreas(0, 0, (), (Area(0, 0, 0, 0, 0, 0),)).message().encode()) - _EMPTY_UPDATE


def speed_level(speed: int | None) -> int:
    return _USUAL_SPEED if speed is None else round((100 - speed) * SLOWEST / 100)


def seconds_per_pixel(level: int) -> float:
    return 0.01 + 0.005 * level


def area_text(view: View, encoding: str, sensor: str) -> bytes:
    match view:
        case TextView(runs):
            return _styled(runs, [_literal(run.text, encoding) for run in runs])
        case ClockView(run, offset=0):
            return _styled(
                [run], [b"".join(_clock(token, encoding) for token in timeformat.tokens(run.text))]
            )
        case TemperatureView(run):
            plain = encoding == Encoding.ASCII or (run.font.id is not None and run.font.wide_id is None)
            reading = escapes.Temperature("C", sensor, "1").encode()
            return _styled(
                [run], [_literal(run.text, encoding) + reading + _literal("C" if plain else "℃", encoding)]
            )
    raise UnsupportedError("a BX card cannot keep this running")


def update_size(delete: Sequence[int], texts: Sequence[bytes]) -> int:
    """What an update of live areas with these texts takes of a frame."""
    return (
        _EMPTY_UPDATE + len(delete) * (delete != ALL_AREAS) + sum(_EMPTY_AREA + len(text) for text in texts)
    )


def make_area(view: View, rect: Rect, number: int, encoding: str, sensor: str = "0") -> Area:
    text = area_text(view, encoding, sensor)
    assert isinstance(view, TextView | ClockView | TemperatureView)
    style = view.style
    marquee = style.effect.scrolls_sideways and _NEW_LINE not in text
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
        text=text,
    )


def _literal(text: str, encoding: str) -> bytes:
    return text.encode(encoding).replace(b"\n", _NEW_LINE)


def _clock(token: str, encoding: str) -> bytes:
    if token in escapes.CLOCK_LETTERS:
        return escapes.ClockField(escapes.CLOCK_LETTERS[token]).encode()
    if token.startswith("%") and token != "%%":
        raise UnsupportedError(f"a BX card has no clock field for {token}")
    return _literal(token.replace("%%", "%"), encoding)


def _styled(runs: Sequence[Run], contents: Sequence[bytes]) -> bytes:
    """Each run's content, after the escapes for its font and colour."""
    font, text = runs[0].font, b""
    for run, content in zip(runs, contents, strict=True):
        if run.font.height != font.height:
            raise UnsupportedError("a BX card shows one font height in a zone", "font")
        text += _COLORS[run.color] + content
    return _use_font("E", font.id) + _use_font("O", None if text.isascii() else font.wide_id) + text


@cache
def _use_font(kind: str, number: int | None) -> bytes:
    return b"" if number is None else escapes.UseFont(f"{kind}{number:03}").encode()

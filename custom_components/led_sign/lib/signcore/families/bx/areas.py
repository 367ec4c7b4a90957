"""Views as BX areas."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from itertools import groupby

from ...basics import timeformat
from ...basics.errors import UnsupportedError
from ...basics.geometry import Rect
from ...basics.text import Encoding
from ...card import typeset
from ...card.views import (
    BLANK,
    CENTER,
    END,
    START,
    ClockView,
    Effect,
    Font,
    Run,
    Style,
    TemperatureView,
    TextView,
    View,
)
from . import escapes
from .commands import UpdateAreas
from .fields import ALL_AREAS, Area, Typesetting
from .files.fonts import SCRIPTS

_Written = TextView | ClockView | TemperatureView

EFFECTS = {
    Effect.STILL: 1,
    Effect.SCROLL_LEFT: 3,
    Effect.SCROLL_RIGHT: 4,
    Effect.SCROLL_UP: 5,
    Effect.SCROLL_DOWN: 6,
}
ALIGNMENTS = {START: 0, END: 1, CENTER: 2}
MakeArea = Callable[[View, Rect, int], Area]
SENSORS = {"ds18b20": "0", "sht11": "1"}
SLOWEST = 0x18
_USUAL_SPEED = 4
_USUAL_STAY = 5
_ANY_FONT = Font()
_ANY_TIME = datetime(2000, 1, 1)
_SCRIPT_LETTERS = {script: letter for letter, script in SCRIPTS.items()}
_NEW_LINE = escapes.NewLine().encode()
_COLORS = {color: escapes.UseColor(digit).encode() for color, digit in escapes.COLOR_DIGITS.items()}
_EMPTY_UPDATE = len(UpdateAreas(0, 0, (), ()).message().encode())
_EMPTY_AREA = len(UpdateAreas(0, 0, (), (Area(0, 0, 0, 0, 0, 0),)).message().encode()) - _EMPTY_UPDATE


def speed_level(speed: int | None) -> int:
    return _USUAL_SPEED if speed is None else round((100 - speed) * SLOWEST / 100)


def seconds_per_pixel(level: int) -> float:
    return 0.01 + 0.005 * level


def update_size(delete: Sequence[int], areas: Sequence[Area]) -> int:
    """What an update of these live areas takes of a frame."""
    extras = [len(area.text) + len(area.typesetting.pack()) - 1 for area in areas]
    return _EMPTY_UPDATE + len(delete) * (delete != ALL_AREAS) + _EMPTY_AREA * len(areas) + sum(extras)


def in_whole_bytes(rect: Rect) -> Rect | None:
    """The part of it that generation 5 can name."""
    left, right = -(-rect.x // 8) * 8, rect.right // 8 * 8
    return Rect(left, rect.y, right - left, rect.height) if left < right else None


@dataclass(frozen=True)
class AreaMaker:
    """Makes areas for one card."""

    encoding: str
    sensor: str = "0"
    whole_bytes: bool = False
    aligns_vertically: bool = True
    aligns: bool = True
    """Where the card may ignore an alignment, the area's place or leading spaces do the work."""

    def area(self, view: View, rect: Rect, number: int) -> Area:
        if not isinstance(view, TextView | ClockView | TemperatureView):
            raise UnsupportedError("a BX card cannot keep this running")
        runs, style = view.runs if isinstance(view, TextView) else (view.run,), view.style
        if not (self.aligns or style.effect.scrolls_sideways or style.right_to_left):
            view, style = _padded(view, rect.width), replace(style, align=START)
        if not self.aligns_vertically and view is not BLANK:
            pages = typeset.paginate(typeset.split_lines(runs), rect.height)
            height = min(max(typeset.block_size(page)[1] for page in pages), rect.height)
            rect = rect._replace(y=rect.y + typeset.offset(rect.height - height, style.valign), height=height)
        return self.with_text(self._text(view), style, rect, number, runs[0].font)

    def with_text(self, text: bytes, style: Style, rect: Rect, number: int, font: Font = _ANY_FONT) -> Area:
        marquee = style.effect.scrolls_sideways and _NEW_LINE not in text
        stay = style.stay or (_USUAL_STAY if style.effect is Effect.STILL else 0)
        align = END - style.align if style.right_to_left else style.align
        return Area(
            0,
            *(self.whole_bytes and in_whole_bytes(rect)) or rect,
            number=number,
            line_gap=font.line_gap,
            typesetting=Typesetting(int(style.right_to_left), font.letter_gap),
            alignment=ALIGNMENTS[align] | ALIGNMENTS[style.valign] << 2,
            lines=1 if marquee else 2,
            effect=EFFECTS[style.effect],
            speed=speed_level(style.speed),
            half_seconds_stay=round(stay * 2),
            text=text,
        )

    def _text(self, view: TextView | ClockView | TemperatureView) -> bytes:
        encoding = self.encoding
        match view:
            case TextView(runs):
                return _styled(runs, [_content(run, encoding) for run in runs])
            case ClockView(run, offset=0):
                fields = (_clock(token, encoding) for token in timeformat.tokens(run.text))
                return _styled([run], [b"".join(fields)])
            case TemperatureView(run, _, fahrenheit, before):
                letter, plain = "CF"[fahrenheit], encoding == Encoding.ASCII or run.font.only_ascii
                unit = letter if plain else "°F" if fahrenheit else "℃"
                reading = escapes.Temperature(letter, self.sensor, "1").encode()
                contents = [_content(each, encoding) for each in (*before, run)]
                contents[-1] += reading + _literal(unit, encoding)
                return _styled([*before, run], contents)
        raise UnsupportedError("a BX card has no other time zone than its own")


def _padded(view: _Written, width: int) -> _Written:
    """With spaces before each line, as near as they come to its alignment."""

    def spaces(line: typeset.Line) -> str:
        return " " * (
            typeset.offset(width - typeset.line_width(line), view.style.align) // line[0].font.measure(" ")
        )

    if isinstance(view, TextView):
        if view is BLANK:
            return view
        lines = [[replace(line[0], text=spaces(line)), *line] for line in typeset.split_lines(view.runs)]
        return replace(view, runs=typeset.join_lines(lines))
    if isinstance(view, ClockView):
        patterns = view.run.text.split("\n")
        samples = [replace(view.run, text=timeformat.format_clock(each, _ANY_TIME)) for each in patterns]
        text = "\n".join(spaces([sample]) + each for sample, each in zip(samples, patterns, strict=True))
        return replace(view, run=replace(view.run, text=text))
    return view


def _literal(text: str, encoding: str) -> bytes:
    return text.encode(encoding).replace(b"\n", _NEW_LINE)


def _content(run: Run, encoding: str) -> bytes:
    if run.font.script:
        return _in_script(run)
    return run.font.encode(run.text, encoding).replace(b"\n", _NEW_LINE)


def _in_script(run: Run) -> bytes:
    """A K font takes UTF-16, and stays in force until an English font is named."""
    enter = escapes.UseFont(f"K{_SCRIPT_LETTERS[run.font.script or '']}{run.font.wide_id:02}")
    leave = _use_font("E", run.font.id or 0)
    parts = ((plain, "".join(chars)) for plain, chars in groupby(run.text, str.isascii))
    return b"".join(
        _literal(text, "ascii") if plain else escapes.encode([enter, text], "ascii") + leave
        for plain, text in parts
    )


def _clock(token: str, encoding: str) -> bytes:
    if token in escapes.CLOCK_LETTERS:
        return escapes.ClockField(escapes.CLOCK_LETTERS[token]).encode()
    if token.startswith("%") and token != "%%":
        raise UnsupportedError(f"a BX card has no clock field for {token}")
    return _literal(token.replace("%%", "%"), encoding)


def _styled(runs: Sequence[Run], contents: Sequence[bytes]) -> bytes:
    """Each run's content, after the escapes for its font and colour."""
    font, text = runs[0].font, b""
    wide_fonts: list[int | None] = []
    for run, content in zip(runs, contents, strict=True):
        if run.font.height != font.height:
            raise UnsupportedError("a BX card shows one font height in a zone", "font")
        if not (run.font.script or content.isascii()):
            # Chinese and our glyphs take turns as the double-byte font.
            if wide_fonts and wide_fonts[-1] != run.font.wide_id:
                text += _use_font("O", run.font.wide_id or 0)
            wide_fonts.append(run.font.wide_id)
        text += _COLORS[run.color] + content
    return _use_font("E", font.id) + _use_font("O", wide_fonts[0] if wide_fonts else None) + text


@cache
def _use_font(kind: str, number: int | None) -> bytes:
    return b"" if number is None else escapes.UseFont(f"{kind}{number:03}").encode()

"""Chooses how a card shows content: by itself if it can, else as pixels, else as text that we redraw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from ..basics import timeformat
from ..basics.errors import SignError, UnsupportedError
from ..basics.geometry import Rect
from ..card import typeset
from ..card.driver import Driver
from ..card.views import (
    Bitmap,
    ClockView,
    Effect,
    QrView,
    Run,
    StoredPictureView,
    Style,
    TableView,
    TemperatureView,
    TimerView,
    View,
)
from ..commands.content import (
    Chart,
    Clock,
    Content,
    Picture,
    Piece,
    Progress,
    Qr,
    Rgb,
    StoredPicture,
    Table,
    Temperature,
    Text,
    Timer,
)
from . import blinking, characters, tables
from .fitting import Fitting

_RECHECK_OFFSETS = 60


@dataclass(frozen=True)
class Composed:
    view: View
    warnings: tuple[str, ...]
    stale_at: float = math.inf
    """The Unix time from which the same content may need another view."""
    pass_seconds: float = 0
    """How long moving text takes to be read once."""
    lit: View | None = None
    """What `view` takes turns with, in the dark half of a blink."""


def is_quick(content: Content) -> bool:
    """Whether composing needs no fonts, tables or pictures from disk, and so may run in the event loop."""
    if not isinstance(content.body, Text):
        return False
    return all(piece.text.isascii() and "\\" not in piece.text for piece in content.body.pieces)


def compose(
    content: Content, rect: Rect, driver: Driver, now: datetime, *, may_draw: bool, stored: bool = False
) -> Composed:
    """`now` is in the zone that the card's clock is set to. An error names the content's key as its field."""
    try:
        return _Composer(content, rect, driver, now, may_draw, stored).compose()
    except SignError as error:
        raise type(error)(f"{content.key}: {error.message}", content.key) from None


class _Composer(Fitting):
    """The view for each kind of content."""

    def compose(self) -> Composed:
        match self._content.body:
            case Text(pieces):
                view = self._script(pieces) or self._text(self._styler.runs(pieces), self._styler.effect())
            case Clock(pattern):
                view = self._clock(pattern)
            case Timer() as timer:
                view = self._timer(timer)
            case Table() as table:
                view = self._table(table)
            case StoredPicture() as picture:
                view = self._stored_picture(picture)
            case Qr(text):
                view = self._qr(text)
            case Picture(data):
                view = self._picture(data)
            case Progress() as progress:
                view = self._progress(progress)
            case Chart() as chart:
                view = self._chart(chart)
            case Temperature() as temperature:
                view = self._temperature(temperature)
        if isinstance(view, Bitmap | StoredPictureView | QrView):
            if self._content.look.effect not in (None, Effect.STILL):
                self._styler.warn("drawn content cannot move: the effect is left out")
        elif not self._card.has_fonts:
            view = self._without_fonts(view)
        seconds, lit = self._paging_seconds or self._pass_seconds(view), None
        if self._content.look.blink is not None and self._is_dark(view, self._content.look.blink):
            view, lit = blinking.darkened(view), view
        return Composed(view, tuple(self._styler.warnings), self._stale_at, seconds, lit)

    def _script(self, pieces: Sequence[Piece]) -> Bitmap | None:
        font_file = self._driver.settings.font_file
        text = "".join(piece.text for piece in pieces)
        if not font_file or all(char.isascii() or self._card.charset.has(char) for char in text):
            return None
        from ..drawing.graphics import script_text

        if (obstacle := self._why_not_drawn()) is None:
            style = self._styler.style(Effect.STILL)
            try:
                runs = self._styler.raw_runs(pieces)
                if bitmap := script_text(runs, font_file, *self._size, style.align, style.valign):
                    return bitmap
                obstacle = "the text does not fit, or the font lacks a character"
            except OSError:
                obstacle = "the font cannot be read"
        self._styler.warn(f"not drawn with {font_file.name}: {obstacle}")
        return None

    def _adapted_format(self, pattern: str) -> Run:
        """Literal text is adapted on its own: a substitute may contain a % sign."""
        parts = [
            t if t.startswith("%") else self._styler.adapt(t).replace("%", "%%")
            for t in timeformat.tokens(pattern)
        ]
        return Run("".join(parts), self._styler.color(), self._styler.font(text=pattern))

    def _clock(self, pattern: str) -> View:
        run = self._adapted_format(pattern)
        there = self._now.astimezone(self._content.look.timezone or self._now.tzinfo)
        offset = there.replace(tzinfo=None) - self._now.replace(tzinfo=None)
        sample = replace(run, text=timeformat.format_clock(run.text, there))
        fits = self._styler.fits(typeset.split_lines([sample]))
        effect = self._styler.effect() or (Effect.STILL if fits else Effect.SCROLL_LEFT)
        style = self._styler.style(
            effect, pauses=not (effect.scrolls_sideways or effect is Effect.STILL), flush_left=not fits
        )
        moving = (
            replace(run, text=run.text.replace("\n", " ")) if not fits and effect.scrolls_sideways else run
        )
        if self._card_runs(view := ClockView(moving, style, round(offset.total_seconds()))):
            self._stale_after(_RECHECK_OFFSETS)
            return view
        self._stale_after(timeformat.clock_step(run.text))
        return self._ticking_text(sample)

    def _timer(self, timer: Timer) -> View:
        assert isinstance(timer.time, datetime) and timer.format, "content is anchored when it is accepted"
        run = self._adapted_format(timer.format)
        target = timer.time.timestamp()
        ahead = target - self._now.timestamp()
        seconds = max(math.floor(-ahead) if timer.up else math.ceil(ahead), 0)
        running = (ahead <= 0) == timer.up
        sample = replace(run, text=timeformat.format_timer(run.text, seconds))
        # By today's UTC offset, since the card subtracts local times.
        on_card = self._now.replace(tzinfo=None) + timedelta(seconds=ahead + 0.5)
        style = self._styler.style(self._content.look.effect or Effect.STILL)
        view = TimerView(run, style, on_card.replace(microsecond=0), timer.up)
        if running and self._styler.fits(typeset.split_lines([sample])) and self._card_runs(view):
            self._stale_after(_RECHECK_OFFSETS)
            self._stale_at = min(self._stale_at, target) if ahead > 0 else self._stale_at
            return view
        if running:
            step = timeformat.TIMER_UNITS[timeformat.timer_units(run.text)[-1]]
            self._stale_after(step, target if timer.up else target + 1)
        elif timer.up:
            self._stale_at = target
        return self._ticking_text(sample)

    def _temperature(self, temperature: Temperature) -> View:
        label = temperature.label
        if not self._card.temperature:
            raise UnsupportedError("this card has no temperature sensor")
        text = self._styler.adapt("".join(piece.text for piece in label.pieces)) if label else ""
        run = Run(text, self._styler.color(), self._styler.font(text=text))
        style = self._styler.style(self._styler.effect() or Effect.STILL)
        self._check(view := TemperatureView(run, style, temperature.fahrenheit), self._rect)
        return view

    def _table(self, table: Table) -> View:
        styler = self._styler
        blank = Run(" ", styler.color(), styler.font(text="".join(c.text for row in table.rows for c in row)))
        rows = [
            [Run(styler.adapt(c.text), styler.color(c.color), blank.font) for c in row] for row in table.rows
        ]
        effect = styler.effect()
        if table.borders and (bordered := self._bordered(rows, table.borders)):
            return bordered
        placed = tables.place_cells(rows, self._rect.width)
        runs = tables.as_text(placed, blank, keep_columns=True)
        lines = typeset.split_lines(runs)
        width, height = typeset.block_size(lines)
        if styler.fits(lines) and effect in (None, Effect.STILL):
            style = styler.style(Effect.STILL)
            x = typeset.offset(self._rect.width - width, style.align)
            y = typeset.offset(self._rect.height - height, style.valign)
            cells = [(at._replace(x=at.x + x, y=at.y + y), cell) for row in placed for at, cell in row]
            if self._card_runs(view := TableView(tuple(cells))):
                return view
        elif width > self._rect.width:
            styler.warn("the table is wider than the zone: its columns are lost")
            runs = tables.as_text(placed, blank, keep_columns=False)
        return self._text(runs, effect)

    def _bordered(self, rows: tables.Rows, borders: Rgb | bool) -> View | None:
        obstacle: str | None = "they need a table that stands still and fits with room to spare"
        boxes = tables.place_boxes(rows, *self._size)
        if boxes and self._content.look.effect in (None, Effect.STILL):
            view = TableView(tuple(boxes), self._styler.color(None if isinstance(borders, bool) else borders))
            if self._card_runs(view):
                return view
            if (obstacle := self._why_not_drawn()) is None:
                from ..drawing.paint import paint_table, to_bitmap

                return to_bitmap(paint_table(view, self._rect))
        self._styler.warn(f"the borders are left out: {obstacle}")
        return None

    def _picture_style(self) -> Style:
        style, blink = self._styler.style(Effect.STILL, picture=True), self._content.look.blink
        if blink is None or not self._card.blinks_pictures:
            return style
        return replace(style, blink=blink or blinking.USUAL_PERIOD)

    def _stored_picture(self, picture: StoredPicture) -> View:
        view = StoredPictureView(picture.stored, picture.library, self._picture_style())
        self._check(view, self._rect)
        return view

    def _qr(self, text: str) -> View:
        from ..drawing.qr import qr_code

        style = self._picture_style()
        bitmap = qr_code(text, *self._size, self._styler.color(), style)
        # The card's own code has no colour.
        if self._content.look.color is None and self._card_runs(view := QrView(text, style, bitmap)):
            return view
        self._require_drawing()
        return bitmap

    def _picture(self, data: bytes) -> View:
        self._require_drawing()
        from ..drawing.graphics import picture

        style = self._styler.style(Effect.STILL)
        return picture(data, *self._size, self._card.colors, style.align, style.valign)

    def _progress(self, progress: Progress) -> View:
        color, font = self._styler.color(), self._styler.font()
        label = self._styler.runs(progress.label.pieces) if progress.label else ()
        obstacle = self._why_not_drawn()
        if obstacle is None:
            from ..drawing.graphics import progress_bar

            if bitmap := progress_bar(*self._size, progress.percent, color, label):
                return bitmap
            obstacle = "the label leaves no room to draw"
        self._styler.warn(f"{obstacle}: the bar is made of characters")
        width, height = typeset.block_size(typeset.split_lines(label)) if label else (0, 0)
        beside = bool(label) and height + font.height > self._rect.height
        room = max(self._rect.width - (width + font.narrow) * beside, 4 * font.narrow)
        blocks = self._card.charset.has("■") and room >= 8 * font.wide
        bar = characters.bar_text(progress.percent, font, room, blocks=blocks)
        separator = " " if beside else "\n" if label else ""
        return self._text(typeset.merge([*label, Run(separator + bar, color, font)]), self._styler.effect())

    def _chart(self, chart: Chart) -> View:
        obstacle = self._why_not_drawn()
        font = self._styler.font() if obstacle else None
        levels = characters.chart_levels(chart, max(self._rect.width // (font.narrow if font else 1), 1))
        if len(levels) < len(chart.values):
            self._styler.warn(f"there is room for the last {len(levels)} values only")
        if font is None:
            from ..drawing import graphics

            return graphics.chart(*self._size, levels, chart.kind, self._styler.color())
        self._styler.warn(f"{obstacle}: the chart is made of characters")
        text = characters.chart_text(levels, max(self._rect.height // font.height, 1))
        return self._text([Run(text, self._styler.color(), font)], Effect.STILL)

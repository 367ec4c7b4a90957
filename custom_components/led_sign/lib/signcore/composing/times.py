"""Views of clocks and timers: run by the card if it can, and otherwise text that we renew."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ..basics import timeformat
from ..basics.errors import UnsupportedError
from ..basics.icons import is_icon
from ..card import typeset
from ..card.views import ClockView, Effect, Run, TimerView, View
from ..commands.content import Clock, Piece, Timer
from .fitting import Fitting
from .forms import LOOK_AHEAD


class _TimeFitting(Fitting):
    """A time, after its label or below it."""

    def _written(self, time: str) -> tuple[Run, ...]:
        label = self._content.pieces
        if not label:
            return self.styler.runs([Piece(time)])
        gap = "" if label[-1].text.endswith((" ", "\n")) else " "
        beside = self.styler.runs([*label, Piece(gap + time, font=label[-1].font)])
        if self._fits(beside):
            return beside
        below = self.styler.runs([*label, Piece("\n" + time, font=label[-1].font)])
        # An icon has a margin of its own.
        close = (
            self.styler.runs([*label, Piece(time, font=label[-1].font)])
            if is_icon(label[-1].text[-1:])
            else ()
        )
        return next((runs for runs in (close, below) if runs and self._fits(runs)), beside)

    def _fits(self, runs: Sequence[Run]) -> bool:
        return self.styler.fits(typeset.split_lines(runs))

    def _as_format(self, written: Sequence[Run], time: str, pattern: str) -> Run | None:
        """What the card needs in order to write the same by itself. None if that takes several runs."""
        run, *others = written
        time = self.styler.adapt(time, run.font)
        if others or not self._lettering.own or run.font.script or not run.text.endswith(time):
            return None
        # Literal text is adapted on its own: a substitute may contain a % sign.
        parts = [
            token if token.startswith("%") else self.styler.adapt(token, run.font).replace("%", "%%")
            for token in timeformat.tokens(pattern)
        ]
        return replace(run, text=run.text.removesuffix(time).replace("%", "%%") + "".join(parts))

    def _ticking_text(self, runs: Sequence[Run]) -> View:
        """It moves only if it does not fit, since it can then be renewed only once a pass."""
        if self._stored:
            raise UnsupportedError("the card cannot keep this running by itself, so it cannot be stored")
        if self._content.look.effect not in (None, Effect.STILL):
            self.styler.warn("the card cannot run this itself, and text that we redraw cannot move")
        return self._text(runs, None)


class ClockFitting(_TimeFitting):
    """The time of day, or the date."""

    def _view(self) -> View:
        assert isinstance(self._content.body, Clock)
        pattern, styler = self._content.body.format, self.styler
        there = self._now.astimezone(self._content.look.timezone or self._now.tzinfo)
        offset = there.replace(tzinfo=None) - self._now.replace(tzinfo=None)
        written = self._written(time := timeformat.format_clock(pattern, there))
        fits = self._fits(written)
        effect = styler.effect() or (Effect.STILL if fits else Effect.SCROLL_LEFT)
        # Text can be wrapped, which a format cannot.
        wraps = not fits and styler.fits(typeset.wrap(typeset.split_lines(written), self._rect.width))
        if not (wraps and not self._stored and styler.effect() is None) and (
            run := self._as_format(written, time, pattern)
        ):
            style = styler.style(
                effect, pauses=not (effect.scrolls_sideways or effect is Effect.STILL), flush_left=not fits
            )
            if not fits and effect.scrolls_sideways:
                run = replace(run, text=run.text.replace("\n", " "))
            if self._card_runs(view := ClockView(run, style, round(offset.total_seconds()))):
                styler.whole = fits
                self._stale_after(LOOK_AHEAD)
                return view
        self._stale_after(timeformat.clock_step(pattern))
        return self._ticking_text(written)


class TimerFitting(_TimeFitting):
    """A countdown or a count-up."""

    def _view(self) -> View:
        timer = self._content.body
        assert isinstance(timer, Timer)
        assert isinstance(timer.time, datetime) and timer.format, "content is anchored when it is accepted"
        target = timer.time.timestamp()
        ahead = target - self._now.timestamp()
        step = timeformat.TIMER_UNITS[timeformat.timer_units(timer.format)[-1]]
        # A countdown shows zero only at its end, so its smallest unit is rounded up.
        extra = 0 if timer.up else step - 1
        seconds = max(math.floor(-ahead), 0) if timer.up else max(math.ceil(ahead), 0) + extra
        running = (ahead <= 0) == timer.up
        written = self._written(time := timeformat.format_timer(timer.format, seconds))
        widest = self._written(timeformat.format_timer(timer.format, seconds + LOOK_AHEAD * timer.up))
        run = self._as_format(written, time, timer.format)
        if running and run and self._fits(widest):
            # By today's UTC offset, since the card subtracts local times.
            on_card = self._now.replace(tzinfo=None) + timedelta(seconds=ahead + extra + 0.5)
            style = self.styler.style(self._content.look.effect or Effect.STILL)
            if self._card_runs(view := TimerView(run, style, on_card.replace(microsecond=0), timer.up)):
                self._stale_after(LOOK_AHEAD)
                self._stale_at = min(self._stale_at, target) if ahead > 0 else self._stale_at
                return view
        if running:
            # A short form gives way to a fuller one as soon as that fits.
            self._stale_after(min(step, LOOK_AHEAD), target)
        elif timer.up:
            self._stale_at = target
        return self._ticking_text(written)

"""What all kinds of content share: finding out what the card takes, and when a view goes stale."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from ..basics.errors import UnsupportedError
from ..basics.geometry import Rect
from ..card import typeset
from ..card.capabilities import NO_FONTS
from ..card.driver import Driver
from ..card.views import (
    Bitmap,
    Effect,
    Run,
    Style,
    TableView,
    TextView,
    View,
)
from ..commands.content import (
    Chart,
    Content,
    Progress,
    Table,
)
from . import blinking
from .styling import READING_PAUSE, Styler


class Fitting:
    """One piece of content on its way into one rectangle of one card."""

    def __init__(
        self, content: Content, rect: Rect, driver: Driver, now: datetime, may_draw: bool, stored: bool
    ) -> None:
        self._stored = stored
        self._check = driver.flash.check if stored else driver.check
        self._content = content
        self._rect = rect
        self._size = rect.width, rect.height
        self._driver = driver
        self._card = driver.capabilities
        self._now = now
        self._may_draw = may_draw
        look = content.look
        if isinstance(content.body, Table | Progress | Chart):
            # These are laid out on a grid of their own.
            look = look._replace(letter_gap=None, line_gap=None, right_to_left=None)
        self._styler = Styler(self._card, look, rect)
        self._stale_at = math.inf
        self._paging_seconds = 0.0

    def _card_runs(self, view: View) -> bool:
        try:
            self._check(view, self._rect)
        except UnsupportedError:
            return False
        return True

    def _why_not_drawn(self) -> str | None:
        if not (self._card.max_drawings or self._stored):
            return "this card cannot draw in RAM"
        if not self._may_draw:
            return "this card draws in one zone at a time"
        try:
            self._check(Bitmap(*self._size, bytes(self._rect.width * self._rect.height)), self._rect)
        except UnsupportedError as error:
            return error.message
        return None

    def _require_drawing(self) -> None:
        if obstacle := self._why_not_drawn():
            raise UnsupportedError(obstacle + "; `store` puts a picture into its flash" * (not self._stored))

    def _text(self, runs: Sequence[Run], effect: Effect | None) -> View:
        view = self._styler.lay_out(runs, effect)
        try:
            self._check(view, self._rect)
        except UnsupportedError as error:
            first = runs[0]
            if error.field == "effect" and view.style.effect is not Effect.STILL:
                self._styler.warn(f"{error.message}: shown still")
                return self._text(runs, Effect.STILL)
            if error.field == "effect":
                return self._one_screenful(view)
            if len(runs) == 1:
                raise
            self._styler.warn(f"{error.message}: used the first piece's")
            plain = [
                Run(run.text, run.color if error.field == "font" else first.color, first.font) for run in runs
            ]
            return self._text(typeset.merge(plain), effect)
        return view

    def _one_screenful(self, view: TextView) -> View:
        """For a card that cannot turn the pages of a long text in this zone."""
        pages = typeset.paginate(typeset.split_lines(view.runs), self._rect.height)
        stay = max(view.style.stay, READING_PAUSE)
        self._paging_seconds = stay * (len(pages) + 1)
        return TextView(
            typeset.join_lines(pages[self._step_of(stay) % len(pages)]), replace(view.style, stay=0)
        )

    def _ticking_text(self, run: Run) -> View:
        """Each update would restart a scroll, so it stands still."""
        if self._stored:
            raise UnsupportedError("the card cannot keep this running by itself, so it cannot be stored")
        if self._content.look.effect not in (None, Effect.STILL):
            self._styler.warn("the card cannot run this itself, and text that we redraw cannot move")
        return self._text([replace(run, text=self._styler.adapt(run.text))], Effect.STILL)

    def _without_fonts(self, view: View) -> View:
        if not isinstance(view, TextView) or any(run.text.strip() for run in view.runs):
            raise UnsupportedError(NO_FONTS)
        return view if self._why_not_drawn() else Bitmap(*self._size, bytes(math.prod(self._size)))

    def _is_dark(self, view: View, asked: float) -> bool:
        """Whether this is the dark half of a blink that is up to us."""
        style = Style() if isinstance(view, Bitmap | TableView) else view.style
        if style.blink:
            return False
        if self._stored or style.effect is not Effect.STILL or self._pass_seconds(view):
            self._styler.warn(f"{'stored' if self._stored else 'moving'} content cannot blink: left out")
            return False
        if (period := blinking.period_for(asked, self._driver)) > asked > 0:
            self._styler.warn(f"the card cannot blink so fast: used {period:g} s")
        return self._step_of(period / 2) % 2 == 1

    def _step_of(self, seconds: float) -> int:
        """Counts steps of so many seconds. The view goes stale with the next."""
        step = math.floor(self._now.timestamp() / seconds)
        self._stale_at = min(self._stale_at, (step + 1) * seconds)
        return step

    def _stale_after(self, step: int, phase: float = 0) -> None:
        now = self._now.timestamp()
        self._stale_at = now + step - (now - phase) % step

    def _pass_seconds(self, view: View) -> float:
        if not isinstance(view, TextView) or (view.style.effect is Effect.STILL and not view.style.stay):
            return 0
        lines, style = typeset.split_lines(view.runs), view.style
        pixel = self._driver.seconds_per_pixel(style.speed)
        if style.effect.scrolls_sideways:
            return (
                max(typeset.block_size(lines)[0], self._rect.width) + self._rect.width
            ) * pixel + style.stay
        pages = len(typeset.paginate(lines, self._rect.height))
        if style.effect is Effect.STILL:
            return pages * style.stay if pages > 1 else 0
        distance = self._rect.height if style.effect.endswith(("_up", "_down")) else self._rect.width
        return pages * (distance * pixel + style.stay)

"""What all kinds of content share: finding out what the card takes, and when a view goes stale."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from ..basics.errors import UnsupportedError
from ..card import typeset
from ..card.capabilities import NO_FONTS
from ..card.views import (
    Bitmap,
    Effect,
    QrView,
    Run,
    StoredPictureView,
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
from .composed import Composed
from .lettering import Lettering
from .place import Place
from .styling import READING_PAUSE, Styler


class Fitting(ABC):
    """One attempt to put a piece of content, in one lettering, into its place."""

    def __init__(self, content: Content, place: Place, lettering: Lettering) -> None:
        self._place = place
        self._stored = place.stored
        self._content = content
        self._rect = place.rect
        self._size = place.rect.width, place.rect.height
        self._driver = place.driver
        self._card = place.driver.capabilities
        self._now = place.now
        self._lettering = lettering
        look = content.look
        if isinstance(content.body, Table | Progress | Chart):
            # These are laid out on a grid of their own.
            look = look._replace(letter_gap=None, line_gap=None, right_to_left=False)
        self.styler = Styler(lettering, look, place.rect)
        self._stale_at = math.inf
        self._paging_seconds = 0.0

    @abstractmethod
    def _view(self) -> View: ...

    def compose(self) -> Composed:
        view = self._view()
        if isinstance(view, Bitmap | StoredPictureView | QrView):
            if self._content.look.effect not in (None, Effect.STILL):
                self.styler.warn("drawn content cannot move: the effect is left out")
        elif self._lettering.own and not self._card.has_fonts:
            view = self._without_fonts(view)
        seconds, lit = self._paging_seconds or self._pass_seconds(view), None
        if self._content.look.blink is not None and self._is_dark(view, self._content.look.blink):
            view, lit = blinking.darkened(view), view
        return Composed(view, tuple(self.styler.warnings), self._stale_at, seconds, lit)

    def _card_runs(self, view: View) -> bool:
        if not self._lettering.own:
            return False
        try:
            self._place.check(view)
        except UnsupportedError:
            return False
        return True

    def _require_drawing(self) -> None:
        if obstacle := self._place.why_not_drawn():
            raise UnsupportedError(obstacle + "; `store` puts a picture into its flash" * (not self._stored))

    def _text(self, runs: Sequence[Run], effect: Effect | None) -> View:
        if self._lettering.drawn:
            return self._drawn_text(runs)
        view = self.styler.lay_out(runs, effect)
        try:
            self._place.check(view)
        except UnsupportedError as error:
            first = runs[0]
            if error.field == "effect" and view.style.effect is not Effect.STILL:
                self.styler.warn(f"{error.message}: shown still")
                return self._text(runs, Effect.STILL)
            if error.field == "effect":
                return self._one_screenful(view)
            if len(runs) == 1 or len({run.font.glyphs for run in runs}) > 1:
                raise
            self.styler.warn(f"{error.message}: used the first piece's")
            plain = [
                Run(run.text, run.color if error.field == "font" else first.color, first.font) for run in runs
            ]
            return self._text(typeset.merge(plain), effect)
        return view

    def _one_screenful(self, view: TextView) -> TextView:
        """For a card that cannot turn the pages of a long text in this zone."""
        pages = typeset.paginate(typeset.split_lines(view.runs), self._rect.height)
        stay = max(view.style.stay, READING_PAUSE)
        self._paging_seconds = stay * (len(pages) + 1)
        return TextView(
            typeset.join_lines(pages[self._step_of(stay) % len(pages)]), replace(view.style, stay=0)
        )

    def _drawn_text(self, runs: Sequence[Run]) -> Bitmap:
        """A screenful at a time, if it takes several."""
        from ..drawing.paint import paint_lines, to_bitmap

        view = self.styler.lay_out(runs, Effect.STILL)
        lines = typeset.split_lines(view.runs)
        if not self.styler.fits(lines):
            if self._stored:
                raise UnsupportedError("a stored picture cannot turn pages")
            lines = typeset.split_lines(self._one_screenful(view).runs)
        return to_bitmap(paint_lines(lines, *self._size, view.style.align, view.style.valign))

    def _without_fonts(self, view: View) -> View:
        if not isinstance(view, TextView) or any(run.text.strip() for run in view.runs):
            raise UnsupportedError(NO_FONTS)
        return view if self._place.why_not_drawn() else Bitmap(*self._size, bytes(math.prod(self._size)))

    def _is_dark(self, view: View, asked: float) -> bool:
        """Whether this is the dark half of a blink that is up to us."""
        style = Style() if isinstance(view, Bitmap | TableView) else view.style
        if style.blink:
            return False
        if self._stored or style.effect is not Effect.STILL or self._pass_seconds(view):
            self.styler.warn(f"{'stored' if self._stored else 'moving'} content cannot blink: left out")
            return False
        if (period := blinking.period_for(asked, self._driver)) > asked > 0:
            self.styler.warn(f"the card cannot blink so fast: used {period:g} s")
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

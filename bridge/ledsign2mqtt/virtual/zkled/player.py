"""One zone, and the programs that play in it."""

from datetime import datetime

from signcore.basics.geometry import Rect

from ..quirks import Quirk
from .screen import Screen
from .shows import Show

_INSTANT = 1e-6


class Player:
    """Temporary programs play once each, and hold back the stored ones, which take turns.

    A stored program that is alone in its zone is not started again once it has had its repeats.
    """

    def __init__(self, rect: Rect, screen: Screen, quirks: frozenset[Quirk]) -> None:
        self._quirks = quirks
        self._repeats = 0
        self.rect = rect
        self.temporary: dict[int, Show] = {}
        self.stored: dict[int, Show] = {}
        self.playing: Show | None = None
        self.started = 0.0
        self._screen = screen

    def add(self, show: Show, now: float, *, stored: bool, queued: bool = False) -> None:
        shows = self.stored if stored else self.temporary
        shows[show.program.slot.number] = show
        if not stored or not (self.temporary or (queued and self._is_loaded(self.playing))):
            self._start(show, now)

    def resume(self, now: float) -> None:
        """Go on with what is left after programs were taken out."""
        if not self._is_loaded(self.playing):
            shows = self.temporary or self.stored
            self._start(shows[min(shows)] if shows else None, now)

    def _is_loaded(self, show: Show | None) -> bool:
        return any(show is other for other in (*self.temporary.values(), *self.stored.values()))

    def _start(self, show: Show | None, now: float) -> None:
        self.playing, self.started, self._repeats = show, now, 0
        if show and show.erases_first:
            self._screen.fill(self.rect, 0)

    def paint(self, now: float, time: datetime) -> None:
        while (show := self.playing) and now >= (end := self.started + show.seconds):
            self._draw(show, show.seconds - _INSTANT, time)
            if show.erases_last:
                self._screen.fill(self.rect, 0)
            self._follow(show, end, now)
        if show:
            repeats, self._repeats = self._repeats, int((now - self.started) / show.seconds_once)
            if repeats != self._repeats and Quirk.REPAINTS in self._quirks:
                self._screen.fill(self.rect, 0)
            self._draw(show, now - self.started, time)

    def _follow(self, show: Show, end: float, now: float) -> None:
        number = show.program.slot.number
        if self.temporary.pop(number, None):
            self.resume(end)
        elif len(self.stored) == 1 and Quirk.STORED_LOOPS not in self._quirks:
            self.playing = None
        else:
            following = min(self.stored, key=lambda other: (other <= number, other))
            # Whole rounds that nobody saw need not be played.
            round_seconds = sum(each.seconds for each in self.stored.values())
            unseen = (now - end) - (now - end) % round_seconds
            self._start(self.stored[following], end + unseen)

    def _draw(self, show: Show, elapsed: float, time: datetime) -> None:
        (self._screen.overlay if show.still else self._screen.cover)(self.rect, show.frame(elapsed, time))

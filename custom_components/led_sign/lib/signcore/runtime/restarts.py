"""Notices that a card has restarted.

No card says so. We look for traces that a restart would erase: something of ours in RAM (the mark), and a
brightness that we set. A card may never report a trace rightly, so one that is missing proves nothing until
it has been read back once, and one that goes missing again and again is ignored.
"""

import logging
import math
from enum import IntEnum
from typing import NamedTuple

from ..card.driver import Reading

_MOST_UNPROVEN_MISSES = 3
_MOST_MISSES = 10
_IGNORED_FOR = 900
_SIGHTINGS_TO_FORGIVE = 3


class Restart(IntEnum):
    NO = 0
    PERHAPS = 1
    YES = 2


class Finding(NamedTuple):
    """What one reading says about restarts."""

    restart: Restart
    confirmed: bool
    """An earlier `PERHAPS` has turned out to be a restart."""
    intact: bool
    """The mark has been there ever since the reading before."""
    level_trusted: bool
    """Whether to believe the brightness that was read."""


class Trace:
    """One thing that a restart would erase, and how far this card's reports of it can be trusted."""

    def __init__(self, name: str, log: logging.Logger) -> None:
        self.in_doubt = False
        self._name = name
        self._log = log
        self.proven = self._reported = False
        self._misses = self._sightings = 0
        self._ignored_until = -math.inf
        self._exposed = False
        """It has proved false twice, and is ignored for good."""

    def ignored(self, now: float) -> bool:
        return self._exposed or now < self._ignored_until

    def seen(self) -> bool:
        """Whether that makes an earlier miss a restart."""
        confirmed, self.in_doubt, self.proven = self.in_doubt, False, True
        self._sightings += 1
        if self._sightings >= _SIGHTINGS_TO_FORGIVE:
            self._misses, self._ignored_until = 0, -math.inf
        return confirmed

    def missing(self, now: float, *, suspect: bool = True) -> Restart:
        """It is not `suspect` if something else has shown that there was no restart."""
        self._sightings = 0
        if self.ignored(now):
            return Restart.NO
        self._misses += 1
        if self._misses > (_MOST_MISSES if self.proven else _MOST_UNPROVEN_MISSES):
            self._ignored_until = now + _IGNORED_FOR if self.proven else math.inf
            self.in_doubt = False
            if not self._reported:
                self._log.warning("The card does not report %s as sent: a restart may go unseen", self._name)
            self._exposed, self._reported = self._reported, True
            self._misses = 0
            return Restart.NO
        if not suspect:
            return Restart.NO
        self.in_doubt = not self.proven
        return Restart.YES if self.proven else Restart.PERHAPS

    def trust_again(self) -> None:
        self._misses, self._ignored_until = 0, -math.inf


class RestartDetector:
    """The traces on one card."""

    def __init__(self, log: logging.Logger, *, marked: bool) -> None:
        self.marked: bool | None = marked
        """Whether the card's RAM should hold something of ours. None while that is changing."""
        self._mark = Trace("its live content", log)
        self._level = Trace("its brightness", log)
        self._renewed = False

    @property
    def in_doubt(self) -> bool:
        """Whether reading a trace back would settle a `PERHAPS`."""
        return self._mark.in_doubt or self._level.in_doubt

    @property
    def mark_proven(self) -> bool:
        return self._mark.proven

    def mark_went_untold(self) -> None:
        """Until it is seen again, silence about it means nothing more."""
        self._mark.proven = self.marked = False

    def can_settle_doubt(self, level: int | None) -> bool:
        """Whether a trace that was in doubt has been put back."""
        return (self._mark.in_doubt and bool(self.marked)) or (self._level.in_doubt and level is not None)

    def lacks_trace(self, reading: Reading, level: int | None, now: float) -> bool:
        no_mark = self.marked is not False and reading.marked is False and not self._mark.ignored(now)
        moved = level is not None and reading.brightness_level not in (None, level)
        return no_mark or (moved and not self._level.ignored(now))

    def cannot_see_mark(self, reading: Reading, now: float) -> bool:
        return bool(self.marked) and (reading.marked is None or self._mark.ignored(now))

    def mark_changed(self, marked: bool | None) -> None:
        """We have written to the card's RAM, which may have covered the signs of a restart."""
        self.marked, self._renewed = marked, True

    def trust_again(self) -> None:
        """It may be another card that answers next."""
        self._mark.trust_again()
        self._level.trust_again()

    def examine(self, reading: Reading, level: int | None, now: float, *, relit: bool, gap: bool) -> Finding:
        """`relit` if a dark card is lit for no known reason, and `gap` if it has been out of touch."""
        restart, confirmed = Restart.NO, False
        there = self.marked is not False and bool(reading.marked)
        intact = there and not self._renewed
        self._renewed &= reading.marked is None
        if there:
            confirmed = self._mark.seen()
        elif self.marked and reading.marked is False:
            restart = Restart.PERHAPS if reading.faded else self._mark.missing(now)
        elif self.marked is None and reading.marked is False:
            restart = Restart.PERHAPS

        if level is not None and reading.brightness_level == level:
            confirmed |= self._level.seen()
        elif level is not None and reading.brightness_level is not None:
            restart = max(restart, self._level.missing(now, suspect=not intact))

        if relit and not there:
            restart = Restart.YES
        elif gap and not there:
            restart = max(restart, Restart.PERHAPS)
        if restart is Restart.YES or (confirmed and not restart):
            # One restart is reported once, whichever traces saw it.
            self._mark.in_doubt = self._level.in_doubt = False
        if restart:
            self.marked = False
        return Finding(restart, confirmed, intact, level is None or not self._level.ignored(now))

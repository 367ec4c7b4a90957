"""Lets moving text reach its end before a change, or its next part, takes its place."""

import math
from dataclasses import dataclass, replace

from ..card import typeset
from ..card.views import Effect, TextView
from ..composing.composed import Composed
from .staged import Staged


@dataclass
class _Pass:
    """The moving text that a zone of the card shows."""

    item: Staged
    ends: float
    """The steady time at which it has been through once."""
    cut_in: bool
    """It took the place of other moving text."""


def _seconds(item: Staged) -> float:
    outcome = item.outcome
    if not isinstance(outcome, Composed):
        return 0
    return (outcome.parts[outcome.part] if outcome.parts else outcome).pass_seconds


def _scroll_of(item: Staged) -> Effect | None:
    """The effect, if a reader has to wait for it to bring the end of the text."""
    view = item.view
    if not isinstance(view, TextView) or view.style.effect is Effect.STILL:
        return None
    pages = len(typeset.paginate(typeset.split_lines(view.runs), item.rect.height))
    return view.style.effect if view.style.effect.scrolls_sideways or pages > 1 else None


def _is_update(old: Staged, new: Staged) -> bool:
    """Whether one scroll follows another of the same zone or page."""
    if old.layer.alert or new.layer.alert or old.layer.page != new.layer.page:
        return False
    return _scroll_of(new) is not None and _scroll_of(new) is _scroll_of(old)


class Passes:
    """The one writer of where each zone's moving text has got to."""

    def __init__(self) -> None:
        self.waiting: dict[str, float] = {}
        """The zones that will change with no command when their pass ends, and the steady time of that."""
        self.held: set[str] = set()
        """Those of them in which newer content waits."""
        self._under_way: dict[str, _Pass] = {}

    def forget(self) -> None:
        self._under_way.clear()
        self.begin_staging()

    def begin_staging(self) -> None:
        self.waiting, self.held = {}, set()

    def choose(self, zone: str, wanted: Staged, now: float) -> Staged:
        """What the zone should show now."""
        current = self._under_way.get(zone)
        if isinstance(wanted.outcome, Composed) and wanted.outcome.parts:
            return self._part(zone, wanted, wanted.outcome, now)
        if not (current and current.cut_in and now < current.ends):
            return wanted
        if not _is_update(current.item, wanted) or current.item.view == wanted.view:
            return wanted
        self.waiting[zone] = current.ends
        self.held.add(zone)
        return current.item

    def _part(self, zone: str, wanted: Staged, whole: Composed, now: float) -> Staged:
        current, index = self._under_way.get(zone), 0
        if (
            current
            and current.item.layer.same_as(wanted.layer)
            and isinstance(current.item.outcome, Composed)
        ):
            index = current.item.outcome.part + (now >= current.ends)
            self.waiting[zone] = current.ends if now < current.ends else math.inf
        else:
            self.waiting[zone] = math.inf
        index %= len(whole.parts)
        return wanted._replace(outcome=replace(whole, view=whole.parts[index].view, part=index))

    def note(self, shown: dict[str, Staged], now: float) -> None:
        """The card shows these."""
        before, self._under_way = self._under_way, {}
        for zone, item in shown.items():
            if not _seconds(item):
                continue
            old = before.get(zone)
            if old and old.item.view == item.view and _part_of(old.item) == _part_of(item):
                self._under_way[zone] = replace(old, item=item)
                continue
            new = self._under_way[zone] = _Pass(
                item, now + _seconds(item), bool(old and _is_update(old.item, item))
            )
            if zone in self.waiting:
                self.waiting[zone] = new.ends


def _part_of(item: Staged) -> int:
    return item.outcome.part if isinstance(item.outcome, Composed) else 0

"""Content laid out for this card's zones."""

import asyncio
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..basics.background import in_turn
from ..basics.errors import InvalidError, SignError
from ..basics.geometry import Rect
from ..commands.content import Content
from ..composing.composed import Composed
from ..composing.composer import compose, is_quick
from ..composing.parts import compose_in_parts
from ..planning.plan import Layer
from ..planning.wanted_state import Moment
from .context import Context

_MOST_KEPT = 16
_SPARE = 2
_WHOLE_BYTES = "on this card, make x and width multiples of 8"

Outcome = Composed | SignError
_Order = tuple[Content, str, bool, bool]
"""The content, its zone, whether it may be drawn, and whether it may come in parts."""


def _order(layer: Layer, zone: str, may_draw: bool) -> _Order:
    return layer.content, zone, may_draw, layer.alert is not None


class _Made(NamedTuple):
    outcome: Outcome
    at: float
    collected: bool
    """One that was slow to make is used once however old it is, or it might never be."""

    def holds_at(self, unix: float) -> bool:
        if isinstance(self.outcome, SignError) or not self.collected:
            return True
        return self.outcome.stale_at == float("inf") or self.at <= unix < self.outcome.stale_at


class Compositions:
    """The latest layouts. Slow ones are made in a thread, so that no relay waits for a picture."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._slow_seen = False
        self._rects: dict[str, Rect] = {}
        self._made: dict[_Order, _Made] = {}
        self._making: dict[_Order, asyncio.Future[Outcome]] = {}

    def clear(self) -> None:
        self._rects.clear()
        self._made.clear()
        self._making.clear()

    def rect_of(self, zone: str) -> Rect:
        """As much of the zone as the card can use."""
        if zone not in self._rects:
            rect = self._configured(zone)
            self._rects[zone] = self._context.driver.usable(rect) or rect
        return self._rects[zone]

    def _configured(self, zone: str) -> Rect:
        return self._context.settings.zones.get(zone) or self._context.driver.capabilities.screen

    def narrowing(self, zone: str) -> tuple[str, ...]:
        """A warning, if the card cannot use all of the zone."""
        if (rect := self.rect_of(zone)) == self._configured(zone):
            return ()
        return (f"used x {rect.x} and width {rect.width} of the zone: {_WHOLE_BYTES}",)

    def misfit(self, zone: str) -> InvalidError | None:
        card, rect = self._context.driver.capabilities, self._configured(zone)
        if not self._context.driver.usable(rect):
            return InvalidError(f"zone {zone!r} is too narrow: {_WHOLE_BYTES}", "zone")
        if not card.size_known or card.screen.contains(rect):
            return None
        size = f"{card.width}x{card.height}"
        return InvalidError(
            f"zone {zone!r} reaches to {rect.right}x{rect.bottom}, outside the {size} screen", "zone"
        )

    def get(self, layer: Layer, zone: str, now: Moment, *, may_draw: bool) -> Outcome | None:
        """None while it is being made. The reconciler is woken when it is ready."""
        order = _order(layer, zone, may_draw)
        made = self._made.pop(order, None)
        if made and made.holds_at(now.unix):
            self._made[order] = made if made.collected else made._replace(collected=True)
            return made.outcome
        if is_quick(layer.content, self._context.driver):
            self._keep(order, _Made(outcome := self._make(order, now), now.unix, collected=True))
            return outcome
        self._slow_seen = True
        if order not in self._making:
            # An alert does not queue behind other signs' pictures.
            run = asyncio.to_thread if layer.alert and not layer.content.needs_pixels else in_turn
            future = self._making[order] = asyncio.ensure_future(run(self._make, order, now))
            future.add_done_callback(partial(self._finished, order, now))
        return None

    async def wait_for(self, layer: Layer, zone: str, now: Moment, *, may_draw: bool) -> Outcome:
        if (outcome := self.get(layer, zone, now, may_draw=may_draw)) is None:
            outcome = await asyncio.shield(self._making[order := _order(layer, zone, may_draw)])
            if made := self._made.get(order):
                self._made[order] = made._replace(collected=True)
        return outcome

    def _make(self, order: _Order, now: Moment) -> Outcome:
        content, zone, may_draw, in_parts = order
        try:
            if error := self.misfit(zone):
                return error
            rect, driver = self.rect_of(zone), self._context.driver
            lay_out = partial(compose, rect=rect, driver=driver, now=now.local, may_draw=may_draw)
            composed = compose_in_parts(content, lay_out) if in_parts else lay_out(content)
            narrowing = self.narrowing(zone)
            return replace(composed, warnings=composed.warnings + narrowing) if narrowing else composed
        except SignError as error:
            return error.with_traceback(None)
        except Exception as error:
            self._context.log.exception("Unexpected error in laying out content")
            return InvalidError(f"internal error: {error!r}")

    def _finished(self, order: _Order, now: Moment, future: asyncio.Future[Outcome]) -> None:
        if self._making.get(order) is future:
            del self._making[order]
            if not future.cancelled():
                self._keep(order, _Made(future.result(), now.unix, collected=False))
        self._context.wake_up.set()

    def _keep(self, order: _Order, made: _Made) -> None:
        self._made[order] = made
        # What is quick to make again is not worth its memory, a thousand signs over.
        while len(self._made) > (_MOST_KEPT if self._slow_seen else len(self._rects) + _SPARE):
            del self._made[next(iter(self._made))]

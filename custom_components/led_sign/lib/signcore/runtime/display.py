"""Turns a plan's layers into a scene, sends it at the card's pace, and knows what the card shows."""

import asyncio
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ..basics.errors import InvalidError, SignError
from ..basics.geometry import Rect
from ..card.views import Bitmap, Scene, View
from ..commands.content import Content, Picture
from ..composing.composer import Composed, compose, is_quick
from ..planning.board import Moment
from ..planning.schedule import WHOLE_SCREEN, Layer
from .context import Context, steady

_CACHED_VIEWS = 16


@dataclass(frozen=True)
class Staged:
    layer: Layer
    rect: Rect
    outcome: Composed | SignError


class Display:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._driver = context.driver
        self._cache: dict[tuple[Content, Rect, bool], tuple[float, Composed | SignError]] = {}
        self._refused: dict[Rect, tuple[View, SignError]] = {}
        self._unsettled = False
        self.ready_at = -math.inf
        self.staged: dict[str, Staged] = {}
        self.acknowledged: dict[str, Staged] = {}

    def start_over(self) -> None:
        """The card, or what we know of it, has changed."""
        self._cache.clear()
        self._refused.clear()
        self.acknowledged = {}
        self._unsettled = self._context.card.screen_used

    def insist(self) -> None:
        """Try what was refused again."""
        self._refused.clear()

    def sweep(self) -> None:
        """Clear away what an earlier run may have left, even if we know of nothing."""
        self._unsettled = True

    def rect_of(self, zone: str) -> Rect:
        return self._context.settings.zones.get(zone) or self._driver.capabilities.screen

    def may_draw(self, zone: str) -> bool:
        rect = self.rect_of(zone)
        others = [
            at
            for at, view in self._driver.shown.items()
            if isinstance(view, Bitmap) and not at.overlaps(rect)
        ]
        return len(others) < self._driver.capabilities.max_drawings

    def misfit(self, zone: str) -> InvalidError | None:
        card, rect = self._driver.capabilities, self.rect_of(zone)
        if not card.size_known or card.screen.contains(rect):
            return None
        size = f"{card.width}x{card.height}"
        return InvalidError(
            f"zone {zone!r} reaches to {rect.right}x{rect.bottom}, outside the {size} screen", "zone"
        )

    async def compose(
        self, content: Content, zone: str, now: Moment, *, may_draw: bool
    ) -> Composed | SignError:
        rect = self.rect_of(zone)
        key = (content, rect, may_draw)
        made_at, outcome = self._cache.pop(key, (0, None))
        timely = isinstance(outcome, Composed) and outcome.stale_at < math.inf
        if outcome is None or (timely and not made_at <= now.unix < outcome.stale_at):  # type: ignore[union-attr]

            def work() -> Composed | SignError:
                try:
                    return self.misfit(zone) or compose(
                        content, rect, self._driver, now.local, may_draw=may_draw
                    )
                except SignError as error:
                    return error.with_traceback(None)

            made_at, outcome = now.unix, work() if is_quick(content) else await asyncio.to_thread(work)
        self._cache[key] = made_at, outcome
        if len(self._cache) > _CACHED_VIEWS:
            del self._cache[next(iter(self._cache))]
        return outcome

    async def arrange(self, layers: Mapping[str, Layer], now: Moment) -> dict[str, Staged]:
        staged = {}
        drawings = 0
        # A picture has no other way to be shown, so it has the first claim on drawing.
        for zone in sorted(layers, key=lambda zone: not isinstance(layers[zone].content.body, Picture)):
            rect = self.rect_of(zone)
            may_draw = drawings < self._driver.capabilities.max_drawings
            outcome = await self.compose(layers[zone].content, zone, now, may_draw=may_draw)
            drawings += isinstance(outcome, Composed) and isinstance(outcome.view, Bitmap)
            staged[zone] = Staged(layers[zone], rect, outcome)
        return staged

    async def stage(self, layers: Mapping[str, Layer], now: Moment) -> None:
        before, self.staged = self.staged, await self.arrange(layers, now)
        for zone, item in self.staged.items():
            if isinstance(item.outcome, SignError) and (
                zone not in before or before[zone].outcome is not item.outcome
            ):
                self._context.log.warning("Cannot show the wanted content: %s", item.outcome)
        self._take_stock()

    def error_in(self, zone: str) -> SignError | None:
        if not (item := self.staged.get(zone)):
            return None
        if isinstance(item.outcome, SignError):
            return item.outcome
        view, error = self._refused.get(item.rect, (None, None))
        return error if view == item.outcome.view else None

    def scene(self) -> Scene:
        """A zone whose content cannot be shown keeps what it has."""
        scene = {}
        for zone, item in self.staged.items():
            if isinstance(item.outcome, Composed) and not self.error_in(zone):
                scene[item.rect] = item.outcome.view
            elif item.rect in self._driver.shown:
                scene[item.rect] = self._driver.shown[item.rect]
        return scene

    @property
    def behind(self) -> bool:
        return self._unsettled or self.scene() != self._driver.shown

    def shows(self, zone: str) -> bool:
        """Whether the card has what is staged for a zone, which may be nothing."""
        if zone in self.staged:
            return self.acknowledged.get(zone) is self.staged[zone]
        return not (self._unsettled or zone in self.acknowledged or WHOLE_SCREEN in self.acknowledged)

    @property
    def stale_at(self) -> float:
        outcomes = [item.outcome for item in self.staged.values()]
        return min(
            (outcome.stale_at for outcome in outcomes if isinstance(outcome, Composed)), default=math.inf
        )

    async def send(self, interrupted: Callable[[], bool]) -> None:
        scene, card = self.scene(), self._context.card
        card.screen_used = True
        if scene.keys() != self._driver.shown.keys():
            # Should this break off halfway, an empty card proves no restart.
            card.marked = False
        try:
            if await self._driver.show(scene, interrupted):
                self._unsettled = False
                card.screen_used = bool(scene)
        finally:
            self.rest()
            self._take_stock()
        card.marked = self._driver.marked

    def rest(self) -> None:
        """The card needs a pause after content."""
        interval = self._context.settings.min_interval
        self.ready_at = steady() + (self._driver.min_interval if interval is None else interval)

    def blame(self, error: SignError) -> None:
        """The card refused the scene: stop offering the parts that it lacks."""
        self._context.log.warning("Cannot show the wanted content: %s", error)
        self._unsettled = False
        shown = self._driver.shown
        self._refused |= {
            rect: (view, error) for rect, view in self.scene().items() if shown.get(rect) != view
        }
        if self.behind:
            self.ready_at = steady() + self._context.settings.poll_interval

    def _take_stock(self) -> None:
        shown = self._driver.shown
        arrived = {
            zone: item
            for zone, item in self.staged.items()
            if isinstance(item.outcome, Composed) and shown.get(item.rect) == item.outcome.view
        }
        taken = {item.rect for item in arrived.values()}
        kept = {zone: item for zone, item in self.acknowledged.items() if item.rect in shown.keys() - taken}
        self.acknowledged = kept | arrived

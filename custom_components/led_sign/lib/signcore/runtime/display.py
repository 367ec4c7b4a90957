"""Turns a plan's layers into a scene, sends it at the card's pace, and knows what the card shows."""

import math
from collections.abc import Mapping

from ..basics.errors import CardRefusedError, SignError
from ..basics.geometry import Rect
from ..card.views import Bitmap, Scene, View
from ..commands.content import Content
from ..commands.model import Priority
from ..composing.composed import Composed
from ..planning.plan import WHOLE_SCREEN, Layer
from ..planning.wanted_state import Key, Moment
from .compositions import Compositions
from .context import Context, steady
from .passes import Passes
from .restarts import RestartDetector
from .staged import Staged, drawing_order


def _layout(scene: Scene) -> dict[Rect, bool]:
    return {rect: isinstance(view, Bitmap) for rect, view in scene.items()}


class Display:
    """What each zone should show (`staged`), and what the card has taken of that (`acknowledged`)."""

    def __init__(self, context: Context, restarts: RestartDetector, *, screen_used: bool) -> None:
        self.compositions = Compositions(context)
        self.passes = Passes()
        self.staged: dict[str, Staged] = {}
        self.acknowledged: dict[str, Staged] = {}
        self.preparing = True
        """`staged` does not yet reflect the plan."""
        self.ready_at = -math.inf
        self.screen_used = screen_used
        """We may have put something on the screen."""
        self.mark_tried = False
        self._context = context
        self._driver = context.driver
        self._restarts = restarts
        self._refused: dict[Rect, tuple[View, SignError]] = {}
        self._offered: Scene = {}
        self._suspects: list[Rect] = []
        """The card refused one of these, so they are offered one at a time."""
        self._removal_refused: SignError | None = None
        self._polls_since_refusal = 0
        self._layers: Mapping[str, Layer] = {}
        self._unsettled = self._renewing = self._keeps_time = self._others_passed_over = False

    def start_over(self) -> None:
        """The card, or what we know of it, has changed."""
        self.compositions.clear()
        self.passes.forget()
        self.retry_refused()
        self._suspects = []
        self.staged, self.acknowledged = {}, {}
        self.preparing, self.mark_tried = True, False
        self._unsettled |= self.screen_used

    def retry_refused(self) -> None:
        self._refused.clear()
        self._unsettled |= self._removal_refused is not None
        self._removal_refused = None

    def polled(self) -> None:
        """What the card would not take away is tried again, ever more seldom."""
        self._polls_since_refusal = self._polls_since_refusal + 1 if self._removal_refused else 0
        if self._polls_since_refusal.bit_count() == 1:
            self._unsettled, self._removal_refused = True, None

    def sweep(self) -> None:
        """Clear away what an earlier run may have left, even if we know of nothing."""
        self._unsettled = True

    def has(self, content: Content) -> bool:
        return any(item.layer.content == content for item in self.acknowledged.values())

    def may_draw(self, zone: str, content: Content) -> bool:
        """Drawn text gives way to what has more need of drawing."""
        rect, shown = self.compositions.rect_of(zone), self._driver.shown
        items = self.acknowledged.values() if content.need_for_pixels else ()
        yielding = [item.rect for item in items if not item.layer.content.need_for_pixels]
        drawn = [at for at, view in shown.items() if isinstance(view, Bitmap) and at not in yielding]
        others = [at for at in drawn if not at.overlaps(rect)]
        return len(others) < self._driver.capabilities.max_drawings

    def stage(self, layers: Mapping[str, Layer], now: Moment) -> None:
        if layers == self._layers and not (self.preparing or self._keeps_time):
            return
        before, staged, drawings = self.staged, {}, 0
        self.preparing = self._renewing = False
        self.passes.begin_staging()
        for zone in drawing_order(layers):
            layer, may_draw = layers[zone], drawings < self._driver.capabilities.max_drawings
            outcome = self.compositions.get(layer, zone, now, may_draw=may_draw)
            old = before.get(zone)
            usable = (
                old and old.layer.content == layer.content and (may_draw or not isinstance(old.view, Bitmap))
            )
            if outcome is None and old and usable:
                outcome, self._renewing = old.outcome, True
            if outcome is None:
                self.preparing = True
                drawings += layer.content.needs_pixels
                continue
            if isinstance(outcome, SignError) and not (old and old.outcome is outcome):
                self._context.log.warning("Cannot show the wanted content: %s", outcome)
            item = Staged(layer, self.compositions.rect_of(zone), outcome)
            item = staged[zone] = self.passes.choose(zone, item, now.steady)
            drawings += isinstance(item.view, Bitmap)
        self.staged, self._layers = staged, layers
        self._keeps_time = self._renewing or self.stale_at < math.inf or bool(self.passes.waiting)
        self._take_stock()

    def error_in(self, zone: str) -> SignError | None:
        if not (item := self.staged.get(zone)):
            return self._removal_refused
        if isinstance(item.outcome, SignError):
            return item.outcome
        refused = self._refused.get(item.rect)
        return refused[1] if refused and refused[0] == item.outcome.view else None

    @property
    def behind(self) -> bool:
        """Whether there is something to send."""
        if self.preparing or any(item.layer.alert and self.error_in(z) for z, item in self.staged.items()):
            # An alert that cannot be shown is about to be dropped.
            return False
        scene, shown = self._scene(), self._driver.shown
        if self._removal_refused:
            return not scene.items() <= shown.items()
        return self._unsettled or scene != shown

    def shows(self, zone: str) -> bool:
        """Whether the card has what is staged for a zone, which may be nothing."""
        if zone in self.staged:
            return self.acknowledged.get(zone) is self.staged[zone]
        covered = zone in self.acknowledged or WHOLE_SCREEN in self.acknowledged
        return not (self.preparing or self._unsettled or covered or self._removal_refused)

    @property
    def at_rest(self) -> Scene:
        """What the card has, with blinking content lit."""
        outcomes = {item.rect: item.outcome for item in self.acknowledged.values()}
        lit = {rect: each.lit for rect, each in outcomes.items() if isinstance(each, Composed) and each.lit}
        return {rect: lit.get(rect, view) for rect, view in self._driver.shown.items()}

    def warnings_on(self, key: Key) -> tuple[str, ...]:
        """Of the content that a command brought, as it was laid out in the end."""
        for zone, (layer, _, outcome) in self.acknowledged.items():
            alert = layer.alert and ("alert", layer.alert.name)
            if key == (alert or (("page", layer.page) if layer.page else ("zone", zone))):
                return outcome.warnings if isinstance(outcome, Composed) else ()
        return ()

    def alert_waiting(self, layers: Mapping[str, Layer]) -> Priority | None:
        """The highest priority among the alerts that should go out before other content."""
        waiting = []
        for zone, layer in layers.items():
            if not layer.alert:
                continue
            seen, staged = self.acknowledged.get(zone), self.staged.get(zone)
            rewritten = seen and seen.layer.alert and seen.layer.alert.name == layer.alert.name
            # An alert that is rewritten all the time takes turns with the other zones.
            if (rewritten and self._others_passed_over) or (seen and seen.layer.same_as(layer)):
                continue
            if not (staged and staged.layer.same_as(layer) and self.error_in(zone)):
                waiting.append(layer.alert.alert.priority)
        return max(waiting, default=None)

    @property
    def stale_at(self) -> float:
        """The Unix time at which something staged must be laid out anew."""
        items = () if self._renewing else self.staged.items()
        outcomes = [item.outcome for zone, item in items if zone not in self.passes.held]
        return min([math.inf, *[each.stale_at for each in outcomes if isinstance(each, Composed)]])

    def _scene(self, *, only_critical: bool = False) -> Scene:
        """Alerts come first, and drawings last. A zone whose content cannot be shown keeps what it has."""
        scene, shown = {}, self._driver.shown
        zones = list(self.staged.items())
        if len(zones) > 1:
            zones.sort(key=lambda pair: (not pair[1].layer.alert, isinstance(pair[1].view, Bitmap)))
        waiting = self._suspects_waiting(zones) if self._suspects else ()
        for zone, item in zones:
            view = item.view
            # A drawing that was left out would be wiped. It is interrupted instead.
            held = only_critical and not (item.is_alert(Priority.CRITICAL) or isinstance(view, Bitmap))
            if view is not None and not (held or item.rect in waiting or self.error_in(zone)):
                scene[item.rect] = view
            elif item.rect in shown and self._room_to_keep(item):
                scene[item.rect] = shown[item.rect]
        return scene

    def _suspects_waiting(self, zones: list[tuple[str, Staged]]) -> list[Rect]:
        untried = [
            item.rect
            for zone, item in zones
            if item.rect in self._suspects and not (self.error_in(zone) or self.shows(zone))
        ]
        return untried[1:]

    def _room_to_keep(self, item: Staged) -> bool:
        """An old drawing yields to those that other zones want."""
        wanted = sum(isinstance(other.view, Bitmap) for other in self.staged.values() if other is not item)
        drawn = isinstance(self._driver.shown[item.rect], Bitmap)
        return not drawn or wanted < self._driver.capabilities.max_drawings

    async def send(self, alerts_from: Priority | None, *, keep_mark: bool) -> None:
        """With `alerts_from`, stop as soon as the alerts of that priority or more are on the card."""
        driver, channel = self._driver, self._driver.channel
        scene = self._offered = self._scene(only_critical=alerts_from is Priority.CRITICAL)
        alerts = [i for i in self.staged.values() if alerts_from is not None and i.is_alert(alerts_from)]

        def interrupted() -> bool:
            done = bool(alerts) and all(driver.shown.get(item.rect) == item.view for item in alerts)
            return done or channel.interrupted()

        sent, marked, used = channel.counters.sent, self._restarts.marked, self.screen_used
        self.screen_used, self._others_passed_over = True, False
        if self._unsettled:
            driver.expect_leftovers()
        if self._unsettled or _layout(scene) != _layout(driver.shown):
            # Should this break off halfway, an empty card proves no restart.
            self._restarts.mark_changed(None)
        try:
            if await driver.show(scene, interrupted, keep_mark=keep_mark):
                self._unsettled, used = False, bool(scene) or keep_mark
                self.screen_used = used
            marked = driver.marked
            self.mark_tried = False
            self._restarts.mark_changed(marked)
        except CardRefusedError:
            self._restarts.mark_changed(bool(marked) and driver.marked)
            raise
        finally:
            if channel.counters.sent != sent:
                self.rest()
            else:
                self._restarts.mark_changed(marked)
                self.screen_used = used
            self._take_stock()
        self._others_passed_over = bool(alerts and (self.behind or self._context.settings.fallback))

    async def mark(self) -> None:
        """Leave a trace on a card that holds nothing of ours."""
        self.mark_tried, sent = True, self._driver.channel.counters.sent
        try:
            await self._driver.mark()
        finally:
            self.screen_used |= self._driver.channel.counters.sent != sent
        if self._driver.channel.counters.sent != sent:
            self.rest()
        self._restarts.mark_changed(self._driver.marked)

    def ram_changed(self) -> None:
        """Something other than `send` has put things of ours into the card's RAM, or taken them out."""
        self.mark_tried = False
        self._restarts.mark_changed(self._driver.marked)

    def rest(self) -> None:
        """The card needs a pause after content."""
        self.ready_at = steady() + self._driver.pause_after_content

    def blame(self, error: SignError) -> None:
        """The card refused the scene: stop offering the parts that it lacks."""
        self._restarts.mark_changed(self._driver.marked)
        shown = self._driver.shown
        lacking = {rect: (view, error) for rect, view in self._offered.items() if shown.get(rect) != view}
        if len(lacking) > 1 and not self._suspects:
            self._suspects = list(lacking)
            return
        self._context.log.warning("Cannot show the wanted content: %s", error)
        self._unsettled = False
        self._refused |= lacking
        self._suspects = [rect for rect in self._suspects if rect not in lacking]
        if not lacking:
            self._removal_refused = error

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
        self.passes.note(self.acknowledged, steady())
        if self._suspects:
            staged = {item.rect for item in self.staged.values()}
            self._suspects = [rect for rect in self._suspects if rect in staged - taken]

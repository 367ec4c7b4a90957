"""A scene in motion, as near as we know how a card moves it."""

import time
from dataclasses import replace
from datetime import datetime

from PIL import Image

from signcore.basics.geometry import Rect
from signcore.card import typeset
from signcore.card.views import Bitmap, ClockView, Effect, Exit, Scene, TextView, TimerView
from signcore.drawing.paint import canvas, paint_lines, paint_view, to_bitmap
from signcore.families.zkled.programs import EFFECTS, EXITS
from signcore.sign import Sign

from ..virtual.zkled import effects

_SHORTEST_STAY = 0.01


class Animation:
    """Making one and drawing its first frame may read fonts from disk, so both belong in a thread."""

    def __init__(self, scene: Scene, sign: Sign, before: "Animation | None" = None) -> None:
        """Text that was moving `before` goes on from where it is."""
        self.scene = scene
        self._screen = sign.capabilities.screen
        self._texts: dict[Rect, _MovingText] = {}
        for rect, view in scene.items():
            if before and rect in before._texts and before.scene[rect] == view:
                self._texts[rect] = before._texts[rect]
            elif isinstance(view, TextView) and _moves(view, rect):
                pushes = not sign.capabilities.exits
                self._texts[rect] = _MovingText(view, rect, sign.seconds_per_pixel(view.style.speed), pushes)
        self._painted: dict[Rect, Image.Image] = {}

    @property
    def moves(self) -> bool:
        return bool(self._texts)

    def frame(self, local: datetime) -> Bitmap:
        image = canvas(self._screen.width, self._screen.height)
        for rect, view in self.scene.items():
            if rect in self._texts:
                self._painted[rect] = self._texts[rect].frame()
            elif rect not in self._painted or isinstance(view, ClockView | TimerView):
                self._painted[rect] = paint_view(view, rect, local)
            image.paste(self._painted[rect], (rect.x, rect.y))
        return to_bitmap(image)


def _moves(view: TextView, rect: Rect) -> bool:
    several = len(typeset.paginate(typeset.split_lines(view.runs), rect.height)) > 1
    return view.style.effect is not Effect.STILL or view.style.exit not in (None, Exit.NONE) or several


class _MovingText:
    """Screenfuls that each enter, stay and leave. The virtual ZkLED card has a likeness of every effect."""

    def __init__(self, view: TextView, rect: Rect, pace: float, pushes: bool) -> None:
        """On a card that `pushes`, scrolling text drives out what came before it."""
        style, size = view.style, (rect.width, rect.height)
        runs = typeset.mirrored(view.runs) if style.right_to_left else view.runs
        marquee = style.effect.scrolls_sideways and not style.stay
        if marquee and pushes:
            style = replace(style, exit=Exit(style.effect.value))
        self._started = time.monotonic()
        self._parts: list[tuple[float, effects.Move]] = []
        for lines in typeset.paginate(typeset.split_lines(runs), rect.height):
            width = max(typeset.block_size(lines)[0] * style.effect.scrolls_sideways, rect.width)
            page = paint_lines(lines, width, rect.height, style.align, style.valign)
            resting = effects.at_rest(EFFECTS[style.effect], page, size)
            entering = effects.enter(EFFECTS[style.effect], page, size)
            leaving = effects.leave(EXITS[style.exit or Exit.NONE], resting)
            self._parts += [
                (entering.steps * pace, entering),
                (max(style.stay, _SHORTEST_STAY), _standing(resting)),
                (leaving.steps * pace, leaving),
            ]

    def frame(self) -> Image.Image:
        elapsed = (time.monotonic() - self._started) % sum(seconds for seconds, _ in self._parts)
        for seconds, move in self._parts:
            if elapsed < seconds:
                return move.frame(int(elapsed / seconds * move.steps))
            elapsed -= seconds
        return self._parts[0][1].frame(0)


def _standing(image: Image.Image) -> effects.Move:
    return effects.Move(1, lambda _: image)

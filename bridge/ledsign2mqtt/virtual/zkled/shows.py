"""What each kind of program looks like, some time after it was loaded."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

from PIL import Image

from signcore.families.zkled import commands
from signcore.families.zkled.fields import FOREVER, Animation, TextFormat
from signcore.families.zkled.programs import seconds_per_pixel

from . import effects
from .lettering import Pen, decode
from .patterns import clock_text, timer_text
from .tables import paint_table

_SHORTEST_STAY = 0.01


@dataclass(frozen=True)
class Show:
    frame: Callable[[float, datetime], Image.Image]
    """From the seconds since it started, and the card's time."""
    seconds: float = math.inf
    still: bool = False
    """It draws over what is in its zone, rather than repainting the zone."""


class _Sequence:
    """Pages that each enter, stay and leave."""

    def __init__(self, pages: list[Image.Image], animation: Animation, size: effects.Size) -> None:
        self._parts: list[tuple[float, effects.Move]] = []
        for page in pages:
            resting = effects.placed(page, size, effects.resting_x(animation.entry, page, size))
            self._move(effects.enter(animation.entry, page, size), animation.entry_delay)
            stay = max(animation.centiseconds_stay / 100, _SHORTEST_STAY)
            self._parts.append((stay, effects.Move(1, lambda _, image=resting: image)))  # type: ignore[misc]
            self._move(effects.leave(animation.exit, resting), animation.exit_delay)
        self.seconds = sum(seconds for seconds, _ in self._parts)

    def _move(self, move: effects.Move, delay: int) -> None:
        if move.steps:
            self._parts.append((move.steps * seconds_per_pixel(delay), move))

    def frame(self, elapsed: float) -> Image.Image:
        elapsed %= self.seconds
        for seconds, move in self._parts:
            if elapsed < seconds:
                return move.frame(int(elapsed / seconds * move.steps))
            elapsed -= seconds
        return self._parts[0][1].frame(0)


def make_show(
    program: commands.Program, size: effects.Size, now: datetime, pen_for: Callable[[TextFormat], Pen]
) -> Show:
    pen, text = pen_for(program.format), decode(program.text)

    def repainted(words: Callable[[datetime], str], offset: int) -> Show:
        page = lru_cache(1)(lambda text: pen.pages(text, *size)[0])
        return Show(lambda _, time: page(words(time.replace(microsecond=0) + timedelta(seconds=offset))))

    def animated(words: Callable[[datetime], str], animation: Animation) -> Show:
        @lru_cache(1)
        def sequence(text: str) -> _Sequence:
            return _Sequence(
                pen.pages(text, *size, overhang=animation.entry in effects.SIDEWAYS), animation, size
            )

        times = math.inf if animation.times == FOREVER else animation.times
        still = (
            isinstance(program, commands.PlayText)
            and animation.entry <= effects.AT_ONCE
            and not animation.exit
            and len(pen.pages(text, *size)) == 1
        )
        return Show(
            lambda elapsed, time: sequence(words(time)).frame(elapsed),
            sequence(words(now)).seconds * times,
            still,
        )

    match program:
        case commands.PlayText():
            return animated(lambda _: text, program.animation)
        case commands.PlayMovingClock(offset=offset):
            return animated(
                lambda time: clock_text(text, time + timedelta(seconds=offset)), program.animation
            )
        case commands.PlayClock():
            return repainted(lambda time: clock_text(text, time), program.offset)
        case commands.PlayCountdown(time=target) | commands.PlayCountup(time=target):
            sign = 1 if isinstance(program, commands.PlayCountup) else -1
            return repainted(
                lambda time: timer_text(text, max(sign * int((time - target).total_seconds()), 0)),
                program.offset,
            )
        case commands.PlayTable():
            table = paint_table(text, program.format, size, pen_for)
            return Show(lambda *_: table, still=True)

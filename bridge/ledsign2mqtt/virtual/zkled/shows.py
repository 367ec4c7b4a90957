"""What each kind of program looks like, some time after it was loaded."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Protocol

from PIL import Image

from signcore.drawing.paint import canvas
from signcore.families.zkled import commands as zk
from signcore.families.zkled.errors import BAD_PARAMETER
from signcore.families.zkled.fields import ERASE_FIRST, FOREVER, Animation, PictureSource, TextFormat
from signcore.families.zkled.programs import seconds_per_pixel

from . import effects
from .lettering import Pen, decode
from .patterns import clock_text, timer_text
from .pictures import Picture
from .refusal import require
from .screen import Size
from .tables import paint_table

_SHORTEST_STAY = 0.01
_MOST_BLINKS = 255
_LONGEST_TEXT = 1200
_LONGEST_PATTERN = 256


class Supplies(Protocol):
    @property
    def time(self) -> datetime: ...

    @property
    def scroll_time(self) -> float: ...

    def qr_code(self, text: bytes, size: Size) -> Picture: ...

    def pen(self, style: TextFormat) -> Pen: ...

    def picture(self, source: PictureSource) -> Picture: ...


@dataclass(frozen=True)
class Show:
    program: zk.Program
    frame: Callable[[float, datetime], Image.Image]
    """From the seconds since it started, and the card's time."""
    seconds: float = math.inf
    still: bool = False
    """It draws over what is in its zone, rather than repainting the zone."""
    seconds_once: float = math.inf
    """Of one repeat."""

    @property
    def erases_first(self) -> bool:
        if isinstance(self.program, zk.PlayTable) and not self.program.flags & 1:
            return True
        return bool(self.program.slot.style & ERASE_FIRST)

    @property
    def erases_last(self) -> bool:
        animated = zk.PlayText | zk.PlayPicture | zk.PlayMovingClock
        return isinstance(self.program, animated) and self.program.animation.exit != 0


class _Sequence:
    """Pages that each enter, stay, perhaps blink, and leave."""

    def __init__(
        self, pages: list[Image.Image], animation: Animation, size: Size, scroll_time: float, blinks: int = 0
    ) -> None:
        self._scroll_time = scroll_time
        self._parts: list[tuple[float, effects.Move]] = []
        for page in pages:
            resting = effects.at_rest(animation.entry, page, size)
            self._move(effects.enter(animation.entry, page, size), animation.entry_delay)
            self._hold(resting, animation.centiseconds_stay)
            for image in [canvas(*size), resting] * blinks:
                self._hold(image, animation.highlight_stay)
            self._move(effects.leave(animation.exit, resting), animation.exit_delay)
        self.seconds = sum(seconds for seconds, _ in self._parts)

    def _move(self, move: effects.Move, delay: int) -> None:
        if move.steps:
            self._parts.append((move.steps * seconds_per_pixel(delay) * self._scroll_time, move))

    def _hold(self, image: Image.Image, centiseconds: int) -> None:
        self._parts.append((max(centiseconds / 100, _SHORTEST_STAY), effects.Move(1, lambda _: image)))

    def frame(self, elapsed: float) -> Image.Image:
        elapsed %= self.seconds
        for seconds, move in self._parts:
            if elapsed < seconds:
                return move.frame(int(elapsed / seconds * move.steps))
            elapsed -= seconds
        return self._parts[0][1].frame(0)


def read_text(data: bytes, longest: int = _LONGEST_TEXT) -> str:
    require(0 < len(data) <= longest and 0 not in data, BAD_PARAMETER)
    return decode(data)


def _repeats(animation: Animation, exits: range) -> float:
    require(animation.entry in (0, *effects.ENTRIES, effects.RANDOM), BAD_PARAMETER)
    require(animation.exit in (*exits, effects.RANDOM), BAD_PARAMETER)
    # A client that runs on real cards sends 0, which the manual does not allow.
    return math.inf if animation.times == FOREVER else animation.times or 1


def _stands(animation: Animation) -> bool:
    return animation.entry <= effects.AT_ONCE and not animation.exit


def make_show(program: zk.Program, size: Size, supplies: Supplies) -> Show:
    """Raises `RefusalError` for a program that the card would not take."""
    match program:
        case zk.PlayPicture(source=source):
            picture = supplies.qr_code(source.data, size) if source.is_qr_code else supplies.picture(source)
            return _picture(program, size, picture, supplies.scroll_time)
        case zk.PlayTable(flags=flags):
            table = paint_table(read_text(program.text), program.format, size, supplies.pen)
            return Show(program, lambda *_: table, max(flags >> 16, 1) if flags & 2 else math.inf, still=True)
        case zk.PlayText():
            text = read_text(program.text)
            return _animated(program, size, supplies, lambda _: text)
        case zk.PlayMovingClock():
            return _animated(program, size, supplies, _words(program, supplies.time))
    pen, words = supplies.pen(program.format), _words(program, supplies.time)
    page = lru_cache(1)(lambda text: pen.pages(text, *size)[0])
    return Show(program, lambda _, time: page(words(time)))


def _words(
    program: zk.PlaySimpleClock | zk.PlayClock | zk.PlayMovingClock | zk.PlayCountdown | zk.PlayCountup,
    loaded: datetime,
) -> Callable[[datetime], str]:
    offset = timedelta(seconds=program.offset)
    if isinstance(program, zk.PlaySimpleClock):
        return lambda time: (time + offset).strftime("%H:%M" if time.microsecond < 500_000 else "%H %M")
    pattern = read_text(program.text, _LONGEST_PATTERN)
    if isinstance(program, zk.PlayClock | zk.PlayMovingClock):
        return lambda time: clock_text(pattern, time + offset)
    target = program.time
    if program.relative & 1:
        if isinstance(target, datetime):
            target = timedelta(target.day, hours=target.hour, minutes=target.minute, seconds=target.second)
        target = loaded.replace(microsecond=0) + offset + target
    require(isinstance(target, datetime), BAD_PARAMETER)
    assert isinstance(target, datetime)
    sign = 1 if isinstance(program, zk.PlayCountup) else -1
    return lambda time: timer_text(
        pattern, max(sign * int((time.replace(microsecond=0) + offset - target).total_seconds()), 0)
    )


def _animated(
    program: zk.PlayText | zk.PlayMovingClock,
    size: Size,
    supplies: Supplies,
    words: Callable[[datetime], str],
) -> Show:
    animation, pen = program.animation, supplies.pen(program.format)
    repeats, first = _repeats(animation, effects.TEXT_EXITS), words(supplies.time)
    pages = lru_cache(1)(lambda text: pen.pages(text, *size, overhang=animation.entry in effects.SIDEWAYS))
    sequence = lru_cache(1)(lambda text: _Sequence(pages(text), animation, size, supplies.scroll_time))
    return Show(
        program,
        lambda elapsed, time: sequence(words(time)).frame(elapsed),
        sequence(first).seconds * repeats,
        still=isinstance(program, zk.PlayText) and _stands(animation) and len(pages(first)) == 1,
        seconds_once=sequence(first).seconds,
    )


def _picture(program: zk.PlayPicture, size: Size, picture: Picture, scroll_time: float) -> Show:
    animation = program.animation
    repeats = _repeats(animation, effects.PICTURE_EXITS)
    blinks = min(max(animation.highlight_delay, 1), _MOST_BLINKS) if animation.highlight else 0
    sequence = _Sequence([picture.page(size, program.format)], animation, size, scroll_time, blinks)
    still = _stands(animation) and not blinks
    return Show(program, lambda elapsed, _: sequence.frame(elapsed), sequence.seconds * repeats, still)

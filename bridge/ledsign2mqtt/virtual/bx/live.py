"""The live areas and the special area, which are in RAM."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PIL import Image

from signcore.card.wire import Done, Record
from signcore.drawing.paint import canvas
from signcore.families.bx import commands
from signcore.families.bx.errors import Refusal
from signcore.families.bx.fields import ALL_AREAS, Area, RunMode
from signcore.families.bx.models import LIVE_AREAS, Model

from .flash import Flash
from .geometry import check_layout, check_units
from .markup import Markup
from .motion import Motion
from .refusal import require
from .special import SpecialArea

_BESIDE_PROGRAMS = 0


@dataclass
class LiveArea:
    area: Area
    began: float
    updated: float

    def has_timed_out(self, mode: RunMode, now: float) -> bool:
        return self.area.run_mode == mode and now >= self.updated + self.area.timeout

    def image(self, markup: Markup, now: float) -> Image.Image:
        area = self.area
        motion = Motion(area, markup)
        passes = (now - self.began) // motion.seconds
        if (area.run_mode == RunMode.HOLD_LAST_PAGE and passes) or self.has_timed_out(
            RunMode.HOLD_AFTER_TIMEOUT, now
        ):
            return motion.last_page()
        if (area.run_mode == RunMode.ONCE and passes) or (
            area.run_mode == RunMode.COUNTED and passes >= area.timeout
        ):
            return canvas(area.width, area.height)
        return motion.at(now - self.began)


class Live:
    def __init__(self, clock: Callable[[], float], flash: Flash, model: Model, markup: Markup) -> None:
        self._clock = clock
        self._flash = flash
        self._model = model
        self._markup = markup
        self.areas: dict[int, LiveArea] = {}
        self.special: SpecialArea | None = None
        self.display_mode = _BESIDE_PROGRAMS
        """From the header of the last frame that placed an area."""

    @property
    def covers_programs(self) -> bool:
        return self.display_mode != _BESIDE_PROGRAMS and bool(self.areas)

    def expire(self) -> None:
        now = self._clock()
        self.areas = {
            number: live
            for number, live in self.areas.items()
            if not live.has_timed_out(RunMode.DELETE_AFTER_TIMEOUT, now)
        }
        if self.special and self.special.has_expired(now):
            self.special = None

    def draw(self, image: Image.Image, planes: int) -> None:
        now = self._clock()
        if self.special and self.display_mode == _BESIDE_PROGRAMS:
            image.paste(self.special.image(self._markup, planes, now), self.special.rect[:2])
        for live in self.areas.values():
            image.paste(live.image(self._markup, now), (live.area.x, live.area.y))

    def answer(self, request: Any, display_mode: int) -> Record | None:
        if isinstance(request, commands.UpdateAreas):
            self._arrange(self._updated(request), self.special, display_mode)
            return Done()
        if not self._model.has_special_area:
            return None
        match request:
            case commands.DefineSpecialArea():
                self._arrange(self.areas, SpecialArea(request, self._clock()), display_mode)
            case commands.SendPage():
                require(self.special).take_page(request, self._clock())
            case commands.DeletePage(page):
                require(self.special).pages.pop(page, None)
            case commands.SendBitmap():
                require(self.special).take_bitmap(request, self._clock())
            case commands.DeleteSpecialArea() if self._model.deletes_special_area:
                self.special = None
            case _:
                return None
        return Done()

    def _updated(self, request: commands.UpdateAreas) -> dict[int, LiveArea]:
        now = self._clock()
        deleted = self.areas if request.delete == ALL_AREAS else request.delete
        areas = {number: live for number, live in self.areas.items() if number not in deleted}
        for area in request.areas:
            require(area.number < LIVE_AREAS, Refusal.OUT_OF_MEMORY)
            check_units(area, self._model)
            self._markup.check_fonts(area)
            before = areas.get(area.number)
            runs_on = before and before.area == area and not request.reinitialise
            areas[area.number] = LiveArea(area, before.began if before and runs_on else now, now)
        return areas

    def _arrange(self, areas: dict[int, LiveArea], special: SpecialArea | None, display_mode: int) -> None:
        screen = self._flash.screen
        rects = [live.area.rect for live in areas.values()]
        if special:
            check_layout([special.rect], screen)
        if display_mode == _BESIDE_PROGRAMS:
            rects += [special.rect] if special else []
            stored = [area.rect for program in self._flash.programs.values() for area in program.areas]
            require(not any(rect.overlaps(taken) for rect in rects for taken in stored))
        check_layout(rects, screen)
        self.areas, self.special, self.display_mode = areas, special, display_mode

"""The live areas and the special area, which are in RAM."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

from PIL import Image

from signcore.colors import Palette
from signcore.families.bx.commands import DefineSpecialArea, SendBitmap, UpdateAreas
from signcore.families.bx.fields import ALL_AREAS, Area
from signcore.families.bx.models import LIVE_AREAS, SPECIAL_AREA_BYTES
from signcore.geometry import Rect

from .motion import Motion
from .refusal import RefusalError, require


def rect_of(area: Area) -> Rect:
    return Rect(area.x, area.y, area.width, area.height)


@dataclass
class LiveArea:
    area: Area
    since: float

    def image(self, motion: Motion, now: float) -> Image.Image:
        seconds = now - self.since
        return (
            motion.last_page()
            if self.area.run_mode == 1 and seconds >= motion.seconds
            else motion.at(seconds)
        )


@dataclass
class SpecialArea:
    definition: DefineSpecialArea
    since: float
    arriving: bytes = b""
    bitmap: bytes = b""

    @property
    def rect(self) -> Rect:
        given = self.definition
        return Rect(given.x_bytes * 8, given.y, given.width_bytes * 8, given.height)

    def image(self, palette: Palette) -> Image.Image:
        planes = palette.mask.bit_length()
        size = self.rect[2:]
        data = self.bitmap.ljust(size[0] * size[1] // 8 * planes, b"\xff")
        pixels = bytes(
            sum((~data[start + plane] >> bit & 1) << plane for plane in range(planes))
            for start in range(0, size[0] * size[1] // 8 * planes, planes)
            for bit in range(7, -1, -1)
        )
        return Image.frombytes("L", size, pixels)


class Live:
    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self.areas: dict[int, LiveArea] = {}
        self.special: SpecialArea | None = None
        self.display_mode = 0

    def expire(self) -> None:
        now = self._clock()
        self.areas = {
            number: live
            for number, live in self.areas.items()
            if live.area.run_mode != 2 or now < live.since + live.area.timeout
        }
        special = self.special
        if special and special.definition.run_mode == 2 and now >= special.since + special.definition.timeout:
            self.special = None

    def update(self, request: UpdateAreas, screen: Rect, display_mode: int) -> None:
        areas = {
            number: live
            for number, live in self.areas.items()
            if request.delete != ALL_AREAS and number not in request.delete
        } | {area.number: LiveArea(area, self._clock()) for area in request.areas}
        require(all(number < LIVE_AREAS for number in areas), 4)
        self._check(areas, self.special if display_mode == 0 else None, screen)
        self.areas, self.display_mode = areas, display_mode

    def define_special(self, request: DefineSpecialArea, screen: Rect, display_mode: int) -> None:
        special = SpecialArea(request, self._clock())
        self._check(self.areas, special, screen)
        self.special, self.display_mode = special, display_mode

    def take_bitmap(self, request: SendBitmap) -> None:
        if not (special := self.special) or not special.definition.bitmap:
            raise RefusalError(8)
        require(request.offset <= len(special.arriving), 16)
        require(request.offset + len(request.data) <= SPECIAL_AREA_BYTES, 4)
        special.arriving = special.arriving[: request.offset] + request.data
        special.since = self._clock()
        if request.last:
            special.bitmap = special.arriving

    @staticmethod
    def _check(areas: dict[int, LiveArea], special: SpecialArea | None, screen: Rect) -> None:
        rects = [rect_of(live.area) for live in areas.values()] + ([special.rect] if special else [])
        require(all(rect.width and rect.height and screen.contains(rect) for rect in rects))
        require(not any(one.overlaps(other) for one, other in combinations(rects, 2)))

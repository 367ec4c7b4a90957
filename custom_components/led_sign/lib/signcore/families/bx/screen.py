"""A BX card's live areas and its special area."""

import asyncio
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count

from ...basics.colors import Palette
from ...basics.errors import CardRefusedError, TooLargeError, UnreachableError
from ...basics.geometry import Rect
from ...card.views import BLANK, Bitmap, Scene, View
from .areas import MakeArea, update_size
from .bitmaps import pack_rows, plane_count, with_red_and_green_swapped
from .channel import BxChannel
from .commands import DefineSpecialArea, DeleteSpecialArea, Holdings, SendBitmap, UpdateAreas
from .errors import Refusal
from .escapes import UseFont
from .fields import ALL_AREAS, Area, AreaSound, RunMode
from .models import Model

_BITMAP_HEADER = 8
_SHORTEST_TIMEOUT = 1
_SECONDS_PER_SPOKEN_BYTE = 0.15


class BxScreen:
    def __init__(
        self,
        channel: BxChannel,
        shown: Scene,
        make_area: MakeArea,
        pause: float,
        timeout: float,
        green_first: Callable[[], bool],
    ) -> None:
        """With a `timeout`, the card deletes an area that was not sent again for so many seconds."""
        self.usual_mode = channel.display_mode
        self.cover: Rect | None = None
        """Where a blank area hides the stored programs while there is no other."""
        self._green_first = green_first
        self._channel = channel
        self._shown = shown
        self._make_area = make_area
        self._pause = pause
        self._timeout = math.ceil(timeout)
        self._areas: dict[Rect, Area] = {}
        self._special: Rect | None = None
        self._stray_areas = True
        self._stray_special = False
        self._cover_is_up = self._lists_holdings = False
        self._update_in_doubt = False
        self._sent_at: dict[int, float] = {}
        """By area number. Only kept with a `timeout`."""
        self._updated_at = self._quiet_until = -math.inf
        self._half_drawn: tuple[Bitmap, int] | None = None

    @property
    def marked(self) -> bool:
        return bool(self._areas or self._special or self._cover_is_up)

    @property
    def may_have_faded(self) -> bool:
        numbers = [area.number for area in self._areas.values()] or [0]
        oldest = min(self._sent_at.get(number, -math.inf) for number in numbers)
        return bool(self._timeout) and asyncio.get_running_loop().time() - oldest > self._timeout - 1

    @property
    def rested_at(self) -> float:
        """When the card can take another update."""
        return self._updated_at + self._pause

    @property
    def has_content(self) -> bool:
        return bool(self._areas or self._special)

    def as_wired(self, bitmap: Bitmap) -> Bitmap:
        return with_red_and_green_swapped(bitmap) if self._green_first() else bitmap

    def found_in(self, held: Holdings) -> bool:
        """Whether a card's status lists something, and all that we put there."""
        self._lists_holdings |= bool(held.special_area or held.areas)
        if self._update_in_doubt:
            return bool(held.special_area or held.areas)
        return (
            bool(held.special_area or held.areas)
            and all(area.number in held.areas for area in self._areas.values())
            and bool(held.special_area or not self._special)
        )

    def reset(self, held: Holdings | None) -> None:
        """Start over. What the card holds stays until there is a scene to put in its place."""
        self._shown.clear()
        self._areas.clear()
        self._special = self._half_drawn = None
        self._update_in_doubt = False
        self._cover_is_up &= bool(held and held.areas)
        self._lists_holdings |= bool(held and (held.special_area or held.areas))
        self._stray_areas = held is None or bool(held.areas)
        self._stray_special = bool(held and held.special_area)

    def expect_leftovers(self, model: Model) -> None:
        if not (self._lists_holdings or self._areas or self._special):
            self._stray_areas = True
            self._stray_special |= model.deletes_special_area

    async def show(
        self, scene: Scene, palette: Palette, model: Model, interrupted: Callable[[], bool], mark: Rect | None
    ) -> bool:
        """Sends at most one update of the live areas, since the card needs a pause after each.

        A blank area at `mark` stands in for an empty scene.
        """
        bitmaps = {rect: view for rect, view in scene.items() if isinstance(view, Bitmap)}
        # The special area only works in the mode in which stored programs play on.
        mode = 0 if bitmaps else self.usual_mode
        if self._stray_special or (self._special and self._special not in bitmaps):
            # If the card will not, the content that follows may still cover it.
            try:
                await self._remove_special(model, at_once=mode == 0)
            except CardRefusedError:
                if self._special and not scene:
                    raise
            if self._special:
                self._shown.pop(self._special, None)
            self._special, self._stray_special = None, False
        self._channel.display_mode = mode
        texts = {rect: view for rect, view in scene.items() if rect not in bitmaps}
        if not await self._update_areas(texts, model, None if scene else mark):
            return False
        for rect, bitmap in bitmaps.items():
            if self._shown.get(rect) != bitmap or self._half_drawn:
                await self._draw(rect, bitmap, palette, model, interrupted)
        return self._shown == scene

    async def keep_alive(self, model: Model) -> None:
        """Send the same areas again. Without `reinitialise`, what moves goes on moving."""
        waiting = sorted(self._areas.values(), key=lambda area: self._sent_at.get(area.number, 0))
        if not waiting:
            await self._send_cover()
        while waiting:
            areas = _as_many_as_fit(waiting, (), model)
            await self._update(UpdateAreas(0, 0, (), areas))
            if waiting := waiting[len(areas) :]:
                await self._channel.pause(self._pause)

    async def mark(self, screen: Rect) -> None:
        """A blank area, on a card that holds no area of anyone's."""
        if not (self.marked or self._stray_areas or self._stray_special):
            await self._send_blank(screen)

    async def knows_font(self, name: str, rect: Rect) -> bool:
        """By whether it takes a blank area in that font, which replaces all others. `reset` must follow."""
        area = replace(self._area(BLANK, rect, 0), text=UseFont(name).encode() + b" ")
        await self._wait_until(self.rested_at)
        try:
            await self._update(UpdateAreas(0, 0, ALL_AREAS, (area,)))
        except CardRefusedError as error:
            if error.number != Refusal.NO_FONT:
                raise
            return False
        return True

    async def speak(self, sound: AreaSound, screen: Rect, model: Model) -> None:
        """Send an area again with the words attached. With none of ours there, a blank one comes and goes."""
        if self._areas:
            carrier = min(self._areas.values(), key=lambda area: len(area.text))
        elif self._cover_is_up:
            carrier = self._area(BLANK, screen, 0)
        else:
            seconds = math.ceil(_SECONDS_PER_SPOKEN_BYTE * len(sound.text) * (sound.repeats + 1)) + 1
            blank = self._area(BLANK, screen, 0)
            carrier = replace(blank, run_mode=RunMode.DELETE_AFTER_TIMEOUT, timeout=seconds)
        alone = not self._areas
        update = UpdateAreas(0, 0, ALL_AREAS if alone else (), (replace(carrier, sound=sound),))
        if (excess := len(update.message().encode()) - model.frame_limit) > 0:
            raise TooLargeError(f"is {excess} bytes too long to go to this card together with its text")
        await self._wait_until(self.rested_at)
        self._stray_areas |= alone
        self._quiet_until = asyncio.get_running_loop().time() + self._pause
        with self._channel.terms(resend=False):
            await self._update(update, spoken=True)

    async def _wait_until(self, when: float) -> None:
        if (seconds := when - asyncio.get_running_loop().time()) > 0:
            await self._channel.pause(seconds)

    async def cover_up(self) -> None:
        """Outside the turns for content, and so with a pause of its own."""
        if not self._areas and await self._send_cover():
            await self._channel.pause(self._pause)

    async def uncover(self) -> None:
        self.cover = None
        if self._cover_is_up:
            await self._update(UpdateAreas(0, 0, ALL_AREAS, ()))
            self._stray_areas = self._cover_is_up = False
            await self._channel.pause(self._pause)

    async def _send_cover(self) -> bool:
        if self.cover:
            await self._send_blank(self.cover)
        return self.cover is not None

    async def _send_blank(self, rect: Rect) -> None:
        await self._update(UpdateAreas(0, 0, ALL_AREAS, (self._area(BLANK, rect, 0),)))
        self._stray_areas = self._cover_is_up = True

    async def _update(self, update: UpdateAreas, *, spoken: bool = False) -> None:
        if not spoken:
            await self._wait_until(self._quiet_until)
        try:
            await self._channel.request(update)
        except UnreachableError as error:
            self._update_in_doubt |= error.sent
            raise
        self._updated_at = asyncio.get_running_loop().time()
        if self._timeout:
            self._sent_at |= {area.number: self._updated_at for area in update.areas}

    def _area(self, view: View, rect: Rect, number: int) -> Area:
        area = self._make_area(view, rect, number)
        return (
            replace(area, run_mode=RunMode.DELETE_AFTER_TIMEOUT, timeout=self._timeout)
            if self._timeout
            else area
        )

    async def _update_areas(self, scene: Scene, model: Model, mark: Rect | None) -> bool:
        kept = {rect: area for rect, area in self._areas.items() if rect in scene}
        gone = self._areas.keys() - scene.keys()
        delete = tuple(sorted(self._areas[rect].number for rect in gone))
        if self._stray_areas or (gone and not kept):
            delete = ALL_AREAS
        # `shown` is in order of last update, so a busy zone cannot keep a quiet one waiting.
        changed = [rect for rect in scene if rect not in self._shown]
        changed += [rect for rect, view in self._shown.items() if scene.get(rect, view) != view]

        taken = {area.number for area in kept.values()}
        free = (number for number in count() if number not in taken)
        wanted = (self._area(scene[at], at, kept[at].number if at in kept else next(free)) for at in changed)
        areas = dict(zip(changed, _as_many_as_fit(wanted, delete, model), strict=False))
        if not (areas or delete):
            return True

        if not scene and (blank := self.cover or mark):
            await self._send_blank(blank)
        else:
            new_layout = bool(delete) and (kept | areas).keys() != self._areas.keys()
            # An area that shrinks might leave its old pixels behind.
            moved = tuple(kept[at].number for at in areas if at in kept and kept[at].rect != areas[at].rect)
            if (
                moved
                and delete != ALL_AREAS
                and update_size(delete + moved, [*areas.values()]) <= model.frame_limit
            ):
                delete += moved
            await self._update(UpdateAreas(new_layout, 0, delete, tuple(areas.values())))
            self._stray_areas = self._cover_is_up = False
        self._areas = kept | areas
        for rect in (*gone, *areas):
            self._shown.pop(rect, None)
        self._shown.update({rect: scene[rect] for rect in areas})
        return len(areas) == len(changed)

    async def _draw(
        self, rect: Rect, bitmap: Bitmap, palette: Palette, model: Model, interrupted: Callable[[], bool]
    ) -> None:
        if self._special != rect:
            await self._channel.request(
                DefineSpecialArea(rect.x // 8, rect.y, rect.width // 8, rect.height, bitmap=1)
            )
            self._special, self._half_drawn = rect, None
        data = pack_rows(self.as_wired(bitmap), plane_count(palette))
        block = model.frame_limit - _BITMAP_HEADER
        start = self._half_drawn[1] if self._half_drawn and self._half_drawn[0] == bitmap else 0
        for offset in range(start, len(data), block):
            if offset > start and interrupted():
                return
            await self._channel.request(
                SendBitmap(offset + block >= len(data), offset, data[offset : offset + block])
            )
            self._half_drawn = bitmap, offset + block
        self._half_drawn = None
        self._shown[rect] = bitmap

    async def _remove_special(self, model: Model, *, at_once: bool) -> None:
        if model.deletes_special_area:
            await self._channel.request(DeleteSpecialArea())
        else:
            # It can only be left to time out, in its own corner, where no other area is in the way.
            x, y = self._special[:2] if self._special else (0, 0)
            fading = DefineSpecialArea(x // 8, y, 1, 1, 1, 0, RunMode.DELETE_AFTER_TIMEOUT, _SHORTEST_TIMEOUT)
            await self._channel.request(fading)
            if at_once:
                await self._channel.pause(_SHORTEST_TIMEOUT)


def _as_many_as_fit(areas: Iterable[Area], delete: tuple[int, ...], model: Model) -> tuple[Area, ...]:
    fitting: tuple[Area, ...] = ()
    for area in areas:
        if update_size(delete, (*fitting, area)) > model.frame_limit:
            break
        fitting += (area,)
    return fitting

"""A BX card's live areas and its special area."""

from collections.abc import Callable
from itertools import count

from ...capabilities import Capabilities
from ...geometry import Rect
from ...views import Bitmap, Scene
from .areas import bitmap_data, make_area
from .channel import BxChannel
from .commands import DefineSpecialArea, DeleteSpecialArea, SendBitmap, UpdateAreas
from .fields import ALL_AREAS, Area
from .models import Model

_BITMAP_HEADER = 8


class BxScreen:
    def __init__(self, channel: BxChannel, shown: Scene) -> None:
        self._channel = channel
        self._shown = shown
        self._usual_mode = channel.display_mode
        self._numbers: dict[Rect, int] = {}
        self._special: Rect | None = None
        self._stray_areas = True
        self._stray_special = False

    @property
    def marked(self) -> bool:
        return bool(self._numbers or self._special)

    def found_in(self, has_special: bool, numbers: bytes) -> bool:
        """Whether a card's status lists something, and all that we put there."""
        return (
            bool(has_special or numbers)
            and set(numbers) >= set(self._numbers.values())
            and has_special >= bool(self._special)
        )

    def reset(self, *, has_areas: bool, has_special: bool) -> None:
        """Start over. What the card holds stays until there is a scene to put in its place."""
        self._shown.clear()
        self._numbers.clear()
        self._special = None
        self._stray_areas, self._stray_special = has_areas, has_special

    async def show(
        self, scene: Scene, card: Capabilities, model: Model, interrupted: Callable[[], bool]
    ) -> bool:
        """Sends at most one update of the live areas, since the card needs a pause after each."""
        bitmaps = {rect: view for rect, view in scene.items() if isinstance(view, Bitmap)}
        if self._stray_special or (self._special and self._special not in bitmaps):
            await self._remove_special(model)
        # The special area only works in the mode in which stored programs play on.
        self._channel.display_mode = 0 if bitmaps else self._usual_mode
        texts = {rect: view for rect, view in scene.items() if rect not in bitmaps}
        if not await self._update_areas(texts, card, model):
            return False
        for rect, bitmap in bitmaps.items():
            if self._shown.get(rect) != bitmap:
                await self._draw(rect, bitmap, card, model, interrupted)
        return self._shown == scene

    async def _update_areas(self, scene: Scene, card: Capabilities, model: Model) -> bool:
        numbers = {rect: number for rect, number in self._numbers.items() if rect in scene}
        gone = self._numbers.keys() - scene.keys()
        delete = tuple(sorted(self._numbers[rect] for rect in gone))
        if self._stray_areas or (gone and not numbers):
            delete = ALL_AREAS
        # `shown` is in order of last update, so a busy zone cannot keep a quiet one waiting.
        changed = [rect for rect in scene if rect not in self._shown]
        changed += [rect for rect, view in self._shown.items() if scene.get(rect, view) != view]

        areas: dict[Rect, Area] = {}
        for rect in changed:
            number = numbers.get(rect, next(n for n in count() if n not in numbers.values()))
            area = make_area(scene[rect], rect, number, card.charset.encoding)
            if len(UpdateAreas(0, 0, delete, (*areas.values(), area)).message().encode()) > model.frame_limit:
                break
            numbers[rect], areas[rect] = number, area
        if not (areas or delete):
            return True

        new_layout = numbers.keys() != self._numbers.keys() and bool(delete)
        await self._channel.request(UpdateAreas(new_layout, 0, delete, tuple(areas.values())))
        self._numbers, self._stray_areas = numbers, False
        for rect in (*gone, *areas):
            self._shown.pop(rect, None)
        self._shown.update({rect: scene[rect] for rect in areas})
        return len(areas) == len(changed)

    async def _draw(
        self, rect: Rect, bitmap: Bitmap, card: Capabilities, model: Model, interrupted: Callable[[], bool]
    ) -> None:
        if self._special != rect:
            await self._channel.request(
                DefineSpecialArea(rect.x // 8, rect.y, rect.width // 8, rect.height, bitmap=1)
            )
            self._special = rect
        data = bitmap_data(bitmap, card.colors)
        block = model.frame_limit - _BITMAP_HEADER
        for offset in range(0, len(data), block):
            if offset and interrupted():
                return
            await self._channel.request(
                SendBitmap(offset + block >= len(data), offset, data[offset : offset + block])
            )
        self._shown[rect] = bitmap

    async def _remove_special(self, model: Model) -> None:
        if model.deletes_special_area:
            await self._channel.request(DeleteSpecialArea())
        else:
            await self._channel.request(DefineSpecialArea(0, 0, 1, 1, bitmap=1, run_mode=2, timeout=1))
        if self._special:
            self._shown.pop(self._special, None)
        self._special, self._stray_special = None, False

"""A ZkLED card's zones, used so that nothing stored on the card is ever overwritten."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ...drawing import typeset
from ...errors import CardRefusedError, UnsupportedError
from ...geometry import Rect
from ...views import BLANK, Bitmap, Effect, Scene, Style, TextView, View
from ...wire import MalformedError, Request
from . import commands, strokes
from .channel import ZkledChannel
from .errors import EXISTS, NO_ZONE
from .fields import ALL_TEMPORARY, BLACK, PERMANENT, PROGRAM_ZONES
from .programs import encode_text, make_program, text_format

_MARKER = Rect(0, 0, 1, 1)
_MOST_ZONES = 64


class ZkledScreen:
    def __init__(self, channel: ZkledChannel, shown: Scene, configured: Sequence[Rect]) -> None:
        self._channel = channel
        self._shown = shown
        self._configured = configured
        self._permanent: dict[int, Rect] = {}
        self._temporary: dict[int, Rect] = {}
        self._unreadable: set[int] = set()
        self._playing: dict[int, View | None] = {}
        """Zones that hold a temporary program. None is one left from before."""
        self._painted: set[Rect] = set()
        self._usual_colors: list[Request[Any]] = []

    async def survey(self) -> None:
        """Find out which zones the card has, and start over."""
        numbers = set(PROGRAM_ZONES)
        count = await self._channel.optional(commands.CountZones())
        for index in range(min(count.value, _MOST_ZONES) if count else 0):
            if found := await self._channel.optional(commands.GetZoneId(index)):
                numbers.add(found.value)
        zones: dict[int, commands.Zone] = {}
        unreadable = set()
        for number in sorted(numbers):
            try:
                zones[number] = await self._channel.request(commands.GetZone(number))
            except CardRefusedError:
                # Probably absent. Zones are created without overwriting, so a mistake harms nothing.
                continue
            except MalformedError:
                unreadable.add(number)
        self._shown.clear()
        self._unreadable = unreadable
        self._permanent = {number: zone.rect for number, zone in zones.items() if zone.style & PERMANENT}
        self._temporary = {number: zone.rect for number, zone in zones.items() if not zone.style & PERMANENT}
        self._playing = dict.fromkeys(self._temporary)
        for number in self._permanent:
            if await self._has_temporary_program(number):
                self._playing[number] = None
        brush = await self._channel.optional(commands.GetBrush())
        text = await self._channel.optional(commands.GetTextColor())
        self._usual_colors = [commands.SetBrush(brush.value if brush else BLACK)]
        self._usual_colors += [commands.SetTextColor(text.value)] if text else []

    async def _has_temporary_program(self, number: int) -> bool | None:
        listed = await self._channel.optional(commands.ListPrograms(number, permanent=0))
        return bool(listed.programs) if listed else None

    @property
    def marked(self) -> bool:
        return bool(self._temporary or self._playing)

    async def still_marked(self) -> bool | None:
        for number in self._temporary:
            try:
                await self._channel.request(commands.GetZone(number))
            except CardRefusedError as error:
                return False if error.number == NO_ZONE else None
            except MalformedError:
                return None
            return True
        found = [await self._has_temporary_program(number) for number in self._playing]
        return None if None in found else bool(found) and all(found)

    async def mark(self) -> None:
        if not self.marked and self._free_numbers():
            with suppress(CardRefusedError):
                await self._create(self._free_numbers()[0], _MARKER)

    def _free_numbers(self) -> list[int]:
        return [number for number in PROGRAM_ZONES if number not in self._permanent.keys() | self._unreadable]

    def number_for(self, rect: Rect) -> int | None:
        """The zone that runs programs for a rectangle: a permanent one of that shape, else a free number."""
        reusable = {zone: number for number, zone in self._permanent.items() if number in PROGRAM_ZONES}
        if rect in reusable:
            return reusable[rect]
        # A rectangle that is not a configured zone is a whole-screen alert, which is shown alone.
        needy = (
            [zone for zone in self._configured if zone not in reusable]
            if rect in self._configured
            else [rect]
        )
        return dict(zip(needy, self._free_numbers(), strict=False)).get(rect)

    def program_for(self, view: View, rect: Rect, encoding: str) -> commands.Program | None:
        """None if the view is to be drawn instead."""
        number = self.number_for(rect)
        match view:
            case Bitmap():
                return None
            case TextView(runs, Style(effect=Effect.STILL)) if len(runs) > 1 or number is None:
                width, height = typeset.block_size(typeset.split_lines(runs))
                if number is None or (width <= rect.width and height <= rect.height):
                    encode_text("".join(run.text for run in runs), encoding)
                    return None
        if number is None:
            raise UnsupportedError("the card's stored zones leave no zone free for moving text", "effect")
        return make_program(view, number, encoding)

    async def show(self, scene: Scene, encoding: str, interrupted: Callable[[], bool]) -> bool:
        # All that wipes comes first, since it would also wipe what was just drawn.
        await self._clear_away(scene, encoding)
        for rect, view in scene.items():
            if self._shown.get(rect) != view and not await self._put(rect, view, encoding, interrupted):
                return False
        return True

    async def _clear_away(self, scene: Scene, encoding: str) -> None:
        for number, rect in list(self._temporary.items()):
            if rect not in scene or self.number_for(rect) != number:
                await self._tolerating(NO_ZONE, commands.DeleteZone(number))
                del self._temporary[number]
                self._playing.pop(number, None)
                self._wiped(rect)
        for rect in (self._painted | self._shown.keys()) - scene.keys():
            await self._stroke(strokes.wipe(rect))
            self._wiped(rect)
        for number, rect in self._permanent.items():
            covered = any(rect.overlaps(other) for other in scene)
            hosts = (
                rect in scene
                and self.number_for(rect) == number
                and self.program_for(scene[rect], rect, encoding)
            )
            if covered and not hosts and self._playing.get(number) != BLANK:
                # Its stored program would draw over ours. A blank one in RAM holds it back.
                with suppress(CardRefusedError):
                    await self._channel.request(make_program(BLANK, number, encoding))
                    self._playing[number] = BLANK
                    self._wiped(rect)
            elif not covered and number in self._playing:
                await self._stop_programs(number)

    def _wiped(self, area: Rect) -> None:
        self._painted -= {rect for rect in self._painted if area.contains(rect)}
        for rect in [rect for rect in self._shown if rect.overlaps(area)]:
            del self._shown[rect]

    async def _put(self, rect: Rect, view: View, encoding: str, interrupted: Callable[[], bool]) -> bool:
        number = self.number_for(rect)
        if number is not None and number not in self._permanent and number not in self._temporary:
            await self._create(number, rect)
        if program := self.program_for(view, rect, encoding):
            await self._channel.request(program)
            self._playing[program.slot.zone] = view
        else:
            if number in self._temporary and number in self._playing:
                await self._stop_programs(number)
            before = self._shown.pop(rect, None)
            self._painted.add(rect)
            drawing = await asyncio.to_thread(_drawing, rect, view, before, encoding)
            if not await self._stroke(drawing, interrupted):
                return False
        self._shown[rect] = view
        return True

    async def _create(self, number: int, rect: Rect) -> None:
        try:
            await self._channel.request(
                commands.CreateZone(number, overwrite=0, shape=commands.Zone(rect, style=0))
            )
        except CardRefusedError as error:
            # That is also the answer to a resend, when the first reply was lost.
            found = await self._channel.optional(commands.GetZone(number)) if error.number == EXISTS else None
            if not found or found.rect != rect or found.style & PERMANENT:
                raise
        self._temporary[number] = rect

    async def _stop_programs(self, number: int) -> None:
        with suppress(CardRefusedError):
            await self._channel.request(commands.DeletePrograms(number, ALL_TEMPORARY))
        del self._playing[number]

    async def _tolerating(self, refusal: int, request: Request[Any]) -> None:
        try:
            await self._channel.request(request)
        except CardRefusedError as error:
            if error.number != refusal:
                raise

    async def _stroke(
        self, requests: Sequence[Request[Any]], interrupted: Callable[[], bool] = lambda: False
    ) -> bool:
        sent = 0
        for request in requests:
            if interrupted():
                break
            await self._channel.request(request)
            sent += 1
        # Stored programs may rely on the current colours.
        used = {type(request) for request in requests[:sent]}
        for request in self._usual_colors:
            if type(request) in used:
                await self._channel.request(request)
        return sent == len(requests)


def _drawing(rect: Rect, view: View, before: View | None, encoding: str) -> list[Request[Any]]:
    if isinstance(view, Bitmap):
        return [*strokes.paint(rect, view, before if isinstance(before, Bitmap) else None)]
    assert isinstance(view, TextView)
    requests: list[Request[Any]] = [*strokes.wipe(rect)]
    lines = typeset.paginate(typeset.split_lines(view.runs), rect.height)[0]
    for at, run in typeset.place(lines, rect.width, rect.height, view.style.align, view.style.valign):
        box = Rect(
            rect.x + at.x, rect.y + at.y, min(at.width, rect.width - at.x), min(at.height, rect.height - at.y)
        )
        if box.width > 0 and box.height > 0:
            requests.append(commands.DrawText(box, text_format(run), run.text.encode(encoding)))
    return requests

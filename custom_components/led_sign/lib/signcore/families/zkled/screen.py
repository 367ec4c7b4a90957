"""A ZkLED card's zones, used so that nothing stored on the card is ever overwritten."""

import asyncio
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ...basics.background import in_turn
from ...basics.errors import CardRefusedError, LessonError, UnsupportedError
from ...basics.geometry import Rect
from ...card.views import BLANK, Bitmap, Effect, Scene, StoredPictureView, Style, TextView, View
from ...card.wire import MalformedError, Request
from . import commands, inventory, strokes
from .channel import ZkledChannel
from .errors import EXISTS, NO_ZONE
from .fields import ALL_TEMPORARY, BLACK, PROGRAM_ZONES
from .lessons import Lessons, explained
from .programs import encode_text, idle_program, make_program, picture_source

_MARKER = Rect(0, 0, 1, 1)
_RENEWAL = 600
"""A blank program stays for 655 s at most, and may wipe its zone when it starts again."""


class ZkledScreen:
    def __init__(self, channel: ZkledChannel, shown: Scene, configured: Sequence[Rect]) -> None:
        self.lessons = Lessons()
        self.renewal_due = math.inf
        self.runs_at_start = False
        self._channel = channel
        self._shown = shown
        self._configured = configured
        self._permanent: dict[int, Rect] = {}
        self._temporary: dict[int, Rect] = {}
        self._unstored = list(PROGRAM_ZONES)
        self._numbers: dict[tuple[Rect, int], int | None] = {}
        self._made: set[int] = set()
        """The zones that we have made and not deleted, whatever the card says of them."""
        self._hides_zones = self._lists_programs = False
        self._playing: dict[int, View | commands.Program | None] = {}
        """Zones that hold a temporary program. None is one left from before."""
        self._chosen: commands.Program | None = None
        self._painted: set[Rect] = set()
        self._usual_colors: list[Request[Any]] = []
        self._changed_colors: set[type[Request[Any]]] = set()

    async def survey(self) -> None:
        """Find out which zones the card has, and start over."""
        zones = await inventory.read_zones(self._channel)
        self._shown.clear()
        self._numbers.clear()
        self._unstored, self.renewal_due = inventory.free_numbers(zones), math.inf
        self._permanent = {number: zone.rect for number, zone in inventory.permanent_zones(zones).items()}
        self._temporary = {
            number: zone.rect for number, zone in zones.items() if zone and number not in self._permanent
        }
        self._made -= self._permanent.keys()
        for number in self._made - zones.keys() if self._hides_zones else ():
            with suppress(CardRefusedError):
                await self._channel.request(commands.DeleteZone(number))
            self._made.discard(number)
        before = self._playing
        self._playing = {number: None for number, rect in self._temporary.items() if rect != _MARKER}
        for number in self._permanent:
            listed = await self._has_temporary_program(number)
            # Where the card does not list them, a zone of ours shows that we have been here since it started.
            unlisted = not self._lists_programs and (self._temporary or (listed is None and number in before))
            if listed or unlisted:
                self._playing[number] = None
        if not self._changed_colors:
            await self._read_colors()

    async def _read_colors(self) -> None:
        brush = await self._channel.optional(commands.GetBrush())
        text = await self._channel.optional(commands.GetTextColor())
        self._usual_colors = [commands.SetBrush(brush.value if brush else BLACK)]
        self._usual_colors += [commands.SetTextColor(text.value)] if text else []

    async def _has_temporary_program(self, number: int) -> bool | None:
        listed = await self._channel.optional(commands.ListPrograms(number, permanent=0))
        self._lists_programs |= bool(listed and listed.programs)
        return bool(listed.programs) if listed else None

    @property
    def free_numbers(self) -> list[int]:
        return [number for number in self._unstored if number not in self.lessons.bad_zones]

    @property
    def marked(self) -> bool:
        return bool(self._temporary or self._playing)

    async def still_marked(self) -> bool | None:
        for number, rect in sorted(self._temporary.items(), key=lambda zone: zone[1] != _MARKER):
            try:
                zone = await self._channel.request(commands.GetZone(number))
            except CardRefusedError as error:
                return False if error.number == NO_ZONE else None
            except MalformedError:
                return None
            return zone.rect == rect
        found = [await self._has_temporary_program(number) for number in self._playing]
        return None if None in found else bool(found) and all(found)

    async def mark(self) -> None:
        """A zone is a surer mark than a program, which not every card lists."""
        if _MARKER in self._temporary.values() or (self._temporary and not self.runs_at_start):
            return
        # What a boot event makes may look like a zone of ours, so there the marker stays beside them.
        spare = (
            self.free_numbers[max(len(self._configured), 1) :] if self.runs_at_start else self.free_numbers
        )
        for number in [number for number in spare if number not in self._temporary][:1]:
            with suppress(CardRefusedError):
                await self._create(number, _MARKER)

    def _needs_marker(self, scene: Scene) -> bool:
        free = self.free_numbers
        return bool(scene) and (self.runs_at_start or not any(self.number_for(at) in free for at in scene))

    def soiled(self, rect: Rect) -> None:
        """The card may have drawn there by itself. The next scene wipes it."""
        self._painted.add(rect)

    async def choose(self, program: commands.Program | None) -> None:
        """Hold back a zone's stored programs with a copy of one, whenever nothing live covers the zone."""
        self._chosen = program
        for number, rect in self._permanent.items():
            if not any(rect.overlaps(other) for other in self._shown):
                await self._uncover(number)

    async def _uncover(self, number: int) -> None:
        chosen = self._chosen
        if chosen and chosen.slot.zone == number:
            if self._playing.get(number) != chosen:
                await self._channel.request(chosen)
                self._playing[number] = chosen
        elif number in self._playing:
            # A program that is merely stopped leaves its last pixels behind.
            with suppress(CardRefusedError):
                await self._channel.request(make_program(BLANK, number, "ascii"))
            await self._stop_programs(number)

    async def wipe(self, rect: Rect) -> None:
        for request in strokes.wipe(rect):
            await self._stroke(request)
        self._wiped(rect)
        await self._restore_colors()

    def number_for(self, rect: Rect) -> int | None:
        """The zone that runs programs for a rectangle: a permanent one of that shape, else a free number."""
        key = rect, len(self.lessons.bad_zones)
        if key not in self._numbers:
            self._numbers[key] = self._choose_number(rect)
        return self._numbers[key]

    def _choose_number(self, rect: Rect) -> int | None:
        bad = self.lessons.bad_zones
        reusable = {zone: number for number, zone in self._permanent.items() if number not in bad}
        if rect in reusable:
            return reusable[rect]
        # A rectangle that is not a configured zone is a whole-screen alert, which is shown alone.
        needy = (
            [zone for zone in self._configured if zone not in reusable]
            if rect in self._configured
            else [rect]
        )
        return dict(zip(needy, self.free_numbers, strict=False)).get(rect)

    def program_for(self, view: View, rect: Rect, encoding: str) -> commands.Program | None:
        """None if the view is to be drawn instead."""
        number = self.number_for(rect)
        match view:
            case Bitmap():
                return None
            case TextView(runs, Style(effect=Effect.STILL)) if len(runs) > 1 or number is None:
                if strokes.fits(view, rect) or (number is None and strokes.is_one_screenful(view, rect)):
                    encode_text(runs, encoding)
                    return None
            case StoredPictureView() if number is None and not view.style.blink:
                picture_source(view)
                return None
        if number is None:
            raise UnsupportedError("the card's stored zones leave no zone free for moving text", "effect")
        if self.lessons.lacks(program := make_program(view, number, encoding)):
            raise UnsupportedError("the card is too old for this kind of program")
        return program

    async def show(self, scene: Scene, encoding: str, interrupted: Callable[[], bool]) -> bool:
        # All that wipes comes first, since it would also wipe what was just drawn.
        await self._clear_away(scene, encoding)
        if (self.runs_at_start or not self._temporary) and self._needs_marker(scene):
            await self.mark()
        for rect, view in scene.items():
            if self._shown.get(rect) != view and not await self._put(rect, view, encoding, interrupted):
                return False
        await self._restore_colors()
        return True

    async def _clear_away(self, scene: Scene, encoding: str) -> None:
        for number, rect in list(self._temporary.items()):
            if rect == _MARKER and self._needs_marker(scene) and number not in map(self.number_for, scene):
                continue
            if rect not in scene or self.number_for(rect) != number:
                await self._delete(number, needed=not scene)
                del self._temporary[number]
                self._made.discard(number)
                self._playing.pop(number, None)
                self._wiped(rect)
        for rect in (self._painted | self._shown.keys()) - scene.keys():
            await self.wipe(rect)
        for number, rect in self._permanent.items():
            covered = any(rect.overlaps(other) for other in scene)
            hosts = (
                rect in scene
                and self.number_for(rect) == number
                and self.program_for(scene[rect], rect, encoding)
            )
            if covered and not hosts and self._playing.get(number) != BLANK:
                with suppress(CardRefusedError):
                    await self._hold_back(number, rect, encoding)
            elif not covered:
                await self._uncover(number)

    async def _hold_back(self, number: int, rect: Rect, encoding: str) -> None:
        """Its stored program would draw over ours. A blank one in RAM keeps it from playing."""
        try:
            await self._channel.request(make_program(BLANK, number, encoding))
        except CardRefusedError:
            # Text may be for the first three zones only.
            await self._channel.request(idle_program(number))
            await self.wipe(rect)
        self._playing[number] = BLANK
        self.renewal_due = min(self.renewal_due, asyncio.get_running_loop().time() + _RENEWAL)
        self._wiped(rect)

    async def _delete(self, number: int, *, needed: bool) -> None:
        """A zone that the card will not give up is left idle, and must not keep content off the screen."""
        try:
            await inventory.unless_refused(self._channel, commands.DeleteZone(number), NO_ZONE)
        except CardRefusedError:
            if needed:
                raise
            if number in self._playing:
                await self._stop_programs(number)
            await self.wipe(self._temporary[number])

    def _wiped(self, area: Rect) -> None:
        self._painted -= {rect for rect in self._painted if area.contains(rect)}
        for rect in [rect for rect in self._shown if rect.overlaps(area)]:
            del self._shown[rect]

    async def _put(self, rect: Rect, view: View, encoding: str, interrupted: Callable[[], bool]) -> bool:
        number = self.number_for(rect)
        if number is not None and number not in self._permanent and number not in self._temporary:
            await self._create(number, rect)
        if program := self.program_for(view, rect, encoding):
            try:
                await self._channel.request(program)
            except CardRefusedError as error:
                self.lessons.program_refused(program, error)
                raise explained(program, error) from None
            self._playing[program.slot.zone] = view
        else:
            if number in self._temporary and number in self._playing:
                await self._stop_programs(number)
            if not await self._draw(rect, view, encoding, interrupted):
                return False
        self._shown[rect] = view
        return True

    async def _draw(self, rect: Rect, view: View, encoding: str, interrupted: Callable[[], bool]) -> bool:
        """A bitmap that is broken off stays known as far as it got, and the next call goes on there."""
        before = self._shown.get(rect)
        self._painted.add(rect)
        # Many pictures at once would starve the event loop, but a critical alert cannot queue behind them.
        can_queue = isinstance(view, Bitmap) and not self._channel.has_reserved_line
        run = in_turn if can_queue else asyncio.to_thread
        requests, done = await run(strokes.drawing, rect, view, before, encoding), 0
        try:
            while done < len(requests) and not interrupted():
                await self._stroke(requests[done])
                done += 1
        finally:
            if done < len(requests):
                self._shown.pop(rect, None)
                if isinstance(view, Bitmap) and (so_far := strokes.outcome(rect, before, requests[:done])):
                    self._shown[rect] = so_far
        return done == len(requests)

    async def _create(self, number: int, rect: Rect) -> None:
        try:
            await inventory.create_zone(self._channel, number, commands.Zone(rect, style=0))
        except CardRefusedError as error:
            if error.number == EXISTS and number in self._made and not self._hides_zones:
                self._hides_zones = True
                raise LessonError(error.number, "it denies zones that it has") from None
            self.lessons.zone_refused(number, error)
            raise
        self._temporary[number] = rect
        self._made.add(number)

    async def _stop_programs(self, number: int) -> None:
        with suppress(CardRefusedError):
            await self._channel.request(commands.DeletePrograms(number, ALL_TEMPORARY))
        del self._playing[number]

    async def _stroke(self, request: Request[Any]) -> None:
        self._changed_colors.add(type(request))
        try:
            await self._channel.request(request)
        except CardRefusedError as error:
            raise explained(request, error) from None

    async def _restore_colors(self) -> None:
        """Stored programs may rely on the current colours."""
        for request in self._usual_colors:
            if type(request) in self._changed_colors:
                await self._channel.request(request)
        self._changed_colors.clear()

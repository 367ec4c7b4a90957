"""What a BX card keeps and does by itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import cache

from ...basics.errors import TooLargeError, UnsupportedError
from ...basics.geometry import Rect
from ...basics.window import ALWAYS, Window
from ...card.capabilities import Capabilities
from ...card.driver import scale
from ...card.flash import Flash, StoredProgram, Writing
from ...card.views import Bitmap, StoredPictureView, View
from . import commands
from .areas import MakeArea
from .channel import BxChannel
from .fallback import Fallback
from .fields import STORED_AREA
from .files.pictures import PictureFile
from .files.programs import EVERY_DAY, MOST_PROGRAMS, program_name
from .libraries import Libraries, check_name
from .models import model_named
from .program_files import ProgramFiles
from .screen import BxScreen
from .times import PlayPeriod, PowerPeriod

_MIDNIGHT, _LAST_MINUTE = time(), time(23, 59)
_POWER_NOTE = "power_schedule"


class BxFlash(Flash):
    slots = range(MOST_PROGRAMS)
    power_periods = commands.MOST_POWER_PERIODS
    has_brightness_schedule = has_dates = True

    def __init__(
        self,
        channel: BxChannel,
        screen: BxScreen,
        make_area: MakeArea,
        card: Callable[[], Capabilities],
        libraries: Libraries,
    ) -> None:
        self._channel = channel
        self._screen = screen
        self._make_area = make_area
        self._card = card
        self._libraries = libraries
        self.program_files = ProgramFiles(
            channel, make_area, lambda: model_named(card().model).frame_limit, self.library_of
        )
        self.fallback = Fallback(channel, screen, self.program_files)

    def library_of(self, pictures: Mapping[str, Bitmap]) -> PictureFile:
        wired = {name: self._screen.as_wired(bitmap) for name, bitmap in pictures.items()}
        return PictureFile.for_panel(wired, self._card().colors)

    def check(self, view: View, rect: Rect) -> None:
        if isinstance(view, StoredPictureView):
            check_name(view)
        elif not isinstance(view, Bitmap):
            self._make_area(view, rect, STORED_AREA)

    def check_window(self, window: Window) -> None:
        if _MIDNIGHT != window.end <= window.start:
            raise UnsupportedError("a BX program's hours cannot run past midnight: use two slots", "until")

    def check_power_schedule(self, periods: Sequence[Window]) -> None:
        super().check_power_schedule(periods)
        _timers(periods)

    async def vet_store(self, program: StoredProgram, notes: Mapping[str, str]) -> None:
        await self.program_files.vet(program_name(program.slot), program.view)

    async def prepare(self, view: View) -> None:
        """Look up on the card what `program_files.files` needs."""
        if isinstance(view, StoredPictureView):
            await self._libraries.find(view)

    async def store(self, program: StoredProgram, writing: Writing) -> None:
        window, writing = program.window, _spending_once(writing)
        weekdays = EVERY_DAY if window.days == ALWAYS.days else sum(2 << day for day in window.days)
        last_second = (datetime.combine(datetime(2000, 1, 2), window.end) - timedelta(seconds=1)).time()
        hours = None if window.start == window.end else PlayPeriod(window.start, last_second)
        name = program_name(program.slot)
        await self.prepare(program.view)
        when = {"weekdays": weekdays, "hours": hours, "lifetime": program.dates}
        await self.program_files.put(name, program.view, program.rect, writing, **when)
        await self.fallback.settle(writing)

    async def remove(self, slot: int, writing: Writing) -> None:
        writing = _spending_once(writing)
        await self.program_files.remove(program_name(slot), writing)
        await self.fallback.forget_choice(program_name(slot))
        await self.fallback.settle(writing)

    async def choose(self, slot: int | None) -> None:
        await self.fallback.choose(None if slot is None else program_name(slot))

    async def set_power_schedule(self, periods: Sequence[Window], writing: Writing) -> None:
        timers = _timers(periods)
        request = commands.SetPowerSchedule(timers) if timers else commands.CancelPowerSchedule()
        if writing.notes.get(_POWER_NOTE) != (note := request.pack().hex()):
            writing.spend()
            writing.notes.pop(_POWER_NOTE, None)
            await self._channel.request(request)
            writing.notes[_POWER_NOTE] = note

    async def set_brightness_schedule(self, percent_from: Mapping[time, int], writing: Writing) -> None:
        half_hours = (time(half // 2, half % 2 * 30) for half in range(commands.HALF_HOURS))
        starts = (
            max((at for at in percent_from if at <= now), default=max(percent_from)) for now in half_hours
        )
        table = bytes(scale(percent_from[start], commands.TOP_BRIGHTNESS) for start in starts)
        writing.spend()
        await self._channel.request(commands.SetBrightness(commands.BY_TABLE, 0, table))

    async def set_fallback(self, view: View | None, after: float, writing: Writing) -> None:
        if view is None:
            await self.fallback.take_away(_spending_once(writing))
            return
        if self._card().max_drawings or not self._screen.usual_mode:
            raise UnsupportedError(
                "on a BX card it rules out `drawing: true` and `display_mode: 0`", "fallback"
            )
        await self.fallback.set(view, self._card().screen, _spending_once(writing))

    async def keep_alive(self) -> None:
        await self._screen.keep_alive(model_named(self._card().model))


def _spending_once(writing: Writing) -> Writing:
    """One command may touch several files."""
    return replace(writing, spend=cache(writing.spend))


def _timers(periods: Sequence[Window]) -> tuple[PowerPeriod, ...]:
    """A timer cannot pass midnight or end on it, so such hours have a dark minute at 23:59."""
    timers = []
    for period in periods:
        on, off = period.start.replace(second=0), period.end.replace(second=0)
        if period.start == period.end:
            return ()
        parts = [(on, off)] if period.start < period.end else [(on, _LAST_MINUTE), (_MIDNIGHT, off)]
        timers += [PowerPeriod(*part) for part in parts if part[0] < part[1]]
    if periods and not timers:
        raise UnsupportedError("a BX card's schedule counts whole minutes")
    if len(timers) > commands.MOST_POWER_PERIODS:
        raise TooLargeError(
            f"a BX card has {commands.MOST_POWER_PERIODS} periods, and one that runs past midnight takes two"
        )
    return tuple(timers)

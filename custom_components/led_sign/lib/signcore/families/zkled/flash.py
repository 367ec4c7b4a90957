"""What a ZkLED card keeps through a loss of power, and does with no bridge."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ...basics.errors import CardRefusedError, InvalidError, UnsupportedError
from ...basics.geometry import Rect
from ...basics.window import ALWAYS, Window
from ...card.capabilities import Capabilities
from ...card.flash import Flash, StoredProgram, Writing
from ...card.views import BLANK, Bitmap, QrView, View
from ...card.wire import Request
from . import commands, inventory, strokes, transfer
from .channel import ZkledChannel
from .errors import NO_FILE
from .fields import ALL_ZONES, PROGRAM_NUMBERS, PROGRAM_ZONES, SURE_ZONES
from .file_formats import batch_name, pack_batch
from .programs import idle_program, make_program
from .screen import ZkledScreen
from .slots import Slots

FALLBACK_BATCH = b"ledsign2mqtt"
_FALLBACK_NOTE = "fallback after"


def power_hours(schedule: commands.AutoPower | None) -> tuple[Window, ...]:
    if not schedule or not schedule.enabled:
        return ()
    days = frozenset(day for day in ALWAYS.days if schedule.weekdays >> day & 1)
    return (Window(days or ALWAYS.days, schedule.on_at, schedule.off_at),)


def auto_power(periods: Sequence[Window]) -> commands.AutoPower:
    hours = periods[0] if periods else ALWAYS
    weekdays = 0 if hours.days == ALWAYS.days else sum(1 << day for day in hours.days)
    on_at, off_at = hours.start.replace(second=0), hours.end.replace(second=0)
    return commands.AutoPower(int(on_at != off_at), weekdays, on_at, off_at)


def _no_batch(name: str) -> InvalidError:
    return InvalidError(f"the card has no batch file named {name}")


class ZkledFlash(Flash):
    slots = PROGRAM_NUMBERS[1:]
    """Program 0 is the one that the vendor's software writes."""
    power_periods = 1
    has_batches = True

    def __init__(self, channel: ZkledChannel, screen: ZkledScreen, card: Callable[[], Capabilities]) -> None:
        self._channel = channel
        self._screen = screen
        self._card = card
        self._slots = Slots(channel, screen)

    def check(self, view: View, rect: Rect) -> None:
        if isinstance(view, QrView):
            raise UnsupportedError("a QR code is stored as a picture, which every card shows")
        if isinstance(view, Bitmap):
            return
        if self._screen.lessons.lacks(make_program(view, SURE_ZONES[0], self._card().charset.encoding)):
            raise UnsupportedError("the card is too old for this kind of program")

    def check_window(self, window: Window) -> None:
        if window != ALWAYS:
            raise UnsupportedError("a ZkLED card cannot keep a program to days or hours")

    async def vet_store(self, program: StoredProgram, notes: Mapping[str, str]) -> None:
        await self._slots.vet_store(program, notes)

    async def vet_choice(self, slot: int) -> None:
        await self._slots.playable_copy(slot)

    async def vet_batch(self, name: str) -> None:
        try:
            await self._channel.request(commands.ReadBatch(commands.BEGINNING, batch_name(name)))
        except CardRefusedError as error:
            if error.number == NO_FILE:
                raise _no_batch(name) from None

    async def store(self, program: StoredProgram, writing: Writing) -> None:
        await self._slots.store(program, self._card().charset.encoding, writing)

    async def remove(self, slot: int, writing: Writing) -> None:
        await self._slots.remove(slot, writing)

    async def choose(self, slot: int | None) -> None:
        await self._slots.choose(slot)

    async def run_batch(self, name: str) -> None:
        if not await inventory.unless_refused(self._channel, commands.RunBatch(batch_name(name)), NO_FILE):
            raise _no_batch(name)
        self._screen.soiled(self._card().screen)

    async def set_power_schedule(self, periods: Sequence[Window], writing: Writing) -> None:
        wanted = auto_power(periods)
        if power_hours(await self._channel.optional(commands.GetAutoPower())) != power_hours(wanted):
            writing.spend()
            await self._channel.request(commands.SetAutoPower(wanted))

    async def set_fallback(self, view: View | None, after: float, writing: Writing) -> None:
        """Other batch files that the silence event runs stay in it."""
        event = await self._channel.optional(commands.GetSilenceEvent())
        names = event.names if event else ()
        others = tuple(name for name in names if name != FALLBACK_BATCH)
        if view is None:
            if event and FALLBACK_BATCH in names:
                writing.spend()
                await self._disarm(event, others)
            writing.notes.pop(_FALLBACK_NOTE, None)
            return
        seconds, file = math.ceil(after), pack_batch(await self._fallback_commands(view))
        # The card in the manual's example misreports the seconds.
        timed = event and (event.seconds == seconds or writing.notes.get(_FALLBACK_NOTE) == str(seconds))
        armed = event and timed and event.enabled and FALLBACK_BATCH in names
        written = await transfer.has_batch(self._channel, FALLBACK_BATCH, file)
        if not (armed and written):
            writing.spend()
        if not written:
            await transfer.send(
                self._channel,
                commands.UploadBatch,
                FALLBACK_BATCH,
                file,
                delete=commands.DeleteBatch(FALLBACK_BATCH),
                interrupted=writing.interrupted,
            )
        if not armed:
            await self._channel.request(commands.SetSilenceEvent(seconds, (*others, FALLBACK_BATCH)))
        writing.notes[_FALLBACK_NOTE] = str(seconds)

    async def _disarm(self, event: commands.SilenceEvent, others: tuple[bytes, ...]) -> None:
        await self._channel.request(
            commands.SetSilenceEvent(event.likely_seconds, others) if others else commands.ClearSilenceEvent()
        )
        await inventory.unless_refused(self._channel, commands.DeleteBatch(FALLBACK_BATCH), NO_FILE)
        self._screen.soiled(self._card().screen)

    async def _fallback_commands(self, view: View) -> list[Request[Any]]:
        """They overwrite no zone, since a zone may have become a stored one by the time they run."""
        screen, encoding = self._card().screen, self._card().charset.encoding
        drawn = strokes.drawing(screen, view, None, encoding)
        stands = strokes.stands_still(view, screen)
        number, moving = (None, []) if stands or isinstance(view, Bitmap) else await self._moving(view)
        # A card may give up at a command that fails, so the drawing also goes before all that can.
        blank = [make_program(BLANK, ALL_ZONES, encoding), commands.ClearScreen()]
        return [*drawn, *blank, *drawn, *moving, *(idle_program(n) for n in PROGRAM_ZONES if n != number)]

    async def _moving(self, view: View) -> tuple[int | None, list[Request[Any]]]:
        """A zone that fills the screen, if one can be had, and what makes it play the view."""
        screen, encoding = self._card().screen, self._card().charset.encoding
        zones = await inventory.read_zones(self._channel)
        for number, zone in inventory.permanent_zones(zones).items():
            if zone.rect == screen and number in SURE_ZONES:
                return number, [make_program(view, number, encoding)]
        for number in inventory.free_numbers(zones):
            if number in SURE_ZONES:
                create = commands.CreateZone(number, overwrite=0, shape=commands.Zone(screen, style=0))
                return number, [commands.DeleteZone(number), create, make_program(view, number, encoding)]
        return None, []

    async def keep_alive(self) -> None:
        await self._channel.request(commands.Ping())

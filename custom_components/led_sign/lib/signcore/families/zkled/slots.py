"""Stored programs. Slot N is program N of a permanent zone that has the program's rectangle."""

import hashlib
import itertools
from collections.abc import Mapping
from dataclasses import replace

from ...basics.errors import CardRefusedError, GaveWayError, InvalidError, UnsupportedError
from ...basics.geometry import Rect
from ...card.flash import StoredProgram, Writing
from ...card.views import Bitmap
from . import commands, inventory, transfer
from .channel import ZkledChannel
from .errors import BAD_PICTURE_NUMBER, NO_FILE, NO_PROGRAM, NO_ZONE
from .fields import (
    ERASE_FIRST,
    FOREVER,
    PERMANENT,
    PROGRAM_ZONES,
    QUEUED,
    STORED,
    Animation,
    PictureSource,
    Slot,
    TextFormat,
)
from .file_formats import pack_picture
from .programs import make_program
from .screen import ZkledScreen

_TURN_SECONDS = 5
_STANDING = Animation(1, 1, _TURN_SECONDS * 100, 0, 0, 0, 0, 1, FOREVER)
_TABLE_ENDS = 0b10
_FIRST_PICTURE = 60000
_NO_PICTURE = (NO_FILE, BAD_PICTURE_NUMBER)

Shelves = dict[int, dict[int, commands.Program | None]]
"""The stored programs of each permanent zone."""


def _paced(program: commands.Program, *, alone: bool) -> commands.Program:
    """Alone it must never end, since a card may not start it again. In company it must, or no other plays."""
    match program:
        case commands.PlayTable(flags=flags):
            seconds = flags >> 16 or _TURN_SECONDS
            return replace(program, flags=flags & 1 | (0 if alone else _TABLE_ENDS | seconds << 16))
        case commands.PlayText() | commands.PlayPicture() | commands.PlayMovingClock():
            animation = program.animation
            times = FOREVER if alone else 1 if animation.times == FOREVER else animation.times
            stay = (
                _TURN_SECONDS * 100 if animation.centiseconds_stay == FOREVER else animation.centiseconds_stay
            )
            return replace(program, animation=replace(animation, times=times, centiseconds_stay=stay))
    return program


class Slots:
    """Notes say which zones and pictures are ours, and so may be deleted."""

    def __init__(self, channel: ZkledChannel, screen: ZkledScreen) -> None:
        self._channel = channel
        self._screen = screen
        self._chosen: int | None = None

    async def _look(self) -> tuple[dict[int, commands.Zone | None], dict[int, Rect], Shelves]:
        zones = await inventory.read_zones(self._channel)
        rects = {number: zone.rect for number, zone in inventory.permanent_zones(zones).items()}
        return (
            zones,
            rects,
            {number: await inventory.stored_programs(self._channel, number) for number in rects},
        )

    async def vet_store(self, wanted: StoredProgram, notes: Mapping[str, str]) -> None:
        zones, rects, shelves = await self._look()
        _zone_for(wanted, zones, rects, shelves, _our_zone(wanted.slot, shelves, notes))

    async def store(self, wanted: StoredProgram, encoding: str, writing: Writing) -> None:
        slot, notes = wanted.slot, writing.notes
        zones, rects, shelves = await self._look()
        former = _our_zone(slot, shelves, notes)
        number = _zone_for(wanted, zones, rects, shelves, former)
        shelf = shelves.get(number, {})
        place = Slot(number, slot << 8, PERMANENT | ERASE_FIRST)
        old_picture, file, picture = notes.get(f"picture {slot}"), None, None
        program: commands.Program
        if isinstance(wanted.view, Bitmap):
            picture, file = await self._picture_for(wanted.view, old_picture)
            program = commands.PlayPicture(
                place, TextFormat(), _STANDING, 0, PictureSource.file(_id(picture))
            )
        else:
            program = replace(make_program(wanted.view, number, encoding), slot=place)
        program = _paced(program, alone=not shelf.keys() - {slot})
        if not file and (found := shelf.get(slot)) and replace(found, slot=place) == program:
            return
        if file and writing.interrupted():
            raise GaveWayError
        writing.spend()
        if file and picture:
            await transfer.send(
                self._channel, commands.UploadPicture, _id(picture), file, interrupted=writing.interrupted
            )
        if former is not None and former != number:
            await self._take_out(slot, former, rects[former], shelves[former], notes)
        if number not in rects:
            if number in zones:
                await inventory.unless_refused(self._channel, commands.DeleteZone(number), NO_ZONE)
            await inventory.create_zone(self._channel, number, commands.Zone(wanted.rect, PERMANENT))
            notes[f"zone {number}"] = "ours"
        await self._channel.request(program)
        notes[f"slot {slot}"] = str(number)
        await self._pace({n: other for n, other in shelf.items() if n != slot}, alone=False)
        await self._replaced(slot, picture, notes)

    async def _picture_for(self, bitmap: Bitmap, old: str | None) -> tuple[str, bytes | None]:
        """A note of its number and digest, and the file unless the card has it already."""
        file = pack_picture(bitmap)
        digest = hashlib.sha256(file).hexdigest()[:16]
        if old and old.endswith(digest) and await self._has_picture(_id(old)):
            return old, None
        for number in itertools.count(_FIRST_PICTURE):
            if not await self._has_picture(number):
                break
        return f"{number} {digest}", file

    async def _has_picture(self, number: int) -> bool:
        try:
            await self._channel.request(commands.FindPicture(number))
        except CardRefusedError:
            return False
        return True

    async def remove(self, slot: int, writing: Writing) -> None:
        _, rects, shelves = await self._look()
        holders = _holders(slot, shelves)
        ours = [zone for zone in holders if str(zone) == writing.notes.get(f"slot {slot}")]
        if holders:
            writing.spend()
            for zone in ours or holders:
                await self._take_out(slot, zone, rects[zone], shelves[zone], writing.notes)
            await self._replaced(slot, None, writing.notes)
        writing.notes.pop(f"slot {slot}", None)

    async def _take_out(
        self,
        slot: int,
        zone: int,
        rect: Rect,
        shelf: dict[int, commands.Program | None],
        notes: dict[str, str],
    ) -> None:
        others = {number: program for number, program in shelf.items() if number != slot}
        if not others and f"zone {zone}" in notes:
            await inventory.unless_refused(self._channel, commands.DeleteZone(zone), NO_ZONE)
            del notes[f"zone {zone}"]
            return
        await inventory.unless_refused(
            self._channel, commands.DeletePrograms(zone, slot << 8 | STORED), NO_PROGRAM
        )
        if len(others) == 1:
            await self._pace(others, alone=True)
        elif not others:
            await self._screen.wipe(rect)

    async def _pace(self, programs: dict[int, commands.Program | None], *, alone: bool) -> None:
        for program in programs.values():
            if program and (paced := _paced(program, alone=alone)) != program:
                style = paced.slot.style | PERMANENT | QUEUED
                await self._channel.request(replace(paced, slot=replace(paced.slot, style=style)))

    async def _replaced(self, slot: int, picture: str | None, notes: dict[str, str]) -> None:
        """Tidy up after what a slot held before."""
        if slot == self._chosen:
            await self._screen.survey()
            await self.choose(slot if _holders(slot, (await self._look())[2]) else None)
        if (old := notes.pop(f"picture {slot}", None)) and (not picture or _id(old) != _id(picture)):
            await inventory.unless_refused(self._channel, commands.DeletePicture(_id(old)), *_NO_PICTURE)
        if picture:
            notes[f"picture {slot}"] = picture

    async def playable_copy(self, slot: int) -> commands.Program:
        shelves = (await self._look())[2]
        if not (holders := _holders(slot, shelves)):
            raise InvalidError(f"nothing is stored in slot {slot}")
        if not (program := shelves[holders[0]][slot]):
            raise UnsupportedError(f"the card does not give back the program in slot {slot}")
        return replace(_paced(program, alone=True), slot=Slot(holders[0], 0, ERASE_FIRST))

    async def choose(self, slot: int | None) -> None:
        copy = None if slot is None else await self.playable_copy(slot)
        self._chosen = slot
        await self._screen.choose(copy)


def _id(picture_note: str) -> int:
    return int(picture_note.split()[0])


def _holders(slot: int, shelves: Shelves) -> list[int]:
    return [zone for zone, shelf in shelves.items() if slot in shelf]


def _our_zone(slot: int, shelves: Shelves, notes: Mapping[str, str]) -> int | None:
    return next((zone for zone in _holders(slot, shelves) if str(zone) == notes.get(f"slot {slot}")), None)


def _zone_for(
    wanted: StoredProgram,
    zones: dict[int, commands.Zone | None],
    rects: dict[int, Rect],
    shelves: Shelves,
    former: int | None,
) -> int:
    for number, rect in rects.items():
        if rect == wanted.rect and number in PROGRAM_ZONES:
            return number
    for number, rect in rects.items():
        if rect.overlaps(wanted.rect) and shelves[number].keys() - (
            {wanted.slot} if number == former else set()
        ):
            raise UnsupportedError(
                f"the card's stored zone {number} overlaps this one, and would draw over it: empty it first"
            )
    if not (free := inventory.free_numbers(zones)):
        raise UnsupportedError("the card's three zones for text are all stored ones, of other sizes")
    # The zone that shows live content there, if any, so that no other is disturbed.
    return min(free, key=lambda number: (zones.get(number) != commands.Zone(wanted.rect, 0), number in zones))

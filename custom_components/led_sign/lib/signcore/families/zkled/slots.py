"""Stored programs. Slot N is program N of a permanent zone that has the program's rectangle."""

import hashlib
import itertools
from collections.abc import Callable, Mapping
from dataclasses import replace

from ...basics.errors import CardRefusedError, GaveWayError, InvalidError, UnsupportedError
from ...basics.geometry import Rect
from ...card.flash import StoredProgram, Writing
from ...card.views import Bitmap
from . import commands, inventory, transfer
from .channel import ZkledChannel
from .errors import BAD_PICTURE_NUMBER, NO_FILE, NO_PROGRAM, NO_SPACE, NO_ZONE, OUT_OF_RANGE
from .fields import (
    ERASE_FIRST,
    FOREVER,
    PERMANENT,
    STORED,
    SURE_ZONES,
    Animation,
    PictureSource,
    Slot,
    TextFormat,
)
from .file_formats import pack_picture
from .lessons import explained
from .pacing import TURN_SECONDS, pace_of, paced, with_pace
from .programs import make_program
from .screen import ZkledScreen

_STANDING = Animation(1, 1, TURN_SECONDS * 100, 0, 0, 0, 0, 1, FOREVER)
_FIRST_PICTURE = 60000
_NO_PICTURE = (NO_FILE, BAD_PICTURE_NUMBER)

_ONE_A_ZONE = "it keeps only one stored program in a zone: store this in another zone, or remove the other"

ZonePrograms = dict[int, commands.Program | None]
ProgramsByZone = dict[int, ZonePrograms]
"""The stored programs of each permanent zone."""


class Slots:
    """Notes say which zones and pictures are ours, and so may be deleted."""

    def __init__(self, channel: ZkledChannel, screen: ZkledScreen) -> None:
        self._channel = channel
        self._screen = screen
        self._chosen: int | None = None

    async def _look(self) -> tuple[dict[int, commands.Zone | None], dict[int, Rect], ProgramsByZone]:
        zones = await inventory.read_zones(self._channel)
        rects = {number: zone.rect for number, zone in inventory.permanent_zones(zones).items()}
        return (
            zones,
            rects,
            {number: await inventory.stored_programs(self._channel, number) for number in rects},
        )

    async def vet_store(self, wanted: StoredProgram, notes: Mapping[str, str]) -> None:
        zones, rects, by_zone = await self._look()
        self._zone_for(wanted, zones, rects, by_zone, _our_zone(wanted.slot, by_zone, notes))

    def _zone_for(
        self,
        wanted: StoredProgram,
        zones: dict[int, commands.Zone | None],
        rects: dict[int, Rect],
        by_zone: ProgramsByZone,
        former: int | None,
    ) -> int:
        lessons = self._screen.lessons
        for number, rect in rects.items():
            if rect != wanted.rect or number in lessons.bad_zones:
                continue
            others = [program for each, program in by_zone[number].items() if each != wanted.slot]
            if others and lessons.one_program_a_zone:
                raise UnsupportedError(f"the card has no room: {_ONE_A_ZONE}")
            if len(by_zone[number]) == 1 and others == [None]:
                raise UnsupportedError(
                    f"zone {number} holds a program that cannot be read back, which a card that keeps "
                    f"only one would lose: delete it first with `card delete zone/{number}`"
                )
            return number
        for number, rect in rects.items():
            leaving = {wanted.slot} if number == former else set()
            if rect.overlaps(wanted.rect) and by_zone[number].keys() - leaving:
                raise UnsupportedError(
                    f"the card's stored zone {number} overlaps this one, and would draw over it: "
                    f"empty it first, as with `card delete zone/{number}`"
                )
        if not (
            free := [number for number in inventory.free_numbers(zones) if number not in lessons.bad_zones]
        ):
            raise UnsupportedError(
                "the card's zones for text are all stored ones, of other sizes: free one with `card delete`"
            )
        # The zone that shows live content there, if any, so that no other is disturbed.
        live = commands.Zone(wanted.rect, 0)
        return min(
            free, key=lambda number: (zones.get(number) != live, number not in SURE_ZONES, number in zones)
        )

    async def store(self, wanted: StoredProgram, encoding: str, writing: Writing) -> None:
        slot, notes = wanted.slot, writing.notes
        zones, rects, by_zone = await self._look()
        former = _our_zone(slot, by_zone, notes)
        number = self._zone_for(wanted, zones, rects, by_zone, former)
        programs = by_zone.get(number, {})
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
        program = paced(program, alone=not programs.keys() - {slot})
        if not file and (found := programs.get(slot)) and replace(found, slot=place) == program:
            return
        if file and writing.interrupted():
            raise GaveWayError
        writing.spend()
        if file and picture:
            await transfer.send(
                self._channel, commands.UploadPicture, _id(picture), file, interrupted=writing.interrupted
            )
        others = {each: other for each, other in programs.items() if each != slot}
        try:
            if number not in rects:
                await self._create(number, wanted.rect, notes, in_the_way=number in zones)
            await self._write(program, others)
        except CardRefusedError:
            if not programs and f"zone {number}" in notes:
                del notes[f"zone {number}"]
                await inventory.unless_refused(self._channel, commands.DeleteZone(number), NO_ZONE)
            if file and picture:
                await inventory.unless_refused(
                    self._channel, commands.DeletePicture(_id(picture)), *_NO_PICTURE
                )
            raise
        if former is not None and former != number:
            await self._take_out(slot, former, rects[former], by_zone[former], notes)
        notes[f"slot {slot}"] = str(number)
        for each, other in others.items():
            if other and not _is_ours(each, number, notes):
                notes.setdefault(f"pace {number} {each}", pace_of(other))
        await self._rewrite(others, lambda _, other: paced(other, alone=False))
        await self._replaced(slot, picture, notes)

    async def _create(self, number: int, rect: Rect, notes: dict[str, str], *, in_the_way: bool) -> None:
        if in_the_way:
            await inventory.unless_refused(self._channel, commands.DeleteZone(number), NO_ZONE)
        try:
            await inventory.create_zone(self._channel, number, commands.Zone(rect, PERMANENT))
        except CardRefusedError as error:
            raise _with_zone_remedy(number, error) from None
        notes[f"zone {number}"] = "ours"

    async def _write(self, program: commands.Program, others: ZonePrograms) -> None:
        """Read back, since a card may keep only one program in a zone. If so, it gets the old one again."""
        zone, slot = program.slot.zone, program.slot.number
        try:
            await self._channel.request(program)
        except CardRefusedError as error:
            raise _with_zone_remedy(zone, explained(program, error)) from None
        kept = await inventory.stored_programs(self._channel, zone)
        # A card that tells of no program at all cannot be checked.
        if kept.keys() >= {slot, *others} or not (kept or others):
            return
        self._screen.lessons.one_program_a_zone = True
        for number, found in kept.items():
            if number not in others:
                await self._delete(zone, number)
            elif found != others[number]:
                kept[number] = None
        for number, other in others.items():
            if other and not kept.get(number):
                await self._put_back(other)
        raise CardRefusedError(NO_SPACE, _ONE_A_ZONE)

    async def _delete(self, zone: int, number: int) -> None:
        await inventory.unless_refused(
            self._channel, commands.DeletePrograms(zone, number << 8 | STORED), NO_PROGRAM
        )

    async def _put_back(self, program: commands.Program) -> None:
        await self._channel.request(
            replace(program, slot=replace(program.slot, style=program.slot.style | PERMANENT))
        )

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
        _, rects, by_zone = await self._look()
        holders = _holders(slot, by_zone)
        ours = [zone for zone in holders if _is_ours(slot, zone, writing.notes)]
        if holders:
            writing.spend()
            for zone in ours or holders:
                await self._take_out(slot, zone, rects[zone], by_zone[zone], writing.notes)
            await self._replaced(slot, None, writing.notes)
        writing.notes.pop(f"slot {slot}", None)

    async def _take_out(
        self,
        slot: int,
        zone: int,
        rect: Rect,
        programs: ZonePrograms,
        notes: dict[str, str],
    ) -> None:
        others = {number: program for number, program in programs.items() if number != slot}
        if not others and f"zone {zone}" in notes:
            await inventory.unless_refused(self._channel, commands.DeleteZone(zone), NO_ZONE)
            del notes[f"zone {zone}"]
            return
        await self._delete(zone, slot)
        if not others:
            await self._screen.wipe(rect)
        ours_remain = any(_is_ours(number, zone, notes) for number in others)

        def without_us(number: int, program: commands.Program) -> commands.Program:
            if _is_ours(number, zone, notes):
                return paced(program, alone=len(others) == 1)
            if ours_remain:
                return program
            if (note := notes.get(f"pace {zone} {number}")) is not None:
                return with_pace(program, note)
            # The first release took no notes. It made an endless program play once.
            was_endless = _is_ours(slot, zone, notes) and pace_of(program).split()[:1] == ["1"]
            return paced(program, alone=True) if was_endless and len(others) == 1 else program

        await self._rewrite(others, without_us)
        for key in [key for key in notes if key.startswith(f"pace {zone} ") and not ours_remain]:
            del notes[key]

    async def _rewrite(
        self, programs: ZonePrograms, change: Callable[[int, commands.Program], commands.Program]
    ) -> None:
        for number, program in programs.items():
            if program and (changed := change(number, program)) != program:
                await self._put_back(changed)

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
        by_zone = (await self._look())[2]
        if not (holders := _holders(slot, by_zone)):
            raise InvalidError(f"nothing is stored in slot {slot}")
        if not (program := by_zone[holders[0]][slot]):
            raise UnsupportedError(f"the card does not give back the program in slot {slot}")
        return replace(paced(program, alone=True), slot=Slot(holders[0], 0, ERASE_FIRST))

    async def choose(self, slot: int | None) -> None:
        copy = None if slot is None else await self.playable_copy(slot)
        self._chosen = slot
        await self._screen.choose(copy)


def _id(picture_note: str) -> int:
    return int(picture_note.split()[0])


def _holders(slot: int, by_zone: ProgramsByZone) -> list[int]:
    return [zone for zone, programs in by_zone.items() if slot in programs]


def _is_ours(slot: int, zone: int, notes: Mapping[str, str]) -> bool:
    return notes.get(f"slot {slot}") == str(zone)


def _our_zone(slot: int, by_zone: ProgramsByZone, notes: Mapping[str, str]) -> int | None:
    return next((zone for zone in _holders(slot, by_zone) if _is_ours(slot, zone, notes)), None)


def _with_zone_remedy(number: int, error: CardRefusedError) -> CardRefusedError:
    if number in SURE_ZONES or error.number != OUT_OF_RANGE:
        return error
    return CardRefusedError(error.number, "it stores text only in zones 1 to 3: free one with `card delete`")

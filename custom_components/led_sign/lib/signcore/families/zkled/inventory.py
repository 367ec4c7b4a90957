"""What a card holds: its zones, programs and files."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...basics.errors import CardRefusedError
from ...card.wire import MalformedError, ReplyT, Request
from . import commands
from .channel import ZkledChannel
from .errors import EXISTS, NOT_KNOWN
from .fields import PERMANENT, PROGRAM_NUMBERS, PROGRAM_ZONES, STORED, SURE_ZONES

_MOST_ZONES = 64


async def listed(
    channel: ZkledChannel, count: Request[Any], entry: Callable[[int], Request[ReplyT]]
) -> list[ReplyT]:
    """Empty on a card too old to know that kind of file."""
    total = await unless_refused(channel, count, *NOT_KNOWN)
    return [await channel.request(entry(index)) for index in range(total.value if total else 0)]


async def unless_refused(channel: ZkledChannel, request: Request[ReplyT], *numbers: int) -> ReplyT | None:
    """None for one of these refusals."""
    try:
        return await channel.request(request)
    except CardRefusedError as error:
        if error.number not in numbers:
            raise
    return None


async def read_zones(channel: ZkledChannel) -> dict[int, commands.Zone | None]:
    """None is a zone whose description made no sense, and which is best left alone."""
    numbers = set(SURE_ZONES)
    count = await channel.optional(commands.CountZones())
    for index in range(min(count.value, _MOST_ZONES) if count else 0):
        if found := await channel.optional(commands.GetZoneId(index)):
            numbers.add(found.value)
    zones: dict[int, commands.Zone | None] = {}
    for number in sorted(numbers | {*PROGRAM_ZONES}):
        # A card may list no zones. Higher numbers matter only once it has some.
        if number not in numbers and not (zones and len(zones) > (count.value if count else 0)):
            continue
        try:
            zones[number] = await channel.request(commands.GetZone(number))
        except CardRefusedError:
            # Probably absent. Zones are created without overwriting, so a mistake harms nothing.
            continue
        except MalformedError:
            zones[number] = None
    return zones


def permanent_zones(zones: dict[int, commands.Zone | None]) -> dict[int, commands.Zone]:
    return {number: zone for number, zone in zones.items() if zone and zone.style & PERMANENT}


def free_numbers(zones: dict[int, commands.Zone | None]) -> list[int]:
    """Those that can run text, and hold nothing that is stored."""
    taken = {number for number, zone in zones.items() if not zone or zone.style & PERMANENT}
    return [number for number in PROGRAM_ZONES if number not in taken]


async def create_zone(channel: ZkledChannel, number: int, shape: commands.Zone) -> None:
    try:
        await channel.request(commands.CreateZone(number, overwrite=0, shape=shape))
    except CardRefusedError as error:
        # That is also the answer to a resend, when the first reply was lost.
        found = await channel.optional(commands.GetZone(number)) if error.number == EXISTS else None
        if not found or (found.rect, found.style & PERMANENT) != (shape.rect, shape.style):
            raise


async def stored_programs(channel: ZkledChannel, zone: int) -> dict[int, commands.Program | None]:
    """By number. None is one that cannot be read."""
    found = await channel.optional(commands.ListPrograms(zone, STORED))
    programs: dict[int, commands.Program | None] = dict.fromkeys(found.programs if found else ())
    # A card that lists none is asked for each.
    for number in list(programs) or PROGRAM_NUMBERS:
        try:
            program = (await channel.request(commands.GetProgram(zone, number << 8 | STORED))).program
        except MalformedError:
            programs[number] = None
        except CardRefusedError as error:
            if error.number in NOT_KNOWN:
                break
        else:
            if number in programs or program.slot.number == number:
                programs[number] = replace(program, slot=replace(program.slot, zone=zone))
    return programs

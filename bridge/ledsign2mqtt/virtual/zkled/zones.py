"""Commands for zones and their programs."""

import math
from dataclasses import replace
from typing import Any

from signcore.card.wire import Record, Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.fields import (
    ALL_ZONES,
    PERMANENT,
    PROGRAM_NUMBERS,
    QUEUED,
    STORED,
    SURE_ZONES,
)

from ..quirks import Quirk
from .board import Board
from .player import Player
from .refusal import require
from .shows import make_show

_ZONES = range(1, 9)
_IN_THE_FIRST_THREE = zk.PlayText | zk.PlaySimpleClock | zk.PlayClock | zk.PlayMovingClock
_ENDLESS = 0xFFFFFFFF
_EVERY_PROGRAM = 0xFF
_EITHER, _BOTH = 2, 4


def handle(board: Board, request: Request[Any]) -> Record | None:
    match request:
        case zk.CountZones():
            return zk.Word(0 if board.card.has(Quirk.LISTS_NOTHING) else len(board.ram.zones))
        case zk.GetZoneId(index):
            require(index < len(board.ram.zones), errors.OUT_OF_RANGE)
            return zk.Word(sorted(board.ram.zones)[index])
        case zk.GetZone(number):
            return zk.Zone(_zone(board, number).rect, PERMANENT * (number in board.flash.zones))
        case zk.CreateZone(number, overwrite, shape):
            require(number in _ZONES, errors.OUT_OF_RANGE)
            require(overwrite or number not in board.ram.zones, errors.EXISTS)
            _shape(board, number, shape, {}, [])
        case zk.ChangeZone(number, shape):
            require(number in SURE_ZONES, errors.OUT_OF_RANGE)
            temporary = [show.program for show in _zone(board, number).temporary.values()]
            _shape(board, number, shape, board.flash.programs.get(number, {}), temporary)
        case zk.DeleteZone(number):
            for each in _numbers(board, number):
                board.ram.screen.fill(board.ram.zones.pop(each).rect, 0)
                _erase(board, each)
        case zk.GetPlayback(number) | zk.GetCurrentProgram(number):
            return _progress(board, _zone(board, number), request)
        case zk.ListPrograms(number, permanent):
            programs = _programs(board, number, stored=bool(permanent & STORED))
            hidden = board.card.has(Quirk.LISTS_NOTHING) and not permanent & STORED
            return zk.ProgramList(() if hidden else tuple(sorted(programs)))
        case zk.GetProgram(number, selection):
            stored = bool(selection & STORED)
            others = _programs(board, number, stored=not stored) if selection & (_EITHER | _BOTH) else {}
            found = others | _programs(board, number, stored=stored)
            require(selection >> 8 in found, errors.NO_PROGRAM)
            return zk.ProgramContent(found[selection >> 8])
        case zk.DeletePrograms(number, selection):
            for each in _numbers(board, number):
                _delete_programs(board, each, selection)
        case _:
            assert isinstance(request, zk.Program)
            _load(board, request)
    return None


def _zone(board: Board, number: int) -> Player:
    require(number in board.ram.zones, errors.NO_ZONE)
    return board.ram.zones[number]


def _numbers(board: Board, number: int) -> list[int]:
    require(number == ALL_ZONES or number in board.ram.zones, errors.NO_ZONE)
    return list(board.ram.zones) if number == ALL_ZONES else [number]


def _programs(board: Board, number: int, *, stored: bool) -> dict[int, zk.Program]:
    temporary = {slot: show.program for slot, show in _zone(board, number).temporary.items()}
    return board.flash.programs.get(number, {}) if stored else temporary


def _erase(board: Board, number: int) -> None:
    if number in board.flash.zones:
        del board.flash.zones[number], board.flash.programs[number]
        board.wrote_flash()


def _shape(
    board: Board, number: int, shape: zk.Zone, stored: dict[int, zk.Program], temporary: list[zk.Program]
) -> None:
    board.inside(shape.rect)
    if shape.style & PERMANENT:
        board.flash.zones[number], board.flash.programs[number] = shape.rect, stored
        board.wrote_flash()
    else:
        _erase(board, number)
    board.open_zone(number, shape.rect, list(board.flash.programs.get(number, {}).values()), temporary)


def _progress(board: Board, zone: Player, request: Request[Any]) -> Record:
    require(zone.playing, errors.FINISHED if zone.stored else errors.NO_PROGRAM)
    assert zone.playing
    if isinstance(request, zk.GetCurrentProgram):
        return zk.Byte(zone.playing.program.slot.number)
    past, total = board.now - zone.started, zone.playing.seconds
    return zk.Playback(
        *(_ENDLESS if math.isinf(s) else min(round(s * 1000), _ENDLESS) for s in (past, total))
    )


def _delete_programs(board: Board, number: int, selection: int) -> None:
    zone, stored = board.ram.zones[number], board.flash.programs.get(number, {})
    slots = PROGRAM_NUMBERS if selection >> 8 == _EVERY_PROGRAM else [selection >> 8]
    for slot in slots:
        if selection & _BOTH or not selection & STORED:
            zone.temporary.pop(slot, None)
        if selection & (_BOTH | STORED) and slot in stored:
            del stored[slot]
            zone.stored.pop(slot, None)
            board.wrote_flash()
    zone.resume(board.now)


def _load(board: Board, program: zk.Program) -> None:
    slot, numbers = program.slot, _numbers(board, program.slot.zone)
    require(slot.number in PROGRAM_NUMBERS, errors.OUT_OF_RANGE)
    if isinstance(program, _IN_THE_FIRST_THREE):
        allowed = SURE_ZONES if board.card.has(Quirk.THREE_ZONES) else _ZONES
        require(slot.zone in (*allowed, ALL_ZONES), errors.OUT_OF_RANGE)
    else:
        require(slot.zone != ALL_ZONES, errors.NO_ZONE)
    require(numbers, errors.NO_ZONE)
    for number in numbers:
        zone = board.ram.zones[number]
        # In a temporary zone, a permanent program becomes a temporary one.
        style = slot.style if number in board.flash.zones else slot.style & ~PERMANENT
        show = make_show(replace(program, slot=replace(slot, zone=number, style=style)), zone.rect[2:], board)
        if style & PERMANENT:
            if board.card.has(Quirk.ONE_STORED_PROGRAM):
                board.flash.programs[number].clear()
                zone.stored.clear()
            board.flash.programs[number][slot.number] = show.program
            board.wrote_flash()
        zone.add(show, board.now, stored=bool(style & PERMANENT), queued=bool(style & QUEUED))

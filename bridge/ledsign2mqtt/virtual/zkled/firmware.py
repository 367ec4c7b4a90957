"""Hands each command to the part that does it, whether it came from the line or from a batch file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any

from signcore.card.wire import Record, Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.fields import ALL_ZONES, PERMANENT
from signcore.families.zkled.file_formats import unpack_batch

from ..quirks import Quirk
from . import drawing, events, files, settings, system, uploads, zones
from .board import Board
from .refusal import RefusalError, require

_CHAPTERS: dict[int, Callable[[Board, Request[Any]], Record | None]] = {
    0: system.handle,
    1: files.handle,
    2: drawing.handle,
    3: zones.handle,
    4: events.handle,
    5: files.handle,
    6: files.handle,
    7: system.handle_extension,
}
_BATCH_CODES = (
    *(0x0038, 0x0040, 0x0044, 0x004C, 0x007A, 0x007B, 0x0200, 0x0204, 0x0210, 0x021C, 0x0238, 0x0240),
    *(0x0303, 0x0304, 0x0305, 0x0310, 0x0312, 0x0316, 0x0317, 0x0319, 0x031A, 0x031E, 0x0327),
    *(0x0700, 0x0701, 0x0702, 0x0703, 0x0705, 0x0706, 0x0707, 0x0710),
)


def wakes(request: Request[Any]) -> bool:
    return isinstance(request, zk.SetPower) and bool(request.on)


def execute(board: Board, request: Request[Any]) -> Record | None:
    transfer = uploads.under_way(board)
    require(not transfer or transfer.code == request.code, errors.IGNORED)
    if isinstance(request, zk.UploadRequest):
        uploads.handle(board, request)
    elif isinstance(request, zk.RunBatch):
        _run_batch(board, request.name)
    else:
        part = settings.handle if type(request) in settings.SETTINGS else _CHAPTERS[request.code >> 8]
        return part(board, request)
    return None


def _run_batch(board: Board, name: bytes) -> None:
    for written in unpack_batch(files.batch(board, name)):
        for request in _within_ram(board, written):
            if request.code in _BATCH_CODES and (board.ram.on or wakes(request)):
                try:
                    require(request.code not in board.card.lacks, errors.UNKNOWN_COMMAND)
                    execute(board, request)
                except RefusalError:
                    if board.card.has(Quirk.BATCH_STOPS):
                        return
                board.paint()


def _within_ram(board: Board, request: Request[Any]) -> list[Request[Any]]:
    """A batch file handles only temporary zones and programs."""
    match request:
        case zk.DeleteZone(number):
            temporary = board.ram.zones.keys() - board.flash.zones.keys()
            return [zk.DeleteZone(each) for each in temporary if number in (each, ALL_ZONES)]
        case zk.CreateZone(shape=shape) | zk.ChangeZone(shape=shape) if shape.style & PERMANENT:
            return []
    if isinstance(request, zk.Program):
        return [replace(request, slot=replace(request.slot, style=request.slot.style & ~PERMANENT))]
    return [request]


def _fire(board: Board, event: str) -> None:
    for name in events.fire(board, event):
        with suppress(RefusalError):
            _run_batch(board, name)


def settle(board: Board) -> bool:
    """Do what follows a command. True if the card restarted."""
    if restarted := board.restart_wanted:
        board.start()
        if board.card.has(Quirk.SCHEDULE_AT_START):
            board.ram.on = events.within_hours(board)
    if board.boot_event_due:
        _fire(board, "boot")
        # A boot event that starts the card again would never end.
        board.restart_wanted = board.boot_event_due = False
    return restarted


def catch_up(board: Board) -> None:
    """Bring the board to the present, through all that fell due since anyone looked."""
    now, time = board.card.clock(), board.card.local_time()
    if abs((time - board.time).total_seconds() - (now - board.now)) > 1:
        # The clock was set, which passes over the times in between.
        board.time = time - timedelta(seconds=now - board.now)
    while due := events.next_due(board, time):
        board.now += (due[0] - board.time).total_seconds()
        board.time = due[0]
        board.paint()
        for what in due[1]:
            if what in (events.POWER_ON, events.POWER_OFF):
                system.switch(board, on=what == events.POWER_ON)
            else:
                _fire(board, what)
            settle(board)
    board.now, board.time = now, time
    board.paint()

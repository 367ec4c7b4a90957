"""What the card does by itself: at its start, after a silence, and at set times."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from signcore.card.wire import Record, Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.file_formats import is_batch_name

from .board import Board
from .refusal import require

POWER_ON, POWER_OFF = "on", "off"

_BY_REQUEST: dict[type, str] = {request: name for name, requests in zk.EVENTS.items() for request in requests}
_MOST_NAME_BYTES = 255


def handle(board: Board, request: Request[Any]) -> Record | None:
    name, events = _BY_REQUEST[type(request)], board.flash.events
    commands = zk.EVENTS[name]
    if type(request) is commands.set:
        event = commands.get.reply_type().unpack(b"\1" + request.pack())
        require(all(map(is_batch_name, event.names)), errors.BAD_NAME)
        require(len(b"|".join(event.names)) <= _MOST_NAME_BYTES, errors.BAD_PARAMETER)
        events[name] = event
    elif type(request) is commands.clear:
        events.pop(name, None)
    else:
        require(name in events, errors.NO_EVENT)
        if not isinstance(request, commands.switch):
            return events[name]
        events[name] = replace(events[name], enabled=int(bool(request.on)))
    board.wrote_flash()
    return None


def next_due(board: Board, until: datetime) -> tuple[datetime, list[str]] | None:
    """The first moment after the board's at which something happens, and all that happens then."""
    due = [(when, what) for when, what in _coming(board) if when <= until]
    if not due:
        return None
    first = min(due)[0]
    return first, [what for when, what in due if when == first]


def _coming(board: Board) -> Iterator[tuple[datetime, str]]:
    if (schedule := board.flash.auto_power) and schedule.enabled:
        yield _next_time(board.time, schedule.on_at, schedule.weekdays), POWER_ON
        yield _next_time(board.time, schedule.off_at, schedule.weekdays), POWER_OFF
    for name, event in board.flash.events.items():
        if event.enabled and isinstance(event, zk.TimerEvent):
            yield _next_time(board.time, event.at, event.weekdays), name
        if event.enabled and isinstance(event, zk.SilenceEvent) and board.ram.heard_at is not None:
            wait = board.ram.heard_at + max(event.seconds, 1) - board.now
            yield board.time + timedelta(seconds=max(wait, 0)), name


def within_hours(board: Board) -> bool:
    if not ((schedule := board.flash.auto_power) and schedule.enabled):
        return True
    on, off = (_next_time(board.time, at, schedule.weekdays) for at in (schedule.on_at, schedule.off_at))
    return off < on


def _next_time(after: datetime, at: time, weekdays: int) -> datetime:
    days = (datetime.combine(after.date() + timedelta(days=count), at) for count in range(8))
    return next(day for day in days if day > after and (weekdays & 0x7F or 0x7F) >> day.weekday() & 1)


def fire(board: Board, name: str) -> tuple[bytes, ...]:
    """The batch files to run."""
    event = board.flash.events.get(name)
    if not event or not event.enabled:
        return ()
    if isinstance(event, zk.SilenceEvent):
        board.ram.heard_at = None
    if isinstance(event, zk.TimerEvent) and not event.weekdays:
        board.flash.events[name] = replace(event, enabled=0)
        board.wrote_flash()
    return event.names

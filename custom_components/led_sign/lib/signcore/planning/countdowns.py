"""The countdowns in wanted state, whether or not they are in view."""

from collections.abc import Iterator
from datetime import datetime

from ..commands.content import Content, Timer
from .events import Event
from .wanted_state import WantedState


def endings(wanted: WantedState) -> Iterator[tuple[float, Event]]:
    """The Unix time at which each reaches zero, and the event that tells of it."""
    for zone, own in wanted.zones.items():
        yield from _ending(own.content, zone=zone)
    for name, stored in wanted.pages.items():
        yield from _ending(stored.content, zone=stored.zone, page=name)
    for queued in wanted.alerts:
        yield from _ending(queued.alert.content, zone=queued.alert.zone, alert=queued.name)


def _ending(content: Content, **where: str | None) -> Iterator[tuple[float, Event]]:
    timer = content.body
    if isinstance(timer, Timer) and not timer.up and isinstance(timer.time, datetime):
        details = {key: name for key, name in where.items() if name}
        details |= {"text": "".join(piece.text for piece in content.pieces), "time": timer.time.isoformat()}
        yield timer.time.timestamp(), Event("timer_ended", details)

"""Whether a command that was applied before would now undo a later one."""

from ..commands.content import NOTHING, Content
from ..commands.model import Command
from .wanted_state import WantedState


def would_undo(command: Command, wanted: WantedState, default_zone: str) -> bool:
    """What has merely run out, such as a lifetime, may be renewed."""

    def replaced(now: Content | None, asked: Content | None, lifetime: float | None) -> bool:
        if now is None or now == NOTHING:
            return not lifetime and asked not in (None, NOTHING)
        return asked is None or now.source != asked.source

    for key in ("power", "brightness", "volume"):
        if None not in (asked := getattr(command, key), now := getattr(wanted, key)) and asked != now:
            return True
    own = wanted.zones.get(command.zone or default_zone)
    if command.content and replaced(own.content if own else None, command.content, command.lifetime):
        return True
    if page := command.page:
        stored = wanted.pages.get(page.name)
        if replaced(stored.content if stored else None, page.content, page.lifetime):
            return True
    if command.pin is not None and list(wanted.pins.values()) != [command.pin] * bool(command.pin):
        return True
    return (command.clear or command.release) and not command.content

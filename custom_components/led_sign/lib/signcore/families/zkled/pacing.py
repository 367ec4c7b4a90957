"""How stored programs that share a zone take turns."""

from dataclasses import replace

from . import commands
from .fields import FOREVER

TURN_SECONDS = 5
_TABLE_ENDS = 0b10
_Animated = commands.PlayText | commands.PlayPicture | commands.PlayMovingClock


def paced(program: commands.Program, *, alone: bool) -> commands.Program:
    """Alone it must never end, since a card may not start it again. In company it must, or no other plays."""
    if isinstance(program, commands.PlayTable):
        seconds = program.flags >> 16 or TURN_SECONDS
        return replace(program, flags=program.flags & 1 | (0 if alone else _TABLE_ENDS | seconds << 16))
    if not isinstance(program, _Animated):
        return program
    animation = program.animation
    times = FOREVER if alone else 1 if animation.times == FOREVER else animation.times
    stay = TURN_SECONDS * 100 if animation.centiseconds_stay == FOREVER else animation.centiseconds_stay
    return replace(program, animation=replace(animation, times=times, centiseconds_stay=stay))


def pace_of(program: commands.Program) -> str:
    """All that `paced` changes, as a note."""
    if isinstance(program, commands.PlayTable):
        return str(program.flags)
    if isinstance(program, _Animated):
        return f"{program.animation.times} {program.animation.centiseconds_stay}"
    return ""


def with_pace(program: commands.Program, note: str) -> commands.Program:
    """As it was when the note was taken, unless someone has put another program in its place."""
    match program, [int(word) for word in note.split()]:
        case commands.PlayTable(), [flags]:
            before: commands.Program = replace(program, flags=flags)
        case ((commands.PlayText() | commands.PlayPicture() | commands.PlayMovingClock()), [times, stay]):
            before = replace(
                program, animation=replace(program.animation, times=times, centiseconds_stay=stay)
            )
        case _:
            return program
    return before if paced(before, alone=False) == program else program

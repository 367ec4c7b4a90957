"""What a command may still do when it is retained, or when the broker sends it again."""

from signcore.basics.errors import InvalidError
from signcore.commands.model import Command
from signcore.commands.result import Result, Status

from ..retained import Replay

_REMEDY = "publish it without the retain flag, or with an `id` of its own"


def usable_part(command: Command, verdict: Replay, *, live: bool) -> Command | Result:
    """A `live` one has just been published, or brought again by a bridge between two brokers."""
    if verdict is Replay.UNSURE:
        return Result(Status.SUPERSEDED, command.id, warnings=("it may be older than the stored state",))
    if not (one_shots := command.one_shots()):
        return command
    keys = ", ".join(one_shots)
    if live and verdict is Replay.NEW:
        return _warned(command, f"{keys} fires once, and so is not left on the broker: do not retain it")
    message = f"a command that the broker retained does not fire {keys}" + f" again: {_REMEDY}" * live
    if not (wanted := command.wanted_state()).asks_for_something:
        return Result.failure(InvalidError(message, one_shots[0]), command.id)
    return _warned(wanted, message)


def stays_old(command: Command) -> Result:
    warning = f"this retained command came before, and a newer one stands: to send it again, {_REMEDY}"
    return Result(Status.SUPERSEDED, command.id, warnings=(warning,))


def _warned(command: Command, warning: str) -> Command:
    return command._replace(warnings=(*command.warnings, warning))

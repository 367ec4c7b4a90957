"""One command, straight to the cards, with no broker."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import replace

from signcore.commands.model import Command
from signcore.commands.result import Result, Status
from signcore.sign import Sign

from .app import Signals
from .config import Config
from .errors import UserError
from .fleet import Fleet, members, read_command
from .state_file import InUseError, StateFile

_LOGGER = logging.getLogger(__name__)


async def send(config: Config, name: str, payload: bytes, report: Callable[[str, Result], None]) -> bool:
    """Whether every sign took it. Waits out pulses and timed alerts, since nothing else would end them."""
    names = members(config, name)
    if (command := read_command(payload, (), config.mqtt.payload_encoding)) is None:
        raise UserError('the payload is empty: to blank the sign, send {"clear": true}')
    if not isinstance(command, Command):
        report(name, command)
        return False
    state = StateFile(config.data_dir)
    try:
        state.claim()
    except InUseError:
        _LOGGER.warning("A bridge is running with this data_dir, and will not know of this command")
    state.load()
    fleet = Fleet(replace(config, signs={each: config.signs[each] for each in names}), state)
    work = asyncio.create_task(_deliver(fleet, command, report))
    stop = asyncio.create_task(Signals().until_stopped())
    try:
        await asyncio.wait([work, stop], return_when=asyncio.FIRST_COMPLETED)
        return work.done() and work.result()
    finally:
        work.cancel()
        stop.cancel()
        await fleet.close()
        await state.close()


async def _deliver(fleet: Fleet, command: Command, report: Callable[[str, Result], None]) -> bool:
    delivered = True
    for name, result in (await fleet.send(list(fleet.signs), command)).items():
        report(name, result)
        if result.status is Status.DEFERRED and not fleet.signs[name].available:
            _LOGGER.warning(
                "%s is away. This is kept, and shows once a later `send` or `run` reaches it", name
            )
        delivered &= result.status is not Status.ERROR and (command.dry_run or fleet.signs[name].available)
    await asyncio.gather(*map(_come_to_rest, fleet.signs.values()))
    return delivered


async def _come_to_rest(sign: Sign) -> None:
    changed = asyncio.Event()
    sign.on_change.append(changed.set)
    while sign.available and sign.busy:
        await changed.wait()
        changed.clear()

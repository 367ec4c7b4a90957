"""The running signs, and the lines that they share."""

import asyncio
import unicodedata
from collections.abc import Callable, Sequence

from signcore.basics.errors import SignError, UnknownSignError
from signcore.basics.values import suggestion, with_warnings
from signcore.card.settings import Settings
from signcore.commands.model import Command
from signcore.commands.payload import read_payload
from signcore.commands.result import Result
from signcore.commands.schema import parse_command, usable_id
from signcore.families import link_for
from signcore.links.bus import Bus
from signcore.sign import Sign

from .config import Config
from .state_file import SignStorage, StateFile


def read_command(
    payload: bytes, path: Sequence[str] = (), encoding: str | None = None
) -> Command | Result | None:
    """The command in a payload, the error result if it is wrong, or None if it is to be ignored."""
    data = None
    try:
        data, warnings = with_warnings(read_payload, payload, path, encoding)
        if data is None:
            return None
        command = parse_command(data)
        return command._replace(warnings=(*warnings, *command.warnings)) if warnings else command
    except SignError as error:
        return Result.failure(error, usable_id(data))


def members(config: Config, name: str) -> Sequence[str]:
    """The signs that a sign's or a group's name stands for."""
    name = name if name.isascii() else unicodedata.normalize("NFC", name)
    if name in config.signs:
        return (name,)
    if name in config.groups:
        return config.groups[name].signs
    hint = suggestion(name, [*config.signs, *config.groups])
    raise UnknownSignError(f"there is no sign or group {name[:64]!r}: {hint}")


class Fleet:
    def __init__(self, config: Config, state: StateFile) -> None:
        self.config = config
        self.signs: dict[str, Sign] = {}
        self.on_reconfigured: list[Callable[[], None]] = []
        self._state = state
        self._buses: dict[str, Bus] = {}
        self._add_signs()

    async def reconfigure(self, config: Config) -> None:
        """A sign whose settings are the same runs on undisturbed."""
        same_time = config.timezone == self.config.timezone
        kept = {n for n, sign in self.signs.items() if same_time and config.signs.get(n) == sign.settings}
        await self._stop(self.signs.keys() - kept)
        self.config = config
        self.signs = {name: self.signs[name] for name in kept}
        self._add_signs()
        for listener in self.on_reconfigured:
            listener()

    async def close(self) -> None:
        await self._stop(set(self.signs))

    def _add_signs(self) -> None:
        self.signs = {
            name: self.signs.get(name) or self._start(name, settings)
            for name, settings in self.config.signs.items()
        }

    def _start(self, name: str, settings: Settings) -> Sign:
        if settings.connection not in self._buses:
            self._buses[settings.connection] = Bus(link_for(settings), settings.connection)
        storage = SignStorage(self._state, name, lambda: sign.memory)
        bus, recalled = self._buses[settings.connection], self._state.recall(name)
        sign: Sign = Sign(name, settings, bus, self.config.timezone, storage, recalled)
        sign.start()
        return sign

    async def _stop(self, names: set[str]) -> None:
        await asyncio.gather(*(self.signs[name].stop() for name in names))
        for name in names:
            self._state.put_by(name, self.signs[name].memory)
        in_use = {sign.settings.connection for name, sign in self.signs.items() if name not in names}
        await asyncio.gather(*(self._buses.pop(line).close() for line in self._buses.keys() - in_use))

    async def send(self, names: Sequence[str], command: Command | Result) -> dict[str, Result]:
        """A result from each sign. A command that was found wrong is its own result."""
        if isinstance(command, Result):
            return dict.fromkeys(names, command)
        results = await asyncio.gather(*(self.signs[name].submit(command) for name in names))
        return dict(zip(names, results, strict=True))

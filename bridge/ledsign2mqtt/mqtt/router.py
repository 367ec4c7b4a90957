"""From a message's topic to what it asks for."""

import asyncio
import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import voluptuous as vol

from signcore.basics import values
from signcore.basics.errors import InvalidError, SignError
from signcore.commands.model import Command
from signcore.commands.payload import read_payload
from signcore.commands.result import Result, Status
from signcore.commands.schema import FIELDS, as_sign_error, usable_id

from ..fleet import Fleet, members, read_command
from ..retained import Replay
from ..state_file import StateFile
from .message import Message
from .publisher import Publisher

_LOGGER = logging.getLogger(__name__)
_VERBS = ("set", "get")
_OUR_OWN = ("state", "availability", "result", "event", "preview", "info", "probe")
_bridge_fields = values.record({"discovery": values.boolean, "id": FIELDS["id"]}, ("discovery",))


class Router:
    def __init__(self, fleet: Fleet, state: StateFile, publisher: Publisher) -> None:
        self._fleet = fleet
        self._state = state
        self._publisher = publisher
        self._base = f"{fleet.config.mqtt.base_topic}/"
        self._reading: dict[str, asyncio.Task[None]] = {}

    def route(self, message: Message) -> None:
        config = self._fleet.config
        for group_name, group in config.groups.items():
            if f"{message.topic}/".startswith(f"{group.topic}/"):
                name, levels = group_name, message.topic[len(group.topic) :].split("/")[1:]
                break
        else:
            if not message.topic.startswith(self._base):
                return
            name, *levels = message.topic[len(self._base) :].split("/")
        verb, *path = levels or [""]
        # Under a name that is not ours there may be another bridge's topics.
        ours = name in config.signs or name in config.groups or name == "bridge"
        if verb in _OUR_OWN or not (ours or verb in _VERBS):
            return
        try:
            names = ("bridge",) if name == "bridge" else members(config, name)
            if verb == "get":
                self._get(names, message)
            elif verb == "set":
                self._set(names, path, message)
            else:
                hint = f"did you mean 'set/{verb}'?" if verb in FIELDS else values.suggestion(verb, _VERBS)
                raise InvalidError(f"{message.topic[:200]} is not a topic that takes commands: {hint}")
        except SignError as error:
            if message.payload:
                wrong = read_command(message.payload)
                self._answer([name], Result.failure(error, wrong.id if wrong else None), message)

    def _get(self, names: Sequence[str], message: Message) -> None:
        for name in () if message.replayed else names:
            if name == "bridge":
                self._publisher.describe(again=True)
            elif name not in self._reading:
                self._reading[name] = asyncio.create_task(self._read(name))

    async def _read(self, name: str) -> None:
        try:
            await self._fleet.signs[name].refresh()
            self._publisher.repeat(name)
        finally:
            del self._reading[name]

    def _set(self, names: Sequence[str], path: Sequence[str], message: Message) -> None:
        log = self._state.retained
        verdict = log.judge(message.topic, message.payload) if message.replayed else Replay.NEW
        if message.retained is not False:
            log.note(message.topic, message.payload, certain=bool(message.retained))
            self._state.save_soon()
        if verdict is Replay.SEEN:
            return
        if names[0] == "bridge":
            if verdict is Replay.NEW and message.payload:
                self._answer(names, self._configure(message.payload), message)
            return
        command = read_command(message.payload, path, self._fleet.config.mqtt.payload_encoding)
        warnings: tuple[str, ...] = ()
        if isinstance(command, Command) and message.replayed:
            command, warnings = _replayable(command, verdict)
        if isinstance(command, Result):
            self._answer(names, command, message)
        elif command:
            for name in names:
                result = self._fleet.signs[name].submit(command)
                result.add_done_callback(partial(self._done, name, warnings, message))

    def _done(
        self, name: str, warnings: tuple[str, ...], message: Message, done: asyncio.Future[Result]
    ) -> None:
        result = done.result()
        self._answer(
            [name], replace(result, warnings=result.warnings + warnings) if warnings else result, message
        )

    def _answer(self, names: Sequence[str], result: Result, message: Message) -> None:
        for name in names:
            if result.error:
                _LOGGER.info("%r: %s", message.topic, result.error)
            self._publisher.result(name, result, message)

    def _configure(self, payload: bytes) -> Result:
        data = read_payload(payload)
        try:
            self._state.discovery = _bridge_fields(data)["discovery"]
        except vol.Invalid as error:
            return Result.failure(as_sign_error(error), usable_id(data))
        self._state.save_soon()
        self._publisher.describe()
        return Result(Status.OK, usable_id(data))


def _replayable(command: Command, verdict: Replay) -> tuple[Command | Result, tuple[str, ...]]:
    if verdict is Replay.UNSURE:
        return Result(Status.SUPERSEDED, command.id, warnings=("it may be older than the stored state",)), ()
    wanted, dropped = command.wanted_state(), command.one_shots()
    if not dropped:
        return command, ()
    message = f"a command that the broker retained does not fire {', '.join(dropped)}"
    if not wanted.asks_for_something:
        return Result.failure(InvalidError(message, dropped[0]), command.id), ()
    return wanted, (message,)

"""From a message's topic to what it asks for."""

import asyncio
import logging
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import voluptuous as vol

from signcore.basics import values
from signcore.basics.errors import InvalidError, OfflineError, SignError
from signcore.commands.model import Command
from signcore.commands.payload import read_payload
from signcore.commands.result import Result, Status
from signcore.commands.schema import FIELDS, as_sign_error, usable_id

from ..fleet import Fleet, members, read_command
from ..retained import Replay
from ..state_file import StateFile
from . import replays
from .message import Message
from .publisher import Publisher
from .reading_order import ReadingOrder

_LOGGER = logging.getLogger(__name__)
_VERBS = ("set", "get")
_OUR_OWN = ("state", "wanted", "availability", "result", "event", "preview", "info", "probe")
_MOST_LEVELS, _LONGEST_TOPIC = 32, 1000
_bridge_fields = values.record({"discovery": values.boolean, "id": FIELDS["id"]}, ("discovery",))


class _Set(NamedTuple):
    """A message on a `set` topic, before its payload is read."""

    message: Message
    path: tuple[str, ...]
    """The levels after `set`."""
    verdict: Replay
    first_name: str
    """What is done once for a whole group is done for this member."""


class Router:
    def __init__(self, fleet: Fleet, state: StateFile, publisher: Publisher) -> None:
        self._fleet = fleet
        self._state = state
        self._publisher = publisher
        self._base = f"{fleet.config.mqtt.base_topic}/"
        self._reading: dict[str, asyncio.Task[None]] = {}
        self._order = ReadingOrder(self._read_command, self._submit)

    def finish(self) -> None:
        """Give the signs all commands that have come, so that each gets its result."""
        self._order.finish()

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
            if reply_to := message.response_topic:
                message = message._replace(response_topic=None)
                self._check_response_topic(reply_to)
                message = message._replace(response_topic=reply_to)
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
        verdict = Replay.NEW
        if message.retained is not False or message.replayed:
            log = self._state.retained
            if message.replayed or message.retained:
                verdict = log.judge(message.topic, message.payload, for_certain=not message.replayed)
            log.note(message.topic, message.payload, certain=bool(message.retained))
            self._state.save_soon()
        if verdict is Replay.SEEN and message.replayed:
            return
        if names[0] == "bridge":
            if (verdict is Replay.NEW or not message.replayed) and message.payload:
                self._answer(names, self._configure(message.payload), message)
            return
        self._order.add(names, len(message.payload), _Set(message, tuple(path), verdict, names[0]))

    def _read_command(self, asked: _Set) -> Command | Result | None:
        return read_command(asked.message.payload, asked.path, self._fleet.config.mqtt.payload_encoding)

    def _submit(self, name: str, asked: _Set, command: Command | Result) -> None:
        message, path, verdict, first_name = asked
        if isinstance(command, Command) and (message.replayed or message.retained):
            # An empty payload would blank a zone, here or at another bridge of a group.
            if name == first_name and message.retained and command.one_shots() and path[:1] != ("zone",):
                self._publisher.take_off_broker(message.topic)
            command = replays.usable_part(command, verdict, live=not message.replayed)
        if isinstance(command, Result):
            self._answer([name], command, message)
        elif not (sign := self._fleet.signs.get(name)):
            self._answer([name], Result.failure(OfflineError("stopping"), command.id), message)
        elif verdict is Replay.SEEN and sign.would_undo(command):
            self._answer([name], replays.stays_old(command), message)
        else:
            sign.submit(command).add_done_callback(partial(self._done, name, message))

    def _done(self, name: str, message: Message, done: asyncio.Future[Result]) -> None:
        self._answer([name], done.result(), message)

    def _check_response_topic(self, topic: str) -> None:
        """A result must not pass for our state, for discovery, or for a command."""
        config, levels = self._fleet.config, topic.split("/")
        if len(levels) > _MOST_LEVELS or len(topic) > _LONGEST_TOPIC or topic[0] == "$" or {*"+#"} & {*topic}:
            limits = f"{_MOST_LEVELS} levels and {_LONGEST_TOPIC} characters"
            raise InvalidError(f"the response topic must have at most {limits}, and no + # or $")
        owners = [
            f"{self._base}{topic[len(self._base) :].partition('/')[0]}",
            *(g.topic for g in config.groups.values()),
        ]
        leaves = [
            topic[len(owner) + 1 :].partition("/")[0] for owner in owners if topic.startswith(f"{owner}/")
        ]
        discovery = levels[-1] in ("config", "status") and topic.startswith(
            f"{config.mqtt.discovery_prefix}/"
        )
        if discovery or any(leaf in (*_VERBS, *_OUR_OWN) and leaf != "result" for leaf in leaves):
            raise InvalidError(f"the response topic {topic} is one of the bridge's own: choose another")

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

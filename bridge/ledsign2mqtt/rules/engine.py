"""Applies the rules to the messages that come."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

from paho.mqtt.matcher import MQTTMatcher

from signcore.basics.errors import QueueFullError, SignError
from signcore.commands.result import Result, Status

from ..fleet import Fleet, members
from ..mqtt.message import Message
from ..retained import Replay
from ..state_file import StateFile
from .rule import History, Rule, Source
from .throttle import MOST_MESSAGES, PERIOD, Throttle

_LOGGER = logging.getLogger(__name__)
_TOO_MANY = (
    f"over {MOST_MESSAGES} messages in {PERIOD} s, which may be a loop: "
    "until they pause, only the newest sets wanted state, once a second"
)

T = TypeVar("T")
Report = Callable[[str, Result], None]


class Index(Generic[T]):
    """Finds what is filed under the filters that match a topic, however many others there are."""

    def __init__(self, filed: Iterable[tuple[str, T]]) -> None:
        self._matcher = MQTTMatcher()  # type: ignore[no-untyped-call]
        by_filter: dict[str, list[tuple[int, T]]] = {}
        for position, (each, item) in enumerate(filed):
            by_filter.setdefault(each, []).append((position, item))
        for each, items in by_filter.items():
            self._matcher[each] = items

    def matching(self, topic: str) -> Iterator[T]:
        """In the order in which they were filed."""
        found = [entry for entries in self._matcher.iter_match(topic) for entry in entries]  # type: ignore[no-untyped-call]
        return (item for _, item in sorted(found, key=lambda entry: entry[0]))


class _Running:
    """One rule, and what it has seen."""

    def __init__(self, rule: Rule, fleet: Fleet, report: Report) -> None:
        self.rule = rule
        self.throttle: Throttle[Source] = Throttle(
            partial(self._fail, QueueFullError(_TOO_MANY)), partial(self.apply, lasting_only=True, quiet=True)
        )
        self._fleet = fleet
        self._report = report
        self._history = History()
        self._logged: set[tuple[str, str | None]] = set()

    def apply(self, source: Source, *, lasting_only: bool, quiet: bool = False) -> None:
        try:
            if not (made := self.rule.command_for(source, self._history)):
                return
        except SignError as error:
            if not quiet:
                self._fail(error)
            return
        command = made[1]
        if lasting_only and (dropped := command.one_shots()):
            warning = f"a retained message does not fire {', '.join(dropped)}"
            command = command.wanted_state()._replace(warnings=(*command.warnings, warning))
        for name in members(self._fleet.config, self.rule.to):
            if not command.asks_for_something:
                if not quiet:
                    self._answer(name, Result(Status.SUPERSEDED, command.id, warnings=command.warnings))
                continue
            result = self._fleet.signs[name].submit(command)
            if not quiet:
                result.add_done_callback(lambda done, name=name: self._answer(name, done.result()))  # type: ignore[misc]

    def _fail(self, error: SignError) -> None:
        for name in members(self._fleet.config, self.rule.to):
            self._answer(name, Result.failure(error))

    def _answer(self, sign: str, result: Result) -> None:
        if error := result.error:
            named = error.within(f"rule {self.rule.name}")
            result = replace(result, error=named)
            if (error.code, error.field) not in self._logged:
                self._logged.add((error.code, error.field))
                _LOGGER.warning("%s (this is logged once)", named.message)
        self._report(sign, replace(result, rule=self.rule.name))


class RuleEngine:
    """The rules of the fleet's configuration. One that a reload leaves unchanged keeps its history."""

    def __init__(self, fleet: Fleet, state: StateFile, report: Report) -> None:
        self._fleet = fleet
        self._state = state
        self._report = report
        self._running: list[_Running] = []
        self.follow_configuration()

    def follow_configuration(self) -> None:
        before: dict[str, list[_Running]] = {}
        for each in self._running:
            before.setdefault(each.rule.fingerprint, []).append(each)
        self._running = []
        for rule in self._fleet.config.rules:
            same = before.get(rule.fingerprint)
            self._running.append(
                running := same.pop(0) if same else _Running(rule, self._fleet, self._report)
            )
            running.rule = rule
        for gone in (each for others in before.values() for each in others):
            gone.throttle.stop()
        self._index = Index((each.rule.topic, each) for each in self._running)

    def stop(self) -> None:
        for each in self._running:
            each.throttle.stop()

    def receive(self, message: Message) -> None:
        kept = message.replayed or bool(message.retained)
        # That only takes a retained message off the broker.
        if kept and not message.payload:
            return
        source = None
        for each in self._index.matching(message.topic):
            source = source or Source(
                message.topic, message.payload, self._fleet.config.mqtt.payload_encoding
            )
            if self._is_news(each.rule, message) and (
                message.replayed or each.throttle.admits(message.topic, source)
            ):
                each.apply(source, lasting_only=kept)

    def _is_news(self, rule: Rule, message: Message) -> bool:
        """A reading that the broker replays must not come back to life after it has gone stale."""
        log, key = self._state.retained, f"#{rule.fingerprint}/{message.topic}"
        seen = message.replayed and log.judge(key, message.payload) is Replay.SEEN
        if message.retained is not False and not seen:
            log.note(key, message.payload, certain=bool(message.retained))
            self._state.save_soon()
        return not seen

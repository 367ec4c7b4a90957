"""A rule as it is configured, and the command that it makes of a message."""

import base64
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from signcore.basics import values
from signcore.basics.errors import InvalidError, SignError
from signcore.commands.model import Command
from signcore.commands.payload import decode_text, is_picture_file, load_json
from signcore.commands.schema import parse_command

from .sandbox import TemplateFault
from .templates import Template

Path = tuple[str | int, ...]
LONGEST_HISTORY = 1024
_MOST_HISTORIES = 256
_LONGEST_ENTRY = 256
_FALSE = ("", "false", "off", "no", "0", "0.0", "none", "disable")


class Source:
    """A message, read once for all the rules that it matches."""

    def __init__(self, topic: str, payload: bytes, encoding: str | None) -> None:
        self.topic = topic
        self.warnings: list[str] = []
        self._payload = payload
        self._encoding = encoding

    @cached_property
    def variables(self) -> dict[str, Any]:
        if is_picture_file(self._payload):
            return {"topic": self.topic, "value": base64.b64encode(self._payload).decode()}
        text, self.warnings = values.with_warnings(decode_text, self._payload, self._encoding)
        variables = {"topic": self.topic, "value": text}
        with suppress(SignError):
            return variables | {"value_json": load_json(text, None)}
        return variables


class History:
    """The values that one rule has seen. Those of a message count only once it has made a command."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Any, ...], deque[Any]] = {}
        self._new: dict[tuple[Any, ...], deque[Any]] = {}

    def see(self, path: Path, value: Any, count: Any, key: Any = None, *, call: int) -> list[Any]:
        if not isinstance(count, int) or not 1 <= count <= LONGEST_HISTORY:
            raise TemplateFault(f"history keeps from 1 to {LONGEST_HISTORY} values")
        if isinstance(value, list | tuple | dict) or len(str(value)) > _LONGEST_ENTRY:
            raise TemplateFault(f"history keeps numbers and short texts, not {values.shown(value)}")
        name = path, call, str(key)[:_LONGEST_ENTRY]
        seen = self._new[name] = deque(self._kept.get(name, ()), count)
        seen.append(value)
        return list(seen)

    def settle(self, *, keep: bool) -> None:
        for name, seen in self._new.items() if keep else ():
            self._kept.pop(name, None)
            self._kept[name] = seen
        self._new = {}
        while len(self._kept) > _MOST_HISTORIES:
            del self._kept[next(iter(self._kept))]


@dataclass(frozen=True)
class Rule:
    """`keys` are a command's, with a `Template` in place of some values."""

    name: str
    topic: str
    to: str
    keys: dict[str, Any] = field(compare=False)
    when: Template | None = field(compare=False)
    fingerprint: str
    """Of all that was written for it, apart from its name and its place in the list."""

    def keys_for(self, source: Source, history: History) -> dict[str, Any] | None:
        """None if `when` says no. Raises a `SignError`."""
        variables = source.variables if self.when or self._has_templates else {}
        started = time.thread_time()

        def run(path: Path, how: Callable[..., Any]) -> Any:
            try:
                return how(variables | {"history": partial(history.see, path)}, started)
            except TemplateFault as fault:
                place = ".".join(map(str, path))
                raise InvalidError(f"{place}: {fault}", place) from None

        if self.when and not _is_true(run(("when",), self.when.evaluate)):
            return None
        return dict(filled(self.keys, lambda path, template: run(path, template.render)))

    def command_for(self, source: Source, history: History) -> tuple[dict[str, Any], Command] | None:
        """With the keys that it was made from."""
        usable = False
        try:
            keys = self.keys_for(source, history)
            made = None if keys is None else (keys, parse_command(keys))
            usable = True
        finally:
            history.settle(keep=usable)
        if made and source.warnings:
            return made[0], made[1]._replace(warnings=(*source.warnings, *made[1].warnings))
        return made

    @cached_property
    def _has_templates(self) -> bool:
        return any(isinstance(value, Template) for _, value in leaves(self.keys))


def _is_true(result: Any) -> bool:
    return values.plain(result) not in _FALSE if isinstance(result, str) else bool(result)


def leaves(data: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if not isinstance(data, dict | list):
        yield path, data
        return
    for key, item in data.items() if isinstance(data, dict) else enumerate(data):
        yield from leaves(item, (*path, key))


def filled(data: Any, value_of: Callable[[Path, Template], Any], path: Path = ()) -> Any:
    """The same keys, with a value in place of each template."""
    if isinstance(data, Template):
        return value_of(path, data)
    if isinstance(data, dict):
        return {key: filled(item, value_of, (*path, key)) for key, item in data.items()}
    return (
        [filled(item, value_of, (*path, at)) for at, item in enumerate(data)]
        if isinstance(data, list)
        else data
    )

"""A YAML file as plain data that still knows its line numbers.

Scalars stay the strings that were written, and the schema decides what they mean. YAML's own guesses
would turn 22:30 into 1350, a sign called `on` into True and the password 0123 into 83.
"""

import logging
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from signcore.basics.values import suggestion

from ..errors import UserError
from .yaml_text import IN_QUOTES, MOST_NESTING, TOO_DEEP, compose, read_text

_LOGGER = logging.getLogger(__name__)
_MOST_VALUES = 200_000
_STANDARD = "tag:yaml.org,2002:"
_SECRET_KEYS = ("password", "token")
_OFTEN_WITH_A_HASH = (*_SECRET_KEYS, "color", "borders", "topic", "text")
_SECRET_LINE = re.compile(r"(?:password|token)['\"]?\s*[:=：]|://.*@", re.IGNORECASE)
_QUOTED = re.compile(r"""(?<!\w)(['"]).*?(?:\1(?!\w)|\.\.\.|$)""")

Place = tuple[str, ...]


class Document:
    def __init__(self, path: Path, *, tags: bool = True) -> None:
        self.path = path
        self._tags = tags
        self._lines: dict[Place, int] = {}
        self._hidden: dict[Place, str] = {}
        self._secrets: dict[str, Any] | None = None
        self._values = 0
        self._text = read_text(path)
        self._rows = re.split("[\n\x85\u2028\u2029]", self._text)
        root = compose(self._text, path)
        self.data: Any = root and self._plain(root, ())

    def error(self, place: Sequence[Any], message: str) -> UserError:
        keys = tuple(str(key).lower() for key in place)
        known = next((keys[:end] for end in range(len(keys), 0, -1) if keys[:end] in self._lines), None)
        if known and known in self._hidden:
            message = f"the value of {self._hidden[known]} is not valid here"
        return self._error_at(self._lines[known] if known else 1, place, message)

    def _error_at(self, line: int, place: Sequence[Any], message: str) -> UserError:
        if not self._tags or any(_SECRET_LINE.search(row) for row in self._rows[line - 1 : line + 1]):
            place, message = self._without_secrets(line, place, message)
        key = f"{'.'.join(map(str, place))}: " if place else ""
        return UserError(f"{self.path}:{line}: {key}{message}")

    def _without_secrets(self, line: int, place: Sequence[Any], message: str) -> tuple[Sequence[Any], str]:
        """After a slip, part of a password may have been read as a key, or as another value."""
        row = "".join(self._rows[line - 1 : line])
        secret = _SECRET_LINE.search(row)
        if (
            secret
            and place
            and "unknown key" in message
            and str(place[-1]) not in row[: secret.start()].lower()
        ):
            return place[:-1], f"has an unknown key. If that is part of a password, {IN_QUOTES}"
        if not self._tags:
            return place[:1], message
        if (secret and not re.search(r"!(?:secret|env) ", row)) or _SECRET_LINE.search(message):
            given, mark, hint = message.partition("did you mean")
            message = _QUOTED.sub("the value", given) + mark + hint
        return place, message

    def _check_unquoted(self, key: yaml.Node, value: yaml.Node, place: Place) -> None:
        """What YAML takes for a comment, an anchor or a list may have been meant as the value."""
        line, name = key.start_mark.line + 1, place[-1].lower()
        written = self._rows[key.end_mark.line][key.end_mark.column :].lstrip(": \t")
        secret = name in _SECRET_KEYS or (not self._tags and len(place) == 1)
        empty = isinstance(value, yaml.ScalarNode) and not value.value and value.style not in ("'", '"')
        if empty and re.match(r"#\S" if name != "topic" else "#", written):
            if secret or name in _OFTEN_WITH_A_HASH:
                raise self._error_at(line, place, f"# starts a comment, so there is no value: {IN_QUOTES}")
            _LOGGER.warning("%s:%d: # starts a comment, so %s has no value", self.path, line, place[-1])
        anchor = re.match(r"&(\S+)", written)
        unused_anchor = (
            anchor and isinstance(value, yaml.ScalarNode) and (empty or f"*{anchor[1]}" not in self._text)
        )
        if secret and (unused_anchor or (empty and written[:1] in ("!", "|", ">"))):
            raise self._error_at(line, place, f"starts with a sign that YAML keeps for itself: {IN_QUOTES}")
        if name in _SECRET_KEYS and not isinstance(value, yaml.ScalarNode):
            raise self._error_at(line, place, f"was read as a list or as keys: {IN_QUOTES}")
        if re.fullmatch("[“„‘].*[”“’]", written.strip()) and name not in ("text", "say"):
            _LOGGER.warning("%s:%d: curly quotes are part of the value: use straight ones", self.path, line)

    def _plain(self, node: yaml.Node, place: Place) -> Any:
        line = node.start_mark.line + 1
        self._lines.setdefault(_lower(place), line)
        self._values += 1
        if self._values > _MOST_VALUES:
            raise self._error_at(line, (), f"has more than {_MOST_VALUES} values, aliases included")
        if len(place) > MOST_NESTING:
            raise self._error_at(line, place[:2], TOO_DEEP)
        if not node.tag.startswith(_STANDARD):
            return self._tagged(node, place)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place)
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, (*place, str(index))) for index, item in enumerate(node.value)]
        return None if node.tag == f"{_STANDARD}null" else node.value

    def _mapping(self, node: yaml.MappingNode, place: Place) -> dict[str, Any]:
        own: dict[str, Any] = {}
        lines: dict[str, int] = {}
        merges: list[yaml.Node] = []
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                cause = "a key must be a word"
                raise self._error_at(line, place, f"{cause}; if this is a template, {IN_QUOTES}")
            if key.tag == f"{_STANDARD}merge":
                merges += value.value if isinstance(value, yaml.SequenceNode) else [value]
                continue
            inner = (*place, key.value)
            if first := lines.get(key.value.lower()):
                raise self._error_at(line, inner, f"is given twice: also on line {first}")
            lines[key.value.lower()] = self._lines[_lower(inner)] = line
            self._check_unquoted(key, value, inner)
            own[key.value] = self._plain(value, inner)
        for merge in merges:
            if not isinstance(merged := self._plain(merge, (*place, "<<")), dict):
                raise self._error_at(merge.start_mark.line + 1, place, "<< needs keys to merge")
            own = {key: value for key, value in merged.items() if key.lower() not in lines} | own
        return own

    def _tagged(self, node: yaml.Node, place: Place) -> Any:
        line, name = node.start_mark.line + 1, node.value
        if not self._tags or node.tag not in ("!secret", "!env") or not isinstance(name, str):
            known = "the tags are !secret NAME and !env NAME" if self._tags else "this file takes no tags"
            raise self._error_at(line, place, f"{known}; if a value starts with !, {IN_QUOTES}")
        self._hidden[_lower(place)] = f"{node.tag} {name}"
        if node.tag == "!env":
            if name not in os.environ:
                raise self._error_at(line, place, f"the environment variable {name} is not set")
            return os.environ[name]
        path = self.path.with_name("secrets.yaml")
        if not path.exists():
            raise self._error_at(line, place, f"!secret needs the file {path}, which does not exist")
        if self._secrets is None:
            data = Document(path, tags=False).data
            self._secrets = data if isinstance(data, dict) else {}
        if self._secrets.get(name) is None:
            raise self._error_at(line, place, f"{path} has no {name!r}: {suggestion(name, self._secrets)}")
        return self._secrets[name]


def _lower(place: Place) -> Place:
    return tuple(key.lower() for key in place)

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

from signcore.basics.errors import SignError
from signcore.basics.values import suggestion
from signcore.commands.payload import decode_text

from ..errors import UserError

_LOGGER = logging.getLogger(__name__)
_MOST_NESTING = 12
_MOST_VALUES = 200_000
_STANDARD = "tag:yaml.org,2002:"
_TIGHTLY_NESTED = re.compile(r"[\[{]{%d}" % (_MOST_NESTING + 1))  # noqa: UP031 - the braces are literal

Place = tuple[str, ...]


class Document:
    def __init__(self, path: Path, *, tags: bool = True) -> None:
        self.path = path
        self._tags = tags
        self._lines: dict[Place, int] = {}
        self._hidden: dict[Place, str] = {}
        self._secrets: dict[str, Any] | None = None
        self._values = 0
        root = self._compose()
        self.data: Any = root and self._plain(root, ())

    def error(self, place: Sequence[Any], message: str) -> UserError:
        keys = tuple(str(key).lower() for key in place)
        known = next((keys[:end] for end in range(len(keys), 0, -1) if keys[:end] in self._lines), None)
        if known and known in self._hidden:
            message = f"the value of {self._hidden[known]} is not valid here"
        return self._error_at(self._lines[known] if known else 1, place, message)

    def _error_at(self, line: int, place: Sequence[Any], message: str) -> UserError:
        key = f"{'.'.join(map(str, place))}: " if place else ""
        return UserError(f"{self.path}:{line}: {key}{message}")

    def _compose(self) -> yaml.Node | None:
        too_deep = f"is nested more than {_MOST_NESTING} deep"
        try:
            text = decode_text(raw := self.path.read_bytes(), "the file")
            if not text.isascii() and text.encode("gbk", "replace") == raw:
                # Other old code pages also pass for GBK.
                _LOGGER.warning("%s is not UTF-8, and was read as GBK", self.path)
            # The parser takes time that grows with the square of such a run.
            if run := _TIGHTLY_NESTED.search(text):
                raise self._error_at(text.count("\n", 0, run.start()) + 1, (), too_deep)
            node: yaml.Node | None = yaml.compose(text, yaml.SafeLoader)
        except OSError as error:
            raise UserError(f"cannot read {self.path}: {error.strerror}") from None
        except SignError as error:
            raise UserError(f"{self.path}: {error}") from None
        except RecursionError:
            raise UserError(f"{self.path}: {too_deep}") from None
        except yaml.MarkedYAMLError as error:
            # The parser's own text quotes the line, which may hold a password.
            problem = error.problem or ""
            problem = "indent with spaces, not tabs" if "'\\t'" in problem else problem
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise self._error_at(line, (), f"not valid YAML: {problem}") from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            raise self._error_at(line, (), "not valid YAML: it has a control character") from None
        return node

    def _plain(self, node: yaml.Node, place: Place) -> Any:
        line = node.start_mark.line + 1
        self._lines.setdefault(_lower(place), line)
        self._values += 1
        if self._values > _MOST_VALUES:
            raise self._error_at(line, (), f"has more than {_MOST_VALUES} values, aliases included")
        if len(place) > _MOST_NESTING:
            raise self._error_at(line, place[:2], f"is nested more than {_MOST_NESTING} deep")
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
                raise self._error_at(line, place, "a key must be a word")
            if key.tag == f"{_STANDARD}merge":
                merges += value.value if isinstance(value, yaml.SequenceNode) else [value]
                continue
            inner = (*place, key.value)
            if first := lines.get(key.value.lower()):
                raise self._error_at(line, inner, f"is given twice: also on line {first}")
            lines[key.value.lower()] = self._lines[_lower(inner)] = line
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
            raise self._error_at(line, place, f"{known}; quote a value that starts with !")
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

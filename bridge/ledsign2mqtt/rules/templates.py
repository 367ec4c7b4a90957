"""One templated value of a rule."""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import voluptuous as vol
from jinja2 import StrictUndefined, TemplateError, TemplateSyntaxError, Undefined, meta, nodes

from signcore.basics import values
from signcore.basics.errors import SignError

from .sandbox import Sandbox, TemplateFault, as_text, within_limits

VARIABLES = ("value", "value_json", "topic", "history")
_LONGEST = 8192
_RESULT = "result"
_FROM_ELSEWHERE = (nodes.Include, nodes.Import, nodes.FromImport, nodes.Extends, nodes.Block)


@cache
def _sandbox(lenient: bool) -> Sandbox:
    return Sandbox(Undefined if lenient else StrictUndefined)


class Template:
    """Gives text. One that is a single expression may also give a list of plain values, but never keys."""

    def __init__(self, source: str, *, lenient: bool = False) -> None:
        """Raises `vol.Invalid`. With `lenient`, a key that the message lacks equals nothing."""
        self._sandbox = _sandbox(lenient)
        if len(source) > _LONGEST:
            raise vol.Invalid(f"the template has {len(source)} characters; the limit is {_LONGEST}")
        try:
            tree = self._sandbox.parse(source.strip())
            self._check(tree)
            self._is_expression = _keep_result(tree)
            _number_histories(tree)
            self._template = self._sandbox.from_string(self._sandbox.watched(tree))
        except TemplateSyntaxError as error:
            where = f" in its line {error.lineno}" * ("\n" in source.strip())
            raise vol.Invalid(f"not a valid template{where}: {error.message}") from None
        except (TemplateError, TemplateFault, TypeError, ArithmeticError) as error:
            raise vol.Invalid(f"not a valid template: {error}") from None
        except (RecursionError, SyntaxError, ValueError, MemoryError):
            raise vol.Invalid("the template is too involved: make it simpler") from None

    def _check(self, tree: nodes.Template) -> None:
        if tree.find(_FROM_ELSEWHERE):  # type: ignore[arg-type]
            raise vol.Invalid("a template cannot use other files or blocks")
        for kind, known in (nodes.Filter, self._sandbox.filters), (nodes.Test, self._sandbox.tests):
            for name in (node.name for node in tree.find_all(kind) if node.name not in known):
                hint = values.suggestion(name, sorted(each for each in known if each[0].isalpha()))
                raise vol.Invalid(f"the template has no {kind.__name__.lower()} {name!r}: {hint}")
        for name in sorted(meta.find_undeclared_variables(tree) - {*VARIABLES}):
            raise vol.Invalid(f"the template does not know {name!r}: {values.suggestion(name, VARIABLES)}")

    def evaluate(self, variables: Mapping[str, Any], started: float) -> Any:
        """The value as it is. Raises `TemplateFault`."""
        try:
            with self._sandbox.limited(started):
                if self._is_expression:
                    return getattr(self._template.make_module(dict(variables)), _RESULT)
                return within_limits(self._template.render(variables)).strip()
        except (TemplateFault, SignError):
            raise
        except RecursionError:
            raise TemplateFault("it calls itself without end") from None
        except Exception as error:  # An expression can raise anything that Python can.
            raise _explained(error) from None

    def render(self, variables: Mapping[str, Any], started: float) -> Any:
        result = self.evaluate(variables, started)
        try:
            return (
                _plain_list(within_limits(result), 2) if isinstance(result, list | tuple) else as_text(result)
            )
        except TemplateError as error:
            raise _explained(error) from None


@lru_cache(maxsize=256)
def compiled(source: str, *, lenient: bool = False) -> Template:
    """Many rules have the same templates, and compiling one takes a millisecond."""
    return Template(source, lenient=lenient)


def _explained(error: Exception) -> TemplateFault:
    text = str(error)[:200].replace("'dict object' has no attribute", "the message has no key")
    return TemplateFault(
        text.replace("'value_json' is undefined", "the message is not JSON, so there is no value_json")
    )


def _plain_list(items: Any, depth: int) -> list[Any]:
    """For a chart or a table."""

    def plain(item: Any) -> Any:
        if isinstance(item, list | tuple) and depth > 1:
            return _plain_list(item, depth - 1)
        return item if item is None else as_text(item)

    return [*map(plain, items)]


def _keep_result(tree: nodes.Template) -> bool:
    """If the template is one expression, has it store its value in place of writing it."""
    match tree.body:
        case [nodes.Output(nodes=[only])] if not isinstance(only, nodes.TemplateData):
            tree.body = [nodes.Assign(nodes.Name(_RESULT, "store", lineno=1), only, lineno=1)]
            return True
    return False


def _number_histories(tree: nodes.Template) -> None:
    """Each call of `history` keeps its own values, so it is told which one it is."""
    calls = [call for call in tree.find_all(nodes.Call) if getattr(call.node, "name", None) == "history"]
    for number, call in enumerate(calls):
        call.kwargs.append(nodes.Keyword("call", nodes.Const(number), lineno=call.lineno))

"""Jinja, with limits on what a template can reach, how long it runs, and how much it makes."""

import math
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from functools import partial, wraps
from itertools import islice
from typing import Any

from jinja2 import Undefined, UndefinedError, nodes, pass_context
from jinja2.runtime import Context, LoopContext
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.utils import Namespace
from jinja2.visitor import NodeTransformer

from signcore.basics import values

MOST_SECONDS = 0.02
"""Of processor time, for all templates of a rule on one message."""
MOST_SIZE = 1024 * 1024
"""Characters of a text, on the way or at the end."""
MOST_ITEMS = 10_000
_MOST_DIGITS = 1000
_NOT_OFFERED = "batch center indent pprint slice striptags urlize wordwrap xmlattr"
"""They are for web pages, and can make much of little."""
_METHODS = frozenset(
    [
        "capitalize",
        "count",
        "endswith",
        "find",
        "format",
        "get",
        "index",
        "isalnum",
        "isalpha",
        "isdigit",
        "items",
        "join",
        "keys",
        "lower",
        "lstrip",
        "partition",
        "removeprefix",
        "removesuffix",
        "replace",
        "rpartition",
        "rsplit",
        "rstrip",
        "split",
        "splitlines",
        "startswith",
        "strip",
        "title",
        "upper",
        "values",
        "zfill",
        "ljust",
        "rjust",
        "is_integer",
    ]
)
_NO_DEFAULT: Any = object()


class TemplateFault(Exception):  # noqa: N818 - Jinja has a TemplateError
    """A template cannot make a value of this message. The text is for the user."""


def as_text(value: Any) -> str:
    """What a template's output shows of a value."""
    if value is None:
        raise TemplateFault("the value is null")
    if isinstance(value, Mapping):
        raise TemplateFault(
            f"the value is an object: pick one of its keys ({', '.join(map(str, value))[:80]})"
        )
    if callable(value) and not isinstance(value, Undefined):
        raise TemplateFault("the value is a function: call it with ()")
    if isinstance(value, float):
        if not math.isfinite(value):
            raise TemplateFault(f"the value is {value}")
        return values.string(value)
    if isinstance(value, Iterator):
        raise TemplateFault("the value is a sequence: add | list or | join")
    return str(within_limits(value))


def within_limits(value: Any) -> Any:
    if isinstance(value, int):
        _require(value.bit_length() <= 4 * _MOST_DIGITS)
    elif isinstance(value, str):
        _require(len(value) <= MOST_SIZE)
    elif isinstance(value, list | tuple):
        _require(_weight(value, MOST_SIZE) <= MOST_SIZE)
    return value


def _weight(value: Any, room: int) -> int:
    """About its length as text, counted no further than `room`. A list may hold one long text many times."""
    if not isinstance(value, list | tuple | dict):
        return len(value) if isinstance(value, str) else 1
    _require(len(value) <= MOST_ITEMS)
    total = 0
    for item in value.values() if isinstance(value, dict) else value:
        if (total := total + MOST_SIZE // MOST_ITEMS // 2 + _weight(item, room - total)) > room:
            break
    return total


def _require(small_enough: bool) -> None:
    if not small_enough:
        raise TemplateFault(f"it makes more than {MOST_SIZE} characters or {MOST_ITEMS} items")


def _check_growth(name: str, arguments: list[Any]) -> None:
    """Before an operation that could fill the memory, or run for long, in one step."""
    texts = [each for each in arguments if isinstance(each, str)]
    numbers = [abs(each) for each in arguments if isinstance(each, int)]
    sizes = [_weight(each, MOST_SIZE) for each in arguments if isinstance(each, str | list | tuple)]
    if name == "*" and sizes:
        _require(max(sizes) * max(numbers, default=1) <= MOST_SIZE)
    elif name == "**" and len(numbers) == 2:
        _require(numbers[0].bit_length() * numbers[1] <= 4 * _MOST_DIGITS)
    elif name == "replace" and len(texts) >= 3:
        _require((texts[0].count(texts[1]) if texts[1] else len(texts[0]) + 1) * len(texts[2]) <= MOST_SIZE)
    elif name == "join":
        _require(math.prod(len(each) or 1 for each in arguments[:2] if isinstance(each, Sized)) <= MOST_SIZE)
    elif name in ("%", "format") and arguments and isinstance(pattern := arguments[0], str):
        # No width of four digits, and none that is taken from another value.
        _require(not re.search(r"%[-+ #0.\d]*(?:\d{4}|\*)|\{[^}]*(?:\d{4}|\{)", pattern[:MOST_ITEMS]))
        _require(
            len(pattern) <= MOST_ITEMS
            and (pattern.count("%") + pattern.count("{")) * max(sizes) <= 8 * MOST_SIZE
        )
    elif name in ("zfill", "ljust", "rjust", "round", "tojson"):
        _require(max(numbers[name == "round" and isinstance(arguments[0], int) :], default=0) <= _MOST_DIGITS)


def _as_float(value: Any, default: Any = _NO_DEFAULT) -> Any:
    """Jinja's own would turn "unavailable" into 0."""
    try:
        if math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError, OverflowError, UndefinedError):
        pass
    if default is not _NO_DEFAULT:
        return default
    if isinstance(value, Undefined):
        value._fail_with_undefined_error()
    raise TemplateFault(f"{values.shown(value)} is not a number")


def _as_int(value: Any, default: Any = _NO_DEFAULT) -> Any:
    if isinstance(value, int):
        return int(value)
    return default if default is not _NO_DEFAULT and not _is_number(value) else int(_as_float(value))


def _is_number(value: Any) -> bool:
    return _as_float(value, None) is not None


def _round(value: Any, precision: int = 0, method: str = "common", default: Any = _NO_DEFAULT) -> Any:
    """As in Home Assistant: a whole number with no decimals."""
    if default is not _NO_DEFAULT and not _is_number(value):
        return default
    number, scale = _as_float(value), 10**precision
    cut = {"floor": math.floor, "ceil": math.ceil}.get(method)
    rounded = cut(number * scale) / scale if cut else round(number, precision)
    return int(rounded) if precision <= 0 else rounded + 0.0


def _choose(condition: Any, if_true: Any = True, if_false: Any = False) -> Any:
    return if_true if condition else if_false


class _Watched(NodeTransformer):
    """Sends what the sandbox has no hook for through a filter, which counts time and size."""

    def visit(self, node: nodes.Node, *arguments: Any, **keywords: Any) -> Any:
        self.generic_visit(node)
        if isinstance(node, nodes.For):
            node.iter = self._through("_each", node.iter)
        elif isinstance(node, nodes.Concat):
            node.nodes = [self._through("_text", each) for each in node.nodes]
        if isinstance(node, nodes.Concat | nodes.List | nodes.Dict) or (
            getattr(node, "ctx", None) == "load" and isinstance(node, nodes.Tuple)
        ):
            return self._through("_sized", node)
        return node

    @staticmethod
    def _through(name: str, node: Any) -> nodes.Filter:
        return nodes.Filter(node, name, [], [], None, None, lineno=node.lineno)


class Sandbox(ImmutableSandboxedEnvironment):
    """Use it on one thread, within `limited`."""

    intercepted_binops = frozenset({"+", "*", "**", "%"})

    def __init__(self, undefined: type[Undefined]) -> None:
        # Folding constants would run the template's operations while it is compiled, with no limit.
        super().__init__(undefined=undefined, finalize=self._output, optimized=False)
        self._deadline = math.inf
        self._written = 0
        conversions: dict[str, Callable[..., Any]] = {
            "float": _as_float,
            "int": _as_int,
            "is_number": _is_number,
            "iif": _choose,
        }
        offered = {name: each for name, each in self.filters.items() if name not in _NOT_OFFERED.split()}
        offered |= conversions | {
            "round": _round,
            "string": as_text,
            "_text": as_text,
            "_sized": lambda value: value,
        }
        self.filters = {name: self._guarded(name, each) for name, each in offered.items()} | {
            "_each": self._each
        }
        self.tests["is_number"] = _is_number
        self.globals = {
            "namespace": self.globals["namespace"],
            "range": self.globals["range"],
            "min": min,
            "max": max,
            **conversions,
        }

    def watched(self, tree: nodes.Template) -> nodes.Template:
        _Watched().visit(tree)
        return tree.set_environment(self)  # type: ignore[return-value]

    @contextmanager
    def limited(self, started: float) -> Iterator[None]:
        """`started` is on `time.thread_time`, so that a busy machine is not taken for a slow template."""
        self._deadline, self._written = started + MOST_SECONDS, 0
        try:
            yield
        finally:
            self._deadline = math.inf

    def _tick(self) -> None:
        if self._deadline == math.inf:
            # Jinja tries parts of a template while it compiles, and leaves those that fail for later.
            raise TemplateFault("not now")
        if time.thread_time() > self._deadline:
            raise TemplateFault(f"it runs for more than {MOST_SECONDS * 1000:g} ms")

    @pass_context
    def _output(self, _: Context, value: Any) -> str:
        self._written += len(text := as_text(value))
        _require(self._written <= MOST_SIZE)
        return text

    def _each(self, items: Iterable[Any]) -> Iterator[Any]:
        for item in items:
            self._tick()
            yield item

    def _guarded(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        skipped = int(hasattr(function, "jinja_pass_arg"))

        @wraps(function)
        def guarded(*arguments: Any, **keywords: Any) -> Any:
            given = [*arguments[:skipped], *map(self._listed, arguments[skipped:])]
            if name == "replace":
                given[skipped:] = [as_text(each) for each in given[skipped : skipped + 3]] + given[
                    skipped + 3 :
                ]
            return self._run(
                name, [*given[skipped:], *keywords.values()], partial(function, *given, **keywords)
            )

        return guarded

    def _listed(self, value: Any) -> Any:
        if not isinstance(value, Iterator | range):
            return value
        return within_limits(list(islice(self._each(value), MOST_ITEMS + 1)))

    def _run(self, name: str, arguments: list[Any], operation: Callable[[], Any]) -> Any:
        self._tick()
        _check_growth(name, arguments)
        return within_limits(self._listed(operation()))

    def call(self, context: Context, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        inner = getattr(function, "__wrapped__", function)
        given = [*map(self._listed, arguments)]
        own = [inner.__self__] if isinstance(getattr(inner, "__self__", None), str) else []
        operation = partial(super().call, context, function, *given, **keywords)
        return self._run(getattr(inner, "__name__", ""), [*own, *given, *keywords.values()], operation)

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if (
            operator == "*"
            and isinstance(left, str) != isinstance(right, str)
            and _is_number(left)
            and _is_number(right)
        ):
            raise TemplateFault("a text cannot be multiplied like a number: write value | float first")
        return self._run(operator, [left, right], partial(super().call_binop, context, operator, left, right))

    def getattr(self, obj: Any, attribute: str) -> Any:
        """A message's key goes before a method of the same name, such as `values`."""
        return (
            obj[attribute] if isinstance(obj, dict) and attribute in obj else super().getattr(obj, attribute)
        )

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        allowed = isinstance(obj, LoopContext | Namespace) or attr in _METHODS
        return allowed and super().is_safe_attribute(obj, attr, value)

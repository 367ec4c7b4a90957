"""The live traffic on every line, decoded."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from signcore.card.maintenance.explaining import Explainer
from signcore.families import FAMILIES

from .decoding import explain, flatten, title

_BUS_LOGGER = logging.getLogger("signcore.links.bus")
_LOGGER = logging.getLogger("ledsign2mqtt.traffic")
_LONGEST_VALUE = 120

Listener = Callable[[str, str, bytes], None]
"""Takes the line, the direction (> to the card, < from it) and the bytes."""


class _Tap(logging.Filter):
    """Takes the bus's records of raw bytes out of the log."""

    def __init__(self, listener: Listener) -> None:
        super().__init__()
        self._listener = listener

    def filter(self, record: logging.LogRecord) -> bool:
        details = vars(record)
        if "direction" in details:
            self._listener(details["line"], details["direction"], details["data"])
        return "direction" not in details


class _Narrator:
    def __init__(self) -> None:
        self._awaited: dict[str, dict[str, Explainer]] = defaultdict(dict)

    def __call__(self, line: str, direction: str, data: bytes) -> None:
        if direction == ">":
            frames = explain(data)
            self._awaited[line] = {
                protocol: FAMILIES[protocol].maintainer.explainer() for protocol, _ in frames
            }
        else:
            frames = [(name, frame) for name, feed in self._awaited[line].items() for frame in feed(data)]
        for protocol, frame in frames:
            fields = "".join(f" {name}={_cut(value)}" for name, value in flatten(frame.fields))
            _LOGGER.info("%s %s %s%s", line, direction, title(protocol, frame), fields and f":{fields}")


def _cut(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}..."


def explain_traffic() -> None:
    """From now on, log each frame at INFO."""
    _LOGGER.setLevel(logging.INFO)
    _BUS_LOGGER.setLevel(logging.DEBUG)
    _BUS_LOGGER.addFilter(_Tap(_Narrator()))


@contextmanager
def overhear(listener: Listener) -> Iterator[None]:
    tap, level = _Tap(listener), _BUS_LOGGER.level
    _BUS_LOGGER.setLevel(logging.DEBUG)
    _BUS_LOGGER.filters.insert(0, tap)
    try:
        yield
    finally:
        _BUS_LOGGER.removeFilter(tap)
        _BUS_LOGGER.setLevel(level)

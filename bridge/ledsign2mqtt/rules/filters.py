"""MQTT topic filters, compared with each other."""

from collections.abc import Iterable
from itertools import zip_longest

from paho.mqtt.matcher import MQTTMatcher


def overlap(one: str, other: str) -> bool:
    """Whether some topic matches both."""
    if one.startswith("$") != other.startswith("$"):
        return False
    for a, b in zip_longest(one.split("/"), other.split("/")):
        if "#" in (a, b):
            return True
        if a is None or b is None or (a != b and "+" not in (a, b)):
            return False
    return True


def _joined(one: str, other: str) -> str:
    """The narrowest that matches all that two overlapping filters do."""
    levels: list[str] = []
    for a, b in zip_longest(one.split("/"), other.split("/")):
        if "#" in (a, b):
            return "/".join([*levels, "#"])
        levels.append(a if a == b else "+")
    return "/".join(levels)


def cover(filters: Iterable[str]) -> list[str]:
    """Filters for the same topics and perhaps more, of which no two overlap.

    A broker may send a message once for each subscription that it matches, and a rule must not fire twice.
    """
    distinct = dict.fromkeys(filters)
    wild: list[str] = []
    for each in (each for each in distinct if "+" in each or "#" in each):
        while other := next((other for other in wild if overlap(each, other)), None):
            wild.remove(other)
            each = _joined(each, other)
        wild.append(each)
    matcher = MQTTMatcher()  # type: ignore[no-untyped-call]
    for each in wild:
        matcher[each] = True
    plain = (each for each in distinct if "+" not in each and "#" not in each)
    return wild + [each for each in plain if not any(matcher.iter_match(each))]  # type: ignore[no-untyped-call]

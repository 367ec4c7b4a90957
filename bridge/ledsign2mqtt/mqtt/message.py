"""A message from the broker."""

from typing import NamedTuple


class Message(NamedTuple):
    """What came, and what we know of its age."""

    topic: str
    payload: bytes
    replayed: bool = False
    """The broker had it before we subscribed."""
    retained: bool | None = None
    """None where the broker does not tell."""
    response_topic: str | None = None
    correlation: bytes | None = None

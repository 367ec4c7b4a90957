"""Which commands have been applied, so that a broker's replay cannot undo a newer one."""

from dataclasses import dataclass, field
from enum import Enum
from hashlib import blake2s
from typing import Any

_PAYLOADS_FOR_A_TOPIC = 32
_MOST_TOPICS = 20_000


class Replay(Enum):
    NEW = "new"
    SEEN = "seen"
    UNSURE = "unsure"
    """It may be one that was seen and forgotten."""


@dataclass
class _Topic:
    digests: list[str] = field(default_factory=list)
    forgetful: bool = False


class RetainedLog:
    def __init__(self) -> None:
        self._topics: dict[str, _Topic] = {}
        self._forgetful = False

    def note(self, topic: str, payload: bytes, *, certain: bool) -> None:
        """A payload that the broker may hold for the topic. If that is certain, it holds no other."""
        seen = self._topics.pop(topic, None) or _Topic(forgetful=self._forgetful)
        digest = _digest(payload)
        if certain:
            seen = _Topic([digest])
        elif digest not in seen.digests:
            seen.digests.append(digest)
            if len(seen.digests) > _PAYLOADS_FOR_A_TOPIC:
                del seen.digests[0]
                seen.forgetful = True
        self._topics[topic] = seen
        if len(self._topics) > _MOST_TOPICS:
            del self._topics[next(iter(self._topics))]
            self._forgetful = True

    def judge(self, topic: str, payload: bytes, *, for_certain: bool = False) -> Replay:
        """With `for_certain`, only what is known to be the topic's retained payload counts as seen."""
        seen = self._topics.get(topic) or _Topic(forgetful=self._forgetful)
        if for_certain:
            return Replay.SEEN if payload and seen.digests == [_digest(payload)] else Replay.NEW
        if _digest(payload) in seen.digests:
            return Replay.SEEN
        return Replay.UNSURE if seen.forgetful else Replay.NEW

    def to_json(self) -> dict[str, Any]:
        return {"forgetful": self._forgetful, "topics": {t: vars(seen) for t, seen in self._topics.items()}}

    @classmethod
    def from_json(cls, data: Any) -> "RetainedLog":
        log = cls()
        log._forgetful = bool(data["forgetful"])
        for topic, seen in data["topics"].items():
            log._topics[topic] = _Topic(list(seen["digests"]), bool(seen["forgetful"]))
        return log


def _digest(payload: bytes) -> str:
    return blake2s(payload, digest_size=6).hexdigest()

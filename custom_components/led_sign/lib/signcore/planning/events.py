"""What a sign tells its listeners, besides state and results."""

from dataclasses import dataclass, field

from .wanted_state import QueuedAlert

EVENT_TYPES = ("alert_shown", "alert_ended", "page_expired", "timer_ended", "card_restarted")


@dataclass(frozen=True)
class Event:
    type: str
    details: dict[str, str] = field(default_factory=dict)

    def to_json(self) -> dict[str, str]:
        return {"event_type": self.type, **self.details}


def alert_event(kind: str, queued: QueuedAlert, **more: str) -> Event:
    alert = queued.alert
    return Event(
        kind,
        {"name": queued.name, "text": alert.content.summary, "priority": alert.priority.name.lower(), **more},
    )

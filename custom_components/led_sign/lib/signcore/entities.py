"""A sign's entities, described once for MQTT discovery and for the Home Assistant integration."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

LONGEST_STATE = 255
"""Home Assistant's limit for a text entity or a sensor."""


@dataclass(frozen=True)
class Entity:
    platform: str
    key: str
    """Part of the unique id and the entity id, so it never changes."""
    name: str | None
    icon: str | None = None
    state: tuple[str, ...] = ()
    """Where its value lies in the sign's state."""
    command: tuple[str, ...] = ()
    """The levels after `set` in the topic that takes its commands."""
    press: str = ""
    category: str | None = None
    device_class: str | None = None
    unit: str | None = None
    state_class: str | None = None
    enabled: bool = True
    """Whether it is on before the user asks for it."""

    @property
    def zone(self) -> str | None:
        return self.state[1] if self.state[:1] == ("zones",) else None

    @property
    def relay(self) -> int | None:
        return int(self.command[1]) if self.command[:1] == ("relay",) else None


def slug(name: str) -> str:
    """What Home Assistant allows in an id."""
    if not name.isascii():
        from anyascii import anyascii

        # Home Assistant sets each Chinese syllable apart, and entity ids must not depend on who made them.
        name = anyascii(re.sub("[\u4e00-\u9fff]", r" \g<0> ", name))
    return re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_") or "sign"


def discovery_id(base_topic: str, sign: str) -> str:
    """The device's id under MQTT discovery. An entity's is this, an underscore, and the slug of its key."""
    # A slug has no double underscore, so two bridges cannot arrive at the same id.
    return f"{slug(base_topic)}__{slug(sign)}"


def object_id(sign: str, entity: Entity) -> str:
    return slug(sign) if entity.name is None else f"{slug(sign)}_{slug(entity.key)}"


def entities_of(info: Mapping[str, Any]) -> Iterator[Entity]:
    """Only what the card can do. `info` is a sign's entry in `bridge/info`."""
    yield Entity("light", "display", None, "mdi:billboard", ("power",), ("power",))
    for position, zone in enumerate(info["zones"]):
        # The default zone's entities keep their ids when zones are added.
        suffix, label = (f"_{zone}", f" {zone}") if position else ("", f" {zone}" * (len(info["zones"]) > 1))
        yield Entity(
            "text",
            f"text{suffix}",
            f"Text{label}",
            "mdi:form-textbox",
            ("zones", zone, "text"),
            ("zone", zone, "text"),
        )
        yield Entity(
            "sensor",
            f"page{suffix}",
            f"Current page{label}",
            "mdi:book-open-page-variant",
            ("zones", zone, "page"),
        )
    yield Entity("notify", "alert", "Alert", "mdi:message-alert", command=("alert", "text"))
    yield Entity("sensor", "alerts_waiting", "Alerts waiting", "mdi:tray-full", ("alerts_waiting",))
    yield Entity("event", "event", "Event", "mdi:bell-ring")
    yield Entity("button", "dismiss", "Dismiss alert", "mdi:bell-off", command=("dismiss",), press="current")
    yield Entity("button", "next_page", "Next page", "mdi:page-next", command=("turn",), press="next")
    yield Entity("button", "clear", "Clear", "mdi:eraser", command=("clear",), press="true")
    if info["preview"]:
        yield Entity("image", "preview", "Preview", "mdi:image")
    for number in map(str, range(1, info["relays"] + 1)):
        yield Entity(
            "switch",
            f"relay_{number}",
            f"Relay {number}",
            "mdi:electric-switch",
            ("relay", number),
            ("relay", number),
        )
    # An older bridge has no such key.
    for number, seconds in info.get("pulse", {}).items():
        yield Entity(
            "button",
            f"pulse_relay_{number}",
            f"Pulse relay {number}",
            "mdi:pulse",
            command=("relay", number),
            press=json.dumps({"pulse": seconds}),
        )
    if info["speech"]:
        yield Entity("notify", "say", "Speech", "mdi:account-voice", command=("say", "text"))
        yield Entity("number", "volume", "Volume", "mdi:volume-high", ("volume",), ("volume",))
        if info["speech_control"]:
            yield Entity(
                "button", "stop_speech", "Stop speech", "mdi:stop", command=("speech",), press="stop"
            )
    yield Entity(
        "button",
        "sync_clock",
        "Set clock",
        "mdi:clock-edit",
        command=("sync_clock",),
        press="true",
        category="config",
    )
    if info["reboot"]:
        yield Entity(
            "button",
            "reboot",
            "Restart",
            command=("reboot",),
            press="true",
            category="config",
            device_class="restart",
        )
    yield Entity("sensor", "size", "Screen size", "mdi:aspect-ratio", ("size",), category="diagnostic")
    yield Entity(
        "sensor",
        "clock_set",
        "Clock last set",
        state=("clock_set",),
        category="diagnostic",
        device_class="timestamp",
    )
    for key, name in (
        ("sent", "Requests sent"),
        ("retried", "Requests retried"),
        ("failed", "Requests failed"),
    ):
        yield _counter(f"requests_{key}", name, key, state_class="total_increasing")
    yield _counter("round_trip", "Round trip", "round_trip_ms", unit="ms", state_class="measurement")


def _counter(key: str, name: str, counter: str, *, state_class: str, unit: str | None = None) -> Entity:
    state = ("counters", counter)
    return Entity(
        "sensor",
        key,
        name,
        "mdi:counter",
        state,
        category="diagnostic",
        unit=unit,
        state_class=state_class,
        enabled=False,
    )

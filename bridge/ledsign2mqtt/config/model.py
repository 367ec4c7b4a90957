"""A checked configuration."""

from dataclasses import dataclass, field
from datetime import tzinfo
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING

from signcore.card.settings import Settings
from signcore.links.address import authority

if TYPE_CHECKING:
    from ..rules.rule import Rule

USUAL_FILE = Path("signs.yaml")
LOOPBACK = "127.0.0.1"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True)
class MqttConfig:
    host: str = LOOPBACK
    port: int = 1883
    embedded: bool = True
    """We run the broker ourselves, at that address."""
    tls: bool = False
    websocket_path: str | None = None
    ca: Path | None = None
    cert: Path | None = None
    key: Path | None = None
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    base_topic: str = "ledsign"
    discovery: bool = True
    discovery_prefix: str = "homeassistant"
    payload_encoding: str | None = field(default=None, compare=False)
    """For payloads that are not UTF-8. A change needs no new connection."""

    @property
    def address(self) -> str:
        return authority(self.host, self.port)


@dataclass(frozen=True)
class WebConfig:
    host: str = LOOPBACK
    port: int = 8080
    token: str | None = field(default=None, repr=False)
    hosts: tuple[str, ...] = ()
    """Names under which the page may be asked for, beside numeric addresses and `localhost`."""


@dataclass(frozen=True)
class Group:
    signs: tuple[str, ...]
    topic: str


@dataclass(frozen=True)
class Config:
    signs: dict[str, Settings]
    data_dir: Path
    timezone: tzinfo
    mqtt: MqttConfig = MqttConfig()
    web: WebConfig | None = None
    groups: dict[str, Group] = field(default_factory=dict)
    rules: "tuple[Rule, ...]" = ()

    @property
    def topic_trees(self) -> list[str]:
        """The topics below which commands come. None is inside another, or one could come twice."""
        topics = {self.mqtt.base_topic, *(group.topic for group in self.groups.values())}
        return [t for t in sorted(topics) if not any(t.startswith(f"{other}/") for other in topics)]

"""Keeps the discovery messages on the broker in step with the signs, and clears up after those that left."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from signcore.basics.values import name as valid_name
from signcore.entities import entities_of

from ..config.model import MqttConfig
from .discovery import Info, config_topic, device_config
from .session import Session


class Announcer:
    """Goes by this bridge's own last `bridge/info`, so it cannot touch another bridge's signs."""

    def __init__(self, session: Session, config: MqttConfig, last_info: Mapping[str, Any]) -> None:
        self._session = session
        self._config = config
        self._known = _sound_signs(last_info)
        self._announced = dict(self._known) if last_info.get("discovery") else {}
        self._sent: set[str] = set()
        if (prefix := last_info.get("discovery_prefix")) != config.discovery_prefix:
            for name in list(self._announced):
                with suppress(ValueError):
                    self._withdraw(name, str(prefix))

    def update(
        self, signs: Mapping[str, Info], untried: Collection[str], *, discovery: bool, again: bool
    ) -> None:
        """An untried card may yet turn out to speak, so its entities wait."""
        for name in [name for name in self._announced if not discovery or name not in signs]:
            self._withdraw(name, self._config.discovery_prefix)
        for name, before in self._known.items():
            if name not in signs:
                self._erase(name, "state", "wanted", "availability", "preview")
            elif before["preview"] and not signs[name]["preview"]:
                self._erase(name, "preview")
        self._known = dict(signs)
        if again:
            self._sent.clear()
        for name, info in signs.items() if discovery else ():
            if name not in untried and (name not in self._sent or info != self._announced.get(name)):
                self._announce(name, info)

    def _announce(self, name: str, info: Info) -> None:
        base = self._config.base_topic
        removing = device_config(base, name, info, self._announced.get(name))
        plain = device_config(base, name, info)
        for config in [plain] if removing == plain else [removing, plain]:
            topic = config_topic(self._config.discovery_prefix, base, name)
            self._session.publish(topic, json.dumps(config), retain=True)
        self._announced[name] = info
        self._sent.add(name)

    def _withdraw(self, name: str, prefix: str) -> None:
        del self._announced[name]
        self._session.publish(config_topic(prefix, self._config.base_topic, name), b"", retain=True)

    def _erase(self, name: str, *leaves: str) -> None:
        for leaf in leaves:
            self._session.publish(f"{self._config.base_topic}/{name}/{leaf}", b"", retain=True)


def _sound_signs(info: Mapping[str, Any]) -> dict[str, Info]:
    """Anyone may have published on that topic."""
    signs = {}
    with suppress(Exception):
        for name, entry in info["signs"].items():
            list(entities_of(entry))
            signs[valid_name(name)] = entry
    return signs

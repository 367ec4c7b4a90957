"""What the bridge publishes: retained topics kept equal to the signs, results and events."""

import asyncio
import json
from collections import deque
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

from signcore.card.capabilities import Capabilities
from signcore.commands.result import Result
from signcore.drawing.preview import PreviewFeed
from signcore.planning.events import Event
from signcore.sign import Sign

from .. import __version__
from ..fleet import Fleet
from ..state_file import StateFile
from .announcer import Announcer
from .message import Message
from .session import Session

_MOST_UNSENT_RESULTS = 1000
_NO_REPLY_TOPIC = Message("", b"")
_PREVIEW_TOO_LARGE = "the preview is left out, since it is over the broker's limit for a packet"
_INFO_DELAY = 0.1
_PAINTER = ThreadPoolExecutor(1, "preview")
"""Of its own, so that many previews can neither fill the memory nor hold up a save."""

encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class _Feed:
    """One sign's topics."""

    def __init__(self, sign: Sign, publisher: "Publisher") -> None:
        self.sign = sign
        self.retained: dict[str, str | bytes] = {}
        self._publisher = publisher
        self._described: tuple[Capabilities, bool] | None = None
        self._due = False
        self._preview = PreviewFeed(sign.snapshot, partial(self._retain, "preview"), _PAINTER)
        self._drawing = asyncio.create_task(self._preview.run()) if sign.settings.preview else None
        sign.on_change.append(self._changed)
        sign.on_event.append(self._event)
        self.publish()

    def stop(self) -> None:
        self.sign.on_change.remove(self._changed)
        self.sign.on_event.remove(self._event)
        if self._drawing:
            self._drawing.cancel()

    def _changed(self) -> None:
        if not self._due:
            self._due = True
            asyncio.get_running_loop().call_soon(self.publish)

    def publish(self) -> None:
        self._due = False
        sign = self.sign
        # Only the Home Assistant integration needs it, and it would cost everyone a message for each update.
        self._retain("wanted", "" if self._publisher.discovery else encode(sign.wanted))
        self._retain("state", encode(sign.state))
        self._retain("availability", "online" if sign.available else "offline")
        if sign.tried:
            self._preview.poke()
        if (described := (sign.capabilities, sign.tried)) != self._described:
            self._described = described
            self._publisher.describe_soon()

    def _retain(self, leaf: str, payload: str | bytes) -> None:
        if self.retained.get(leaf, "") != payload:
            self.retained[leaf] = payload
            self._publisher.publish(f"{self.sign.name}/{leaf}", payload, retain=True)

    def _event(self, event: Event) -> None:
        self._publisher.publish(f"{self.sign.name}/event", encode(event.to_json()))


class Publisher:
    """While the broker is away, only results are kept for it: a late event would fire automations late."""

    def __init__(self, fleet: Fleet, state: StateFile, instance: str) -> None:
        self._fleet = fleet
        self._state = state
        self._instance = instance
        self._config = fleet.config.mqtt
        self._session: Session | None = None
        self._announcer: Announcer | None = None
        self._feeds: dict[str, _Feed] = {}
        self._unsent: deque[tuple[str, Result, Message]] = deque(maxlen=_MOST_UNSENT_RESULTS)
        self._describing: asyncio.TimerHandle | None = None
        self._info = ""
        self._last_discovery = self.discovery
        self._follow_fleet()
        fleet.on_reconfigured.append(self._follow_fleet)
        state.on_problem.append(self.describe_soon)

    @property
    def discovery(self) -> bool:
        return self._config.discovery and self._state.discovery

    def stop(self) -> None:
        self._fleet.on_reconfigured.remove(self._follow_fleet)
        self._state.on_problem.remove(self.describe_soon)
        for feed in self._feeds.values():
            feed.stop()

    def _follow_fleet(self) -> None:
        signs = self._fleet.signs
        for name in [name for name, feed in self._feeds.items() if signs.get(name) is not feed.sign]:
            self._feeds.pop(name).stop()
        self._feeds |= {name: _Feed(sign, self) for name, sign in signs.items() if name not in self._feeds}
        self.describe_soon()

    def connected(self, session: Session, last_info: Mapping[str, Any]) -> None:
        """`last_info` is what the broker held on `bridge/info`."""
        self._session = session
        self._announcer = Announcer(session, self._config, last_info)
        self.repeat_all()
        while self._unsent:
            self.result(*self._unsent.popleft())

    def disconnected(self) -> None:
        self._session = self._announcer = None

    def say_goodbye(self) -> None:
        for name in (*self._feeds, "bridge"):
            self.publish(f"{name}/availability", "offline", retain=True)

    def repeat_all(self) -> None:
        self.describe(again=True)
        for name in self._feeds:
            self.repeat(name)
        self.publish("bridge/availability", "online", retain=True)

    def repeat(self, name: str) -> None:
        for leaf, payload in self._feeds[name].retained.items() if name in self._feeds else ():
            self.publish(f"{name}/{leaf}", payload, retain=True)

    def describe_soon(self) -> None:
        """Many signs come online together, and `bridge/info` lists them all."""
        if not self._describing:
            self._describing = asyncio.get_running_loop().call_later(_INFO_DELAY, self.describe)

    def describe(self, *, again: bool = False) -> None:
        """Discovery and `bridge/info`: what has changed in them, or with `again` all."""
        if self._describing:
            self._describing.cancel()
            self._describing = None
        if not self._announcer:
            return
        signs = self._fleet.signs
        infos = {name: sign.info for name, sign in signs.items()}
        if (discovery := self.discovery) != self._last_discovery:
            self._last_discovery = discovery
            for feed in self._feeds.values():
                feed.publish()
        untried = {name for name, sign in signs.items() if not sign.tried}
        self._announcer.update(infos, untried, discovery=discovery, again=again)
        info = encode(
            {
                "name": "ledsign2mqtt",
                "version": __version__,
                "instance": self._instance,
                "base_topic": self._config.base_topic,
                "discovery": discovery,
                "discovery_prefix": self._config.discovery_prefix,
                "storage_error": self._state.problem,
                "signs": infos,
                "groups": {name: vars(group) for name, group in self._fleet.config.groups.items()},
            }
        )
        if again or info != self._info:
            self._info = info
            self.publish("bridge/info", info, retain=True)

    def publish(self, topic: str, payload: str | bytes, *, retain: bool = False) -> None:
        if self._session:
            # A lone surrogate can arrive in JSON, and come back as an id or in a message.
            data = payload.encode(errors="backslashreplace") if isinstance(payload, str) else payload
            self._session.publish(f"{self._config.base_topic}/{topic}", data, retain=retain)

    def result(self, name: str, result: Result, command: Message = _NO_REPLY_TOPIC) -> None:
        if not self._session:
            reply_to = Message(
                "", b"", response_topic=command.response_topic, correlation=command.correlation
            )
            self._unsent.append((name, result, reply_to))
            return
        payload = encode(result.to_json()).encode(errors="backslashreplace")
        topic = f"{self._config.base_topic}/{name}/result"
        correlation = command.correlation if self._session.version_5 else None
        for each in dict.fromkeys([topic, command.response_topic or topic]):
            if not self._session.publish(each, payload, correlation=correlation) and result.preview:
                brief = replace(result, preview=None, warnings=(*result.warnings, _PREVIEW_TOO_LARGE))
                self._session.publish(
                    each, encode(brief.to_json()).encode(errors="backslashreplace"), correlation=correlation
                )

    def take_off_broker(self, topic: str) -> None:
        if self._session:
            self._session.publish(topic, b"", retain=True)

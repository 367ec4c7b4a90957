"""Stays connected to the broker, as the only bridge on its base topic."""

import asyncio
import json
import logging
import secrets
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..fleet import Fleet
from ..state_file import StateFile
from .connection import stay_connected
from .message import Message
from .publisher import Publisher
from .router import Router
from .session import BrokerError, Session
from .subscriber import Subscriber

if TYPE_CHECKING:
    from .sources import RuleSources

_LOGGER = logging.getLogger(__name__)
_RIVAL_TIMEOUT = 1.5
_TIME_FOR_RULES = 5
"""The bridge says that it is online once its rules listen too, or after so many seconds."""


class MqttService:
    def __init__(self, fleet: Fleet, state: StateFile, *, version_5: bool) -> None:
        self.online = asyncio.Event()
        self._fleet = fleet
        self._config = fleet.config.mqtt
        self._instance = f"{time.time_ns() // 1_000_000:012x}{secrets.token_hex(4)}"
        """Sorts by start time, so that of two bridges the older stays."""
        self._publisher = Publisher(fleet, state, self._instance)
        self._router = Router(fleet, state, self._publisher)
        self._info_topic = f"{self._config.base_topic}/bridge/info"
        self._will_topic = f"{self._config.base_topic}/bridge/availability"
        self._birth_topic = f"{self._config.discovery_prefix}/status"
        self._held: list[Message] = []
        self._rival = False
        self._state = state
        self._sources: RuleSources | None = None
        self._listening: asyncio.Task[None] | None = None
        self._session: Session | None = None
        self._subscribed: list[str] = []
        self._in_step = asyncio.Event()
        self._news = asyncio.Event()
        """There is a rival, or the configuration has changed."""
        fleet.on_reconfigured.append(self._follow_configuration)
        self.task = asyncio.create_task(
            stay_connected(self._config, self._will_topic, self._serve, version_5=version_5)
        )

    async def close(self) -> None:
        self._fleet.on_reconfigured.remove(self._follow_configuration)
        self._router.finish()
        # Results of commands that were cut short are still on their way through the loop.
        await asyncio.sleep(0)
        self._publisher.say_goodbye()
        self.task.cancel()
        await asyncio.wait([self.task])
        self._publisher.stop()

    async def _serve(self, session: Session) -> None:
        self._rival, self._held = False, []
        self._news.clear()
        subscriber = Subscriber(session, f"{self._config.base_topic}/bridge/probe/signs", self._receive)
        try:
            await self._subscribe(subscriber)
            last_info = await self._outlast_rival(session)
            self._session = session
            await self._start_rules(session)
            self._publisher.connected(session, last_info)
            self.online.set()
            _LOGGER.info("On MQTT %s at %s", "5" if session.version_5 else "3.1.1", self._config.address)
            while True:
                held, self._held = self._held, []
                for message in held:
                    self._receive(message)
                await self._watch_for_rival(session, None)
                if self._subscribed != self._fleet.config.topic_trees:
                    await self._subscribe(subscriber)
                self._in_step.set()
        finally:
            self.online.clear()
            self._session = None
            self._publisher.disconnected()
            await self._stop_rules()

    async def _subscribe(self, subscriber: Subscriber) -> None:
        self._subscribed = self._fleet.config.topic_trees
        filters = [f"{tree}/#" for tree in self._subscribed]
        covered = any(self._birth_topic.startswith(f"{tree}/") for tree in self._subscribed)
        refused, held = await subscriber.subscribe(
            filters + [self._birth_topic] * (not covered), no_local=True
        )
        self._held += held
        if commands := [each for each in refused if each in filters]:
            raise BrokerError(f"it refused the subscription to {', '.join(commands)}: check its ACL")
        if refused and self._config.discovery:
            _LOGGER.warning("The broker refused the subscription to %s: check its ACL", self._birth_topic)

    async def _outlast_rival(self, session: Session) -> dict[str, Any]:
        """Gives what the broker held on `bridge/info`."""
        replays = {message.topic: message.payload for message in self._held if message.replayed}
        last_info = _read_info(replays.get(self._info_topic, b""))
        if replays.get(self._will_topic) == b"online" and last_info.get("instance") != self._instance:
            # That may also be left from a crash. A bridge that is alive answers.
            session.publish(f"{self._config.base_topic}/bridge/get", b"")
            await self._watch_for_rival(session, _RIVAL_TIMEOUT)
        return last_info

    async def _watch_for_rival(self, session: Session, seconds: float | None) -> None:
        await session.wait_for(self._news, seconds)
        self._news.clear()
        if self._rival:
            raise BrokerError(f"another bridge is on {self._config.base_topic!r}: check base_topic")

    def _follow_configuration(self) -> None:
        if self._sources:
            self._sources.follow_configuration()
        if self._session:
            self._listen_for_rules(self._session)
        if self.online.is_set():
            self._in_step.clear()
            self._news.set()

    async def caught_up(self) -> None:
        """Wait, but not for long, until the subscriptions are those of a new configuration."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_TIME_FOR_RULES):
                if self.online.is_set():
                    await self._in_step.wait()
                if self._sources and self._listening:
                    await self._sources.listening.wait()

    def _listen_for_rules(self, session: Session) -> None:
        if self._fleet.config.rules and not self._listening:
            from .sources import RuleSources

            self._sources = self._sources or RuleSources(self._fleet, self._state, self._publisher.result)
            self._listening = asyncio.create_task(self._sources.run(version_5=session.version_5))

    async def _start_rules(self, session: Session) -> None:
        self._listen_for_rules(session)
        if self._sources and self._listening:
            await session.wait_for(self._sources.listening, _TIME_FOR_RULES)

    async def _stop_rules(self) -> None:
        listening, self._listening = self._listening, None
        if listening:
            listening.cancel()
            await asyncio.wait([listening])

    def _receive(self, message: Message) -> None:
        online, live = self.online.is_set(), not message.replayed
        try:
            if live and message.topic == self._info_topic:
                self._meet(_read_info(message.payload).get("instance", self._instance))
            elif not online:
                self._held.append(message)
            elif message.topic == self._birth_topic:
                if live and message.payload == b"online":
                    self._publisher.repeat_all()
            elif message.topic == self._will_topic:
                # The will of an earlier connection can fire after this one has begun.
                if live and message.payload != b"online":
                    self._publisher.publish("bridge/availability", "online", retain=True)
            else:
                self._router.route(message)
        except Exception:
            _LOGGER.exception("Unexpected error in a message on %r", message.topic)

    def _meet(self, instance: object) -> None:
        if instance == self._instance:
            return
        if not self.online.is_set() or str(instance) < self._instance:
            self._rival = True
            self._news.set()
        else:
            self._publisher.repeat_all()


def _read_info(payload: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(info := json.loads(payload), dict):
            return info
    return {}

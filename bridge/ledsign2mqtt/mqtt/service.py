"""Stays connected to the broker, as the only bridge on its base topic."""

import asyncio
import json
import logging
import secrets
import time
from contextlib import suppress
from typing import Any

from ..fleet import Fleet
from ..state_file import StateFile
from .publisher import Publisher
from .router import Router
from .session import BrokerError, HandshakeError, Message, Session

_LOGGER = logging.getLogger(__name__)
_FIRST_RETRY = 0.25
_LONGEST_RETRY = 10
_RIVAL_TIMEOUT = 1.5
_REPLAY_TIME = 3
"""Some brokers send retained messages a while after they acknowledge the subscription."""


class MqttService:
    def __init__(self, fleet: Fleet, state: StateFile) -> None:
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
        self._rival = asyncio.Event()
        self._version_5 = not self._config.embedded
        self._task = asyncio.create_task(self._run())

    async def close(self) -> None:
        # Results of commands that were cut short are still on their way through the loop.
        await asyncio.sleep(0)
        self._publisher.say_goodbye()
        self._task.cancel()
        await asyncio.wait([self._task])
        self._publisher.stop()

    async def _run(self) -> None:
        retry, reported = _FIRST_RETRY, None
        while True:
            session = Session(self._config, self._receive, version_5=self._version_5)
            try:
                await self._serve(session)
            except BrokerError as error:
                if isinstance(error, HandshakeError) and not self._config.embedded:
                    self._version_5 = not self._version_5
                    if not self._version_5:
                        continue
                if self.online.is_set():
                    retry, reported = _FIRST_RETRY, None
                # Once for an outage, and again only for a cause that the user must put right.
                if reported is None or (str(error) != reported and "check" in str(error)):
                    _LOGGER.warning("No MQTT at %s, retrying: %s", self._config.address, error)
                    reported = str(error)
            finally:
                self.online.clear()
                self._publisher.disconnected()
                await session.close()
            await asyncio.sleep(retry)
            retry = min(retry * 2, _LONGEST_RETRY)

    async def _serve(self, session: Session) -> None:
        self._held, self._rival = [], asyncio.Event()
        await session.open(self._will_topic, "offline")
        trees = self._fleet.config.topic_trees
        if refused := await session.subscribe_below(trees):
            raise BrokerError(f"it refused the subscription to {', '.join(refused)}: check its ACL")
        # The answer to this comes after the retained messages of the first.
        if await session.subscribe([self._birth_topic]) and self._config.discovery:
            _LOGGER.warning("The broker refused the subscription to %s: check its ACL", self._birth_topic)
        replays = {message.topic: message.payload for message in self._held if message.replayed}
        last_info = _read_info(replays.get(self._info_topic, b""))
        if replays.get(self._will_topic) == b"online" and last_info.get("instance") != self._instance:
            # That may be left over from a bridge that lost power. A living one answers.
            session.publish(f"{self._config.base_topic}/bridge/get", b"")
            await self._watch_for_rival(session, _RIVAL_TIMEOUT)

        self._publisher.connected(session, last_info)
        self.online.set()
        _LOGGER.info("On MQTT %s at %s", "5" if session.version_5 else "3.1.1", self._config.address)
        held, self._held = self._held, []
        for message in held:
            self._receive(message)
        await self._watch_for_rival(session, _REPLAY_TIME)
        session.end_replays(trees)
        await self._watch_for_rival(session, None)

    async def _watch_for_rival(self, session: Session, seconds: float | None) -> None:
        waits = [asyncio.create_task(session.wait(seconds)), asyncio.create_task(self._rival.wait())]
        try:
            await next(asyncio.as_completed(waits))
        finally:
            for wait in waits:
                wait.cancel()
        if self._rival.is_set():
            raise BrokerError(f"another bridge is on {self._config.base_topic!r}: check base_topic")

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
            self._rival.set()
        else:
            self._publisher.repeat_all()


def _read_info(payload: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(info := json.loads(payload), dict):
            return info
    return {}

"""The topics that the rules listen to.

They have a connection of their own. A reload can then change them without disturbing the signs' topics, and a
rule can hear the bridge's own events.
"""

import asyncio
import logging

from ..fleet import Fleet
from ..rules.engine import Report, RuleEngine
from ..rules.filters import cover
from ..state_file import StateFile
from .connection import stay_connected
from .message import Message
from .session import Session
from .subscriber import Subscriber

_LOGGER = logging.getLogger(__name__)


class RuleSources:
    """Runs while the bridge is the one on its base topic, and has rules."""

    def __init__(self, fleet: Fleet, state: StateFile, report: Report) -> None:
        self.listening = asyncio.Event()
        self._fleet = fleet
        self._engine = RuleEngine(fleet, state, report)
        self._changed = asyncio.Event()
        self._rules = fleet.config.rules

    def follow_configuration(self) -> None:
        self._engine.follow_configuration()
        if self._rules != self._fleet.config.rules:
            self._rules = self._fleet.config.rules
            self.listening.clear()
            self._changed.set()

    async def run(self, *, version_5: bool) -> None:
        try:
            config = self._fleet.config.mqtt
            await stay_connected(config, None, self._serve, version_5=version_5, what="MQTT for the rules")
        finally:
            self._engine.stop()

    async def _serve(self, session: Session) -> None:
        probes = f"{self._fleet.config.mqtt.base_topic}/bridge/probe/rules"
        subscriber = Subscriber(session, probes, self._receive)
        try:
            while True:
                self._changed.clear()
                refused, held = await subscriber.subscribe(
                    cover(rule.topic for rule in self._rules), no_local=False
                )
                for message in held:
                    self._receive(message)
                if refused:
                    _LOGGER.error(
                        "The broker refused the rules' subscription to %s: check its ACL", ", ".join(refused)
                    )
                if not self._changed.is_set():
                    self.listening.set()
                await session.wait_for(self._changed, None)
        finally:
            self.listening.clear()

    def _receive(self, message: Message) -> None:
        try:
            self._engine.receive(message)
        except Exception:
            _LOGGER.exception("Unexpected error in a rule for %r", message.topic)

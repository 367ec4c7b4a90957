"""A sign: takes commands, holds wanted state, and reports what its card has acknowledged."""

import asyncio
import logging
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import tzinfo
from typing import Any, Protocol

from .basics.errors import OfflineError, SignError
from .card.capabilities import Capabilities
from .card.settings import DEFAULT_ZONE, Settings
from .commands.model import Command
from .commands.result import Result
from .drawing.preview import Snapshot
from .families import FAMILIES
from .links.bus import Bus
from .planning import rezoning
from .planning.events import Event
from .planning.undoing import would_undo
from .runtime import admission
from .runtime.context import Context
from .runtime.inbox import Inbox, Waiting
from .runtime.memory import Memory
from .runtime.parts import Parts
from .runtime.presence import Presence
from .runtime.reconciler import Reconciler
from .runtime.results import Ticket
from .runtime.state import describe, describe_wanted


class Storage(Protocol):
    """Where a sign's `memory` is kept."""

    def save_soon(self) -> None: ...

    async def save_now(self) -> bool:
        """Whether it is on disk. It is for the sake of a relay, so `memory.dump_card` is enough."""


class Sign:
    """One sign, as front ends see it: commands go in, and results, state and events come out."""

    def __init__(
        self,
        name: str,
        settings: Settings,
        bus: Bus,
        timezone: tzinfo,
        storage: Storage,
        memory: Memory | None = None,
        wall_clock: Callable[[], float] = time.time,
    ) -> None:
        self.name = name
        self.settings = settings
        self.on_change: list[Callable[[], None]] = []
        """Called when state, availability, capabilities or the picture may have changed."""
        self.on_event: list[Callable[[Event], None]] = []
        self._bus = bus
        self._storage = storage
        self._log = logging.getLogger(f"{__name__}.{name}")
        self._driver = FAMILIES[settings.protocol].driver(bus, settings)
        context = Context(
            self._log,
            self._driver,
            timezone,
            wall_clock,
            self._emit,
            self._changed,
            self._save,
            asyncio.Event(),
            FAMILIES[settings.protocol].load_maintainer,
        )
        self._parts = Parts(context, self._for_these_zones(memory or Memory()))
        self._inbox = Inbox(self._accept, self._log)
        self._reconciler = Reconciler(self._parts, self._inbox.emptied)
        self._tasks: list[asyncio.Task[None]] = []
        self._saves: set[asyncio.Task[bool]] = set()
        self._failing_listeners: list[Callable[..., None]] = []

    def _for_these_zones(self, memory: Memory) -> Memory:
        zones = self.settings.zone_names
        moved = rezoning.moved_to_default_zone(memory.wanted, zones)
        if (kept := rezoning.only_for(moved, zones)) != moved:
            self._log.warning("Dropping remembered content of zones that are no longer configured")
        return replace(memory, wanted=kept)

    def start(self) -> None:
        self._bus.on_lost.append(self._reconciler.link_lost)
        self._tasks = [asyncio.create_task(self._reconciler.run()), asyncio.create_task(self._read_inbox())]

    async def stop(self) -> None:
        """Ends any pulse and answers every open command. The bus stays open."""
        tasks, self._tasks = self._tasks, []
        if not tasks:
            return
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        self._inbox.fail_all()
        await self._reconciler.wind_down()
        self._bus.on_lost.remove(self._reconciler.link_lost)
        for save in self._saves:
            save.cancel()
        self._changed()

    @property
    def available(self) -> bool:
        return self._parts.contact.presence is not Presence.OFFLINE

    @property
    def problem(self) -> SignError | None:
        """Why it is not available. None also before the first attempt is over."""
        return self._parts.contact.problem

    @property
    def capabilities(self) -> Capabilities:
        return self._driver.capabilities

    @property
    def info(self) -> dict[str, Any]:
        """What the sign is and can do."""
        capabilities, flash = self.capabilities.to_json(), self._driver.flash
        whole_screen = {"x": 0, "y": 0, "width": capabilities["width"], "height": capabilities["height"]}
        zones = {name: rect._asdict() for name, rect in self.settings.zones.items()} or {
            DEFAULT_ZONE: whole_screen
        }
        return {
            "protocol": self.settings.protocol,
            **capabilities,
            "store_slots": [flash.slots[0], flash.slots[-1]],
            "batches": flash.has_batches,
            "power_periods": flash.power_periods,
            "brightness_schedule": flash.has_brightness_schedule,
            "zones": zones,
            "preview": self.settings.preview,
            "pulse": {str(number): seconds for number, seconds in self.settings.pulse.items()},
        }

    @property
    def state(self) -> dict[str, Any]:
        return describe(self._parts)

    @property
    def wanted(self) -> dict[str, Any]:
        return describe_wanted(self._parts.wanted.state, self.settings.zone_names)

    @property
    def memory(self) -> Memory:
        return self._parts.memory

    @property
    def tried(self) -> bool:
        """Whether the first attempt to reach the card is over."""
        return self._reconciler.tried.is_set()

    @property
    def busy(self) -> bool:
        """Whether a pulse, a timed alert or an update is under way, which stopping would cut short."""
        parts = self._parts
        layers = parts.wanted.plan(parts.context.now()).layers.values()
        timed = any(layer.alert and not layer.alert.alert.hold for layer in layers)
        updating = parts.display.behind or parts.display.preparing or parts.contact.outdated
        return bool(parts.relays.pulsing) or (parts.contact.awake and (timed or updating))

    def snapshot(self) -> Snapshot:
        record = self._parts.record
        scene = self._parts.display.at_rest if record.power is not False else {}
        return admission.snapshot(self._parts, scene, record.brightness)

    def seconds_per_pixel(self, speed: int | None) -> float:
        """Our estimate of how fast the card moves text."""
        return self._driver.seconds_per_pixel(speed)

    async def first_attempt(self) -> None:
        """Wait until the card has been reached, or has failed to answer, once."""
        await self._reconciler.tried.wait()

    async def refresh(self) -> None:
        """Read the card now."""
        if self._tasks:
            await self._reconciler.read_now()

    def submit(self, command: Command) -> "asyncio.Future[Result]":
        """Commands take effect in the order of these calls. The future never holds an exception."""
        ticket = Ticket(command.id)
        ticket.warnings += command.warnings
        if not self._tasks:
            ticket.fail(OfflineError("stopping"))
        else:
            self._inbox.put(command, ticket)
        return ticket.result

    def would_undo(self, command: Command) -> bool:
        """Whether a command that it has had before would now undo a later one."""
        return would_undo(command, self._parts.wanted.state, self.settings.zone_names[0])

    async def _read_inbox(self) -> None:
        await self.first_attempt()
        await self._inbox.run()

    async def _accept(self, waiting: Waiting) -> None:
        pressing = await admission.admit(self._parts, waiting)
        if not waiting.command.dry_run:
            self._tell(self._storage.save_soon)
            self._reconciler.notice(pressing=pressing)

    def _save(self) -> "asyncio.Task[bool]":
        async def save() -> bool:
            try:
                return await self._storage.save_now()
            except Exception:
                self._log.exception("Unexpected error in saving")
                return False

        self._saves.add(task := asyncio.create_task(save()))
        task.add_done_callback(self._saves.discard)
        return task

    def _changed(self) -> None:
        for listener in (self._storage.save_soon, *self.on_change):
            self._tell(listener)

    def _emit(self, event: Event) -> None:
        for listener in tuple(self.on_event):
            self._tell(listener, event)

    def _tell(self, listener: Callable[..., None], *news: Event) -> None:
        """A listener's fault must not stop the sign, nor fill the log."""
        try:
            listener(*news)
        except Exception:
            if listener not in self._failing_listeners:
                self._failing_listeners.append(listener)
                self._log.exception("Unexpected error in a listener")

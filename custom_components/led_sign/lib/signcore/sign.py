"""A sign: takes commands, holds wanted state, and reports what its card has acknowledged."""

import asyncio
import logging
import time
from collections.abc import Callable
from datetime import tzinfo
from typing import Any, Protocol

from .basics.errors import OfflineError, SignError
from .card.capabilities import Capabilities
from .card.settings import DEFAULT_ZONE, Settings
from .card.views import Scene
from .commands.model import Command
from .commands.result import Result
from .composing.composer import Composed
from .drawing.preview import Snapshot
from .families import FAMILIES
from .links.bus import Bus
from .planning import changes
from .planning.board import Event
from .planning.schedule import WHOLE_SCREEN, Layer
from .runtime import admission
from .runtime.context import Context
from .runtime.inbox import Inbox, Waiting
from .runtime.keeper import Keeper
from .runtime.ledger import Ticket
from .runtime.memory import Memory, for_zones
from .runtime.state import describe


class Storage(Protocol):
    """Where a sign's `memory` is kept."""

    def save_soon(self) -> None: ...

    async def save_now(self) -> bool:
        """Whether it is on disk."""


class Sign:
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
        self._context = self._recall(memory or Memory(), timezone, wall_clock)
        self._inbox = Inbox(self._accept, self._log)
        self._keeper = Keeper(self._context, self._inbox.emptied)
        self._tasks: list[asyncio.Task[None]] = []

    def _recall(self, memory: Memory, timezone: tzinfo, wall_clock: Callable[[], float]) -> Context:
        self._driver.learn(memory.facts)
        board = for_zones(memory.board, self.settings.zone_names)
        if board != memory.board:
            self._log.warning("Dropping remembered content of zones that are no longer configured")
        card, relays = memory.card, self._driver.relays_at_power_up()
        card.relays = {number: card.relays.get(number, closed) for number, closed in relays.items()}
        card.pulsing = {number: ends for number, ends in card.pulsing.items() if number in relays}
        card.restoring = {number: closed for number, closed in card.restoring.items() if number in relays}
        return Context(
            self._log,
            self._driver,
            timezone,
            wall_clock,
            board,
            card,
            self._emit,
            self._changed,
            self._storage.save_now,
        )

    def start(self) -> None:
        self._bus.on_lost.append(self._keeper.link_lost)
        self._tasks = [asyncio.create_task(self._keeper.run()), asyncio.create_task(self._read_inbox())]

    async def stop(self) -> None:
        """Ends any pulse and answers every open command. The bus stays open."""
        tasks, self._tasks = self._tasks, []
        if not tasks:
            return
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        self._inbox.fail_all()
        await self._keeper.wind_down()
        self._bus.on_lost.remove(self._keeper.link_lost)
        self._changed()

    @property
    def available(self) -> bool:
        return self._keeper.watch.online

    @property
    def problem(self) -> SignError | None:
        """Why it is not available. None also before the first attempt is over."""
        return self._keeper.watch.problem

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
        }

    @property
    def state(self) -> dict[str, Any]:
        return describe(self._context, self._keeper.display) | {"counters": self._keeper.watch.counters}

    @property
    def memory(self) -> Memory:
        return Memory(self._context.board, self._context.card, self._driver.facts)

    @property
    def tried(self) -> bool:
        """Whether the first attempt to reach the card is over."""
        return self._keeper.tried.is_set()

    @property
    def busy(self) -> bool:
        """Whether a pulse, a timed alert or an update is under way, which stopping would cut short."""
        context = self._context
        timed = any(layer.alert and not layer.alert.alert.hold for layer in context.plan().layers.values())
        return bool(context.card.pulsing) or (not context.asleep and (timed or self._keeper.display.behind))

    def snapshot(self) -> Snapshot:
        card = self._context.card
        return self._snapshot(dict(self._driver.shown) if card.power is not False else {}, card.brightness)

    def _snapshot(self, scene: Scene, brightness: int | None) -> Snapshot:
        local = self._context.now().local.replace(tzinfo=None)
        return Snapshot(scene, self.capabilities.screen, 100 if brightness is None else brightness, local)

    async def first_attempt(self) -> None:
        """Wait until the card has been reached, or has failed to answer, once."""
        await self._keeper.tried.wait()

    async def refresh(self) -> None:
        """Read the card now."""
        if self._tasks:
            await self._keeper.read_now()

    def submit(self, command: Command) -> "asyncio.Future[Result]":
        """Commands take effect in the order of these calls. The future never holds an exception."""
        ticket = Ticket(command.id)
        if not self._tasks:
            ticket.fail(OfflineError("stopping"))
        else:
            self._inbox.put(command, ticket)
        return ticket.result

    async def _read_inbox(self) -> None:
        await self.first_attempt()
        await self._inbox.run()

    async def _accept(self, waiting: Waiting) -> None:
        command, ticket, received = waiting
        context, keeper, zones = self._context, self._keeper, self.settings.zone_names
        now, board = context.now(), context.board
        lit = board.power if board.power is not None else context.card.power is True
        ticket.warnings += admission.check_abilities(command, self._driver)
        change = changes.apply(board, command, zones, now, lit=lit)
        layers = admission.new_layers(command, change, zones[0])
        ticket.warnings += await admission.check_content(layers, keeper.display, now)
        jobs = await keeper.stored.jobs(command, ticket.warnings)
        if context.board is not board:
            change = changes.apply(context.board, command, zones, now, lit=lit)
        ticket.warnings += change.warnings
        actions = keeper.one_shots.actions(command)
        if command.dry_run:
            ticket.preview = await self._rehearse(change, layers)
            return

        if command.brightness is not None and context.board.brightness is None:
            # The card may be following its table, which only a command ends, even one for the same level.
            context.card.brightness = None
        context.board = change.board
        self._storage.save_soon()
        for event in change.events:
            self._emit(event)
        if command.release:
            keeper.display.sweep()
        keeper.one_shots.add(actions, ticket, received)
        keeper.stored.add(jobs, ticket)
        keeper.track(change.keys, ticket)

    async def _rehearse(self, change: changes.Change, new: list[tuple[str, Layer]]) -> bytes:
        """The sign with the command's content in view, whatever would cover it now."""
        now = self._context.now()
        layers = self._context.plan(now, change.board).layers
        for zone, layer in new:
            layers = {} if WHOLE_SCREEN in (zone, *layers) else layers
            layers[zone] = layer
        staged = await self._keeper.display.arrange(layers, now)
        scene = {
            item.rect: item.outcome.view for item in staged.values() if isinstance(item.outcome, Composed)
        }
        return await asyncio.to_thread(self._snapshot(scene, change.board.brightness).png)

    def _changed(self) -> None:
        self._storage.save_soon()
        for listener in self.on_change:
            listener()

    def _emit(self, event: Event) -> None:
        for listener in self.on_event:
            listener(event)

"""Knows whether the card is there, and notices when it has lost its memory."""

import math
from contextlib import nullcontext
from dataclasses import asdict, replace
from datetime import timedelta

from ..basics.errors import NoReplyError, SignError
from ..card.driver import Reading, scale
from ..planning.board import Event
from .context import Context, steady
from .display import Display

_FIRST_RETRY = 0.5
_LONGEST_RETRY = 15
_MOST_ASKINGS = 2
_MOST_STRETCH = 3
_CLOCK_DRIFT = timedelta(minutes=2)
_COUNTER_INTERVAL = 60


class Watch:
    def __init__(self, context: Context, display: Display) -> None:
        self._context = context
        self._driver = context.driver
        self._card = context.card
        self._display = display
        self.online = False
        self.problem: SignError | None = None
        self.due = -math.inf
        """When to poll, or to try again."""
        self.meetings = 0
        """Counts connections and restarts."""
        self.counters = asdict(self._driver.channel.counters)
        """Renewed once a minute, or every poll would change the state."""
        self._counted = -math.inf
        self._polled = -math.inf
        self._retry = _FIRST_RETRY
        self.outdated = False
        self._identified = self._questions_open = False
        self._askings = 0
        self._trusts_brightness = True
        self._doubts_brightness = False

    def count(self, *, at_once: bool) -> None:
        if at_once or steady() >= self._counted + _COUNTER_INTERVAL:
            self.counters, self._counted = asdict(self._driver.channel.counters), steady()

    def poll_soon(self) -> None:
        """Not at once: some cards close the connection after every reply."""
        if self.online:
            self.due = min(self.due, self._polled + _FIRST_RETRY)

    def spare_poll(self) -> None:
        """The card has just taken content. On a crowded line, that stands in for a routine poll or two."""
        interval = self._context.settings.poll_interval
        if self._driver.channel.crowded and self.due >= self._polled + interval:
            self.due = min(steady() + interval, self._polled + _MOST_STRETCH * interval)

    def lost(self, error: SignError) -> None:
        if self.problem is None or type(error) is not type(self.problem):
            self._context.log.warning("Offline: %s", error)
        self.online = self._identified = False
        self.problem = error
        # A relay that is waiting to open cannot wait long.
        self.due = steady() + (_FIRST_RETRY if self._card.pulsing else self._retry)
        self._retry = min(self._retry * 2, _LONGEST_RETRY)

    async def connect(self, *, wake: bool) -> None:
        try:
            await self._driver.probe(wake=wake)
        except NoReplyError:
            if wake or not self._context.asleep:
                raise
        else:
            await self._meet()
        if not self.online:
            card = self._driver.capabilities
            self._context.log.info(
                "Online: %s%s", card.model, f", {card.width}x{card.height}" * card.size_known
            )
        self.online, self.problem, self._retry = True, None, _FIRST_RETRY
        self._schedule_poll()

    async def _meet(self) -> None:
        if not self._identified:
            await self._identify()
            self._report_misfits()
        await self._driver.forget()
        reading = await self._driver.read()
        self._identified = True
        if self._card.marked and reading.marked is False:
            self.note_restart()
        elif self._context.settings.restore_relays and reading.marked is not True:
            self._restore_relays()
        self._start_over(reading)

    async def _identify(self) -> bool:
        """True if there is news."""
        known, unanswered = self._driver.facts, self._driver.channel.unanswered
        facts = known.updated(await self._driver.identify())
        # On a bad line, silence does not yet prove that the card lacks a query.
        self._questions_open = self._driver.channel.unanswered > unanswered and self._askings < _MOST_ASKINGS
        self._askings = self._askings + 1 if self._questions_open else 0
        self._driver.learn(facts)
        return facts != known

    def look_again(self) -> None:
        """We have changed the card behind the driver's back."""
        self.outdated = True
        self._card.marked = False

    async def refresh(self) -> None:
        if self._context.asleep:
            self._identified = self.outdated = False
            return
        await self._identify()
        await self._driver.forget()
        self.outdated = False
        self._card.marked = self._driver.marked
        self._display.start_over()

    def _report_misfits(self) -> None:
        card, log = self._driver.capabilities, self._context.log
        if not card.size_known and not self._context.settings.zones:
            log.warning(
                "The card does not tell its size, so %dx%d is assumed: set `size`", card.width, card.height
            )
        for zone in self._context.settings.zones:
            if error := self._display.misfit(zone):
                log.error("%s: correct `zones` or `size`", error)

    def _start_over(self, reading: Reading) -> None:
        self.meetings += 1
        self.outdated = False
        self._card.power = reading.power
        self._card.volume = None
        self._card.marked = self._driver.marked
        self._adopt_brightness(reading.brightness_level)
        self._display.start_over()

    def _adopt_brightness(self, level: int | None) -> None:
        top = self._driver.top_brightness
        if level is None:
            self._card.brightness = None
        elif self._card.brightness is None or scale(self._card.brightness, top) != level:
            self._card.brightness = round(level * 100 / top)

    def _schedule_poll(self) -> None:
        self._polled = steady()
        self.due = self._polled + self._context.settings.poll_interval

    async def mark(self) -> None:
        await self._driver.mark()
        self._card.marked = self._driver.marked

    async def poll(self, *, giving_way: bool = False) -> bool:
        """Read the card. True if all must be sent anew."""
        self._schedule_poll()
        card, board = self._card, self._context.board
        if self._context.asleep:
            try:
                await self._driver.probe()
            except NoReplyError:
                if self._scheduled() == {True} and self._context.plan().power is not False:
                    card.power = None
                    raise
                return False
            if not self._identified:
                await self._meet()
                return False
        if self._questions_open and await self._identify():
            self.outdated = True
        with self._driver.channel.giving_way() if giving_way else nullcontext():
            reading = await self._driver.read()
        emptied = card.marked and reading.marked is False
        undimmed = (
            board.brightness is not None and self._trusts_brightness and self._brightness_moved(reading)
        )
        # With our mark still in place, it was the card's own schedule or another program.
        woke = card.power is False and reading.power is True and board.power is not None and not card.marked
        if emptied or undimmed or (woke and not self._scheduled()):
            self._doubts_brightness = undimmed and not emptied
            self.note_restart()
            await self._driver.forget()
            self._start_over(reading)
            return True
        if reading.power is not None and reading.power != card.power:
            if board.power is not None and board.power == card.power:
                self._context.board = replace(board, power=reading.power)
            card.power = reading.power
        if board.brightness is None and reading.brightness_level is not None:
            self._adopt_brightness(reading.brightness_level)
        return self.outdated

    def _scheduled(self) -> set[bool]:
        """Whether the card's own schedule has it lit: both answers near an edge, and none if it has none."""
        periods, now = self._driver.facts.power_schedule, self._context.now().local
        times = (now - _CLOCK_DRIFT, now, now + _CLOCK_DRIFT) if periods else ()
        return {any(period.contains(time) for period in periods or ()) for time in times}

    def dozes(self, error: SignError) -> bool:
        """Take silence for standby if the card's own schedule explains it."""
        explained = isinstance(error, NoReplyError) and False in self._scheduled()
        if not (explained and self._driver.capabilities.sleeps) or self._context.asleep:
            return False
        self._card.power = False
        self._context.board = replace(self._context.board, power=None)
        self.online, self.problem = True, None
        self._schedule_poll()
        return True

    def _brightness_moved(self, reading: Reading) -> bool:
        if reading.brightness_level is None or self._card.brightness is None:
            return False
        return reading.brightness_level != scale(self._card.brightness, self._driver.top_brightness)

    async def brightness_was_set(self) -> None:
        """A card that reports brightness on a scale of its own must not look restarted at every poll."""
        if self._doubts_brightness:
            self._doubts_brightness = False
            self._trusts_brightness = not self._brightness_moved(await self._driver.read())

    def note_restart(self) -> None:
        self._context.log.info("The card has restarted")
        if self._context.settings.restore_relays:
            self._restore_relays()
        self._card.relays = self._driver.relays_at_power_up()
        self._card.marked = False
        self._context.emit(Event("card_restarted"))

    def _restore_relays(self) -> None:
        card, at_power_up = self._card, self._driver.relays_at_power_up()
        changed = {n: on for n, on in card.relays.items() if on != at_power_up[n] and n not in card.pulsing}
        card.restoring = changed | card.restoring

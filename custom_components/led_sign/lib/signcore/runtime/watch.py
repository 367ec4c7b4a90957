"""Knows whether the card is there, and notices when it has lost its memory."""

import math
from dataclasses import replace

from ..driver import Reading, scale
from ..errors import NoReplyError, SignError
from ..planning.board import Event
from .context import Context, steady
from .display import Display

_FIRST_RETRY = 0.5
_LONGEST_RETRY = 15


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
        self._polled = -math.inf
        self._retry = _FIRST_RETRY
        self._identified = False
        self._trusts_brightness = True
        self._doubts_brightness = False

    def poll_soon(self) -> None:
        """Not at once: some cards close the connection after every reply."""
        if self.online:
            self.due = min(self.due, self._polled + _FIRST_RETRY)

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
            self._driver.learn(self._driver.facts.updated(await self._driver.identify()))
            self._report_misfits()
        await self._driver.forget()
        reading = await self._driver.read()
        self._identified = True
        if self._card.marked and reading.marked is False:
            self.note_restart()
        elif self._context.settings.restore_relays and reading.marked is not True:
            self._restore_relays()
        self._start_over(reading)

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

    async def poll(self) -> bool:
        """Read the card. True if it has restarted."""
        self._schedule_poll()
        card, board = self._card, self._context.board
        if self._context.asleep:
            try:
                await self._driver.probe()
            except NoReplyError:
                return False
            if not self._identified:
                await self._meet()
                return False
        reading = await self._driver.read()
        emptied = card.marked and reading.marked is False
        undimmed = (
            board.brightness is not None and self._trusts_brightness and self._brightness_moved(reading)
        )
        # With our mark still in place, it was the card's own schedule or another program.
        woke = card.power is False and reading.power is True and board.power is not None and not card.marked
        if emptied or undimmed or woke:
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
        return False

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

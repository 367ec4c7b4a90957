"""Switching relays, and ending their pulses whatever happens."""

import math
from contextlib import suppress

from ..basics.errors import CardRefusedError, GaveWayError, NoReplyError, SignError, UnreachableError
from ..commands.model import RelayAction
from ..planning.plan import Source
from .contact import FIRST_RETRY, Contact
from .context import Context, steady
from .display import Display
from .presence import Presence
from .relays import Relays


class Switching:
    """The requests that switch relays. It tells `Relays` what came of each."""

    def __init__(self, context: Context, relays: Relays, contact: Contact, display: Display) -> None:
        self._context = context
        self._driver = context.driver
        self._channel = context.driver.channel
        self._relays = relays
        self._contact = contact
        self._display = display

    async def act(self, action: RelayAction, deadline: float, warnings: list[str], *, last: bool) -> None:
        """`last` if no other relay is waiting."""
        number = action.number
        with self._channel.terms(deadline=deadline):
            outlasted = action.pulse is not None and self._relays.held_until(number) > steady() + action.pulse
            if outlasted or self._closes_neighbours(number):
                await self._look_for_restart()
            if action.pulse is not None:
                await self._pulse(number, action.pulse, warnings)
                return
            closed = action.state is True
            if action.state == "toggle":
                closed = (known := self._relays.states[number]) is False
                if known is None:
                    warnings.append(f"the state of relay {number} was unknown, so TOGGLE opened it")
            await self._latch(number, closed, warnings)
            if self._relays.differs(number) and await self._restart_came_to_light(last):
                await self._latch(number, closed, warnings)

    async def _latch(self, number: int, closed: bool, warnings: list[str]) -> None:
        try:
            await self._send_with_care(number, closed, warnings)
        except UnreachableError as error:
            if error.sent and not closed:
                self._relays.cut_pulse_short(number, steady())
            raise
        self._relays.pulse_over(number)

    async def _pulse(self, number: int, seconds: float, warnings: list[str]) -> None:
        started, earlier = steady(), self._relays.held_until(number)
        try:
            # A resend would lengthen the pulse. If the reply is lost, the pulse is ended all the same.
            with self._channel.terms(resend=False):
                await self._send(number, True, warnings)
        except BaseException as error:
            if _may_have_been_done(error):
                self._relays.pulse_until(number, max(earlier, started + seconds))
            raise
        self._relays.pulse_until(number, max(earlier, steady() + seconds))

    async def _restart_came_to_light(self, may_linger: bool) -> bool:
        """Look now, since a restart found later could lie before or after the switch."""
        contact, display = self._contact, self._display
        if may_linger and not (self._channel.shared or contact.outdated):
            with suppress(SignError, GaveWayError):
                with self._channel.terms(gives_way=True, resend=False, deadline=math.inf):
                    if contact.traced:
                        return await contact.check()
                    if not (display.behind or display.mark_tried) and steady() >= display.ready_at:
                        await display.mark()
                return False
        contact.poll_soon()
        return False

    def _closes_neighbours(self, number: int) -> bool:
        """Whether a command for this relay would close others again that a restart has opened."""
        others = self._relays.as_they_should_stay(self._driver.relays_set_with(number), steady())
        return any(closed and self._relays.differs(other) for other, closed in others.items())

    async def _look_for_restart(self) -> None:
        """Before a command that rests on a relay's being closed still."""
        if self._contact.traced:
            await self._contact.check_for_certain()

    async def _send_with_care(self, number: int, closed: bool, warnings: list[str]) -> None:
        """A plain resend could close neighbours that a restart has opened since the first try."""
        if not self._closes_neighbours(number):
            await self._send(number, closed, warnings)
            return
        with self._channel.terms(resend=False):
            try:
                await self._send(number, closed, warnings)
            except NoReplyError as first:
                try:
                    await self._look_for_restart()
                    await self._send(number, closed, warnings)
                except SignError:
                    raise first from None

    async def _send(self, number: int, closed: bool, warnings: list[str]) -> None:
        relays = self._relays
        others = relays.as_they_should_stay(self._driver.relays_set_with(number), steady())
        unknown = [other for other in others if relays.states[other] is None]
        states = others | {number: closed}
        try:
            await self._driver.set_relay(number, states)
        except BaseException as error:
            if _may_have_been_done(error):
                relays.unanswered(states, traced=self._contact.traced)
                relays.commanded(number)
            raise
        relays.acknowledged(states, traced=self._contact.traced)
        relays.commanded(number)
        warnings += [
            f"relay {other} was opened too: its state was unknown, and this card switches it with {number}"
            for other in unknown
        ]

    async def restore(self) -> None:
        number, closed = min(self._relays.restoring.items())
        try:
            await self._send(number, closed, [])
        except CardRefusedError as error:
            self._context.log.warning("Cannot restore relay %d: %s", number, error)
            self._relays.commanded(number)
        except BaseException:
            self._relays.keep_restoring(number, closed)
            raise

    async def end_pulse(self) -> None:
        """The one that is due first."""
        number = self._relays.pulsing[0]
        if self._contact.awake:
            await self._open(number)
            return
        try:
            await self._reach(number)
        finally:
            if not self._contact.awake:
                self._relays.retry_opening_at(steady() + FIRST_RETRY)

    async def end_all_pulses(self) -> None:
        for number in self._relays.pulsing:
            with suppress(UnreachableError):
                if not self._contact.awake:
                    await self._reach(number)
                if self._contact.awake and number in self._relays.pulsing:
                    await self._open(number)

    async def _open(self, number: int) -> None:
        try:
            if self._closes_neighbours(number):
                await self._look_for_restart()
            await self._send_with_care(number, False, [])
        except CardRefusedError as error:
            if self._relays.opening_refused(number, steady()):
                self._context.log.warning("Cannot end the pulse of relay %d: %s", number, error)
        else:
            self._relays.pulse_over(number)

    async def _reach(self, number: int) -> None:
        """A card that we do not hear may still hear us, and one in standby is woken for this."""
        heard = False
        if self._contact.presence is not Presence.STANDBY and not self._closes_neighbours(number):
            with suppress(SignError), self._channel.terms(blind=True, resend=False):
                await self._send(number, False, [])
                heard = True
        try:
            asleep = self._driver.capabilities.sleeps and not heard
            await self._contact.connect(Source.OVERRIDE if asleep else None)
        finally:
            # Meeting the card may have put its relays in doubt.
            if heard and self._relays.states[number] is False:
                self._relays.pulse_over(number)


def _may_have_been_done(error: BaseException) -> bool:
    if isinstance(error, UnreachableError):
        return error.sent
    return not isinstance(error, SignError | GaveWayError)

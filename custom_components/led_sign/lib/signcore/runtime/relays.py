"""Relays, and pulses that always end."""

import math

from ..basics.errors import CardRefusedError, OfflineError
from ..commands.model import RelayAction
from .context import Context, steady

_RETRY_OPENING = 1


class Relays:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._card = context.card

    @property
    def due(self) -> float:
        return min(self._card.pulsing.values(), default=math.inf)

    @property
    def changed_since_power_up(self) -> bool:
        return self._card.relays != self._context.driver.relays_at_power_up()

    async def act(self, action: RelayAction) -> list[str]:
        """Returns warnings."""
        number, pulsing = action.number, self._card.pulsing
        self._card.restoring.pop(number, None)
        if action.pulse is None:
            await self._set(
                number, not self._card.relays[number] if action.state == "toggle" else action.state
            )
            pulsing.pop(number, None)
            return []

        already_pulsing = number in pulsing
        pulsing[number] = steady() + action.pulse
        saved = await self._context.save_now()
        try:
            # A resend would lengthen the pulse. If the reply is lost, the pulse is ended all the same.
            await self._set(number, True, repeatable=False)
        except CardRefusedError:
            if not already_pulsing:
                del pulsing[number]
            raise
        except OfflineError:
            pulsing[number] = steady()
            raise
        pulsing[number] = steady() + action.pulse
        return (
            []
            if saved
            else ["the pulse could not be noted on disk: a crash now would leave the relay closed"]
        )

    async def end_pulses(self, until: float) -> None:
        for number in [number for number, ends in self._card.pulsing.items() if ends <= until]:
            try:
                await self._set(number, False)
                del self._card.pulsing[number]
            except CardRefusedError as error:
                self._context.log.warning("Cannot end the pulse of relay %d: %s", number, error)
                self._card.pulsing[number] = steady() + _RETRY_OPENING

    async def restore(self) -> None:
        for number, closed in sorted(self._card.restoring.items()):
            try:
                await self._set(number, closed)
            except CardRefusedError as error:
                self._context.log.warning("Cannot restore relay %d: %s", number, error)
            del self._card.restoring[number]

    async def _set(self, number: int, closed: bool, *, repeatable: bool = True) -> None:
        states = self._card.relays | {number: closed}
        await self._context.driver.set_relay(number, states, repeatable=repeatable)
        self._card.relays = states

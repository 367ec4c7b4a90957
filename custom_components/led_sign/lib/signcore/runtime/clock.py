"""Keeps the card's clock right."""

from datetime import timedelta

from ..basics.errors import CardRefusedError, NoReplyError, UnsupportedError
from .context import Context
from .watch import Watch

_DAY = 86400
_RETRY = 60
_JUMP = 5
_EARLIEST_PLAUSIBLE_YEAR = 2025


class CardClock:
    def __init__(self, context: Context, watch: Watch) -> None:
        self._context = context
        self._watch = watch
        self._due = 0.0
        self._set_for: tuple[int, timedelta | None] | None = None
        self._wall_lead = 0.0

    async def keep(self) -> None:
        """Set it on each connection, daily, when the UTC offset changes, and when our own clock jumps."""
        now = self._context.now()
        circumstances = (self._watch.meetings, now.local.utcoffset())
        lead = now.unix - now.steady
        if circumstances == self._set_for and now.steady < self._due and abs(lead - self._wall_lead) < _JUMP:
            return
        self._set_for, self._wall_lead, self._due = circumstances, lead, now.steady + _DAY
        try:
            await self.set()
        except (CardRefusedError, UnsupportedError) as error:
            self._context.log.warning("Cannot set the card's clock: %s", error)
        except NoReplyError:
            self._due = now.steady + _RETRY
            self._watch.poll_soon()

    async def set(self) -> None:
        local = self._context.now().local.replace(microsecond=0)
        if local.year < _EARLIEST_PLAUSIBLE_YEAR:
            raise UnsupportedError(f"this computer's own clock says {local:%Y-%m-%d}, so it is not set yet")
        await self._context.driver.set_clock(local.replace(tzinfo=None))
        self._context.card.clock_set = local

"""Keeps the card's clock right."""

import math
from datetime import datetime, timedelta

from ..basics.errors import CardRefusedError, NoReplyError, UnsupportedError
from ..planning.wanted_state import Moment
from .contact import Contact
from .context import Context

_DAY = 86400
_RETRY = 60
_JUMP = 5


def check_own_clock(now: Moment) -> None:
    if not now.plausible:
        message = f"this computer's own clock says {now.local:%Y-%m-%d}, so it is not set yet"
        raise UnsupportedError(message, "sync_clock")


class CardClock:
    """Sets it on each connection, daily, when the UTC offset changes, and when our own clock jumps."""

    def __init__(self, context: Context, contact: Contact) -> None:
        self.set_at: datetime | None = None
        self._context = context
        self._contact = contact
        self._due = 0.0
        self._set_for: tuple[int, timedelta | None] | None = None
        self._wall_lead = 0.0

    def due(self, now: Moment) -> float:
        same = self._set_for == (self._contact.meetings, now.local.utcoffset())
        return self._due if same and abs(now.unix - now.steady - self._wall_lead) < _JUMP else -math.inf

    async def keep(self) -> None:
        now, wait = self._context.now(), _DAY
        try:
            await self.set()
        except (CardRefusedError, UnsupportedError) as error:
            self._context.log.warning("Cannot set the card's clock: %s", error)
        except NoReplyError:
            wait = _RETRY
            self._contact.poll_soon()
        self._set_for = (self._contact.meetings, now.local.utcoffset())
        self._wall_lead, self._due = now.unix - now.steady, now.steady + wait

    async def set(self) -> None:
        check_own_clock(now := self._context.now())
        local = now.local.replace(microsecond=0)
        await self._context.driver.set_clock(local.replace(tzinfo=None))
        self.set_at = local

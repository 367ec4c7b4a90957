"""One result for each command, whatever becomes of it."""

import asyncio
import itertools
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..basics.errors import InvalidError, PartFailedError, SignError, TooLargeError, UnsupportedError
from ..card.views import Scene
from ..commands.model import CommandId
from ..commands.result import Result, Status
from ..planning.wanted_state import Key
from .context import steady

PATIENCE = 60
"""Seconds after which a command that is still waiting for its turn is answered `deferred`."""
NOTHING_WAS_DONE = (InvalidError, TooLargeError, UnsupportedError)
_WORST_FIRST = (Status.ERROR, Status.DEFERRED, Status.OK, Status.SUPERSEDED)
_serials = itertools.count(1)

Verdict = Status | SignError | str | None
"""A string is the reason for deferring. None means that it is too early to say."""


class Ticket:
    """A command in progress. It starts with one open part, which is its acceptance."""

    def __init__(self, command_id: CommandId) -> None:
        self.result: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        self.serial = next(_serials)
        """Higher for a later command."""
        self.warnings: list[str] = []
        self.preview: bytes | None = None
        self.scene: Scene | None = None
        self._id = command_id
        self._parts = 0
        self._open_parts = 1
        self._statuses: set[Status] = set()
        self._error: SignError | None = None
        self._reason: str | None = None

    def add_part(self) -> None:
        self._parts += 1
        self._open_parts += 1

    def fail(self, error: SignError) -> None:
        if self._parts > 1 and isinstance(error, NOTHING_WAS_DONE):
            error = PartFailedError(f"{error.message}; the rest of the command stands", error.field)
        self._error = self._error or error
        self.settle(Status.ERROR)

    def defer(self, reason: str) -> None:
        self._reason = self._reason or reason
        self.settle(Status.DEFERRED)

    def settle(self, status: Status | None) -> None:
        if status:
            self._statuses.add(status)
        self._open_parts -= 1
        if self._open_parts == 0 and not self.result.done():
            status = next((status for status in _WORST_FIRST if status in self._statuses), Status.OK)
            reason = self._reason if status is Status.DEFERRED else None
            warnings = tuple(dict.fromkeys(self.warnings))
            self.result.set_result(
                Result(status, self._id, self._error, warnings, reason, self.preview, self.scene)
            )


class _Claim(NamedTuple):
    ticket: Ticket
    since: float


class PendingResults:
    """The one command that waits on each part of wanted state."""

    def __init__(self) -> None:
        self._waiting: dict[Key, _Claim] = {}
        self._in_hand: dict[Key, _Claim] = {}
        self._timer: asyncio.TimerHandle | None = None

    def __bool__(self) -> bool:
        return bool(self._waiting or self._in_hand)

    def claim(self, key: Key, ticket: Ticket) -> None:
        ticket.add_part()
        if older := self._waiting.get(key):
            older.ticket.settle(Status.SUPERSEDED)
        self._waiting[key] = _Claim(ticket, steady())
        self._timer = self._timer or asyncio.get_running_loop().call_later(PATIENCE, self._defer_overdue)

    def take_in_hand(self) -> None:
        """While their values may be on the wire, claims are out of reach of newer commands."""
        self._in_hand, self._waiting = self._waiting, {}

    def put_back(self) -> None:
        in_hand, self._in_hand = self._in_hand, {}
        for key, claim in in_hand.items():
            if self._waiting.setdefault(key, claim) is not claim:
                claim.ticket.settle(Status.SUPERSEDED)

    def ticket_in_hand(self, key: Key) -> Ticket | None:
        return self._in_hand[key].ticket if key in self._in_hand else None

    def content_waiting(self, up_to_serial: int) -> bool:
        return any(
            kind in ("zone", "page", "turn") and claim.ticket.serial <= up_to_serial
            for (kind, _), claim in self._waiting.items()
        )

    def judge(
        self, verdict_on: Callable[[Key], Verdict], warnings_on: Callable[[Key], Iterable[str]]
    ) -> None:
        """Settle the claims in hand on which there is a verdict."""
        for key in list(self._in_hand):
            match verdict_on(key):
                case Status() as status:
                    ticket = self._in_hand.pop(key).ticket
                    ticket.warnings += warnings_on(key) if status is Status.OK else ()
                    ticket.settle(status)
                case SignError() as error:
                    self._in_hand.pop(key).ticket.fail(error)
                case str(reason):
                    self._in_hand.pop(key).ticket.defer(reason)

    def fail(self, key: Key, error: SignError) -> None:
        if claim := self._waiting.pop(key, None):
            claim.ticket.fail(error)

    def defer_all(self, reason: str) -> None:
        self._defer(reason, claimed_by=steady())
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _defer(self, reason: str, claimed_by: float) -> None:
        for claims in (self._in_hand, self._waiting):
            for key in [key for key, claim in claims.items() if claim.since <= claimed_by]:
                claims.pop(key).ticket.defer(reason)

    def _defer_overdue(self) -> None:
        # A timer may fire a little early.
        self._defer("the card is busy with other work", claimed_by=steady() - PATIENCE + 1)
        times = [claim.since for claim in (*self._in_hand.values(), *self._waiting.values())]
        loop = asyncio.get_running_loop()
        self._timer = loop.call_at(min(times) + PATIENCE, self._defer_overdue) if times else None

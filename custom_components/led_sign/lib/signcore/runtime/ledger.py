"""Makes sure that each command gets exactly one result."""

import asyncio

from ..basics.errors import SignError
from ..commands.model import CommandId
from ..commands.result import Result, Status
from ..planning.changes import Key

_WORST_FIRST = (Status.ERROR, Status.DEFERRED, Status.OK, Status.SUPERSEDED)


class Ticket:
    """A command in progress. It starts with one open part, which is its acceptance."""

    def __init__(self, command_id: CommandId) -> None:
        self.result: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        self.warnings: list[str] = []
        self.preview: bytes | None = None
        self._id = command_id
        self._open_parts = 1
        self._statuses: set[Status] = set()
        self._error: SignError | None = None
        self._reason: str | None = None

    def add_part(self) -> None:
        self._open_parts += 1

    def fail(self, error: SignError) -> None:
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
            self.result.set_result(Result(status, self._id, self._error, warnings, reason, self.preview))


class Ledger:
    """The one command that waits on each part of wanted state."""

    def __init__(self) -> None:
        self._waiting: dict[Key, Ticket] = {}

    def claim(self, key: Key, ticket: Ticket) -> None:
        ticket.add_part()
        if older := self._waiting.get(key):
            older.settle(Status.SUPERSEDED)
        self._waiting[key] = ticket

    def take(self) -> dict[Key, Ticket]:
        """While their values may be on the wire, tickets are out of reach of newer commands."""
        taken, self._waiting = self._waiting, {}
        return taken

    def put_back(self, tickets: dict[Key, Ticket]) -> None:
        for key, ticket in tickets.items():
            if self._waiting.setdefault(key, ticket) is not ticket:
                ticket.settle(Status.SUPERSEDED)

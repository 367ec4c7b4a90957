"""Commands that happen once: in order, never merged, and never late."""

from collections import deque
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial

from ..basics.errors import (
    NoReplyError,
    OfflineError,
    QueueFullError,
    QuietHoursError,
    SignError,
    StandbyError,
)
from ..card.speech import Speech
from ..commands.model import Command
from ..commands.result import Status
from .clock import CardClock
from .context import Context, steady
from .ledger import Ticket
from .relays import Relays
from .watch import Watch

MOST_WAITING = 64
LONGEST_WAIT = 10

Action = Callable[[], Awaitable[list[str] | None]]


@dataclass(frozen=True)
class _Waiting:
    field: str
    action: Action
    ticket: Ticket
    deadline: float

    def fail(self, error: SignError) -> None:
        error.field = self.field
        self.ticket.fail(error)


class OneShots:
    def __init__(self, context: Context, watch: Watch, relays: Relays, clock: CardClock) -> None:
        self._context = context
        self._watch = watch
        self._relays = relays
        self._clock = clock
        self._queue: deque[_Waiting] = deque()

    def __len__(self) -> int:
        return len(self._queue)

    @property
    def urgent(self) -> bool:
        return any(waiting.field.startswith("relay") for waiting in self._queue)

    def actions(self, command: Command) -> list[tuple[str, Action]]:
        """Raises `QueueFullError` if there is no room for them."""
        driver = self._context.driver
        actions: list[tuple[str, Action]] = [
            (f"relay.{action.number}", partial(self._relays.act, action)) for action in command.relay
        ]
        if command.speech:
            actions.append(("speech", partial(driver.control_speech, command.speech)))
        if command.say:
            actions.append(("say", partial(self.say, command.say)))
        if command.sync_clock:
            actions.append(("sync_clock", self._clock.set))
        if command.reboot:
            actions.append(("reboot", self._reboot))
        if len(self._queue) + len(actions) > MOST_WAITING:
            raise QueueFullError(f"{MOST_WAITING} one-shot commands are waiting already", actions[0][0])
        return actions

    def add(self, actions: list[tuple[str, Action]], ticket: Ticket, received: float) -> None:
        for field, action in actions:
            ticket.add_part()
            self._queue.append(_Waiting(field, action, ticket, received + LONGEST_WAIT))

    def fail_all(self, reason: str) -> None:
        while self._queue:
            self._queue.popleft().fail(OfflineError(reason))

    async def run_next(self) -> None:
        waiting = self._queue.popleft()
        try:
            if self._context.asleep:
                raise StandbyError("the card is in standby and takes nothing but power: ON")
            if steady() > waiting.deadline:
                raise NoReplyError(f"not sent: its turn did not come within {LONGEST_WAIT} s")
            waiting.ticket.warnings += await waiting.action() or []
        except SignError as error:
            waiting.fail(error)
            if isinstance(error, OfflineError):
                raise
            if isinstance(error, NoReplyError):
                self._watch.poll_soon()
        except BaseException:
            waiting.fail(NoReplyError("interrupted: it may or may not have been done"))
            raise
        else:
            self._context.changed()
            waiting.ticket.settle(Status.OK)

    async def say(self, speech: Speech, *, critical: bool = False) -> None:
        if self._context.plan().quiet and not critical:
            raise QuietHoursError("not spoken: it is quiet hours, and only critical alerts speak")
        await self._context.driver.say(speech)

    async def _reboot(self) -> None:
        await self._context.driver.reboot()
        self._watch.note_restart()
        self._watch.lost(OfflineError("the card is restarting"))

"""Commands that happen once: in order, never merged, and never late."""

import asyncio
import math
from collections import deque
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial

from ..basics.errors import (
    AsleepError,
    LessonError,
    NoReplyError,
    OfflineError,
    QueueFullError,
    QuietHoursError,
    SignError,
    TooLateError,
)
from ..card.speech import Speech
from ..commands.model import Command, RelayAction
from ..commands.result import Status
from .clock import CardClock
from .contact import Contact
from .context import Context, steady
from .controls import Controls
from .relays import Relays
from .results import Ticket
from .switching import Switching
from .wanted import Wanted

MOST_WAITING = 64
LONGEST_WAIT = 10
_LONGEST_WAIT_FOR_DISK = 1
_NOT_ON_DISK = "the pulse could not be noted on disk: a crash now would leave the relay closed"

Action = RelayAction | Callable[[], Awaitable[str | None]]
"""A function may return a warning."""


@dataclass(frozen=True)
class _Waiting:
    field: str
    action: Action
    ticket: Ticket | None
    received: float
    saved: asyncio.Future[bool] | None = None
    """For a pulse, whether its note is on disk."""
    only_warns: bool = False

    @property
    def due(self) -> float:
        return self.received + _LONGEST_WAIT_FOR_DISK if self.saved and not self.saved.done() else -math.inf


class OneShots:
    """The queue of relay actions, speech, clock settings and reboots."""

    def __init__(
        self,
        context: Context,
        wanted: Wanted,
        contact: Contact,
        relays: Relays,
        switching: Switching,
        controls: Controls,
        clock: CardClock,
    ) -> None:
        self._context = context
        self._wanted = wanted
        self._contact = contact
        self._relays = relays
        self._switching = switching
        self._controls = controls
        self._clock = clock
        self._queue: deque[_Waiting] = deque()

    @property
    def due(self) -> float:
        """When the first can go."""
        if not self._queue:
            return math.inf
        first = self._queue[0]
        return (first.field == "say" and self._context.driver.speech_due) or first.due

    @property
    def has_relay(self) -> bool:
        return any(isinstance(waiting.action, RelayAction) for waiting in self._queue)

    def actions(self, command: Command) -> list[tuple[str, Action]]:
        """Raises `QueueFullError` if there is no room for them."""
        actions: list[tuple[str, Action]] = [(f"relay.{action.number}", action) for action in command.relay]
        if command.speech:
            actions.append(("speech", partial(self._context.driver.control_speech, command.speech)))
        if command.say:
            actions.append(("say", partial(self._say, command.say)))
        if command.sync_clock:
            actions.append(("sync_clock", self._clock.set))
        if command.reboot:
            actions.append(("reboot", self._reboot))
        if actions and len(self._queue) + len(actions) > MOST_WAITING:
            raise QueueFullError(f"{MOST_WAITING} one-shot commands are waiting already", actions[0][0])
        return actions

    def add(self, actions: list[tuple[str, Action]], ticket: Ticket, received: float) -> None:
        for field, action in actions:
            saved = None
            if isinstance(action, RelayAction):
                self._relays.announce(action)
                saving = self._context.save()
                if action.pulse is not None:
                    saved = saving
                    saved.add_done_callback(lambda _: self._context.wake_up.set())
            ticket.add_part()
            self._queue.append(_Waiting(field, action, ticket, received, saved))

    def announce(self, speech: Speech, ticket: Ticket | None, *, critical: bool) -> None:
        """An alert's speech, whose failure is only a warning."""
        if ticket:
            ticket.add_part()
        action = partial(self._say, speech, critical=critical)
        self._queue.append(_Waiting("say", action, ticket, steady(), only_warns=True))

    def fail_all(self, kind: type[SignError], reason: str) -> None:
        while self._queue:
            self._finish(self._queue.popleft(), kind(reason))

    async def run_next(self) -> None:
        waiting = self._queue.popleft()
        try:
            await self._run(waiting)
        except LessonError:
            self._queue.appendleft(waiting)
        except SignError as error:
            self._finish(waiting, error)
            if isinstance(error, OfflineError | AsleepError):
                raise
            if isinstance(error, NoReplyError):
                self._contact.poll_soon()
        except BaseException:
            self._finish(waiting, NoReplyError("interrupted: it may or may not have been done"))
            raise
        else:
            self._finish(waiting, None)

    async def _run(self, waiting: _Waiting) -> None:
        deadline, saved = waiting.received + LONGEST_WAIT, waiting.saved
        if steady() > deadline:
            raise TooLateError(f"not sent: its turn did not come within {LONGEST_WAIT} s")
        warnings = waiting.ticket.warnings if waiting.ticket else []
        if not isinstance(waiting.action, RelayAction):
            with self._context.driver.channel.terms(deadline=deadline):
                if warning := await waiting.action():
                    warnings.append(warning)
            return
        unsaved = saved and not (saved.done() and not saved.cancelled() and saved.result())
        await self._switching.act(waiting.action, deadline, warnings, last=not self.has_relay)
        if unsaved:
            warnings.append(_NOT_ON_DISK)

    def _finish(self, waiting: _Waiting, error: SignError | None) -> None:
        if isinstance(waiting.action, RelayAction):
            self._relays.withdraw_announcement(waiting.action)
            if error or not waiting.saved:
                self._context.save()
        self._context.changed()
        if error and waiting.only_warns:
            self._context.log.info("An alert was not spoken: %s", error)
        if not (ticket := waiting.ticket):
            return
        if error and not waiting.only_warns:
            error.field = waiting.field
            ticket.fail(error)
            return
        if error:
            ticket.warnings.append(f"say: {error}")
        ticket.settle(None if waiting.only_warns else Status.OK)

    async def _say(self, speech: Speech, *, critical: bool = False) -> str | None:
        if self._wanted.plan().quiet and not critical:
            raise QuietHoursError("not spoken: it is quiet hours, and only critical alerts speak")
        await self._controls.set_volume()
        if self._context.driver.speech_due is not None:
            await self._contact.check_before_covering()
        return await self._context.driver.say(speech)

    async def _reboot(self) -> None:
        await self._context.driver.reboot()
        self._contact.rebooted()

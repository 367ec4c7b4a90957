"""How each step is taken."""

from collections.abc import Awaitable, Callable
from contextlib import nullcontext

from ..basics.errors import CardRefusedError, LessonError, UnreachableError
from ..commands.model import Priority
from ..planning.plan import Plan
from .context import steady
from .next_step import Step
from .one_shots import LONGEST_WAIT
from .parts import Parts
from .presence import Presence


async def _connect(parts: Parts, plan: Plan) -> None:
    if parts.contact.presence is Presence.OFFLINE:
        parts.wanted.drop_speech(accepted_before=steady() - LONGEST_WAIT)
    await parts.controls.connect(plan)


async def _show(parts: Parts, alerts_from: Priority | None) -> None:
    contact, channel = parts.contact, parts.context.driver.channel
    hurried = alerts_from is Priority.CRITICAL and channel.shared
    if not hurried and await contact.check_before_covering():
        return
    at_stake = parts.relays.at_stake
    try:
        # The card may restart between two tries, and the second would cover the traces.
        with channel.terms(resend=False) if at_stake else nullcontext():
            await parts.display.send(alerts_from, keep_mark=at_stake)
    except UnreachableError as error:
        if error.sent:
            contact.doubt_screen()
        raise
    except LessonError as error:
        parts.context.log.info("Doing it another way from now on, since %s", error)
        contact.doubt_screen()
    except CardRefusedError as error:
        with channel.terms(gives_way=False):
            if not await contact.check():
                parts.display.blame(error)
    else:
        contact.spare_poll()


async def _keep_alive(parts: Parts) -> None:
    if not await parts.contact.check_before_covering():
        await parts.fallback.keep_alive()


async def _mark(parts: Parts) -> None:
    try:
        await parts.display.mark()
    except CardRefusedError as error:
        parts.context.log.info("A restart may go unseen, since the card takes no mark: %s", error)


async def _flash(parts: Parts) -> None:
    if not await parts.contact.check_before_covering():
        await parts.flash.run_next()


async def _power_off(parts: Parts, plan: Plan) -> None:
    if parts.context.driver.capabilities.sleeps:
        # In standby it cannot be asked whether its relays are as we left them.
        if await parts.contact.check_before_covering():
            return
        # Without a mark, a card that is lit again could have restarted or have been switched on.
        if not parts.restarts.marked:
            await _mark(parts)
    await parts.controls.set_power(False, plan.power_source)


STEPS: dict[Step, Callable[[Parts, Plan], Awaitable[None]]] = {
    Step.END_PULSE: lambda parts, _: parts.switching.end_pulse(),
    Step.CONNECT: _connect,
    Step.POWER_ON: lambda parts, plan: parts.controls.set_power(True, plan.power_source),
    Step.QUESTION: lambda parts, _: parts.flash.ask_question(),
    Step.RELAY: lambda parts, _: parts.one_shots.run_next(),
    Step.RESTORE_RELAY: lambda parts, _: parts.switching.restore(),
    Step.SURVEY: lambda parts, _: parts.contact.survey(),
    Step.SHOW_CRITICAL: lambda parts, _: _show(parts, Priority.CRITICAL),
    Step.ONE_SHOT: lambda parts, _: parts.one_shots.run_next(),
    Step.SHOW_ALERT: lambda parts, _: _show(parts, Priority.INFO),
    Step.ADJUST: lambda parts, plan: parts.controls.adjust(plan),
    Step.ARM_FALLBACK: lambda parts, _: parts.fallback.arm(),
    Step.CHOOSE_PROGRAM: lambda parts, _: parts.choice.choose_again(),
    Step.KEEP_ALIVE: lambda parts, _: _keep_alive(parts),
    Step.SHOW: lambda parts, _: _show(parts, None),
    Step.MARK: lambda parts, _: _mark(parts),
    Step.SET_CLOCK: lambda parts, _: parts.clock.keep(),
    Step.FLASH: lambda parts, _: _flash(parts),
    Step.POWER_OFF: _power_off,
    Step.POLL: lambda parts, _: parts.contact.poll(),
}

RUN_TO_THE_END = frozenset(
    {
        Step.END_PULSE,
        Step.CONNECT,
        Step.POWER_ON,
        Step.QUESTION,
        Step.RELAY,
        Step.RESTORE_RELAY,
        Step.ONE_SHOT,
    }
)
"""Every other step gives way, between two requests, to one that is more pressing."""

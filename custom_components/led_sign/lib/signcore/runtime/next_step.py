"""What to do next with a card: one list of priorities, as a pure function."""

import math
from enum import StrEnum, auto
from typing import NamedTuple

from ..commands.model import Priority

NOW, NEVER = -math.inf, math.inf


class Step(StrEnum):
    """One piece of work on the card."""

    END_PULSE = auto()
    CONNECT = auto()
    POWER_ON = auto()
    QUESTION = auto()
    RELAY = auto()
    RESTORE_RELAY = auto()
    SURVEY = auto()
    SHOW_CRITICAL = auto()
    ONE_SHOT = auto()
    SHOW_ALERT = auto()
    ADJUST = auto()
    ARM_FALLBACK = auto()
    CHOOSE_PROGRAM = auto()
    KEEP_ALIVE = auto()
    SHOW = auto()
    MARK = auto()
    SET_CLOCK = auto()
    FLASH = auto()
    POWER_OFF = auto()
    POLL = auto()


RESERVE_THE_LINE = frozenset({Step.END_PULSE, Step.RELAY, Step.SHOW_CRITICAL})
"""These also go before the other signs on a shared line."""
_INTERRUPT = RESERVE_THE_LINE | {Step.POWER_ON, Step.QUESTION, Step.ONE_SHOT, Step.SHOW_ALERT}


class Situation(NamedTuple):
    """All that the choice depends on. Times are steady ones."""

    awake: bool
    pulse_ends: float = NEVER
    contact_due: float = NEVER
    """To poll, or to connect."""
    power_on: bool = False
    question: bool = False
    one_shot_due: float = NEVER
    relay_waiting: bool = False
    restore: bool = False
    outdated: bool = False
    alert: Priority | None = None
    """Of an alert that is not on the card yet."""
    behind: bool = False
    ready_at: float = NOW
    """When the card can take content again."""
    adjust: bool = False
    arm_fallback: bool = False
    choose_program: bool = False
    keep_alive_due: float = NEVER
    mark: bool = False
    clock_due: float = NEVER
    flash: bool = False
    power_off: bool = False
    last_routine: Step | None = None


Agenda = list[tuple[Step, float]]


def _pressing(s: Situation) -> Agenda:
    """Each of these goes before all that follow it."""
    if not s.awake:
        return [(Step.END_PULSE, s.pulse_ends), (Step.CONNECT, s.contact_due)]
    return [
        (Step.END_PULSE, s.pulse_ends),
        (Step.POWER_ON, NOW if s.power_on else NEVER),
        (Step.QUESTION, NOW if s.question else NEVER),
        # One-shots keep their order, so a relay takes those before it along.
        (Step.RELAY, s.one_shot_due if s.relay_waiting else NEVER),
        (Step.RESTORE_RELAY, NOW if s.restore else NEVER),
        (Step.SURVEY, NOW if s.outdated else NEVER),
        (Step.SHOW_CRITICAL, s.ready_at if s.alert is Priority.CRITICAL else NEVER),
        (Step.ONE_SHOT, s.one_shot_due),
        (Step.ADJUST, NOW if s.adjust and s.alert is not None else NEVER),
        (Step.SHOW_ALERT, NEVER if s.alert is None else s.ready_at),
    ]


def _routine(s: Situation) -> Agenda:
    """These take turns, so that a flood of one cannot starve another."""
    # Nothing is begun that could hold up a pulse that waits for the disk, or a critical alert.
    if not s.awake or s.relay_waiting or s.alert is Priority.CRITICAL:
        return []
    darken = s.power_off and not s.flash
    steps = [
        (Step.ADJUST, NOW if s.adjust else NEVER),
        (Step.ARM_FALLBACK, NOW if s.arm_fallback else NEVER),
        (Step.CHOOSE_PROGRAM, NOW if s.choose_program else NEVER),
        (Step.KEEP_ALIVE, max(s.keep_alive_due, s.ready_at)),
        # An alert that woke the sign is not followed by a glimpse of what lies beneath.
        (Step.SHOW, s.ready_at if s.behind and not (s.arm_fallback or darken) else NEVER),
        (Step.MARK, s.ready_at if s.mark and not s.behind else NEVER),
        (Step.SET_CLOCK, s.clock_due),
        (Step.FLASH, NOW if s.flash else NEVER),
        (Step.POWER_OFF, NOW if darken else NEVER),
        (Step.POLL, s.contact_due),
    ]
    if s.last_routine is None:
        return steps
    start = [step for step, _ in steps].index(s.last_routine) + 1
    return steps[start:] + steps[:start]


ROUTINE = frozenset(step for step, _ in _routine(Situation(awake=True)))


def next_step(situation: Situation, now: float) -> Step | float:
    """The step to take now, or else the time at which the first falls due."""
    first = NEVER
    for step, due in _pressing(situation) + _routine(situation):
        if due < first:
            if due <= now:
                return step
            first = due
    return first


def interruption(situation: Situation, running: Step) -> float:
    """When the running step must give way."""
    first = NEVER
    for step, due in _pressing(situation):
        if step is running and (step not in ROUTINE or due < NEVER):
            break
        if due < first and step in _INTERRUPT:
            first = due
    return first


def reservation(situation: Situation) -> float:
    """From when this sign needs the line to itself. A card that does not answer never has it."""
    if not situation.awake:
        return NEVER
    if situation.relay_waiting:
        return NOW
    return min(situation.pulse_ends, situation.ready_at if situation.alert is Priority.CRITICAL else NEVER)

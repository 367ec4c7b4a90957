"""The parts of a running sign, wired together."""

import math
from dataclasses import replace

from ..planning.plan import Plan
from ..planning.wanted_state import POWER, Moment
from .clock import CardClock
from .contact import Contact
from .context import Context
from .controls import Controls
from .display import Display
from .fallback import FallbackMessage
from .flash_jobs import FlashJobs
from .flash_queue import FlashQueue
from .memory import Memory
from .next_step import Situation, Step
from .one_shots import OneShots
from .program_choice import ProgramChoice
from .relays import Relays
from .restarts import RestartDetector
from .results import PendingResults
from .rotation import PageRotation
from .switching import Switching
from .wanted import Wanted


class Parts:
    """Each part is the one writer of its own state, and is given only the parts that it calls."""

    def __init__(self, context: Context, memory: Memory) -> None:
        driver = context.driver
        driver.learn(memory.facts)
        self.context = context
        self.record = record = replace(memory.card)
        self.wanted = wanted = Wanted(context, memory.wanted, record)
        self.restarts = restarts = RestartDetector(context.log, marked=memory.marked)
        self.relays = relays = Relays(
            driver.relays_at_power_up(), memory.relays, restores=context.settings.restore_relays
        )
        self.display = display = Display(context, restarts, screen_used=memory.screen_used)
        self.contact = contact = Contact(context, wanted, record, restarts, relays, display)
        self.controls = controls = Controls(context, wanted, record, contact)
        self.switching = Switching(context, relays, contact, display)
        self.clock = CardClock(context, contact)
        self.one_shots = OneShots(context, wanted, contact, relays, self.switching, controls, self.clock)
        self.choice = ProgramChoice(context, wanted, contact, display)
        self.flash_jobs = FlashJobs(context, wanted, record, contact, display, self.choice)
        self.flash = FlashQueue(context, contact, display, memory.flash)
        self.fallback = FallbackMessage(context, contact, display, self.flash)
        self.results = PendingResults()
        self.rotation = PageRotation(context, wanted, display, self.one_shots, self.results)

    @property
    def memory(self) -> Memory:
        return Memory(
            self.wanted.state,
            replace(self.record),
            self.relays.memory,
            bool(self.restarts.marked),
            self.display.screen_used,
            self.flash.memory,
            self.context.driver.facts,
        )

    @property
    def pulse_keeps_awake(self) -> bool:
        return self.context.driver.capabilities.sleeps and bool(self.relays.pulsing)

    def situation(self, plan: Plan, now: Moment, last_routine: Step | None, *, read_now: bool) -> Situation:
        contact, controls, display = self.contact, self.controls, self.display
        if not contact.awake:
            at_once = read_now or controls.waking_due(plan)
            return Situation(False, self.relays.due, -math.inf if at_once else contact.due)
        behind = display.behind
        traceless = not (self.restarts.marked or display.mark_tried or display.preparing)
        return Situation(
            awake=True,
            pulse_ends=self.relays.due,
            contact_due=-math.inf if read_now else min(contact.poll_due, self.context.driver.renewal_due),
            power_on=controls.power_on_due(plan),
            question=self.flash.has_question,
            one_shot_due=self.one_shots.due,
            relay_waiting=self.one_shots.has_relay,
            restore=bool(self.relays.restoring),
            outdated=contact.outdated or now.steady >= self.context.driver.renewal_due,
            alert=None if display.preparing else display.alert_waiting(plan.layers),
            behind=behind,
            ready_at=display.ready_at,
            adjust=controls.brightness_due(plan) or controls.volume_due,
            arm_fallback=self.fallback.arming_due,
            choose_program=self.choice.due,
            keep_alive_due=self.fallback.keep_alive_due,
            mark=traceless and (self.relays.at_stake or self.record.power is False or self.restarts.in_doubt),
            clock_due=self.clock.due(now),
            flash=bool(self.flash),
            power_off=controls.power_off_due(plan) and not self._power_off_waits(behind),
            last_routine=last_routine,
        )

    def _power_off_waits(self, behind: bool) -> bool:
        """For a pulse to end, or for content that was sent before the OFF or with it."""
        unsent = behind or self.display.preparing
        return self.pulse_keeps_awake or (
            unsent and self.results.content_waiting(self.wanted.given_by[POWER])
        )

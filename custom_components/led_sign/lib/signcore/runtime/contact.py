"""Reaching a card, reading it, and drawing the conclusions."""

import math
from dataclasses import asdict, replace

from ..basics.errors import AsleepError, NoReplyError, OfflineError, SignError, UnreachableError
from ..card.capabilities import NO_FONTS
from ..card.driver import Reading
from ..planning.events import Event
from ..planning.plan import Source
from ..planning.wanted_state import POWER, Moment
from .card_record import CardRecord
from .context import Context, steady
from .display import Display
from .presence import TRANSITIONS, Observation, Presence, explain_silence
from .relays import Relays
from .restarts import Finding, Restart, RestartDetector
from .wanted import Wanted

FIRST_RETRY = 0.5
_LONGEST_RETRY = 15
_MOST_ASKINGS = 2
_MOST_STRETCH = 3
_COUNTER_INTERVAL = 60
_TIME_TO_SWITCH = 2
_BLIND_RENEWAL = 900
"""A card that cannot tell us that it has lost its content is sent it again after so many seconds."""


class Contact:
    """The one writer of a card's `Presence`, and of when to poll it or to try it again."""

    def __init__(
        self,
        context: Context,
        wanted: Wanted,
        record: CardRecord,
        restarts: RestartDetector,
        relays: Relays,
        display: Display,
    ) -> None:
        self.presence = Presence.OFFLINE
        self.problem: SignError | None = None
        self.due = -math.inf
        self.outdated = False
        """The driver's picture of the card's RAM needs a `survey`."""
        self.meetings = 0
        """Counts connections and restarts."""
        self.surveys = 0
        self.reading = Reading()
        self.counters = asdict(context.driver.channel.counters)
        """Renewed once a minute, or every poll would change the state."""
        self._context = context
        self._driver = context.driver
        self._wanted = wanted
        self._record = record
        self._restarts = restarts
        self._relays = relays
        self._display = display
        self._counted = self._polled = self._surveyed_at = -math.inf
        self._retry = FIRST_RETRY
        self._identified = self._questions_open = self._doubt_is_new = False
        self._askings = 0
        self._scheduled: bool | None = None
        self._switches_by = math.inf

    @property
    def awake(self) -> bool:
        return self.presence is Presence.AWAKE

    @property
    def traced(self) -> bool:
        """Whether a poll could bring a restart to light."""
        return self._restarts.marked is not False or self._record.level is not None

    @property
    def blind(self) -> bool:
        """Whether the card may have lost its content with no sign of it."""
        return self._restarts.cannot_see_mark(self.reading, steady())

    @property
    def poll_due(self) -> float:
        settles = self._doubt_is_new and self._restarts.can_settle_doubt(self._record.level)
        return -math.inf if settles else self.due

    def count(self, *, at_once: bool) -> None:
        if at_once or steady() >= self._counted + _COUNTER_INTERVAL:
            self.counters, self._counted = asdict(self._driver.channel.counters), steady()

    def poll_soon(self) -> None:
        """Not at once: some cards close the connection after every reply."""
        if self.presence is not Presence.OFFLINE:
            self.due = min(self.due, self._polled + FIRST_RETRY)

    def spare_poll(self) -> None:
        """The card has just taken content. On a crowded line, that stands in for a routine poll or two."""
        interval = self._context.settings.poll_interval
        if self._driver.channel.crowded and self.due >= self._polled + interval:
            self.due = min(steady() + interval, self._polled + _MOST_STRETCH * interval)

    def follow_schedule(self, now: Moment) -> None:
        """Look at the card just after its own schedule has switched it."""
        before, self._scheduled = self._scheduled, self._wanted.habits.scheduled_power(now)
        if before != self._scheduled:
            self._switches_by = now.steady + _TIME_TO_SWITCH
        elif self._polled >= self._switches_by or self.presence is Presence.OFFLINE:
            self._switches_by = math.inf
        self.due = min(self.due, self._switches_by)

    @property
    def switching_by_itself(self) -> bool:
        """Its schedule has just changed sides, and we have not yet seen whether it followed."""
        return self._switches_by < math.inf

    def look_again(self) -> None:
        """We have changed the card behind the driver's back."""
        self.outdated, self._identified = True, False
        self._restarts.mark_changed(None)

    def doubt_screen(self) -> None:
        """The card may or may not have taken content."""
        self.outdated = True

    def switched_off(self) -> None:
        if self._driver.capabilities.sleeps:
            self._observe(Observation.KNOWN_OFF)

    def rebooted(self) -> None:
        self._relays.checked()
        self._note_restart(Restart.YES)
        self._restarts.mark_changed(False)
        self.lost(OfflineError("the card is restarting"))

    def failed(self, error: UnreachableError) -> None:
        """A request has not got through: the card is absent, or may be in standby."""
        if isinstance(error, AsleepError):
            self._found_asleep()
            return
        observation = Observation.ABSENCE
        if isinstance(error, NoReplyError) and self._driver.capabilities.sleeps:
            now = self._wanted.now()
            observation = explain_silence(
                self._record.power, self._wanted.plan(now), self._wanted.habits, now
            )
        if observation is Observation.ABSENCE:
            self.lost(error)
            return
        before = self.presence
        self._observe(observation)
        if self.presence is Presence.PERHAPS_STANDBY:
            self._record.power_read(None, may_be_ours=True)
            if before is Presence.AWAKE:
                # It may have missed the power-off, and still be lit.
                self._retry_later()
        elif observation is Observation.SCHEDULED_OFF:
            self._record.assume_standby()

    def _found_asleep(self) -> None:
        if self._may_have_darkened() or self._overridden():
            self._record.power_sent(False, Source.OVERRIDE)
        elif self._record.power is not False:
            self._record.assume_standby()
        self._observe(Observation.KNOWN_OFF)

    def _may_have_darkened(self) -> bool:
        """For quiet hours, just before a crash and too late to note that down."""
        quiet_hours = self._context.settings.quiet_hours
        return bool(quiet_hours and quiet_hours.dark)

    def lost(self, error: SignError) -> None:
        if self.problem is None or type(error) is not type(self.problem):
            self._context.log.warning("Offline: %s", error)
        self._observe(Observation.ABSENCE)
        self.problem, self._identified = error, False
        self._restarts.trust_again()
        self._retry_later()

    def _observe(self, observation: Observation) -> None:
        before, self.presence = self.presence, TRANSITIONS[observation][self.presence]
        if self.presence is Presence.OFFLINE:
            return
        if before is Presence.OFFLINE:
            card = self._driver.capabilities
            size = f", {card.width}x{card.height}" * card.size_known
            self._context.log.info("Online: %s%s", card.model, size)
            self._retry = FIRST_RETRY
        elif self.presence is Presence.STANDBY:
            self._retry = FIRST_RETRY
        self.problem = None
        self._schedule_poll()

    def _retry_later(self) -> None:
        self.due, self._retry = steady() + self._retry, min(self._retry * 2, _LONGEST_RETRY)

    def _schedule_poll(self) -> None:
        self._polled = steady()
        self.due = self._polled + self._context.settings.poll_interval

    async def connect(self, wake_for: Source | None) -> None:
        """Try a card that is not known to be awake, with power-on if there is a reason to wake it for."""
        try:
            await self._driver.probe(wake=wake_for is not None)
        except UnreachableError as error:
            if wake_for is None:
                raise
            if error.sent or isinstance(error, NoReplyError):
                self._record.power_sent(None, wake_for)
            self.lost(error)
            return
        if wake_for is not None:
            self._record.power_sent(True, wake_for)
        try:
            await self._meet()
        except UnreachableError as error:
            if isinstance(error, AsleepError) and wake_for is None:
                raise
            # It has just answered, so silence is no standby.
            self.lost(error)

    async def _meet(self) -> None:
        if not self._identified:
            await self._identify()
            self._report_misfits()
        wish = self._wanted.given_by[POWER]
        await self._driver.forget()
        reading = await self._driver.read()
        if reading.marked and (self._driver.facts.runs_at_start or self._fallback_may_pose_as_mark()):
            reading = replace(reading, marked=None)
        finding = self._examine(reading, gap=True)
        if self.presence is Presence.STANDBY and finding.intact:
            self._yield_to_switch(reading, wish)
        darkened = self._may_have_darkened() and reading.power is False
        self._record.power_read(reading.power, may_be_ours=darkened or self._overridden())
        self._record.volume_sent(None)
        self.meetings += 1
        self._surveyed()
        self._observe(Observation.ANSWER)

    def _fallback_may_pose_as_mark(self) -> bool:
        fallback = self._context.settings.fallback
        # A card in standby runs no fallback.
        if not (fallback and self._driver.fallback_looks_like_ours) or self.presence is Presence.STANDBY:
            return False
        return steady() - self._polled >= fallback.after

    async def survey(self) -> None:
        if self._identified:
            await self.check_before_covering()
        else:
            await self._identify()
        await self._driver.forget()
        self._surveyed()

    def _surveyed(self) -> None:
        self.outdated, self._identified = False, True
        self.surveys, self._surveyed_at = self.surveys + 1, steady()
        self._restarts.mark_changed(self._driver.marked)
        self._display.start_over()

    async def _identify(self) -> bool:
        """True if there is news."""
        known, unanswered = self._driver.facts, self._driver.channel.unanswered
        facts = known.updated(await self._driver.identify())
        # On a bad line, silence does not yet prove that the card lacks a query.
        self._questions_open = self._driver.channel.unanswered > unanswered and self._askings < _MOST_ASKINGS
        self._askings = self._askings + 1 if self._questions_open else 0
        self._driver.learn(facts)
        return facts != known

    def _report_misfits(self) -> None:
        card, log = self._driver.capabilities, self._context.log
        if not card.size_known and not self._context.settings.zones:
            log.warning("Content may be cut off or misplaced: %s", card.size_warning)
        if not card.has_fonts:
            log.error("No text can be shown: %s", NO_FONTS)
        for zone in self._context.settings.zones:
            if error := self._display.compositions.misfit(zone):
                log.error("%s: correct `zones` or `size`", error)

    async def poll(self) -> None:
        """The routine look at a card that is awake."""
        if self._questions_open and await self._identify():
            self.outdated = True
        wish = self._wanted.given_by[POWER]
        reading = await self._read()
        self._schedule_poll()
        finding = self._examine(reading, gap=False)
        self._display.polled()
        self.outdated |= self.blind and steady() >= self._surveyed_at + _BLIND_RENEWAL
        # A card starts lit, unless it has a schedule, so a dark one was switched by someone.
        darkened = reading.power is False and not self._driver.facts.power_schedule
        if not finding.restart and (finding.intact or darkened):
            self._yield_to_switch(reading, wish)
        if reading.power is not None:
            self._record.power_read(reading.power, may_be_ours=self._overridden())

    async def check(self) -> bool:
        """A look in passing. True if the card may have restarted."""
        reading = await self._read()
        switched = self._switched_by_others(reading)
        finding = self._examine(reading, gap=False)
        if finding.restart and reading.power is not None:
            self._record.power_read(reading.power, may_be_ours=self._overridden())
        elif switched:
            self.poll_soon()
        return finding.restart is not Restart.NO

    async def check_for_certain(self) -> bool:
        """Like `check`. A card that usually tells, and now will not, may have restarted."""
        for _ in range(_MOST_ASKINGS + 1):
            if await self.check():
                return True
            if self.reading.marked is not None or not self._restarts.mark_proven:
                return False
        self._restarts.mark_went_untold()
        self._note_restart(Restart.PERHAPS)
        return True

    async def check_before_covering(self) -> bool:
        """New content would cover the traces of a restart, and power and relays leave none of their own."""
        at_stake = self._record.power is False or self._relays.at_stake
        return at_stake and self._restarts.marked is not False and await self.check_for_certain()

    async def _read(self) -> Reading:
        reading = await self._driver.read()
        if self._switched_by_others(reading) or self._restarts.lacks_trace(
            reading, self._record.level, steady()
        ):
            # Much follows from that, so it must not rest on a late reply to an earlier request.
            return await self._driver.read()
        return reading

    def _overridden(self) -> bool:
        return self._wanted.plan().power_source is Source.OVERRIDE

    def _switched_by_others(self, reading: Reading) -> bool:
        known = None if self._record.power_assumed else self._record.power
        return None not in (known, reading.power) and known != reading.power

    def _yield_to_switch(self, reading: Reading, wish: int) -> None:
        """Whoever switched the card after we did has the last word."""
        if self.switching_by_itself:
            # That was its schedule, and a wish that has outlived the switch is the later word.
            return
        if self._switched_by_others(reading) and self._wanted.state.power == self._record.power:
            self._wanted.drop_power_wish(up_to_serial=wish)

    def _examine(self, reading: Reading, *, gap: bool) -> Finding:
        record, self.reading = self._record, reading
        relit = self._switched_by_others(reading) and bool(reading.power)
        # Without a wish or quiet hours, dark is just how we found it.
        ours = self._wanted.state.power is False or self._overridden()
        unexplained = relit and ours and not self._driver.facts.power_schedule
        self._doubt_is_new &= not self._restarts.can_settle_doubt(record.level)
        finding = self._restarts.examine(reading, record.level, steady(), relit=unexplained, gap=gap)
        if finding.confirmed:
            self._relays.restart_confirmed()
            self._announce_restart()
        if finding.restart:
            self._note_restart(finding.restart)
        elif finding.intact or reading.marked:
            self._relays.checked()
        if reading.brightness_level is not None and (finding.level_trusted or finding.restart):
            record.brightness_read(reading.brightness_level, self._driver.top_brightness)
        return finding

    def _note_restart(self, restart: Restart) -> None:
        if self._relays.at_stake:
            # Once the traces are put back, a later run could not find this out again.
            self._context.save()
        self._relays.restarted(certain=restart is Restart.YES)
        self._record.forget_settings()
        self.outdated = self._doubt_is_new = True
        self.meetings += 1
        if restart is Restart.YES:
            self._announce_restart()

    def _announce_restart(self) -> None:
        self._context.log.info("The card has restarted")
        self._context.emit(Event("card_restarted"))

"""What is known of each relay. No I/O: `switching` talks to the card, and reports here."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..commands.model import RelayAction

_LONGEST_RETRY = 5
_MOST_QUICK_RETRIES = 60
_SLOW_RETRY = 60


@dataclass(frozen=True)
class RelayMemory:
    """What is kept of the relays between runs."""

    closed: Mapping[int, bool | None] = field(default_factory=dict)
    pulsing: frozenset[int] = frozenset()
    restoring: Mapping[int, bool] = field(default_factory=dict)
    unchecked: frozenset[int] = frozenset()


@dataclass
class _Relay:
    at_power_up: bool
    closed: bool | None
    """None is unknown."""
    pulse_ends: float = math.inf
    retry_at: float = -math.inf
    refusals: int = 0
    pulses_announced: int = 0
    latches_announced: int = 0
    """These two count commands that are accepted, and not yet over."""
    restore: bool | None = None
    """A state that a restart undid, to be put back."""
    switched: bool = False
    """By us, since the card last started."""
    unchecked: bool = False
    """It was switched after the last look for a restart, so one that is found may have come first."""
    doubted: bool = False
    """It is unknown only because the card may have restarted."""

    @property
    def pulsing(self) -> bool:
        return self.pulse_ends < math.inf

    @property
    def due(self) -> float:
        return max(self.pulse_ends, self.retry_at)


class Relays:
    """Each relay is open, closed or unknown, and may be in a pulse until some steady time."""

    def __init__(self, at_power_up: Mapping[int, bool], memory: RelayMemory, *, restores: bool) -> None:
        self._restores = restores
        self._relays = {n: _Relay(closed, memory.closed.get(n, closed)) for n, closed in at_power_up.items()}
        for number, relay in self._relays.items():
            relay.unchecked = number in memory.unchecked
            if number in memory.pulsing:
                relay.closed, relay.pulse_ends = None, -math.inf
            elif restores:
                relay.restore = memory.restoring.get(number)

    @property
    def memory(self) -> RelayMemory:
        relays = self._relays.items()
        return RelayMemory(
            {number: None if relay.latches_announced else relay.closed for number, relay in relays},
            frozenset(number for number, relay in relays if relay.pulsing or relay.pulses_announced),
            self.restoring,
            frozenset(number for number, relay in relays if relay.unchecked or relay.latches_announced),
        )

    @property
    def states(self) -> dict[int, bool | None]:
        return {number: relay.closed for number, relay in self._relays.items()}

    @property
    def restoring(self) -> dict[int, bool]:
        return {number: relay.restore for number, relay in self._relays.items() if relay.restore is not None}

    @property
    def pulsing(self) -> list[int]:
        """The one that is due first comes first."""
        numbers = [number for number, relay in self._relays.items() if relay.pulsing]
        return sorted(numbers, key=lambda number: self._relays[number].due)

    @property
    def due(self) -> float:
        """When to open a relay next."""
        return min([math.inf, *[relay.due for relay in self._relays.values()]])

    @property
    def at_stake(self) -> bool:
        """Whether a restart would change any."""
        return any(map(self.differs, self._relays))

    def differs(self, number: int) -> bool:
        """From how the card starts."""
        return self._relays[number].closed != self._relays[number].at_power_up

    def switched(self, number: int) -> bool:
        return self._relays[number].switched

    def as_they_should_stay(self, numbers: Iterable[int], now: float) -> dict[int, bool]:
        """For a command that cannot leave them out. One that may be open is never sent as closed."""
        return {n: self._relays[n].closed is True and now < self._relays[n].pulse_ends for n in numbers}

    def acknowledged(self, states: Mapping[int, bool], *, traced: bool) -> None:
        """`traced` if a restart before this could still come to light."""
        for number, closed in states.items():
            relay = self._relays[number]
            relay.closed, relay.switched, relay.unchecked, relay.doubted = closed, True, traced, False

    def unanswered(self, states: Mapping[int, bool], *, traced: bool) -> None:
        for number, closed in states.items():
            relay = self._relays[number]
            relay.unchecked, relay.doubted = traced, False
            if relay.closed != closed:
                relay.closed = None

    def commanded(self, number: int) -> None:
        """A user's command, or putting it back, has taken the place of what a restart undid."""
        self._relays[number].restore = None

    def keep_restoring(self, number: int, closed: bool) -> None:
        self._relays[number].restore = closed

    def announce(self, action: RelayAction, count: int = 1) -> None:
        """So that after a crash in mid-command a pulse is ended, and any other outcome is unknown."""
        relay = self._relays[action.number]
        if action.pulse is None:
            relay.latches_announced += count
        else:
            relay.pulses_announced += count

    def withdraw_announcement(self, action: RelayAction) -> None:
        self.announce(action, -1)

    def held_until(self, number: int) -> float:
        """The end of the pulse that is known to hold it closed. Of two pulses, the later end counts."""
        relay = self._relays[number]
        return relay.pulse_ends if relay.pulsing and relay.closed else -math.inf

    def pulse_until(self, number: int, ends: float) -> None:
        self._relays[number].pulse_ends = ends

    def cut_pulse_short(self, number: int, now: float) -> None:
        if (relay := self._relays[number]).pulsing:
            relay.pulse_ends = min(relay.pulse_ends, now)

    def pulse_over(self, number: int) -> None:
        relay = self._relays[number]
        relay.pulse_ends, relay.retry_at, relay.refusals = math.inf, -math.inf, 0

    def opening_refused(self, number: int, now: float) -> bool:
        """Whether it is the first refusal of this pulse."""
        relay = self._relays[number]
        relay.refusals += 1
        hopeful = relay.refusals <= _MOST_QUICK_RETRIES
        relay.retry_at = now + (min(relay.refusals, _LONGEST_RETRY) if hopeful else _SLOW_RETRY)
        return relay.refusals == 1

    def retry_opening_at(self, when: float) -> None:
        for relay in self._relays.values():
            if relay.pulse_ends <= when:
                relay.retry_at = when

    def checked(self) -> None:
        """The card has not restarted."""
        for relay in self._relays.values():
            relay.unchecked = False

    def restarted(self, *, certain: bool) -> None:
        for number, relay in self._relays.items():
            if self.differs(number):
                if self._restores and relay.closed is not None and not relay.pulsing:
                    relay.restore = relay.closed
                relay.doubted = not (certain or relay.unchecked)
                relay.closed = relay.at_power_up if certain and not relay.unchecked else None
            relay.switched = relay.unchecked = False

    def restart_confirmed(self) -> None:
        for relay in self._relays.values():
            if relay.doubted:
                relay.closed, relay.doubted = relay.at_power_up, False

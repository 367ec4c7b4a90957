"""Whether a card is there.

A card that sleeps answers nothing but power-on, so silence alone does not tell standby from absence.
`explain_silence` weighs what else we know, and `TRANSITIONS` says where each observation leads.
"""

from enum import Enum, auto

from ..planning.habits import CLOCK_DRIFT, Habits
from ..planning.plan import Plan, Source
from ..planning.wanted_state import Moment


class Presence(Enum):
    """What we know of a card's being there."""

    OFFLINE = auto()
    AWAKE = auto()
    STANDBY = auto()
    PERHAPS_STANDBY = auto()


class Observation(Enum):
    """What the last request showed."""

    ANSWER = auto()
    KNOWN_OFF = auto()
    """A card that sleeps has acknowledged power-off, and has been silent since."""
    SCHEDULED_OFF = auto()
    """Silence, while the card's own schedule has it dark."""
    UNCONFIRMED_OFF = auto()
    """Silence from a card that should be dark, but has not said that it is."""
    ABSENCE = auto()
    """A broken link, or silence that nothing explains."""


def _from_anywhere(presence: Presence) -> dict[Presence, Presence]:
    return dict.fromkeys(Presence, presence)


TRANSITIONS: dict[Observation, dict[Presence, Presence]] = {
    Observation.ANSWER: _from_anywhere(Presence.AWAKE),
    Observation.KNOWN_OFF: _from_anywhere(Presence.STANDBY),
    Observation.SCHEDULED_OFF: {
        Presence.AWAKE: Presence.STANDBY,
        Presence.STANDBY: Presence.STANDBY,
        Presence.OFFLINE: Presence.PERHAPS_STANDBY,
        Presence.PERHAPS_STANDBY: Presence.PERHAPS_STANDBY,
    },
    Observation.UNCONFIRMED_OFF: _from_anywhere(Presence.PERHAPS_STANDBY),
    Observation.ABSENCE: _from_anywhere(Presence.OFFLINE),
}


def explain_silence(power: bool | None, plan: Plan, habits: Habits, now: Moment) -> Observation:
    """For a card that sleeps. `power` is what it last acknowledged, and None after a switch in doubt."""
    if power is False:
        return Observation.KNOWN_OFF
    switched_off = power is None and plan.power is False and habits.usual_power is not None
    if switched_off and plan.power_source is Source.WISH:
        return Observation.UNCONFIRMED_OFF
    before, at_present, after = (habits.scheduled_power(now, CLOCK_DRIFT * step) for step in (-1, 0, 1))
    if (before or at_present) and after is False:
        return Observation.SCHEDULED_OFF
    if plan.power:
        return Observation.ABSENCE
    if switched_off:
        return Observation.UNCONFIRMED_OFF
    return Observation.SCHEDULED_OFF if at_present is False else Observation.ABSENCE

"""Wanted state that was remembered under other zones than those configured now."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from ..card.settings import DEFAULT_ZONE
from .wanted_state import WantedState

T = TypeVar("T")


def moved_to_default_zone(wanted: WantedState, zones: Sequence[str]) -> WantedState:
    """When a sign gets its first zones, what it had goes to the first of them."""
    used = {*wanted.zones, *(stored.zone for stored in wanted.pages.values())}
    if DEFAULT_ZONE in zones or used - {DEFAULT_ZONE}:
        return wanted
    first = zones[0]

    def moved(by_zone: Mapping[str, T]) -> dict[str, T]:
        return {first: by_zone[DEFAULT_ZONE]} if DEFAULT_ZONE in by_zone else {}

    return wanted._replace(
        zones=moved(wanted.zones),
        pages={name: replace(stored, zone=first) for name, stored in wanted.pages.items()},
        pins=moved(wanted.pins),
        turns=moved(wanted.turns),
        alerts=tuple(
            replace(queued, alert=replace(queued.alert, zone=first))
            if queued.alert.zone == DEFAULT_ZONE
            else queued
            for queued in wanted.alerts
        ),
    )


def only_for(wanted: WantedState, zones: Sequence[str]) -> WantedState:
    """Without what belongs to zones that are no longer configured."""
    return wanted._replace(
        zones={zone: own for zone, own in wanted.zones.items() if zone in zones},
        pages={name: stored for name, stored in wanted.pages.items() if stored.zone in zones},
        pins={zone: name for zone, name in wanted.pins.items() if zone in zones},
        turns={zone: turn for zone, turn in wanted.turns.items() if zone in zones},
        alerts=tuple(queued for queued in wanted.alerts if queued.alert.zone in (None, *zones)),
    )

"""`card logo`, `card batch` and `card event`: what a card does by itself, with no bridge."""

import os
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from signcore.basics import moments
from signcore.basics.geometry import Rect
from signcore.basics.window import WINDOW_FIELDS
from signcore.card.driver import Driver
from signcore.card.maintenance.batches import BatchStep, EventTiming
from signcore.card.views import View
from signcore.commands.model import Command
from signcore.commands.payload import read_payload
from signcore.commands.schema import parse_command
from signcore.composing.composer import compose
from signcore.planning.changes import check_zone
from signcore.runtime.abilities import check_abilities

from ..errors import UserError
from . import terminal
from .session import connect, settings_for
from .target import Target
from .transfers import find_file, store

_IN_A_BATCH = ("content", "zone", "power", "brightness", "volume", "relay", "say")


def _command(word: str, allowed: Sequence[str]) -> Command:
    """`@FILE` reads the payload from a file, for pictures and for shells that mangle quotes."""
    payload = terminal.read_file(Path(word[1:])) if word.startswith("@") else os.fsencode(word)
    if (data := read_payload(payload)) is None:
        raise UserError("The payload is empty")
    command, nothing = parse_command(data), Command()
    for key, value in command._asdict().items():
        if key not in allowed and value != getattr(nothing, key):
            raise UserError(f"{key} cannot go here: give only {', '.join(allowed)}")
    if command.power == "toggle" or any(each.pulse or each.state == "toggle" for each in command.relay):
        raise UserError("By itself a card can only switch on or off: it has no TOGGLE and no pulse")
    return command


def _shows(command: Command, driver: Driver) -> tuple[Rect, View] | None:
    if not command.content:
        return None
    check_zone(command.zone, driver.settings.zone_names)
    rect = driver.settings.zones.get(command.zone or "") or driver.capabilities.screen
    now = datetime.now().astimezone()
    composed = compose(command.content.anchored(now), rect, driver, now, may_draw=True, stored=True)
    for warning in composed.warnings:
        terminal.note(f"Warning: {warning}")
    return rect, composed.view


async def set_logo(target: Target, payload: str, seconds: int, *, yes: bool) -> None:
    settings, command = settings_for(target), _command(payload, ["content"])
    async with connect(settings) as session:
        shows = _shows(command, session.driver)
        assert shows, "a command that asks for nothing does not parse"
        await store(session, await session.card.logo_files(shows[1], seconds), yes=yes)


async def set_batch(target: Target, name: str, payloads: Sequence[str], *, yes: bool) -> None:
    settings, commands = settings_for(target), [_command(each, _IN_A_BATCH) for each in payloads]
    async with connect(settings) as session:
        steps = []
        for command in commands:
            for warning in check_abilities(command, session.driver):
                terminal.note(f"Warning: {warning}")
            power = None if command.power is None else bool(command.power)
            relays = {action.number: bool(action.state) for action in command.relay}
            shows = _shows(command, session.driver)
            steps.append(BatchStep(power, command.brightness, command.volume, shows, relays, command.say))
        await store(session, [await session.card.batch_file(name, steps)], yes=yes)


def read_timing(at: str | None, days: str | None, after: int | None) -> EventTiming:
    return EventTiming(
        None if at is None else terminal.parsed("--at", moments.time_of_day, at),
        None if days is None else terminal.parsed("--days", WINDOW_FIELDS["days"], days),
        after,
    )


async def set_event(
    target: Target, event: str, batches: Sequence[str], timing: EventTiming, *, yes: bool
) -> None:
    async with connect(settings_for(target)) as session:
        upload = session.card.event_file(event, batches, timing)
        stored = await session.card.list_files()
        for name in batches:
            find_file(stored, f"batch/{name}")
        await store(session, [upload], yes=yes)

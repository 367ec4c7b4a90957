"""Reading and changing a card's settings."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import typer

from signcore.basics import values
from signcore.basics.errors import CardRefusedError, UnreachableError
from signcore.card.maintenance.card_settings import CardSetting
from signcore.families import FAMILIES

from ..errors import UserError
from . import terminal
from .session import Session, connect, settings_for
from .target import Target

Known = Mapping[str, CardSetting]


def _check_names(known: Known, names: Iterable[str]) -> None:
    for name in names:
        if name not in known:
            raise UserError(f"This card has no setting {name!r}: {values.suggestion(name, known)}")


def parse_changes(known: Known, wanted: Mapping[str, str]) -> dict[str, Any]:
    _check_names(known, wanted)
    return {name: terminal.parsed(name, known[name].parse, text) for name, text in wanted.items()}


def differing(known: Known, wanted: Mapping[str, str], present: Mapping[str, str]) -> dict[str, str]:
    """Those wanted values that the card does not have, or does not tell."""

    def same(name: str) -> bool:
        try:
            return parse_changes(known, {name: present[name]}) == parse_changes(known, {name: wanted[name]})
        except UserError:
            return False

    return {name: text for name, text in wanted.items() if name not in present or not same(name)}


def describe_changes(known: Known, wanted: Mapping[str, str], present: Mapping[str, str]) -> list[str]:
    lines = []
    for name, text in wanted.items():
        change = f"{name} changes{f' from {present[name]}' if present.get(name) else ''} to {text}"
        lines.append(f"{change}: {known[name].risk}." if known[name].risk else f"{change}.")
    return lines


async def show_settings(target: Target, names: Sequence[str]) -> None:
    settings = settings_for(target)
    known = FAMILIES[settings.protocol].maintainer.settings
    _check_names(known, names)
    async with connect(settings) as session:
        present = await session.card.read_settings()
    if not names:
        rows = ((name, present.get(name, "?"), setting.help) for name, setting in known.items())
        terminal.table(("Setting", "Value", "Meaning"), rows)
        if known.keys() - present.keys():
            terminal.note("A ? marks what this card does not tell.")
    elif untold := [name for name in names if name not in present]:
        raise UserError(f"This card does not tell its {', '.join(untold)}")
    for name in names:
        typer.echo(present[name])


def _assignments(words: Sequence[str]) -> dict[str, str]:
    wanted: dict[str, str] = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not equals:
            raise UserError(f"Expected NAME=VALUE, as in size=128x32, got {word!r}")
        if name in wanted:
            raise UserError(f"{name} is given twice")
        wanted[name] = text
    return wanted


async def change_settings(target: Target, words: Sequence[str], *, yes: bool) -> None:
    settings = settings_for(target)
    known = FAMILIES[settings.protocol].maintainer.settings
    wanted = _assignments(words)
    parse_changes(known, wanted)
    async with connect(settings, even_if_silent=True) as session:
        present = {} if session.silent else await session.card.read_settings()
        if not (changes := differing(known, wanted, present)):
            typer.echo("The card has these settings already.")
            return
        assumed = await session.card.assumptions(parse_changes(known, changes))
        if any(known[name].risk for name in changes):
            session.confirm(describe_changes(known, changes, present) + assumed, yes=yes)
        else:
            # Scripts that set these have never had to answer a question.
            terminal.confirm(assumed, yes=yes or not sys.stdin.isatty())
        try:
            await apply_changes(session, changes)
        except CardRefusedError:
            if len(changes) > 1:
                terminal.note("Some of these changes may have been made: see `card get`.")
            raise


async def apply_changes(session: Session, wanted: Mapping[str, str]) -> None:
    """Write, follow the card to its new address and speed, and read back."""
    known = session.card.settings
    changes = parse_changes(known, wanted)
    risky = any(known[name].risk for name in changes)
    await session.card.write_settings(changes)

    moved = replace(session.settings, address=changes.get("address", session.settings.address))
    if session.bus.link.has_baud:
        moved = replace(moved, baud=changes.get("baud", session.driver.channel.baud))
    after = Session(session.bus, moved)
    try:
        # Not `greet`, which would wait for ever for a card that now calls another server.
        await after.driver.probe()
        after.driver.learn(await after.driver.identify())
        present = await after.card.read_settings()
    except UnreachableError as error:
        if not risky:
            raise
        terminal.note(f"The card took the change, which cannot be read back here: {error}")
        present = {}
    for name, text in differing(known, wanted, present).items():
        if name in present:
            raise UserError(f"The card acknowledged {name}={text}, but reports {present[name]}")
    for name, text in wanted.items():
        typer.echo(f"{name} = {present[name]}" if name in present else f"{name} = {text} (not read back)")
        if known[name].unit:
            terminal.note(f"The {name} is in {known[name].unit}.")
    if risky:
        terminal.note("Change any configuration that names this card to match.")

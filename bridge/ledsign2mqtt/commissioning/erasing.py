"""What cannot be undone: deleting, formatting, resetting and upgrading."""

from collections.abc import Sequence
from pathlib import Path

import typer

from signcore.basics import values
from signcore.basics.errors import NoReplyError
from signcore.card.maintenance.files import FIRMWARE, Upload
from signcore.families import FAMILIES

from ..errors import UserError
from . import terminal
from .session import connect, settings_for
from .target import Target
from .transfers import find_file, loss_of, send


async def delete_files(target: Target, paths: Sequence[str], *, yes: bool) -> None:
    async with connect(settings_for(target)) as session:
        stored = await session.card.list_files()
        doomed = [find_file(stored, path) for path in dict.fromkeys(paths)]
        session.confirm([f"This deletes {loss_of(file)}." for file in doomed], yes=yes)
        for file in doomed:
            await session.card.delete_file(file)
            typer.echo(f"Deleted {file.path}")


async def erase_card(target: Target, what: str | None, *, yes: bool) -> None:
    settings = settings_for(target)
    erasures = FAMILIES[settings.protocol].maintainer.erasures
    if what is None:
        terminal.table(("What", "Erases"), ((name, erasure.loses) for name, erasure in erasures.items()))
        return
    if what not in erasures:
        raise UserError(f"This card cannot erase {what!r}: {values.suggestion(what, erasures)}")
    async with connect(settings) as session:
        losses = [f"This erases {erasures[what].loses.rstrip('.')}."]
        if stored := await session.card.list_files():
            losses += ["The card now holds:", *(f"  {loss_of(file)}" for file in stored)]
        session.confirm(losses, yes=yes)
        try:
            with session.driver.channel.terms(resend=False):
                await session.driver.channel.request(erasures[what].request)
        except NoReplyError as error:
            raise UserError(
                f"The card may still be erasing ({error}): leave it on, and try `card files` in a minute"
            ) from None
    typer.echo("The card has accepted it. Leave it on for a minute.")


async def upgrade_firmware(target: Target, source: Path, *, yes: bool) -> None:
    settings = settings_for(target)
    firmware = Upload(FIRMWARE, "", terminal.read_file(source))
    async with connect(settings) as session:
        version = session.driver.facts.firmware or "of unknown version"
        losses = [
            f"This replaces firmware {version}, which no backup can hold, with {source}.",
            "We cannot tell whether that file is for this card. A wrong one can leave the card unusable.",
        ]
        session.confirm(losses, yes=yes)
        await send(session, [firmware])
    typer.echo("The card has accepted the firmware. Leave it on for a minute.")

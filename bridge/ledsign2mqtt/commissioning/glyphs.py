"""`card glyphs`: our letters, icons and chart parts as fonts on the card."""

import typer

from signcore.card.glyph_sets import VERSION
from signcore.runtime.glyph_upload import GlyphUpload, size_of

from . import terminal
from .session import Session, connect, settings_for
from .target import Target

_BITS_A_BYTE_WITH_FRAMING = 12
_AFTERWARDS = "A bridge finds that out when it next connects to the card."


async def set_glyphs(target: Target, *, remove: bool, yes: bool) -> None:
    async with connect(settings_for(target)) as session:
        upload = await GlyphUpload.for_card(session.card, removing=remove)
        await (_remove(session, upload, yes=yes) if remove else _upload(session, upload, yes=yes))


async def _upload(session: Session, upload: GlyphUpload, *, yes: bool) -> None:
    if not (upload.missing or upload.outdated):
        typer.echo(
            f"The card has the glyphs already, version {VERSION}: {', '.join(map(str, upload.present))}"
        )
        return
    await upload.check_room()
    size, baud = sum(map(size_of, upload.missing)), session.driver.channel.baud
    time = f", about {size * _BITS_A_BYTE_WITH_FRAMING / baud:.0f} s at {baud} baud" if baud else ""
    terminal.note(f"Uploading {', '.join(map(str, upload.missing))}: {size // 1024} KiB{time}.")
    losses = [f"This replaces {file.path}, glyphs of another version." for file in upload.outdated]
    session.confirm(losses, yes=yes)
    with terminal.if_broken_off("The upload broke off. The sign still works: run this again for the rest."):
        await upload.run(terminal.progress_bar)
    typer.echo(
        f"Stored and verified the glyphs, version {VERSION}. {_AFTERWARDS} `card test` shows a sample."
    )


async def _remove(session: Session, upload: GlyphUpload, *, yes: bool) -> None:
    if not upload.files:
        typer.echo("The card has no glyphs of ours.")
        return
    paths = ", ".join(file.path for file in upload.files)
    session.confirm([f"This deletes {paths}. Stored programs that use them must be stored again."], yes=yes)
    await upload.remove()
    typer.echo(f"Removed the glyphs. {_AFTERWARDS}")

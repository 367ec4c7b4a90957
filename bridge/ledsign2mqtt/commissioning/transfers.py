"""Files to and from a card."""

from collections.abc import Sequence
from pathlib import Path

import typer

from signcore.basics import values
from signcore.card.maintenance.files import FIRMWARE, CardFile, Upload
from signcore.families import FAMILIES

from ..errors import UserError
from . import terminal
from .session import Session, connect, settings_for
from .target import Target


def find_file(stored: Sequence[CardFile], path: str) -> CardFile:
    by_path = {file.path: file for file in stored}
    if path not in by_path:
        raise UserError(f"The card has no file {path!r}: {values.suggestion(path, by_path)}")
    return by_path[path]


def loss_of(file: CardFile) -> str:
    details = f" ({file.details})" if file.details else ""
    return f"{file.path}{details}{'' if file.readable else ', which no backup can hold'}"


async def replacements(session: Session, uploads: Sequence[Upload]) -> list[str]:
    paths = {upload.path for upload in uploads}
    return [
        f"This replaces {loss_of(file)}." for file in await session.card.list_files() if file.path in paths
    ]


async def send(session: Session, uploads: Sequence[Upload]) -> None:
    for upload in uploads:
        path = upload.path.rstrip("/")
        lost = (
            "Leave the card switched on"
            if upload.kind == FIRMWARE
            else f"Any older {path} may be gone from the card"
        )
        broken = terminal.if_broken_off(
            f"The upload broke off. {lost}: run the same command again to mend that."
        )
        with broken, terminal.progress_bar(path, len(upload.data)) as progress:
            await session.card.upload(upload, progress)


async def store(session: Session, uploads: Sequence[Upload], *, yes: bool) -> None:
    session.confirm(await replacements(session, uploads), yes=yes)
    await send(session, uploads)
    typer.echo(f"Stored and verified: {', '.join(upload.path for upload in uploads)}")


async def fetch(session: Session, file: CardFile) -> bytes:
    with terminal.progress_bar(file.path, file.size) as progress:
        return await session.card.read_file(file, progress)


async def list_files(target: Target) -> None:
    async with connect(settings_for(target)) as session:
        stored = await session.card.list_files()
    if not stored:
        typer.echo("The card lists no files.")
        return
    terminal.table(
        ("File", "Bytes", "Readable", "Details"),
        (
            (
                file.path,
                "?" if file.size is None else str(file.size),
                "yes" if file.readable else "no",
                file.details,
            )
            for file in stored
        ),
    )


async def download_file(target: Target, path: str, destination: Path, *, yes: bool) -> None:
    settings = settings_for(target)
    terminal.check_writable(destination, yes=yes)
    async with connect(settings) as session:
        file = find_file(await session.card.list_files(), path)
        if not file.readable:
            raise UserError(f"The card does not let {path} be read")
        terminal.write_file(destination, await fetch(session, file))
    typer.echo(f"Wrote {destination}")


def check_kind(protocol: str, kind: str) -> None:
    """Firmware goes only through `card upgrade`, which warns."""
    kinds = [each for each in FAMILIES[protocol].maintainer.file_kinds if each != FIRMWARE]
    if kind not in kinds:
        raise UserError(f"This card has no files of kind {kind!r}: {values.suggestion(kind, kinds)}")


async def upload_file(target: Target, path: str, source: Path, *, yes: bool) -> None:
    settings = settings_for(target)
    kind, _, name = path.partition("/")
    if not name:
        raise UserError(f"Expected KIND/NAME, as `card files` shows them, got {path!r}")
    check_kind(settings.protocol, kind)
    upload = Upload(kind, name, terminal.read_file(source))
    async with connect(settings) as session:
        await store(session, [upload], yes=yes)

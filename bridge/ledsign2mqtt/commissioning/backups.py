"""Backups: one JSON file with a card's settings and its readable files."""

import base64
import hashlib
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import typer

from signcore.basics.errors import CardRefusedError
from signcore.card.maintenance.files import Upload
from signcore.families import FAMILIES

from ..errors import UserError
from . import adjusting, terminal, transfers
from .session import Session, connect, settings_for
from .target import Target

_FORMAT = "ledsign2mqtt card backup"
_VERSION = 1


@dataclass(frozen=True)
class Backup:
    protocol: str
    settings: dict[str, str]
    files: list[Upload]
    unreadable: list[str]
    """Files that the card had but would not give."""

    def encode(self, card: str) -> bytes:
        files = [
            {
                "kind": file.kind,
                "name": file.name,
                "sha256": hashlib.sha256(file.data).hexdigest(),
                "data": base64.b64encode(file.data).decode(),
            }
            for file in self.files
        ]
        made = datetime.now(UTC).isoformat(timespec="seconds")
        header = {"format": _FORMAT, "version": _VERSION, "made": made, "card": card}
        return json.dumps(header | vars(self) | {"files": files}, indent=2).encode() + b"\n"


def load_backup(path: Path) -> Backup:
    """Checked whole, before anything is sent."""
    try:
        document = json.loads(terminal.read_file(path))
        if document["format"] != _FORMAT:
            raise ValueError
        if document["version"] != _VERSION:
            raise UserError(
                f"{path} has format version {document['version']}, not {_VERSION}: upgrade ledsign2mqtt"
            )
        files = []
        for entry in document["files"]:
            file = Upload(str(entry["kind"]), str(entry["name"]), base64.b64decode(entry["data"]))
            if hashlib.sha256(file.data).hexdigest() != entry["sha256"]:
                raise UserError(f"{path} is damaged: {file.path} does not match its checksum")
            files.append(file)
        settings = {name: str(text) for name, text in document["settings"].items()}
        return Backup(str(document["protocol"]), settings, files, [*map(str, document["unreadable"])])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise UserError(f"{path} is damaged, or was not made by `card backup`") from None


async def back_up(target: Target, path: Path, *, yes: bool) -> None:
    settings = settings_for(target)
    terminal.check_writable(path, yes=yes)
    async with connect(settings) as session:
        present = await session.card.read_settings()
        stored = await session.card.list_files()
        files = [
            Upload(file.kind, file.name, await transfers.fetch(session, file))
            for file in stored
            if file.readable
        ]
    backup = Backup(settings.protocol, present, files, [file.path for file in stored if not file.readable])
    card = session.driver.capabilities
    terminal.write_file(path, backup.encode(" ".join(filter(None, (card.model, card.serial)))))
    typer.echo(f"Wrote {path}: {len(present)} settings, {len(files)} files")
    if backup.unreadable:
        terminal.note(f"Not saved, since the card does not let them be read: {', '.join(backup.unreadable)}")


async def _apply_what_the_card_takes(session: Session, changes: dict[str, str]) -> list[str]:
    """Gives the refusals. One, such as of a default font that is gone, must not hold up the rest."""
    try:
        await adjusting.apply_changes(session, changes)
    except CardRefusedError as error:
        if len(changes) == 1:
            return [f"{name}={text}, as {error}" for name, text in changes.items()]
        singly = [await _apply_what_the_card_takes(session, dict([change])) for change in changes.items()]
        return [refusal for refusals in singly for refusal in refusals]
    return []


async def restore_backup(target: Target, path: Path, *, everything: bool, yes: bool) -> None:
    settings = settings_for(target)
    backup = load_backup(path)
    if backup.protocol != settings.protocol:
        raise UserError(f"{path} is from a {backup.protocol} card, and this is a {settings.protocol} card")
    for file in backup.files:
        transfers.check_kind(settings.protocol, file.kind)
    known = FAMILIES[settings.protocol].maintainer.settings
    async with connect(settings) as session:
        present = await session.card.read_settings()
        # A value that the card has already needs no checking, even if we would not have let it be set.
        changes = {name: text for name, text in backup.settings.items() if present.get(name) != text}
        risky = {name: changes.pop(name) for name in list(changes) if name in known and known[name].risk}
        chosen = changes | risky if everything else changes
        adjusting.parse_changes(known, chosen)
        losses = adjusting.describe_changes(known, chosen, present)
        losses += await session.card.assumptions(chosen)
        session.confirm(losses + await transfers.replacements(session, backup.files), yes=yes)
        # The size comes before the programs that must fit it, and the connection after everything.
        refused = await _apply_what_the_card_takes(session, changes) if changes else []
        await transfers.send(session, backup.files)
        stored = {file.path for file in await session.card.list_files()}
        if risky and everything:
            await adjusting.apply_changes(session, risky)
    typer.echo(f"Restored {len(chosen) - len(refused)} settings and {len(backup.files)} files")
    if risky and not everything:
        terminal.note(f"Left as they are (--all restores them too): {', '.join(risky)}")
    if missing := [name for name in backup.unreadable if name not in stored]:
        terminal.note(f"Not in the backup, so still to be uploaded: {', '.join(missing)}")
    if refused:
        raise UserError(f"Not restored: {'; '.join(refused)}")

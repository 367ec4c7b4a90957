"""Talking to the person at the keyboard, and reading and writing their files."""

import asyncio
import os
from collections.abc import Callable, Coroutine, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import typer
import voluptuous as vol
from rich import progress
from rich.console import Console
from rich.table import Column, Table

from signcore.card.maintenance.files import Progress
from signcore.links.tcp import describe

from ..errors import UserError

_LARGEST_FILE = 64 * 1024 * 1024
_WIDTH_WHEN_PIPED = 400

T = TypeVar("T")


def run(work: Coroutine[Any, Any, T]) -> T:
    """Unlike `asyncio.run`, this lets Ctrl-C interrupt a question too."""
    with asyncio.Runner() as runner:
        return runner.get_loop().run_until_complete(work)


def parsed(name: str, parse: Callable[[Any], T], value: Any) -> T:
    try:
        return parse(value)
    except vol.Invalid as error:
        raise UserError(f"{name}{''.join(f'.{key}' for key in error.path)}: {error.msg}") from None


def note(message: str) -> None:
    typer.echo(message, err=True)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    columns = (Column(heading, overflow="fold") for heading in headings)
    grid = Table(*columns, box=None, pad_edge=False, show_header=any(headings))
    for row in rows:
        grid.add_row(*row)
    width = None if Console().is_terminal else _WIDTH_WHEN_PIPED
    Console(markup=False, highlight=False, emoji=False, width=width).print(grid)


def confirm(losses: Sequence[str], *, yes: bool) -> None:
    """Name what will be lost, and go on only if the user agrees."""
    for loss in losses:
        note(loss)
    try:
        if yes or not losses or typer.confirm("Go on?", err=True):
            return
    except typer.Abort:
        note("")
    raise UserError("Nothing was changed. Answer y, or give --yes.")


@contextmanager
def progress_bar(name: str, size: int | None) -> Iterator[Progress]:
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=Console(stderr=True),
    ) as bars:
        task = bars.add_task(name, total=size)
        yield lambda done: bars.update(task, completed=done) if done else bars.reset(task)


@contextmanager
def if_broken_off(consequence: str) -> Iterator[None]:
    """Says what has been lost, if Ctrl-C or a fault ends the work."""
    try:
        yield
    except BaseException:
        note(consequence)
        raise


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {describe(error)}") from None
    if not 0 < len(data) <= _LARGEST_FILE:
        raise UserError(f"{path} is {'larger than 64 MiB' if data else 'empty'}")
    return data


def check_writable(path: Path, *, yes: bool) -> None:
    """Before the work, which can take minutes."""
    if path.is_dir() or not os.access(path.parent, os.W_OK):
        raise UserError(f"Cannot write {path}: give a file in a folder that exists and can be written to")
    if path.exists():
        confirm([f"This replaces {path}."], yes=yes)


def write_file(path: Path, data: bytes) -> None:
    """An older file stays whole until the new one is."""
    unfinished = path.parent / f".{path.name}.{os.getpid()}"
    try:
        unfinished.write_bytes(data)
        unfinished.replace(path)
    except OSError as error:
        if unfinished.exists():
            unfinished.unlink()
        raise UserError(f"Cannot write {path}: {describe(error)}") from None

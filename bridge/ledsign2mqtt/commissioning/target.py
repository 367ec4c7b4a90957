"""The options by which every `card` command names its card."""

import inspect
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ..config import USUAL_FILE, Config, load_config
from ..errors import UserError

_PANEL = "Which card"
Command = TypeVar("Command", bound=Callable[..., Coroutine[Any, Any, None]])


@dataclass(frozen=True)
class Target:
    config: Annotated[
        Path | None,
        typer.Option(
            "--config",
            "-c",
            help=f"Default: {USUAL_FILE}. SIGN names the card, if it has several.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    connection: Annotated[
        str | None, typer.Option(help="In place of -c and SIGN, with --protocol.", rich_help_panel=_PANEL)
    ] = None
    protocol: Annotated[str | None, typer.Option(help="bx or zkled.", rich_help_panel=_PANEL)] = None
    baud: Annotated[int | None, typer.Option(help="Found if left out.", rich_help_panel=_PANEL)] = None
    address: Annotated[
        str | None, typer.Option(help="Needed where cards share a line.", rich_help_panel=_PANEL)
    ] = None
    sign: str | None = None
    loaded: Config | None = None
    """What the file `config` holds."""


def _take_sign(words: list[str], signs: list[str], most: int | None) -> str | None:
    """A word that is nearly a sign's name counts as one, so that a slip does not become a file's name."""
    surplus = most is not None and len(words) > most
    if words and (len(signs) > 1 or surplus or get_close_matches(words[0], signs, cutoff=0.8)):
        return words.pop(0)
    return signs[0] if len(signs) == 1 else None


def card_command(app: typer.Typer, usage: str = "") -> Callable[[Command], Command]:
    """Register `async def name(target, words, *, options...)`. `usage` says which words it takes.

    SIGN comes first but may be left out, which click cannot express: so we split the words ourselves.
    """
    least = sum(not word.startswith("[") for word in usage.split())
    most = None if "..." in usage else len(usage.split())
    metavar = f"[SIGN] {usage}".strip()
    words_type = Annotated[list[str] | None, typer.Argument(metavar=metavar, show_default=False)]
    keyword = inspect.Parameter.KEYWORD_ONLY
    fields = inspect.signature(Target).parameters.values()
    shared = [each for each in fields if each.name not in ("sign", "loaded")]

    def register(function: Command) -> Command:
        name = function.__name__.rstrip("_")

        def command(arguments: list[str] | None, **options: Any) -> None:
            from .terminal import run

            given = {each.name: options.pop(each.name) for each in shared}
            words = list(arguments or ())
            if not (given["config"] or given["connection"]) and USUAL_FILE.exists():
                given["config"] = USUAL_FILE
            loaded = load_config(given["config"]) if given["config"] else None
            sign = _take_sign(words, list(loaded.signs), most) if loaded else None
            if len(words) < least or (most is not None and len(words) > most):
                raise UserError(
                    f"Use `card {name} [-c FILE] [SIGN] {usage}".rstrip()
                    + f"` or `card {name} --connection CONNECTION --protocol PROTOCOL {usage}".rstrip()
                    + "`"
                )
            run(function(Target(**given, sign=sign, loaded=loaded), words, **options))

        own = list(inspect.signature(function).parameters.values())[2:]
        arguments = inspect.Parameter("arguments", keyword, default=None, annotation=words_type)
        command.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [arguments, *(each.replace(kind=keyword) for each in (*own, *shared))]
        )
        command.__annotations__ = {}
        app.command(name, help=function.__doc__)(command)
        return function

    return register

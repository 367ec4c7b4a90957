"""`init`: a configuration for the cards that a scan found."""

import json
import shlex
from collections.abc import Sequence
from pathlib import Path

import typer

from ..errors import UserError
from . import terminal
from .scanning import Found
from .session import show_address

_HEADER = """\
# With no `mqtt` section, the bridge runs its own broker on 127.0.0.1:1883. To use yours:
# mqtt:
#   url: mqtt://127.0.0.1:1883
#   username: signs
#   password: !env MQTT_PASSWORD

# A sign's name is part of its topics, as in ledsign/sign1/set.
signs:
"""


def check_is_new(path: Path) -> None:
    if path.exists():
        raise UserError(f"{path} exists, and is never overwritten: name another file with -c")
    terminal.check_writable(path, yes=False)


def _entry(name: str, card: Found) -> str:
    keys = {
        "protocol": card.protocol,
        "connection": json.dumps(card.connection, ensure_ascii=False),
        "baud": card.baud,
        "address": None if card.address is None else show_address(card.address),
    }
    lines = [f"  {name}:" + (f"  # {card.card}" if card.card else "")]
    lines += [f"    {key}: {value}" for key, value in keys.items() if value is not None]
    return "\n".join(lines) + "\n"


def write(path: Path, cards: Sequence[Found]) -> None:
    named = {f"sign{number}": card for number, card in enumerate(cards, 1)}
    check_is_new(path)
    terminal.write_file(path, (_HEADER + "".join(map(_entry, named, cards))).encode())
    terminal.table(("Sign", *Found.HEADINGS), ((name, *card.row()) for name, card in named.items()))
    quoted = shlex.quote(str(path))
    typer.echo(
        f"Wrote {path}. Try `ledsign2mqtt send -c {quoted} sign1 Hello`, then `ledsign2mqtt run -c {quoted}`."
    )

"""`init`: a configuration for the cards that a scan found."""

import json
import secrets
import shlex
from collections.abc import Sequence
from pathlib import Path

import typer

from ..config import USUAL_FILE
from ..errors import UserError
from . import terminal
from .scanning import Found
from .session import show_address

_HEADER = """\
# Without this section, the bridge runs a broker of its own on 127.0.0.1:1883.
# To reach Home Assistant, take the # off these lines, and fill in the address and a login of its broker.
# mqtt:
#   url: mqtt://127.0.0.1:1883
#   username: signs
#   password: "change this"

# To turn on the web page at http://127.0.0.1:8080, take the # off these lines. The page asks for the token.
# For a phone, put this computer's own address in the place of 127.0.0.1.
# web:
#   listen: 127.0.0.1:8080
#   token: "{token}"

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
    terminal.write_file(
        path, (_HEADER.format(token=secrets.token_hex(8)) + "".join(map(_entry, named, cards))).encode()
    )
    terminal.table(("Sign", *Found.HEADINGS), ((name, *card.row()) for name, card in named.items()))
    option = "" if path == USUAL_FILE else f" -c {shlex.quote(str(path))}"
    typer.echo(f"Wrote {path}. Try `ledsign2mqtt send{option} sign1 Hello`, then `ledsign2mqtt run{option}`.")

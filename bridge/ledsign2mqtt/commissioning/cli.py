"""`scan`, `init` and `decode`. Each command imports its own code, so that the others start quickly."""

from pathlib import Path
from typing import Annotated

import typer

from ..config import USUAL_FILE
from .card_cli import card

Place = Annotated[
    str,
    typer.Argument(
        metavar="WHERE",
        help="A serial port, a host, tcp://HOST:PORT, udp://HOST, udp://NETWORK/BITS, listen://HOST:PORT "
        "or any other connection.",
        show_default=False,
    ),
]
Family = Annotated[str | None, typer.Option(help="Only this family: bx or zkled.")]
Baud = Annotated[int | None, typer.Option(min=300, max=4_000_000, help="Only this speed.")]
Addresses = Annotated[
    str | None, typer.Option(help="Where cards share a line, those to try: 1-8,0x0101-0x0108.")
]
Wait = Annotated[
    float | None,
    typer.Option(
        min=0.01, max=3600, help="Seconds to wait: 0.4 for each reply, 2 for a search, 120 for calls."
    ),
]


def scan(
    where: Place = "",
    protocol: Family = None,
    baud: Baud = None,
    addresses: Addresses = None,
    timeout: Wait = None,
) -> None:
    """Find cards. With no WHERE, list the serial ports."""
    from . import scanning, terminal

    if not where:
        scanning.list_ports()
        return
    found = terminal.run(scanning.scan(where, protocol, baud, addresses, timeout))
    terminal.table(scanning.Found.HEADINGS, (each.row() for each in found))


def init(
    where: Place,
    config: Annotated[Path, typer.Option("--config", "-c", help="The file to create.")] = USUAL_FILE,
    protocol: Family = None,
    baud: Baud = None,
    addresses: Addresses = None,
    timeout: Wait = None,
) -> None:
    """Find cards, and write a configuration for them."""
    from . import first_config, scanning, terminal

    first_config.check_is_new(config)
    first_config.write(config, terminal.run(scanning.scan(where, protocol, baud, addresses, timeout)))


def decode(
    frame: Annotated[
        list[str] | None, typer.Argument(metavar="[HEX]", help="Else one frame a line from standard input.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object a frame.")] = False,
) -> None:
    """Explain frames of either family, field by field."""
    from . import decoding

    piped = decoding.lines_of(typer.get_binary_stream("stdin"))
    if not decoding.decode([" ".join(frame)] if frame else piped, as_json=as_json):
        raise typer.Exit(1)


def add_commands(app: typer.Typer) -> None:
    for command in (scan, init, decode):
        app.command()(command)
    app.add_typer(card, name="card")

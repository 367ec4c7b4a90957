"""What a card says about itself: in short, or whole and raw for a bug report."""

import json
import time
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from typing import Any

import typer

from signcore.basics.errors import CardRefusedError, UnreachableError
from signcore.card.maintenance.explaining import plain
from signcore.card.wire import MalformedError, Request

from . import terminal
from .guiding import Findings, guide
from .session import Session, connect, settings_for, show_address
from .target import Target
from .traffic import overhear

REPORT_FORMAT = "ledsign2mqtt card check"
REPORT_VERSION = 1


def _summary(session: Session) -> dict[str, str]:
    facts, card = session.driver.facts, session.driver.capabilities
    told = {
        "card": f"{card.manufacturer} {facts.model or card.model}",
        "serial": facts.serial,
        "firmware": facts.firmware,
        "size": facts.size and "{}x{}".format(*facts.size),
        "colors": facts.colors,
        "font heights": ", ".join(map(str, sorted({font.height for font in facts.fonts or ()})))
        or (facts.fonts == () and "none: upload one with `card font`"),
        "scripts": ", ".join(sorted({font.script or "" for font in card.script_fonts})),
        "encoding": facts.encoding,
        "speech": None if card.speech is None else "yes" if card.speech else "no",
        "baud": session.driver.channel.baud,
    }
    return {name: str(value) for name, value in told.items() if value}


async def show_info(target: Target) -> None:
    async with connect(settings_for(target)) as session:
        address = {"address": show_address(await session.card.own_address())}
        told = _summary(session) | address | await session.card.status()
    terminal.table(("", ""), ((name.replace("_", " "), value) for name, value in told.items()))


async def _ask(session: Session, request: Request[Any]) -> dict[str, Any]:
    wire = {">": b"", "<": b""}
    outcome: dict[str, Any]
    began = time.monotonic()
    with overhear(lambda line, direction, data: wire.update({direction: wire[direction] + data})):
        try:
            with session.driver.channel.terms(resend=False):
                reply = await session.driver.channel.request(request)
            outcome = {"outcome": "answered", "fields": plain(reply)}
        except CardRefusedError as error:
            outcome = {"outcome": "refused", "error": str(error)}
        except MalformedError as error:
            outcome = {"outcome": "not understood", "error": str(error)}
        except UnreachableError as error:
            outcome = {"outcome": "unanswered", "error": str(error)}
    return {
        "command": f"{request.code:04X}",
        "name": type(request).__name__,
        "sent": wire[">"].hex(" "),
        "received": wire["<"].hex(" "),
        "milliseconds": round(1000 * (time.monotonic() - began)),
    } | outcome


async def write_report(target: Target, path: Path, *, guided: bool, yes: bool) -> None:
    settings = settings_for(target)
    terminal.check_writable(path, yes=yes)
    findings = Findings()
    async with connect(settings, wake=guided, even_if_silent=not guided) as session:
        terminal.note(f"Asking {len(session.card.harmless)} questions...")
        queries = [await _ask(session, request) for request in session.card.harmless]
        if guided:
            await guide(session, findings)
    report = {
        "format": REPORT_FORMAT,
        "version": REPORT_VERSION,
        "program": version("ledsign2mqtt"),
        "protocol": settings.protocol,
        "link": settings.connection.partition("://")[0] if "://" in settings.connection else "serial",
        "card": _summary(session),
        "fonts": session.driver.facts.fonts and plain(session.driver.facts.fonts),
        "queries": queries,
    } | ({"guided": findings.to_json()} if guided else {})
    terminal.write_file(path, json.dumps(report, indent=2, ensure_ascii=False).encode() + b"\n")
    counts = Counter(query["outcome"] for query in queries)
    typer.echo(f"Wrote {path}: {', '.join(f'{count} {outcome}' for outcome, count in counts.items())}")
    if guided:
        findings.show()
    terminal.note("It holds the card's serial number and network settings: look before you publish it.")

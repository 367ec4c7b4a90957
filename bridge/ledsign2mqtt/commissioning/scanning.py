"""Finding cards. Nothing is sent but queries, and only to where the user says."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

import typer
import voluptuous as vol
from serial.tools.list_ports import comports

from signcore.basics import values
from signcore.basics.errors import AsleepError, NoReplyError, OfflineError, SilentModeError
from signcore.card.settings import Settings
from signcore.families import FAMILIES, check_connection
from signcore.links.address import normalise_connection
from signcore.links.bus import Bus

from ..errors import UserError
from . import network_search, terminal
from .decoding import explain
from .session import Session, open_bus, show_address
from .traffic import overhear

_REPLY_TIMEOUT = 0.4
_SEARCH_TIMEOUT = 2
_CALL_TIMEOUT = 120
_ASLEEP = "in standby: `card test` wakes it"
_address = values.integer(0, 0xFFFF)


@dataclass(frozen=True)
class Found:
    HEADINGS = ("Protocol", "Connection", "Baud", "Address", "Card")

    protocol: str
    connection: str
    baud: int | None = None
    address: int | None = None
    card: str = ""

    def row(self) -> tuple[str, ...]:
        address = "" if self.address is None else show_address(self.address)
        return self.protocol, self.connection, str(self.baud or ""), address, self.card


def list_ports() -> None:
    if ports := sorted(comports()):
        terminal.table(("Port", "Adapter"), ((port.device, port.description) for port in ports))
    else:
        typer.echo("This machine has no serial ports.")
    terminal.note("Say where to look: `scan PORT`, `scan tcp://HOST:PORT` or `scan udp://NETWORK/BITS`.")


def _address_list(text: str) -> list[int]:
    addresses: list[int] = []
    for part in text.split(","):
        first, dash, last = part.partition("-")
        if not (span := range(_address(first), _address(last if dash else first) + 1)):
            raise vol.Invalid(f"{part} runs backwards")
        addresses += span
    return list(dict.fromkeys(addresses))


def _possible(protocol: str, addresses: Sequence[int]) -> list[int | None]:
    possible: list[int | None] = []
    for address in addresses:
        with suppress(vol.Invalid):
            possible.append(FAMILIES[protocol].driver.setting_fields["address"](address))
    return possible


async def _ask(bus: Bus, settings: Settings) -> Found | None:
    try:
        await Session(bus, settings).driver.probe()
    except NoReplyError:
        return None
    except AsleepError:
        return Found(settings.protocol, settings.connection, settings.baud, settings.address, _ASLEEP)
    # A short wait is for empty addresses. A card that is there gets the usual time.
    session = Session(bus, replace(settings, timeout=max(settings.timeout, Settings.timeout)))
    found = Found(settings.protocol, settings.connection, settings.baud, await session.card.own_address())
    # Where cards share the line, all of them would answer the wildcard.
    session = Session(bus, replace(session.settings, address=found.address))
    try:
        session.driver.learn(await session.driver.identify())
    except SilentModeError:
        return replace(found, card="in silent mode: see `card set silent=off`")
    card, facts = session.driver.capabilities, session.driver.facts
    size = facts.size and "{}x{}".format(*facts.size)
    return replace(found, card=" ".join(filter(None, (card.model, size, facts.colors, card.serial))))


@contextmanager
def _answers() -> Iterator[list[bytearray]]:
    """What comes back after each request."""
    answers = [bytearray()]

    def note(_line: str, direction: str, data: bytes) -> None:
        if direction == ">":
            answers.append(bytearray())
        else:
            answers[-1] += data

    with overhear(note):
        yield answers


def _is_from_several(answer: bytearray) -> bool:
    return sum(bool(frame.reply) for _, frame in explain(bytes(answer))) > 1


async def _scan_line(
    connection: str, protocols: Sequence[str], baud: int | None, addresses: Sequence[int], timeout: float
) -> list[Found]:
    found: dict[tuple[str, int | None], Found] = {}
    several = False
    async with open_bus(Settings(protocols[0], connection)) as bus:
        for protocol in protocols:
            settings = Settings(protocol, connection, timeout=timeout)
            candidates = _possible(protocol, addresses) if addresses else [None]
            rates: Sequence[int | None] = [None]
            if bus.link.has_baud:
                rates = [baud] if baud else Session(bus, settings).driver.channel.bauds
            for rate in rates:
                if not (left := [each for each in candidates if (protocol, each) not in found]):
                    break
                terminal.note(f"Trying {protocol} on {connection}{f' at {rate} baud' if rate else ''}")
                for address in left:
                    with _answers() as answers:
                        if card := await _ask(bus, replace(settings, baud=rate, address=address)):
                            found[protocol, address] = card
                    several |= any(map(_is_from_several, answers))
        # Cards that answer together may garble each other, so that none is found.
        if not addresses and (several or (not found and (bus.stray_replies or bus.link.has_baud))):
            terminal.note(
                "If several cards share this line, they garble or hide each other: give --addresses."
            )
    return list(dict.fromkeys(found.values()))


async def _scan_network(where: str, protocols: Sequence[str], timeout: float) -> list[Found]:
    found = []
    for protocol, sighting, connections in await network_search.search(where, protocols, timeout):
        for connection in connections:
            with suppress(OfflineError, NoReplyError):
                if cards := await _scan_line(connection, [protocol], None, (), _SEARCH_TIMEOUT):
                    found += cards
                    break
        else:
            remark = f"{sighting.identity} answers the search, and nothing else"
            found.append(Found(protocol, connections[0], None, sighting.address, remark))
    return found


def _line(where: str, protocols: Sequence[str]) -> tuple[str, list[str]]:
    """The connection, and the families that can use it."""
    connection = terminal.parsed("WHERE", values.explained(normalise_connection), where)
    usable, problem = [], ""
    for protocol in protocols:
        try:
            check_connection(protocol, connection)
            usable.append(protocol)
        except ValueError as error:
            problem = str(error)
    if not usable:
        raise UserError(problem)
    return connection, usable


def _host_in(where: str) -> str | None:
    """Of `HOST` or `tcp://HOST`, which name no port."""
    host = re.fullmatch(r"(?:tcp://)?([\w.-]+|\[[\da-f:]+\])/?", where.strip(), re.IGNORECASE)
    return host[1] if host and not re.fullmatch(r"com\d+|tty\w+", where.strip(), re.IGNORECASE) else None


async def _scan_connection(
    where: str, protocols: Sequence[str], baud: int | None, addresses: Sequence[int], timeout: float | None
) -> list[Found]:
    connection, protocols = _line(where, protocols)
    found = await _scan_line(connection, protocols, baud, addresses, timeout or _REPLY_TIMEOUT)
    if not (found or timeout or addresses) and connection.startswith("tcp://"):
        terminal.note("Once more, for a card behind a slow link")
        found = await _scan_line(connection, protocols, baud, addresses, Settings.timeout)
    return found


async def _scan_host(
    host: str, protocols: Sequence[str], addresses: Sequence[int], timeout: float | None
) -> list[Found]:
    found, failures = [], []
    # A serial server or a virtual card may have one family on the other's port.
    for family in FAMILIES.values():
        try:
            where = f"tcp://{host}:{family.usual_port}"
            found += await _scan_connection(where, protocols, None, addresses, timeout)
        except OfflineError as error:
            failures.append(str(error))
    if failures and not found:
        terminal.note("\n".join(failures))
    return found


async def scan(
    where: str, protocol: str | None, baud: int | None, addresses: str | None, timeout: float | None
) -> list[Found]:
    """Raises `UserError` if there is no card."""
    protocols = (
        [terminal.parsed("--protocol", values.choice(list(FAMILIES)), protocol)] if protocol else [*FAMILIES]
    )
    listed = terminal.parsed("--addresses", _address_list, addresses) if addresses else []
    advice = (
        "Check its power and wiring. A ZkLED card in standby is silent, and a slow card needs --timeout 2."
    )
    if where.startswith("listen://"):
        callers = await network_search.take_calls(where, protocols, timeout or _CALL_TIMEOUT)
        found = [Found(*caller) for caller in callers]
        advice = "Check that the card's `server` setting names this machine and port."
    elif where.startswith("udp://") and not listed:
        found = await _scan_network(where, protocols, timeout or _SEARCH_TIMEOUT)
    elif host := _host_in(where):
        found = await _scan_host(host, protocols, listed, timeout)
        advice = f"If it listens on another port, give tcp://{host}:PORT. {advice}"
    else:
        where = f"tcp://{where}" if re.fullmatch(r"[\w.-]+:\d+", where) else where
        found = await _scan_connection(where, protocols, baud, listed, timeout)
    if not found:
        raise UserError(f"No card was found at {where}. {advice}")
    return found

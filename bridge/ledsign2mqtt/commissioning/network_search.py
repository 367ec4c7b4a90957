"""Finding cards on the network: by asking each address in turn, never by broadcast, or by taking calls."""

import asyncio
import re
import socket
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv4Network
from typing import Any, NamedTuple

from signcore.basics import values
from signcore.card.maintenance.maintainer import Sighting
from signcore.families import FAMILIES
from signcore.links.address import host_and_port, make_url
from signcore.links.switchboard import Call, Caller, Introduction, Switchboard
from signcore.links.tcp import describe

from ..errors import UserError, cannot_listen
from . import terminal

_FEWEST_BITS = 22
_SECONDS_BETWEEN_HOSTS = 0.005


class Answer(NamedTuple):
    protocol: str
    sighting: Sighting
    connections: list[str]
    """Those that may reach the card, the best first."""


async def _hosts_and_port(where: str) -> tuple[list[str], int | None]:
    if not (match := re.fullmatch(r"udp://([^:/]+)(?::(\d+))?(/\d+)?/?", where)):
        raise UserError(f"Expected udp://HOST, udp://HOST:PORT or udp://NETWORK/BITS, got {where!r}")
    host, port, bits = match.groups()
    try:
        if not bits:
            known = await asyncio.get_running_loop().getaddrinfo(host, None, family=socket.AF_INET)
            host = known[0][4][0]
        network = IPv4Network(f"{host}{bits or ''}", strict=False)
    except OSError as error:
        raise UserError(f"Cannot search {host}: {describe(error)}") from None
    except ValueError:
        raise UserError(f"{where!r} names no IPv4 host or network") from None
    if network.prefixlen < _FEWEST_BITS:
        raise UserError(
            f"{network} is too large to ask host by host: give /{_FEWEST_BITS} or a smaller network"
        )
    if network.is_multicast or network.is_reserved or network.is_unspecified:
        raise UserError(f"{host} is not one host's address: give the card's, or its network as NETWORK/BITS")
    chosen = terminal.parsed("The port", values.integer(1, 0xFFFF), port) if port else None
    return [str(each) for each in network.hosts()], chosen


async def search(where: str, protocols: Sequence[str], timeout: float) -> list[Answer]:
    hosts, port = await _hosts_and_port(where)
    seen: dict[tuple[IPv4Address, str], Answer] = {}

    class Receiver(asyncio.DatagramProtocol):
        def datagram_received(self, data: bytes, addr: Any) -> None:
            for protocol in protocols if addr[0] in hosts else ():
                if sighting := FAMILIES[protocol].maintainer.sighting(data):
                    asked = port or FAMILIES[protocol].maintainer.search_port
                    ways = [make_url("tcp", addr[0], sighting.port), make_url("udp", addr[0], asked)]
                    # Whoever names a port is asking for UDP on it.
                    seen[IPv4Address(addr[0]), protocol] = Answer(protocol, sighting, ways[bool(port) :])

    terminal.note(f"Searching {hosts[0]}{f' to {hosts[-1]}' if hosts[1:] else ''}")
    transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(Receiver, family=socket.AF_INET)
    try:
        for host in hosts:
            for family in (FAMILIES[protocol].maintainer for protocol in protocols):
                transport.sendto(family.search_request, (host, port or family.search_port))
            await asyncio.sleep(_SECONDS_BETWEEN_HOSTS)
        await asyncio.sleep(timeout)
    finally:
        transport.abort()
    return [seen[key] for key in sorted(seen)]


class _Receptionist:
    def __init__(self, protocols: Sequence[str], host: str, port: int) -> None:
        self._families = {FAMILIES[protocol].introduction: protocol for protocol in protocols}
        self._address = host, port
        self.introductions = list(self._families)
        self.callers: dict[tuple[str, str], Call] = {}

    def takes(self, caller: Caller, introduction: Introduction, call: Call) -> bool:
        key = self._families[introduction], make_url("listen", *self._address, caller.identity.upper())
        if key in self.callers:
            self.callers[key].hang_up()
        else:
            terminal.note(f"{caller.identity} has called")
        call.on_data = lambda data: None
        self.callers[key] = call
        return True


async def take_calls(where: str, protocols: Sequence[str], seconds: float) -> list[tuple[str, str]]:
    """The family and connection of each card that calls."""
    host, port = terminal.parsed("WHERE", values.explained(host_and_port), where)
    receptionist = _Receptionist(protocols, host, port)
    try:
        board = await Switchboard.subscribe(host, port, receptionist)
    except OSError as error:
        raise cannot_listen("The scan", host, port, error, "Stop any bridge that uses it.") from None
    terminal.note(f"Taking calls on {host}:{port} for {seconds:g} s")
    try:
        await asyncio.sleep(seconds)
    finally:
        board.unsubscribe(receptionist)
        for call in receptionist.callers.values():
            call.hang_up()
    return sorted(receptionist.callers)

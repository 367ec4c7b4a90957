"""Settings kept on a card. Those that both families have are named and parsed here."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import IPv4Address

from ...basics import values
from ...basics.colors import Palette
from ...basics.geometry import parse_size
from ...links.address import host_and_port, parse_mac


@dataclass(frozen=True)
class CardSetting:
    help: str
    parse: values.Validator
    """From text to a value that compares equal when it means the same. Raises `vol.Invalid`."""
    risk: str | None = None
    """How a change can cut the connection. It then needs confirming, and a restore leaves it out."""
    unit: str | None = None
    """Where a bare number could be taken for something else."""


def _ip(text: str) -> IPv4Address:
    try:
        return IPv4Address(text.strip())
    except ValueError:
        raise ValueError(f"expected four numbers with dots between them, got {values.shown(text)}") from None


def _server(text: str) -> tuple[str, int] | None:
    return None if re.fullmatch("off|no|false", text.strip(), re.IGNORECASE) else host_and_port(text.strip())


ip_address = values.explained(_ip)
_MOVES = "the card may no longer be found at its present network address"

SIZE = CardSetting("the screen in pixels, as WIDTHxHEIGHT", parse_size)
COLORS = CardSetting("the panel's diodes: mono, dual or rgb", values.choice(Palette))
MIRROR = CardSetting("swap left and right: on or off", values.boolean)
DHCP = CardSetting("take the IP address from the network: on or off", values.boolean, _MOVES)
IP = CardSetting("the card's IPv4 address", ip_address, _MOVES)
NETMASK = CardSetting("the subnet mask", ip_address, _MOVES)
GATEWAY = CardSetting("the router's address", ip_address, _MOVES)
PORT = CardSetting("the port that the card listens on", values.integer(1, 0xFFFF), _MOVES)
MAC = CardSetting("the Ethernet address", values.explained(parse_mac), _MOVES)
SERVER = CardSetting(
    "the HOST:PORT that the card dials in to, or off",
    values.explained(_server),
    "a card that dials in may stop listening, and will no longer call its present server",
)


def address(help_text: str, parse: values.Validator) -> CardSetting:
    return CardSetting(help_text, parse, "the card will no longer answer at its present address")


def baud(rates: Iterable[int]) -> CardSetting:
    rates = sorted(rates)
    return CardSetting(
        f"the serial speed: {', '.join(map(str, rates))}",
        values.choice(rates),
        "the card will no longer answer at its present speed, nor through a serial server set to that speed",
    )


def on_off(value: object) -> str:
    return "on" if value else "off"

"""The settings of a BX card, and where each is kept."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from ipaddress import AddressValueError, IPv4Address
from typing import Any

from ...basics import values
from ...basics.errors import InvalidError, UnsupportedError
from ...card.maintenance import card_settings as shared
from ...card.maintenance.card_settings import CardSetting, on_off
from .commands import Heartbeat, NetworkMode, Parameters, SetNetwork
from .files.parameters import BAUD_CODES, BAUDS, OWN_TIPS, PALETTES, ParameterFile
from .frame import HOST
from .models import Model

_POLARITIES = {"low": 0, "high": 1}
_WORDS = {
    "data_polarity": _POLARITIES,
    "oe_polarity": _POLARITIES,
    "color_order": {"red_green": 0, "green_red": 1},
    "language": {"chinese": 0, "english": 1, "own": OWN_TIPS},
}
_NUMBERS = ("row_order", "clock_divider", "oe_width", "oe_angle")
_FIELDS = {"color_order": "green_first", "language": "tip_language"}
"""In the parameter file, where the name differs."""
UNTOLD = ("oe_width", "language")
"""Only the parameter file has these."""
_HEARTBEAT_SECONDS = 20
_SERVER_PASSWORD = "00000000"


def _ascii(most: int) -> Callable[[str], str]:
    def check(text: str) -> str:
        if len(text) > most or not (text.isascii() and text.isprintable()):
            raise ValueError(f"expected up to {most} ASCII characters, got {values.shown(text)}")
        return text

    return values.explained(check)


def _word(name: str, help_text: str) -> CardSetting:
    return CardSetting(f"{help_text}: {' or '.join(_WORDS[name])}", values.choice(_WORDS[name]))


def _network(setting: CardSetting) -> CardSetting:
    """One command sets them all, and the card does not tell whether it uses DHCP."""
    return replace(setting, risk=f"{setting.risk}; its IP address becomes fixed unless dhcp=on is given too")


_BYTE = values.integer(0, 0xFF)
PARAMETER_SETTINGS = {
    "size": shared.SIZE,
    "colors": shared.COLORS,
    "mirror": shared.MIRROR,
    "color_order": _word("color_order", "which diode comes first on the panel"),
    "data_polarity": _word("data_polarity", "the level of the data line that lights a diode"),
    "oe_polarity": _word("oe_polarity", "the level of the OE line that enables the panel"),
    "row_order": CardSetting("the order of the panel's rows, as a number", _BYTE),
    "clock_divider": CardSetting("slows the panel's clock", _BYTE),
    "oe_width": CardSetting("the width of the OE pulse", _BYTE),
    "oe_angle": CardSetting("how early the OE pulse comes", _BYTE),
    "language": _word("language", "of the card's own messages"),
    "address": shared.address(
        f"the card's number on its line, from 1 to {HOST - 1}", values.integer(1, HOST - 1)
    ),
    "baud": shared.baud(BAUD_CODES),
}
NETWORK_SETTINGS = {
    "dhcp": shared.DHCP,
    "ip": shared.IP,
    "netmask": _network(shared.NETMASK),
    "gateway": _network(shared.GATEWAY),
    "port": _network(shared.PORT),
    "server": _network(shared.SERVER),
    "net_id": _network(
        CardSetting(
            "the name under which the card dials in", _ascii(12), "its server will no longer know the card"
        )
    ),
}
SETTINGS = {
    **PARAMETER_SETTINGS,
    "customer": CardSetting("a note of up to 16 ASCII characters", _ascii(16)),
    "carousel": CardSetting(
        "show the card's own messages when there is nothing else: on or off", values.boolean
    ),
    **NETWORK_SETTINGS,
    "mac": shared.MAC,
}


def as_file(told: Parameters) -> ParameterFile:
    """For a card that does not give its parameter file. What it does not tell takes the usual value."""
    shared_fields = vars(told).keys() & vars(ParameterFile()).keys() - {"spare"}
    file = ParameterFile(**{name: getattr(told, name) for name in shared_fields})
    return replace(file, color=PALETTES[told.color].mask) if told.color in PALETTES else file


def parameter_texts(file: ParameterFile) -> dict[str, str]:
    texts = {
        "size": f"{file.width}x{file.height}",
        "colors": PALETTES.get(file.color),
        "mirror": on_off(file.mirror),
        "address": file.address,
        "baud": BAUDS.get(file.baud),
        **{name: getattr(file, name) for name in _NUMBERS},
    }
    for name, words in _WORDS.items():
        value = getattr(file, _FIELDS.get(name, name))
        texts[name] = next((word for word, code in words.items() if code == value), None)
    return {name: str(texts[name]) for name in PARAMETER_SETTINGS if texts[name] is not None}


def changed_parameters(file: ParameterFile, changes: Mapping[str, Any]) -> ParameterFile:
    fields = {_FIELDS.get(name, name): changes[name] for name in PARAMETER_SETTINGS if name in changes}
    if "size" in fields:
        fields["width"], fields["height"] = fields.pop("size")
    if "colors" in fields:
        fields["color"] = fields.pop("colors").mask
    fields["baud"] = BAUD_CODES.get(fields.get("baud", 0), 0)
    return replace(file, **fields)


def network_texts(told: Heartbeat) -> dict[str, str]:
    texts = {name: str(getattr(told, name)) for name in ("ip", "netmask", "gateway", "port", "net_id")}
    return texts | {"mac": told.mac.hex(":")}


def changed_network(told: Heartbeat, dials_in: bool, changes: Mapping[str, Any], model: Model) -> SetNetwork:
    if dials_in and "server" not in changes:
        raise InvalidError("the card dials in, and does not tell where to: give server as well", "server")
    server, dhcp = changes.get("server"), changes.get("dhcp")
    if (server or dhcp) and "5MK" in model.name:
        raise UnsupportedError(
            "a BX-5MK has a fixed IP address, and cannot dial in", "server" if server else "dhcp"
        )
    try:
        server_ip = IPv4Address(server[0] if server else 0)
    except AddressValueError:
        raise InvalidError("a BX card needs its server's IPv4 address, not a name", "server") from None
    return SetNetwork(
        mode=(NetworkMode.SERVER if server else NetworkMode.DHCP) if dhcp else NetworkMode.STATIC,
        dials_in=bool(server),
        server_ip=server_ip,
        server_port=server[1] if server else 0,
        server_password=_SERVER_PASSWORD,
        heartbeat_seconds=_HEARTBEAT_SECONDS,
        **{
            name: changes.get(name, getattr(told, name))
            for name in ("ip", "netmask", "gateway", "port", "net_id")
        },
    )

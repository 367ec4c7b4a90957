"""From a `connection` setting to a link."""

import re
from urllib.parse import quote, unquote, urlsplit

from .base import Link
from .dial_in import DialInLink
from .ethernet import EthernetLink
from .switchboard import Introduction
from .tcp import TcpLink
from .udp import UdpLink

_FORMS = (
    "a device path (/dev/ttyUSB0), a COM port (COM3), tcp://HOST:PORT, udp://HOST:PORT, "
    "rfc2217://HOST:PORT, listen://HOST:PORT/IDENTITY or ethernet://INTERFACE/MAC"
)


def host_and_port(address: str) -> tuple[str, int]:
    """Split `HOST:PORT`, with or without a scheme before it."""
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        # The resolver raises no OSError for a name that cannot be encoded.
        if parts.hostname and parts.hostname.encode("idna") and parts.port is not None:
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise ValueError(f"{address!r} needs a host and a port from 0 to 65535, as in 127.0.0.1:5005")


def authority(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def make_url(scheme: str, host: str, port: int, identity: str = "") -> str:
    path = f"/{quote(identity, safe='')}" if identity else ""
    return f"{scheme}://{authority(host, port)}{path}"


def identity_in(url: str) -> str:
    return unquote(urlsplit(url).path.strip("/"))


def parse_mac(text: str) -> bytes:
    """One card's Ethernet address."""
    if not re.fullmatch(r"[0-9a-f]{2}([:-][0-9a-f]{2}){5}", text.strip(), re.IGNORECASE):
        raise ValueError(f"{text!r} is not an Ethernet address such as 02:3b:fc:cc:f8:ad")
    mac = bytes.fromhex(re.sub("[:-]", "", text))
    if mac[0] & 1:
        raise ValueError(f"{text} is a broadcast or group address: give one card's own")
    return mac


def _interface_and_mac(place: str) -> tuple[str, bytes]:
    interface, _, mac = place.partition("/")
    if not re.fullmatch(r"[!-~]{1,15}", interface) or not mac:
        raise ValueError("ethernet:// needs an interface and the card's address: eth0/02:3b:fc:cc:f8:ad")
    return interface, parse_mac(mac)


def normalise_connection(connection: str) -> str:
    """One spelling for each line, so that signs which share it are recognised. Raises ValueError."""
    connection = connection.strip()
    if re.fullmatch(r"com\d+", connection, re.IGNORECASE):
        return connection.upper()
    if connection.startswith(("/", "\\\\")):
        return connection
    scheme, separator, place = connection.rstrip("/").partition("://")
    match separator and scheme.lower():
        case "tcp" | "udp" as scheme:
            return make_url(scheme, *host_and_port(connection))
        case "rfc2217":
            host_and_port(connection)
            return f"rfc2217://{place}"  # pyserial takes options after a question mark
        case "listen":
            host, port = host_and_port(connection)
            if not port or not (identity := identity_in(connection)):
                raise ValueError(
                    f"{connection!r} needs a fixed port and the card's identity, as in "
                    "listen://127.0.0.1:6000/BX-NET000001; `ledsign2mqtt scan listen://HOST:PORT` tells it"
                )
            return make_url("listen", host, port, identity.upper())
        case "ethernet":
            interface, mac = _interface_and_mac(place)
            return f"ethernet://{interface}/{mac.hex(':')}"
    raise ValueError(f"{connection!r} is not {_FORMS}")


def make_link(connection: str, introduction: Introduction) -> Link:
    """`introduction` is for a card that dials in."""
    scheme, _, place = connection.partition("://")
    match scheme:
        case "tcp":
            return TcpLink(*host_and_port(connection))
        case "udp":
            return UdpLink(*host_and_port(connection))
        case "listen":
            return DialInLink(*host_and_port(connection), identity_in(connection), introduction)
        case "ethernet":
            return EthernetLink(*_interface_and_mac(place))
    from .serial_port import SerialLink  # only here is pyserial needed

    return SerialLink(connection)

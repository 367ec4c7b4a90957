"""From a `connection` setting to a link."""

import re
from urllib.parse import urlsplit

from ..settings import Settings
from .base import Link
from .serial_port import SerialLink
from .tcp import TcpLink

_FORMS = "a device path (/dev/ttyUSB0), a COM port (COM3), tcp://HOST:PORT or rfc2217://HOST:PORT"


def host_and_port(address: str) -> tuple[str, int]:
    """Split `HOST:PORT`, with or without a scheme before it."""
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if parts.hostname and parts.port is not None:
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise ValueError(f"{address!r} needs a host and a port from 0 to 65535, as in 127.0.0.1:5005")


def parse_mac(text: str) -> bytes:
    """One card's Ethernet address."""
    if not re.fullmatch(r"[0-9a-f]{2}([:-][0-9a-f]{2}){5}", text.strip(), re.IGNORECASE):
        raise ValueError(f"{text!r} is not an Ethernet address such as 02:3b:fc:cc:f8:ad")
    mac = bytes.fromhex(re.sub("[:-]", "", text))
    if mac[0] & 1:
        raise ValueError(f"{text} is a broadcast or group address: give one card's own")
    return mac


def normalise_connection(connection: str) -> str:
    """One spelling for each line, so that signs which share it are recognised. Raises ValueError."""
    scheme, separator, rest = connection.strip().partition("://")
    if not separator:
        if re.fullmatch(r"com\d+", scheme, re.IGNORECASE):
            return scheme.upper()
        if scheme.startswith(("/", "\\\\")):
            return scheme
    elif scheme.lower() in ("tcp", "rfc2217"):
        host_and_port(connection.strip())
        return f"{scheme.lower()}://{rest.rstrip('/')}"
    raise ValueError(f"{connection!r} is not {_FORMS}")


def make_link(settings: Settings) -> Link:
    connection = settings.connection
    return TcpLink(*host_and_port(connection)) if connection.startswith("tcp://") else SerialLink(connection)

"""The serial ports and TCP connections in use, each shared by the signs on it."""

import asyncio
import errno
from collections import Counter
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from typing import Any, override

import serialx
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_TYPE
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, Kind
from .lib.signcore.basics.errors import OfflineError
from .lib.signcore.links.base import Link, OnData, OnLost
from .lib.signcore.links.bus import Bus
from .lib.signcore.links.tcp import TcpLink

_LINES: HassKey[tuple[dict[str, Bus], Counter[str]]] = HassKey(DOMAIN)
_PORT_TIMEOUT = 10
_CHUNK = 4096


def line_of(data: Mapping[str, Any]) -> str:
    """The same for all entries that share a line."""
    if data[CONF_TYPE] == Kind.TCP:
        return f"tcp://{data[CONF_HOST].lower()}:{data[CONF_PORT]}"
    return str(data[CONF_DEVICE])


@asynccontextmanager
async def shared_bus(hass: HomeAssistant, data: Mapping[str, Any]) -> AsyncIterator[Bus]:
    buses, users = hass.data.setdefault(_LINES, ({}, Counter()))
    if (line := line_of(data)) not in buses:
        tcp = data[CONF_TYPE] == Kind.TCP
        link: Link = TcpLink(data[CONF_HOST], data[CONF_PORT]) if tcp else PortLink(line)
        buses[line] = Bus(link)
    users[line] += 1
    try:
        yield buses[line]
    finally:
        users[line] -= 1
        if not users[line]:
            await buses.pop(line).close()


class PortLink(Link):
    """A port from Home Assistant's selector. Only serialx opens the remote ones, such as ESPHome's.

    Each of its backends has exceptions of its own. Messages leave out the port, whose URL may hold a key.
    """

    def __init__(self, url: str) -> None:
        self._url = url
        self._open: tuple[serialx.AsyncSerial, asyncio.Task[None]] | None = None
        self._baud = 0
        self.has_baud = not url.startswith(("socket://", "tcp://"))

    @override
    async def open(self, baud: int, on_data: OnData, on_lost: OnLost) -> None:
        try:
            port = serialx.async_serial_for_url(self._url, baudrate=baud)
            async with asyncio.timeout(_PORT_TIMEOUT):
                await port.open()
        except Exception as error:
            busy = getattr(error, "errno", None) in (errno.EAGAIN, errno.EBUSY)
            cause = "another program, such as a bridge, is using it" if busy else str(error) or "no answer"
            raise OfflineError(f"cannot open the serial port: {cause}") from error
        self._baud = baud
        self._open = port, asyncio.create_task(self._read(port, on_data, on_lost))

    async def _read(self, port: serialx.AsyncSerial, on_data: OnData, on_lost: OnLost) -> None:
        with suppress(Exception):
            while data := await port.read(_CHUNK):
                on_data(data)
        on_lost("the serial port went away")

    @override
    async def write(self, data: bytes, baud: int) -> None:
        assert self._open
        try:
            async with asyncio.timeout(_PORT_TIMEOUT):
                if self.has_baud and baud != self._baud:
                    await self._open[0].reconfigure_port(baudrate=baud)
                    self._baud = baud
                await self._open[0].write(data)
        except Exception as error:
            raise OfflineError(f"cannot write to the serial port: {error!r}") from error

    @override
    async def close(self) -> None:
        if self._open:
            (port, reader), self._open = self._open, None
            reader.cancel()
            port.abort()
            with suppress(Exception):
                async with asyncio.timeout(_PORT_TIMEOUT):
                    await port.wait_closed()

"""Frames straight on the Ethernet, with no IP: type AAAA, a big-endian length, the data. Linux only."""

import asyncio
import errno
import socket
import sys
from collections.abc import Callable

from ..basics.errors import OfflineError
from .base import Link, OnData, OnLost
from .tcp import describe

_ETHER_TYPE = 0xAAAA
_SHORTEST_PAYLOAD = 46
_LONGEST_PAYLOAD = 1500
_REMEDIES = {
    errno.EPERM: "raw Ethernet needs the CAP_NET_RAW capability",
    errno.ENODEV: "there is no such network interface",
}


class EthernetPort:
    """Either end of such a link. `deliver` gets the sender's address and the data. Raises OSError."""

    def __init__(self, interface: str, deliver: Callable[[bytes, bytes], None], on_lost: OnLost) -> None:
        if sys.platform != "linux":
            raise OSError("raw Ethernet works on Linux only")
        self._interface = interface
        self._deliver = deliver
        self._on_lost = on_lost
        # Until it is bound, a socket made with a type would hear every interface.
        self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK, 0)
        try:
            self._socket.bind((interface, _ETHER_TYPE))
        except OSError:
            self._socket.close()
            raise
        self.mac: bytes = self._socket.getsockname()[4]
        asyncio.get_running_loop().add_reader(self._socket, self._read)

    def _read(self) -> None:
        try:
            payload, (*_, sender) = self._socket.recvfrom(_LONGEST_PAYLOAD)
        except BlockingIOError:
            return
        except OSError as error:
            self._on_lost(explain(self._interface, error))
        else:
            self._deliver(sender, payload[2 : 2 + int.from_bytes(payload[:2], "big")])

    def send(self, mac: bytes, data: bytes) -> None:
        payload = (len(data).to_bytes(2, "big") + data).ljust(_SHORTEST_PAYLOAD, b"\0")
        self._socket.sendto(payload, (self._interface, _ETHER_TYPE, 0, 0, mac))

    def close(self) -> None:
        asyncio.get_running_loop().remove_reader(self._socket)
        self._socket.close()


def explain(interface: str, error: OSError) -> str:
    return f"cannot use {interface}: {_REMEDIES.get(error.errno or 0) or describe(error)}"


class EthernetLink(Link):
    def __init__(self, interface: str, mac: bytes) -> None:
        self._interface = interface
        self._mac = mac
        self._port: EthernetPort | None = None

    async def open(self, baud: int, on_data: OnData, on_lost: OnLost) -> None:
        def deliver(sender: bytes, data: bytes) -> None:
            if sender == self._mac:
                on_data(data)

        try:
            self._port = EthernetPort(self._interface, deliver, on_lost)
        except OSError as error:
            raise OfflineError(explain(self._interface, error)) from error

    async def write(self, data: bytes, baud: int) -> None:
        assert self._port
        try:
            self._port.send(self._mac, data)
        except OSError as error:
            raise OfflineError(explain(self._interface, error)) from error

    async def close(self) -> None:
        if self._port:
            self._port.close()
            self._port = None

"""A card, or a serial server, that takes UDP datagrams."""

import asyncio

from ..basics.errors import OfflineError
from .base import Link, OnData, OnLost
from .tcp import describe


class _Receiver(asyncio.DatagramProtocol):
    def __init__(self, peer: str, on_data: OnData, on_lost: OnLost) -> None:
        self._peer = peer
        self._on_data = on_data
        self._on_lost = on_lost
        self.wanted = True

    def datagram_received(self, data: bytes, addr: object) -> None:
        if self.wanted:
            self._on_data(data)

    def error_received(self, exc: Exception) -> None:
        if self.wanted and isinstance(exc, OSError):
            self._on_lost(f"cannot reach {self._peer}: {describe(exc)}")


class UdpLink(Link):
    """The socket is connected, so the system drops what anyone else sends to it."""

    def __init__(self, host: str, port: int) -> None:
        self._address = host, port
        self._peer = f"{host}:{port}"
        self._endpoint: tuple[asyncio.DatagramTransport, _Receiver] | None = None

    async def open(self, baud: int, on_data: OnData, on_lost: OnLost) -> None:
        try:
            self._endpoint = await asyncio.get_running_loop().create_datagram_endpoint(
                lambda: _Receiver(self._peer, on_data, on_lost), remote_addr=self._address
            )
        except OSError as error:
            raise OfflineError(f"cannot reach {self._peer}: {describe(error)}") from error

    async def write(self, data: bytes, baud: int) -> None:
        assert self._endpoint
        self._endpoint[0].sendto(data)

    async def close(self) -> None:
        if self._endpoint:
            transport, receiver = self._endpoint
            self._endpoint = None
            receiver.wanted = False
            transport.abort()

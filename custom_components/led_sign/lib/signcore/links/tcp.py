"""A card, or a serial server, that listens on a TCP port."""

import asyncio
import os
import socket
import struct
import sys
from contextlib import suppress

from ..basics.errors import OfflineError
from .base import Link, OnData, OnLost

_CONNECT_TIMEOUT = 5
MOST_UNSENT_BYTES = 64 * 1024


def describe(error: OSError) -> str:
    """The system's words for a failure, without asyncio's wrapping."""
    if isinstance(error, TimeoutError):
        return "no answer"
    if isinstance(error, socket.gaierror):
        return "the host name is not known"
    return os.strerror(error.errno) if error.errno else str(error)


def drop(transport: asyncio.Transport) -> None:
    """End a connection, and with it what is unsent. After a plain close, the kernel would deliver it."""
    with suppress(OSError):
        linger = struct.pack("hh" if os.name == "nt" else "ii", 1, 0)
        transport.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
    transport.abort()


def may_hold_unsent(transport: asyncio.Transport) -> bool:
    """Whether the peer has yet to acknowledge something. Only Linux can say that it has not."""
    if sys.platform == "linux" and not transport.get_write_buffer_size():
        import fcntl
        import termios

        with suppress(OSError, ValueError):
            return any(fcntl.ioctl(transport.get_extra_info("socket").fileno(), termios.TIOCOUTQ, bytes(4)))
    return True


class _Receiver(asyncio.Protocol):
    def __init__(self, on_data: OnData, on_lost: OnLost) -> None:
        self._on_data = on_data
        self._on_lost = on_lost
        self.wanted = True

    def data_received(self, data: bytes) -> None:
        if self.wanted:
            self._on_data(data)

    def connection_lost(self, exc: Exception | None) -> None:
        if self.wanted:
            self._on_lost(f"the connection was lost: {exc}" if exc else "the card closed the connection")


class TcpLink(Link):
    def __init__(self, host: str, port: int) -> None:
        self._host = host
        self._port = port
        self._connection: tuple[asyncio.Transport, _Receiver] | None = None

    async def open(self, baud: int, on_data: OnData, on_lost: OnLost) -> None:
        try:
            async with asyncio.timeout(_CONNECT_TIMEOUT):
                self._connection = await asyncio.get_running_loop().create_connection(
                    lambda: _Receiver(on_data, on_lost), self._host, self._port
                )
        except OSError as error:
            raise OfflineError(f"cannot connect to {self._host}:{self._port}: {describe(error)}") from error

    async def write(self, data: bytes, baud: int) -> None:
        if self._connection is None or self._connection[0].get_write_buffer_size() > MOST_UNSENT_BYTES:
            raise OfflineError(f"{self._host}:{self._port} takes no data")
        self._connection[0].write(data)

    def discard_unsent(self) -> bool:
        if stuck := self._connection is not None and may_hold_unsent(self._connection[0]):
            self._drop()
        return stuck

    async def close(self) -> None:
        self._drop()

    def _drop(self) -> None:
        if self._connection:
            transport, receiver = self._connection
            self._connection = None
            receiver.wanted = False
            drop(transport)

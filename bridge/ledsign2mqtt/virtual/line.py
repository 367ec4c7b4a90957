"""A line with virtual cards on it, reached over TCP or a pseudo-terminal."""

import asyncio
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from signcore.links.address import host_and_port

from .card import VirtualCard

_BITS_PER_BYTE = 10
_CHUNK = 4096

Send = Callable[[bytes], None]


class VirtualLine:
    """Every card hears every byte. With `pace`, bytes take as long as they would at that baud rate."""

    def __init__(self, cards: Sequence[VirtualCard], pace: int | None = None) -> None:
        self.cards = list(cards)
        self._pace = pace
        self._free_at = 0.0
        self._server: asyncio.Server | None = None
        self._clients: set[asyncio.Transport] = set()
        self._pty: tuple[int, int] | None = None

    def carry(self, data: bytes, send: Send, baud: int | None = None) -> None:
        """Bytes from the host. A card set to another `baud` hears only noise."""

        def arrive() -> None:
            for card in self.cards:
                if baud in (None, card.baud) and (reply := card.receive(data)):
                    self._after_wire_time(len(reply), partial(send, reply))

        self._after_wire_time(len(data), arrive)

    def _after_wire_time(self, size: int, action: Callable[[], None]) -> None:
        if not self._pace:
            action()
            return
        loop = asyncio.get_running_loop()
        self._free_at = max(self._free_at, loop.time()) + size * _BITS_PER_BYTE / self._pace
        loop.call_at(self._free_at, action)

    def power_cycle(self) -> None:
        """All cards lose power for a moment. Connections stay, as they do through a serial server."""
        printed = b"".join(card.power_cycle() for card in self.cards)
        for client in self._clients:
            client.write(printed)
        self._write_pty(printed)

    async def open(self, listen: str) -> str:
        """Take requests as `listen` says, and give the `connection` for that. Raises ValueError, OSError."""
        if listen == "pty":
            return self.listen_pty()
        if listen.startswith("tcp://"):
            host, port = host_and_port(listen)
            return f"tcp://{host}:{await self.listen_tcp(host, port)}"
        raise ValueError(f"{listen!r} is not tcp://HOST:PORT or pty")

    async def listen_tcp(self, host: str, port: int) -> int:
        """Returns the port, which the system chooses if 0 is given."""
        self._server = await asyncio.get_running_loop().create_server(
            lambda: _Client(self, self._clients), host, port
        )
        bound: int = self._server.sockets[0].getsockname()[1]
        return bound

    def listen_pty(self) -> str:
        """Returns the path to use as a serial port. Not on Windows."""
        import tty

        # Our own end of the port stays open, or the pty would hang up with each client that leaves.
        self._pty = controller, port = os.openpty()
        tty.setraw(port)
        os.set_blocking(controller, False)
        asyncio.get_running_loop().add_reader(controller, self._read_pty, controller, port)
        return os.ttyname(port)

    def _read_pty(self, controller: int, port: int) -> None:
        import termios

        speed = termios.tcgetattr(port)[4]
        rates = (card.baud for card in self.cards if getattr(termios, f"B{card.baud}", None) == speed)
        with suppress(BlockingIOError):
            self.carry(os.read(controller, _CHUNK), self._write_pty, next(rates, 0))

    def _write_pty(self, data: bytes) -> None:
        if self._pty:
            with suppress(BlockingIOError):
                os.write(self._pty[0], data)

    def hang_up(self) -> None:
        """Reset every TCP connection, and go on listening."""
        for client in list(self._clients):
            client.abort()

    async def close(self) -> None:
        if self._server:
            self._server.close()
            self.hang_up()
            await self._server.wait_closed()
        if self._pty:
            asyncio.get_running_loop().remove_reader(self._pty[0])
            for descriptor in self._pty:
                os.close(descriptor)
        self._server = self._pty = None


class _Client(asyncio.Protocol):
    def __init__(self, line: VirtualLine, clients: set[asyncio.Transport]) -> None:
        self._line = line
        self._clients = clients

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.Transport)
        self._transport = transport
        self._clients.add(transport)

    def data_received(self, data: bytes) -> None:
        self._line.carry(data, self._send)

    def _send(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._clients.discard(self._transport)

"""A line with virtual cards on it, reached over the network or a pseudo-terminal."""

import asyncio
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial

from signcore.links.address import host_and_port, identity_in, make_url
from signcore.links.bus import BITS_PER_BYTE

from .card import VirtualCard
from .dialling import checked, identity_of, keep_calling
from .network import Client, Send, answer_ethernet, answer_udp

_CHUNK = 4096
_FORMS = "tcp://HOST:PORT, udp://HOST:PORT, dial://HOST:PORT, ethernet://INTERFACE or pty"


class VirtualLine:
    """Every card hears every byte. With `pace`, bytes take as long as they would at that baud rate."""

    def __init__(self, cards: Sequence[VirtualCard], pace: int | None = None) -> None:
        self.cards = list(cards)
        self._pace = pace
        self._free_at = 0.0
        self._server: asyncio.Server | None = None
        self._clients: set[asyncio.Transport] = set()
        self._closers = ExitStack()
        self._pty: tuple[int, int] | None = None

    def carry(self, data: bytes, send: Send, baud: int | None = None) -> None:
        """Bytes from the host. A card set to another `baud` hears only noise."""

        def arrive() -> None:
            for card in self.cards:
                if baud not in (None, card.baud) or not (reply := card.receive(data)):
                    continue
                if seconds := card.seconds_to_reply:
                    asyncio.get_running_loop().call_later(seconds, send_late, reply)
                else:
                    self._after_wire_time(len(reply), partial(send, reply))

        def send_late(reply: bytes) -> None:
            self._free_at = max(self._free_at, asyncio.get_running_loop().time())
            self._after_wire_time(len(reply), partial(send, reply))

        # A reply follows its request with no gap, however late our timer for the request was.
        if self._pace:
            self._free_at = max(self._free_at, asyncio.get_running_loop().time())
        self._after_wire_time(len(data), arrive)

    def _after_wire_time(self, size: int, action: Callable[[], None]) -> None:
        if not self._pace:
            action()
            return
        self._free_at += size * BITS_PER_BYTE / self._pace
        asyncio.get_running_loop().call_at(self._free_at, action)

    def power_cycle(self) -> None:
        """All cards lose power for a moment. Connections stay, as they do through a serial server."""
        printed = b"".join(card.power_cycle() for card in self.cards)
        for client in self._clients:
            client.write(printed)
        self._write_pty(printed)

    async def open(self, listen: str) -> str:
        """Take requests as `listen` says, and give the `connection` for that. Raises ValueError, OSError."""
        scheme, _, place = listen.partition("://")
        if listen == "pty":
            return self.listen_pty()
        if scheme == "ethernet":
            return answer_ethernet(self.carry, place, self._closers)
        if scheme not in ("tcp", "udp", "dial"):
            raise ValueError(f"{listen!r} is not {_FORMS}")
        host, port = host_and_port(listen)
        if scheme == "tcp":
            return make_url("tcp", host, await self.listen_tcp(host, port))
        if scheme == "udp":
            return make_url("udp", host, await answer_udp(self.carry, host, port, self._closers))
        modem_id = identity_in(listen)
        calls = keep_calling(lambda: Client(self.carry, self._clients), host, port, checked(modem_id))
        self._closers.callback(asyncio.create_task(calls).cancel)
        return make_url("listen", host, port, modem_id or identity_of(self.cards[0]))

    async def listen_tcp(self, host: str, port: int) -> int:
        """Returns the port, which the system chooses if 0 is given."""
        self._server = await asyncio.get_running_loop().create_server(
            lambda: Client(self.carry, self._clients), host, port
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
        self._closers.close()
        self.hang_up()
        if self._server:
            self._server.close()
            await self._server.wait_closed()
        if self._pty:
            asyncio.get_running_loop().remove_reader(self._pty[0])
            for descriptor in self._pty:
                os.close(descriptor)
        self._server = self._pty = None
        await asyncio.sleep(0)  # transports close their sockets in the loop's next turn

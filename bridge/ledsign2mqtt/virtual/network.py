"""A virtual line's ends on the network."""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any

from signcore.links.ethernet import EthernetPort, explain

Send = Callable[[bytes], None]
Carry = Callable[[bytes, Send], None]


class Client(asyncio.Protocol):
    """A TCP connection, whichever side began it."""

    def __init__(self, carry: Carry, clients: set[asyncio.Transport]) -> None:
        self._carry = carry
        self._clients = clients
        self.gone = asyncio.Event()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.Transport)
        self._transport = transport
        self._clients.add(transport)

    def data_received(self, data: bytes) -> None:
        self._carry(data, self.send)

    def send(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._clients.discard(self._transport)
        self.gone.set()


async def answer_udp(carry: Carry, host: str, port: int, closers: ExitStack) -> int:
    """Returns the port, which the system chooses if 0 is given."""

    class Receiver(asyncio.DatagramProtocol):
        def datagram_received(self, data: bytes, addr: Any) -> None:
            carry(data, partial(reply, addr))

    def reply(sender: Any, data: bytes) -> None:
        if not transport.is_closing():
            transport.sendto(data, sender)

    transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(Receiver, (host, port))
    closers.callback(transport.abort)
    bound: int = transport.get_extra_info("sockname")[1]
    return bound


def answer_ethernet(carry: Carry, interface: str, closers: ExitStack) -> str:
    """The cards take the interface's address. The host uses the interface at the cable's other end."""
    try:
        port: EthernetPort = EthernetPort(
            interface, lambda sender, data: carry(data, partial(port.send, sender)), lambda reason: None
        )
    except OSError as error:
        raise ValueError(explain(interface, error)) from error
    closers.callback(port.close)
    return f"ethernet://INTERFACE/{port.mac.hex(':')}"

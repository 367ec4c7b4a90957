"""Virtual cards that call a server, by themselves or through a GPRS modem."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from signcore.families import FAMILIES
from signcore.families.bx.dial_in import MODEM_HELLO, MODEM_ID_SIZE, MODEM_KEEP_ALIVE

from .card import VirtualCard
from .network import Client

_SECONDS_BETWEEN_CALLS = 0.5
_SECONDS_BETWEEN_KEEP_ALIVES = 20


def identity_of(card: VirtualCard) -> str:
    for introduction in (family.introduction for family in FAMILIES.values()):
        if caller := introduction.recognise(card.receive(introduction.greeting)):
            return caller.identity
    raise ValueError(
        "this card has no Ethernet to call with: give it a modem, as dial://HOST:PORT/13800000001"
    )


def checked(modem_id: str) -> bytes:
    if modem_id and (len(modem_id) != MODEM_ID_SIZE or not modem_id.isascii()):
        raise ValueError(f"a modem's id has {MODEM_ID_SIZE} letters or digits, unlike {modem_id!r}")
    return modem_id.encode()


async def keep_calling(make_client: Callable[[], Client], host: str, port: int, modem_id: bytes) -> None:
    while True:
        with suppress(OSError):
            _, client = await asyncio.get_running_loop().create_connection(make_client, host, port)
            greeting = MODEM_HELLO
            while modem_id and not client.gone.is_set():
                client.send(greeting + modem_id)
                greeting = MODEM_KEEP_ALIVE
                with suppress(TimeoutError):
                    await asyncio.wait_for(client.gone.wait(), _SECONDS_BETWEEN_KEEP_ALIVES)
            await client.gone.wait()
        await asyncio.sleep(_SECONDS_BETWEEN_CALLS)

import asyncio
import socket

import pytest

from signcore.basics.errors import OfflineError
from signcore.links.udp import UdpLink
from support.system import until


@pytest.mark.parametrize("scheme", ["tcp", "udp"])
@pytest.mark.parametrize("protocol", ["bx", "zkled"])
async def test_a_card_is_read_and_then_missed_and_then_found_again(bench, protocol, scheme):
    line, connection = await bench.card(protocol, f"{scheme}://127.0.0.1:0", size=(96, 16))
    driver = bench.driver(protocol, connection)
    assert (await driver.identify()).size == (96, 16)

    await line.close()
    with pytest.raises(OfflineError, match=r"127.0.0.1:\d+: Connection refused"):
        await driver.set_brightness(0)

    await line.open(connection)
    await driver.set_brightness(0)
    assert line.cards[0].brightness == 0


async def test_a_reset_connection_is_reported_at_once(bench):
    line, connection = await bench.card("bx", "tcp://127.0.0.1:0")
    await bench.driver("bx", connection).probe()
    lost = []
    bench.bus.on_lost.append(lambda: lost.append(True))
    line.hang_up()
    await until(lambda: lost)
    assert lost == [True]


async def test_udp_hears_only_its_card():
    heard = []
    with socket.socket(type=socket.SOCK_DGRAM) as card, socket.socket(type=socket.SOCK_DGRAM) as other:
        card.bind(("127.0.0.1", 0))
        card.setblocking(False)
        link = UdpLink(*card.getsockname())
        await link.open(0, heard.append, heard.append)
        await link.write(b"request", 0)
        request, host = await asyncio.get_running_loop().sock_recvfrom(card, 100)
        other.sendto(b"forged", host)
        card.sendto(b"reply", host)
        await until(lambda: heard)
        await link.close()
    assert (request, heard) == (b"request", [b"reply"])


@pytest.mark.parametrize(
    ("listen", "cause"),
    [("http://127.0.0.1:1", "is not tcp://"), ("udp://127.0.0.1", "port"), ("dial://127.0.0.1:1/7", "11")],
)
async def test_a_virtual_line_explains_a_bad_place(bench, listen, cause):
    with pytest.raises(ValueError, match=cause):
        await bench.card("bx", listen)

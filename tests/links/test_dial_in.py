import asyncio
import socket
from contextlib import suppress

import pytest

from signcore.basics.errors import NoReplyError, OfflineError
from signcore.families.bx import dial_in as bx_dial_in
from signcore.links import dial_in, switchboard
from support.system import free_port, listening, until


@pytest.fixture
def place():
    return f"127.0.0.1:{free_port()}"


async def reach(driver):
    """As a bridge does: again and again."""
    while True:
        with suppress(OfflineError):
            return await driver.probe()


@pytest.fixture
async def call(bench, place, monkeypatch):
    """Calls a port on which modem 13800000001 is expected."""
    monkeypatch.setattr(dial_in, "_SECONDS_TO_WAIT_FOR_A_CALL", 0.01)
    bench.expecting = bench.driver("bx", f"listen://{place}/13800000001")
    with pytest.raises(OfflineError, match="card 13800000001 has not called"):
        await bench.expecting.probe()

    async def call(says=b""):
        reader, writer = await asyncio.open_connection(*place.split(":"))
        bench.closers.callback(writer.close)
        writer.write(says)
        return reader

    return call


async def hung_up(reader):
    with suppress(ConnectionResetError):
        async with asyncio.timeout(8):
            await reader.read()
    return True


async def test_cards_of_both_families_share_a_port(bench, place):
    callers = [("zkled", "", 0x0101), ("zkled", "", 0x0102), ("bx", "", 1), ("bx", "/13800000001", 1)]
    drivers = []
    for number, (protocol, modem, address) in enumerate(callers, 1):
        model = {"model": "BX-6K2"} if protocol == "bx" else {}
        spec = {"address": address, "size": (32 * number, 16), **model}
        _, connection = await bench.card(protocol, f"dial://{place}{modem}", **spec)
        drivers.append(bench.driver(protocol, connection))
    await asyncio.gather(*map(reach, drivers))
    assert [(await driver.identify()).size[0] for driver in drivers] == [32, 64, 96, 128]


async def test_a_card_that_hangs_up_is_taken_back(bench, place):
    line, connection = await bench.card("zkled", f"dial://{place}")
    driver = bench.driver("zkled", connection)
    await reach(driver)
    lost = []
    bench.bus.on_lost.append(lambda: lost.append(True))
    line.hang_up()
    await until(lambda: lost)
    await reach(driver)
    await driver.set_brightness(0)
    assert line.cards[0].brightness == 0


async def test_a_card_in_standby_keeps_its_call(bench, place):
    line, connection = await bench.card("zkled", f"dial://{place}")
    driver = bench.driver("zkled", connection)
    await reach(driver)
    await driver.set_power(False)
    impatient = type(driver)(bench.bus, type(driver.settings)("zkled", connection, timeout=0.01))
    for _ in range(5):
        with pytest.raises(NoReplyError):
            await impatient.probe()
    await driver.set_power(True)
    assert line.cards[0].lit


async def test_a_stranger_is_dropped_and_named(bench, call, caplog):
    for _ in range(2):
        assert await hung_up(await call(b"tel13800000009"))
    assert caplog.text.count("unknown card '13800000009'") == 1
    with pytest.raises(OfflineError, match="unknown cards that did: 13800000009"):
        await bench.expecting.probe()


async def test_a_caller_is_asked_for_its_heartbeat(call):
    greeting = await (await call()).readuntil(b"\x5a")
    assert greeting[:-3] == bytes.fromhex("a5" * 8 + "feff 0080 000000000000 fe02 0500 a407 01 0000")


async def test_a_second_call_replaces_the_first(call):
    first = await call(b"tel13800000001")
    await first.readuntil(b"\x5a")
    await call(b"tel13800000001")
    assert await hung_up(first)


async def test_a_babbler_is_dropped(call):
    assert await hung_up(await call(b"x" * 5000))


async def test_a_caller_that_says_nothing_is_dropped(call, monkeypatch):
    monkeypatch.setattr(switchboard, "_SECONDS_BETWEEN_GREETINGS", 0.01)
    assert await hung_up(await call())


async def test_a_modem_without_keep_alives_is_dropped(call, monkeypatch):
    monkeypatch.setattr(bx_dial_in, "_MODEM_SILENCE", 0.01)
    assert await hung_up(await call(b"tel13800000001"))


async def test_silent_callers_are_bounded_and_cannot_keep_a_card_out(bench, place, call, monkeypatch):
    monkeypatch.setattr(switchboard, "_SECONDS_BETWEEN_GREETINGS", 100)
    idle = [await call() for _ in range(switchboard.MOST_UNIDENTIFIED + 3)]
    assert all([await hung_up(reader) for reader in idle[:3]])
    line, _ = await bench.card("bx", f"dial://{place}/13800000001")
    await reach(bench.expecting)
    assert line.cards[0].requests


async def test_the_port_is_held_between_attempts_and_freed_by_the_last_sign(bench, place, call):
    port, first = int(place.split(":")[1]), bench.bus
    with pytest.raises(OfflineError, match="has not called"):
        await bench.driver("zkled", f"listen://{place}/4A01F8AD1B46E7E6").probe()
    await first.close()
    assert listening(port)
    await bench.bus.close()
    assert not listening(port)


async def test_a_port_in_use(bench):
    with socket.create_server(("127.0.0.1", 0)) as other:
        driver = bench.driver("bx", f"listen://127.0.0.1:{other.getsockname()[1]}/GATE")
        with pytest.raises(OfflineError, match=r"cannot listen on 127.0.0.1:\d+: Address already in use"):
            await driver.probe()

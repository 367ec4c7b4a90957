import re
from dataclasses import replace

import pytest

from ledsign2mqtt.config import load_config
from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine
from signcore.families import FAMILIES
from support.system import free_port


def rows(outcome):
    assert outcome.code == 0, outcome.err
    return [row.split() for row in outcome.out.splitlines()[1:]]


async def test_family_speed_and_address_are_found_on_a_serial_port(program, install):
    sign = await install("zkled", "pty", baud=9600, address=0x0203)
    (row,) = rows(await program("scan", sign.connection))
    assert row[:6] == ["zkled", sign.connection, "9600", "0x0203", "ZkLED", "128x32"]
    assert sign.card.flash_writes == 0


async def test_init_makes_a_configuration_that_reaches_each_card_on_a_line(tmp_path, program, send, install):
    sign = await install("bx", "pty", baud=57600, address=1)
    others = [("bx", 3), ("zkled", 0x0102)]
    sign.line.cards += [
        VIRTUAL_CARDS[name](CardSpec(address=address, baud=57600)) for name, address in others
    ]
    outcome = await program("init", sign.connection, "--baud", 57600, "--addresses", "1-3,0x0102")
    assert outcome.code == 0, outcome.err
    signs = load_config(tmp_path / "signs.yaml").signs
    assert [(each.protocol, each.address, each.baud) for each in signs.values()] == [
        ("bx", 1, 57600),
        ("bx", 3, 57600),
        ("zkled", 0x0102, 57600),
    ]
    await send("sign2", {"power": "OFF"})
    assert [card.lit for card in sign.line.cards] == [True, False, True]


async def test_init_overwrites_nothing(tmp_path, program, sign):
    (tmp_path / "signs.yaml").write_text("mine")
    assert "never overwritten" in (await program("init", sign.connection)).err
    assert (tmp_path / "signs.yaml").read_text() == "mine"


@pytest.mark.parametrize(("protocol", "spec"), [("bx", {"model": "BX-5MK2"}), ("zkled", {})])
async def test_a_network_is_searched_host_by_host(program, install, protocol, spec):
    sign = await install(protocol, "udp://127.0.0.1:0", **spec)
    port = sign.connection.rpartition(":")[2]
    (row,) = rows(await program("scan", f"udp://127.0.0.1:{port}/32", "--timeout", 1))
    assert row[:2] == [protocol, sign.connection]


async def test_callers_are_listed_with_their_connection(program, install):
    port = free_port()
    modem = await install("bx", f"dial://127.0.0.1:{port}/13800000001")
    card = await install("zkled", f"dial://127.0.0.1:{port}")
    found = rows(await program("scan", f"listen://127.0.0.1:{port}", "--timeout", 2))
    assert found == [["bx", modem.connection], ["zkled", card.connection]]


async def test_finding_nothing_is_an_error_and_writes_no_file(tmp_path, program, install):
    sign = await install("bx")
    outcome = await program("init", sign.connection, "--protocol", "zkled", "--timeout", 0.05)
    assert (outcome.code, (tmp_path / "signs.yaml").exists()) == (1, False)
    assert "No card was found" in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["udp://127.0.0.0/8"], "too large"),
        (["udp://127.0.0.1/99"], "no IPv4 host or network"),
        (["udp://127.0.0.1:99999"], "must be from 1 to 65535"),
        (["ttyUSB0"], "is not a device path"),
        (["COM1", "--addresses", "8-1"], "runs backwards"),
        (["COM1", "--addresses", "one"], "--addresses: expected a number"),
        (["COM1", "--protocol", "zk"], "--protocol"),
    ],
)
async def test_a_bad_scan_names_its_fault(program, words, cause):
    assert cause in (await program("scan", *words)).err


@pytest.mark.parametrize("where", ["127.0.0.1", "tcp://127.0.0.1", "127.0.0.1:{port}"])
async def test_a_host_alone_is_tried_on_each_familys_port(sign, program, monkeypatch, tmp_path, where):
    port = int(sign.connection.rpartition(":")[2])
    for protocol, family in FAMILIES.items():
        monkeypatch.setitem(
            FAMILIES, protocol, replace(family, usual_port=port if protocol == sign.protocol else free_port())
        )
    outcome = await program("init", where.format(port=port))
    path = tmp_path / "signs.yaml"
    assert sign.connection in path.read_text() and "share this line" not in outcome.err
    path.write_text(re.sub(r"(?m)^# (?=mqtt:|web:|  )", "", path.read_text()))
    turned_on = load_config(path)
    assert turned_on.web.token and not turned_on.mqtt.embedded


@pytest.mark.parametrize("protocol", ["bx", "zkled"])
@pytest.mark.parametrize("addresses", [[1], [1, 2]])
async def test_only_a_shared_line_is_warned_of(program, protocol, addresses):
    line = VirtualLine([VIRTUAL_CARDS[protocol](CardSpec(address=0x100 + each)) for each in addresses])
    try:
        outcome = await program(
            "scan", await line.open("pty"), "--protocol", protocol, "--baud", line.cards[0].baud
        )
    finally:
        await line.close()
    assert ("share this line" in outcome.err) == (len(addresses) > 1)

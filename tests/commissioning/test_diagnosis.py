import json
import logging

import pytest

from ledsign2mqtt.commissioning.traffic import explain_traffic
from signcore.basics.colors import Color, Palette


async def shown_during_test(sign):
    """The panel after each request of `card test`."""
    seen, receive = [], sign.card.receive

    def watched(data):
        reply = receive(data)
        seen.append(sign.card.pixels())
        return reply

    sign.card.receive = watched
    await sign.do("test", "--seconds", 0, "--sample", "pattern.png")
    assert not any(seen[-1].pixels)
    assert sign.card.flash_writes == 0
    return max(seen, key=lambda bitmap: sum(map(bool, bitmap.pixels))).pixels


@pytest.mark.parametrize(("protocol", "spec"), [("zkled", {}), ("bx", {"model": "BX-5MK2"})])
async def test_the_pattern_reaches_every_edge_and_crosses_every_row(install, protocol, spec):
    pixels = await shown_during_test(await install(protocol, size=(64, 32), colors=Palette.DUAL, **spec))
    assert set(pixels[:64] + pixels[-64:] + pixels[::64] + pixels[63::64]) == {Color.RED}
    assert all(Color.GREEN in pixels[64 * row : 64 * (row + 1)] for row in range(1, 31))


async def test_a_card_that_cannot_draw_gets_its_corners_marked(install):
    pixels = await shown_during_test(await install("bx", model="BX-6K1", size=(64, 32), colors=Palette.RGB))
    corners = [
        {pixels[64 * (y + row) + x + column] for row in range(16) for column in range(16)} - {0}
        for y in (0, 16)
        for x in (0, 48)
    ]
    assert corners == [{Color.RED}, {Color.GREEN}, {Color.BLUE}, {Color.RED}]


async def test_check_reports_the_raw_replies_and_changes_nothing(tmp_path, sign):
    replies, receive = [], sign.card.receive
    sign.card.receive = lambda data: replies.append(receive(data)) or replies[-1]
    await sign.do("check", "report.json")
    report = json.loads((tmp_path / "report.json").read_text())
    received = [bytes.fromhex(query["received"]) for query in report["queries"]]
    assert (report["version"], report["protocol"], sign.card.flash_writes) == (1, sign.protocol, 0)
    assert len(received) > 5
    assert received == replies[-len(received) :]


async def test_check_goes_on_when_the_card_does_not_answer(tmp_path, install):
    sign = await install("zkled")
    receive, mac_query = sign.card.receive, b"\x13\x00"
    sign.card.receive = lambda data: b"?!" if data[10:12] == mac_query else receive(data)
    assert "1 unanswered" in await sign.do("check", "report.json")
    queries = json.loads((tmp_path / "report.json").read_text())["queries"]
    assert [query["received"] for query in queries if query["command"] == "0013"] == ["3f 21"]


async def test_traffic_is_logged_decoded(sign, caplog, monkeypatch):
    bus_logger = logging.getLogger("signcore.links.bus")
    monkeypatch.setattr(bus_logger, "filters", [])
    with (
        caplog.at_level(logging.WARNING, "signcore.links.bus"),
        caplog.at_level(logging.INFO, "ledsign2mqtt.traffic"),
    ):
        explain_traffic()
        await sign.do("get", "size")
    assert caplog.messages[0].startswith(f"{sign.connection} > {sign.protocol} ")
    assert "Ping request, checksum good" in caplog.messages[0]
    assert any(" < " in line and "width=128 height=32" in line for line in caplog.messages)
    assert {record.name for record in caplog.records} == {"ledsign2mqtt.traffic"}

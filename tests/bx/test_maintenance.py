from dataclasses import replace

import pytest

from bx.rig import Rig, area, meddle, picture_of, without_file_reading
from signcore.basics.colors import Color
from signcore.basics.errors import InvalidError, UnsupportedError
from signcore.basics.text import Encoding
from signcore.card.maintenance.files import CardFile, DamagedError, Typeface, Upload
from signcore.card.maintenance.maintainer import Sighting
from signcore.card.views import Bitmap
from signcore.families.bx import commands as c
from signcore.families.bx.files.parameters import ParameterFile
from signcore.families.bx.files.programs import ProgramFile
from signcore.families.bx.maintenance import BxMaintainer

DOTS = Typeface(
    "dots", 8, 8, 8, lambda char, width: bytes([0x80 * (char == "A") + (char == "中")]) + bytes(7)
)
[FONT] = BxMaintainer.font_files(DOTS, Encoding.ASCII, 5)


def unwatched(_):
    pass


@pytest.fixture
def maintain(connect):
    async def maintain(*cards, **settings):
        return BxMaintainer(await connect(*cards, **settings))

    return maintain


async def change(maintainer, **texts):
    await maintainer.write_settings(
        {name: maintainer.settings[name].parse(text) for name, text in texts.items()}
    )


async def test_settings_change_and_read_back(card, maintain):
    maintainer = await maintain(card)
    before = await maintainer.read_settings()
    changes = {
        "size": "64x16",
        "colors": "mono",
        "mirror": "on",
        "oe_polarity": "high",
        "color_order": "green_red",
        "row_order": "2",
        "language": "english",
        "baud": "9600",
        "customer": "XRY",
        "ip": "127.0.0.9",
        "port": "6000",
        "mac": "02:00:00:00:00:09",
        "net_id": "door",
    }
    await change(maintainer, **changes)
    assert await maintainer.read_settings() == before | changes
    assert (card.baud, card.pixels().width) == (9600, 64)
    assert before.keys() == maintainer.settings.keys() - {"carousel", "dhcp", "server"}


async def test_address_changes_on_one_card_of_a_line(maintain):
    cards = Rig(address=1), Rig(address=2)
    maintainer = await maintain(*cards, address=1)
    await change(maintainer, address="7")
    assert [card.address for card in cards] == [7, 2]
    assert (await maintainer.read_settings())["address"] == "7"


async def test_own_address_when_called_by_the_wildcard(maintain):
    assert await (await maintain(Rig(address=12))).own_address() == 12


async def test_a_dialling_card_keeps_its_server(card, maintain):
    maintainer = await maintain(card)
    await change(maintainer, server="127.0.0.2:6001", dhcp="on")
    network = card.flash.kept.network
    assert (network.mode, network.dials_in, str(network.server_ip), network.server_port) == (
        3,
        1,
        "127.0.0.2",
        6001,
    )
    with pytest.raises(InvalidError, match="give server as well"):
        await change(maintainer, port="1")


@pytest.mark.parametrize(
    ("model", "changes", "error"),
    [
        ("BX-5K1", {"ip": "127.0.0.2"}, UnsupportedError),
        ("BX-5MK1", {"dhcp": "on"}, UnsupportedError),
        ("BX-6K2", {"server": "localhost:1"}, InvalidError),
    ],
)
async def test_impossible_setting_changes_nothing(maintain, model, changes, error):
    card = Rig(model=model)
    with pytest.raises(error):
        await change(await maintain(card), size="8x8", **changes)
    assert card.flash_writes == 0


async def test_status(card, maintain):
    card.store("P003", area("a"))
    assert await (await maintain(card)).status() == {
        "power": "on",
        "brightness": "15 of 15",
        "clock": "2024-03-18 12:00",
        "programs": "1",
        "playing": "P003",
        "live_areas": "0",
        "scan": "1/16",
    }


@pytest.mark.parametrize(("model", "block"), [("BX-5K1", 494), ("BX-6K1", 1006)])
async def test_font_goes_up_in_the_largest_blocks_and_draws(maintain, model, block):
    card, progress = Rig(model=model), []
    maintainer = await maintain(card)
    for upload in maintainer.font_files(DOTS, Encoding.GB2312, 5):
        await maintainer.upload(upload, progress.append)
    assert (progress[:3], progress[-1]) == ([0, block, 2 * block], 94 * 94 * 8 + 14)
    card.show(area(r"\FE005\FO005BA中"))
    assert card.lit_pixels() == {(8, 0): Color.RED, (23, 0): Color.RED}


async def test_backup_survives_a_format_and_leaves_the_address(maintain):
    old, new = Rig(address=3, size=(64, 16)), Rig(address=4)
    old.ask(c.DeleteFiles(("E001", "E002", "E003", "O000")), destination=3)
    source, target = await maintain(old), await maintain(new)
    program = ProgramFile(areas=(area(r"Hi\T007dot|", (0, 0, 64, 16)),))
    uploads = source.picture_files({"dot": Bitmap(1, 1, b"\2")}, 7)
    for upload in [
        *uploads,
        Upload("program", "P120", program.to_file("P120")),
        Upload("logo", "LOGO", program.to_file("LOGO")),
    ]:
        await source.upload(upload, unwatched)
    files = await source.list_files()
    assert [file.path for file in files] == [
        "parameters/C000",
        "font/E000",
        "picture/T007",
        "logo/LOGO",
        "program/P120",
    ]
    assert files[1] == CardFile("font", "E000", 256 * 16 + 14, "8x16")

    await target.channel.request(target.erasures["files"].request)
    for file in files:
        await target.upload(Upload(file.kind, file.name, await source.read_file(file, unwatched)), unwatched)
    assert (new.address, new.pixels()) == (4, old.pixels())
    assert new.lit_pixels()[16, 15] == Color.GREEN
    await target.delete_file(files[-1])
    assert new.lit_pixels() == {}


@pytest.mark.parametrize(
    ("act", "starts"),
    [
        (lambda card, data, receive: b"", 1),
        (lambda card, data, receive: receive(data)[:0], 1),
        (lambda card, data, receive: receive(data[:50] + b"?" + data[51:]), 1),
        (lambda card, data, receive: card.power_cycle() + receive(data), 2),
    ],
    ids=["block lost", "reply lost", "block garbled", "card restarts"],
)
async def test_broken_transfer_goes_on_or_starts_over(card, maintain, act, starts):
    maintainer = await maintain(card, timeout=0.5)
    meddle(card, 0xA106, 2, lambda data, receive: act(card, data, receive))
    await maintainer.upload(FONT, unwatched)
    assert card.flash.read("E005", 0, 9999) == FONT.data
    assert sum(isinstance(request, c.BeginFile) for request in card.requests) == starts


async def test_file_that_differs_on_the_card_is_noticed(card, maintain):
    maintainer = await maintain(card)
    [other] = maintainer.font_files(replace(DOTS, rows=lambda char, width: bytes(8)), Encoding.ASCII, 5)

    def swap(data, receive):
        card.put("E005", other.data)
        return receive(data)

    meddle(card, 0xA10A, 1, swap)
    with pytest.raises(DamagedError, match="E005"):
        await maintainer.send_file(FONT, unwatched)


async def test_card_that_cannot_read_files_is_still_maintained(maintain):
    card = without_file_reading(Rig(model="BX-5K1"))
    maintainer = await maintain(card)
    assert (await maintainer.list_files())[0] == CardFile("font", "E000", None, "8x16", readable=False)
    await maintainer.upload(FONT, unwatched)
    await change(maintainer, size="128x16")
    assert card.flash.kept.parameters == ParameterFile(width=128, height=16, color=3)
    card.show(area("a", (0, 0, 128, 16)))
    assert card.pixels().pixels == picture_of("a").pixels[: 128 * 16]


@pytest.mark.parametrize(
    "upload", [replace(FONT, kind="program"), replace(FONT, name="E006"), replace(FONT, data=FONT.data[1:])]
)
async def test_wrong_file_is_not_sent(card, maintain, upload):
    with pytest.raises(InvalidError, match=upload.name):
        await (await maintain(card)).upload(upload, unwatched)
    assert card.flash_writes == 0


@pytest.mark.parametrize(("name", "number"), [("a|b", 0), ("nine_long", 0), ("星", 0), ("a", 100)])
async def test_picture_that_a_card_could_not_name(card, maintain, name, number):
    with pytest.raises(InvalidError):
        (await maintain(card)).picture_files({name: Bitmap(1, 1, b"\1")}, number)


def test_search(card):
    assert BxMaintainer.sighting(card.receive(BxMaintainer.search_request)) == Sighting(
        5005, None, "BX-NET000001"
    )
    assert BxMaintainer.sighting(BxMaintainer.search_request) is None


def test_harmless_requests_are_answered_and_write_nothing(card):
    errors = [card.error(request, destination=0xFFFE) for request in BxMaintainer.harmless[:-1]]
    assert errors == [0] * 8 + [6, 0, 6, 0], "of the two names for the parameter file, it has C000"
    assert card.flash_writes == 0

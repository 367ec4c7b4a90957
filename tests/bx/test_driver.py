"""What only the BX driver does."""

import pytest

from bx.rig import BOTTOM, SCREEN, TOP, Rig, picture_of, plain, without_file_reading
from signcore.basics.text import Encoding
from signcore.card.speech import Speech
from signcore.card.views import START, Bitmap, Font, Run, Style, TemperatureView
from signcore.families.bx import commands as c
from signcore.families.bx.files.fonts import FontFile

STOCK = (Font(16, 8, 16, 0, 0), Font(24, 12, 24, 1), Font(32, 16, 32, 2), Font(8, 8, 16, 3))


def never():
    return False


async def test_fonts_are_known_by_their_file_names(card, connect):
    card.ask(c.DeleteFiles(("E001", "E002", "E003", "O000")))
    card.put("E007", FontFile(6, 12, b"").to_file("E007"))
    card.put("O004", FontFile(11, 12, b"", None, 2).to_file("O004"))
    facts = (await connect(card)).facts
    assert (facts.fonts, facts.encoding) == ((Font(16, 8, 16, 0), Font(12, 6, 11, 7, 4)), Encoding.GBK)


async def test_fonts_are_numbered_in_order_where_the_card_tells_no_names(card, connect):
    facts = (await connect(without_file_reading(card))).facts
    assert (facts.fonts, facts.encoding) == (STOCK, Encoding.GB2312)


@pytest.mark.parametrize(
    ("font", "options", "escape", "shown"),
    [
        (STOCK[0], {}, rb"\WC01", "In 21.5℃"),
        (STOCK[3], {"temperature_sensor": "sht11"}, rb"\WC11", "In 21.5C"),
    ],
)
async def test_temperature(card, connect, font, options, escape, shown):
    view = TemperatureView(Run("In ", font=font), Style(align=START, valign=START))
    await (await connect(card, options=options)).show({SCREEN: view}, never)
    assert escape in card.requests[-1].areas[0].text
    assert card.pixels() == picture_of(plain(shown, font=font))


async def test_speech_tags(card, connect):
    await (await connect(card)).say(Speech("[v9]110", language="en", digits=True))
    assert list(card.spoken) == ["[g2][n1](v9)110"]


@pytest.mark.parametrize("relay_format", ["manual", "legacy"])
async def test_one_relay(card, connect, relay_format):
    driver = await connect(card, relays=1, options={"relay_format": relay_format})
    assert driver.relays_at_power_up() == {1: card.relays[0]}
    for closed in (False, True):
        await driver.set_relay(1, {1: closed})
        assert (card.relays[0], card.flash_writes) == (closed, 0)


async def test_a_5k2_lets_its_drawing_time_out_beside_text(connect):
    card = Rig(model="BX-5K2")
    driver = await connect(card, drawing=True)
    scene = {TOP: plain("a"), BOTTOM: Bitmap(128, 16, b"\1\2" * 1024)}
    await driver.show(scene, never)
    assert card.pixels() == picture_of(scene)
    await driver.show({TOP: plain("a")}, never)
    card.seconds = 1
    assert (card.pixels(), card.ask(c.GetStatus()).holdings.special_area) == (picture_of("a"), False)

"""Content other than plain text, and the preview of all of it."""

import asyncio
import base64
import io

import pylopdf_fonts_zh_cn
import pytest
from PIL import Image

from signcore.basics.colors import Color, Palette
from signcore.drawing.preview import PreviewFeed
from support.fake_time import fake_time
from support.pixels import colors
from support.rig import HALVES, Rig, both_families

DRAWING_CARDS = pytest.mark.parametrize(("protocol", "card"), [("bx", {"model": "BX-5MK2"}), ("zkled", {})])


def encoded(image, kind="PNG"):
    file = io.BytesIO()
    image.save(file, kind)
    return base64.b64encode(file.getvalue()).decode()


def flag():
    image = Image.new("RGB", (16, 16), "red")
    image.paste("lime", (8, 0, 16, 16))
    return image


@both_families
@fake_time
async def test_the_card_keeps_a_clock_running_by_itself(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(clock="%d.%m. %H:%M")
        rig.wire.unplug()
        await asyncio.sleep(3700)
        assert rig.text == "03.06. 13:01"


@both_families
@pytest.mark.parametrize(
    ("content", "at_first", "two_minutes_on"),
    [
        ({"clock": True, "timezone": "Asia/Tokyo"}, "19:00", "19:02"),
        ({"clock": "%-I:%M %p"}, "12:00 PM", "12:02 PM"),
        ({"clock": "%b %H:%M"}, "Jun 12:00", "Jun 12:02"),
        ({"countdown": {"time": "2030-06-03T14:30:30", "format": "%H:%M"}}, "2:31", "2:29"),
        ({"countdown": {"time": 90, "format": "%M min"}}, "2 min", "0 min"),
        ({"countup": {"time": "2030-06-01T10:00Z", "format": "%dd %H:%M"}}, "2d 00:00", "2d 00:02"),
    ],
)
@fake_time
async def test_clocks_and_timers(protocol, content, at_first, two_minutes_on):
    async with Rig(protocol) as rig:
        await rig.ok(**content)
        await asyncio.sleep(5)
        assert rig.text == at_first
        await asyncio.sleep(120)
        assert rig.text == two_minutes_on


@both_families
@fake_time
async def test_a_table(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(table=[["P1", 12], ["P2", 140]])
        assert rig.text == "P1 12\nP2 140"
        assert bool(rig.requests("PlayTable")) == (protocol == "zkled")
        await rig.ok(table=[["%R0F", "50%"]])
        assert rig.text == "%R0F 50%"


@DRAWING_CARDS
@fake_time
async def test_a_bar_is_drawn_to_its_length(protocol, card):
    async with Rig(protocol, card=card) as rig:
        for percent in (25, 75, 50):
            await rig.ok(progress=percent, color="green")
            middle_row = rig.card.pixels().pixels[16 * 128 :][2:126]
            assert middle_row.count(Color.GREEN) == 124 * percent // 100
        assert rig.card.flash_writes == 0


@DRAWING_CARDS
@fake_time
async def test_a_chart_is_drawn_to_its_heights(protocol, card):
    async with Rig(protocol, card=card) as rig:
        await rig.ok(chart={"values": [0, 32, 11, 21], "max": 32})
        pixels = rig.card.pixels().pixels
        assert [pixels[x::128].count(Color.RED) for x in (5, 37, 69, 101)] == [1, 32, 11, 21]


@DRAWING_CARDS
@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "BMP"])
@fake_time
async def test_a_picture_is_scaled_and_centred(protocol, card, kind):
    async with Rig(protocol, card=card) as rig:
        await rig.ok(picture=encoded(flag(), kind))
        row = rig.card.pixels().pixels[16 * 128 :]
        assert [row[x] for x in (40, 52, 75, 90)] == [0, Color.RED, Color.GREEN, 0]
        await rig.ok(text="Text again")
        assert (rig.text, rig.card.flash_writes) == ("Text again", 0)


@fake_time
async def test_a_photograph_is_dithered():
    async with Rig("zkled", card={"colors": Palette.MONO}) as rig:
        await rig.ok(picture=encoded(Image.linear_gradient("L").resize((256, 64))))
        assert rig.card.pixels().pixels.count(Color.RED) / 4096 == pytest.approx(0.5, abs=0.02)


@fake_time
async def test_bad_pictures_are_named():
    async with Rig("zkled") as rig:
        assert "not a PNG" in (await rig.error(picture=base64.b64encode(b"hello").decode()))["message"]
        assert (await rig.error(picture=encoded(Image.new("1", (3000, 3000)))))["code"] == "too_large"


@fake_time
async def test_a_card_that_cannot_draw_uses_characters_for_bars_and_refuses_pictures():
    async with Rig("bx") as rig:
        result = await rig.ok(progress=50, text="Car")
        assert rig.text == "Car\n■■■■□□□□" and "made of characters" in result["warnings"][0]
        error = await rig.error(picture=encoded(flag()))
        assert error["code"] == "unsupported" and "`store`" in error["message"]


@DRAWING_CARDS
@fake_time
async def test_a_font_file_draws_what_the_card_lacks(protocol, card):
    async with Rig(protocol, card=card, font_file=str(pylopdf_fonts_zh_cn.sans_path())) as rig:
        result = await rig.ok(text="Müller", color="green")
        assert result["warnings"] == []
        assert (colors(rig.card.pixels()), rig.content_frames()) == ({Color.GREEN}, [])
        assert "lacks a character" in (await rig.ok(text="مخرج"))["warnings"][0]


@pytest.mark.parametrize(("protocol", "card"), [("bx", {}), ("bx", {"model": "BX-5MK2"}), ("zkled", {})])
@pytest.mark.parametrize("zones", [None, HALVES])
@fake_time
async def test_the_preview_equals_the_cards_pixels(protocol, card, zones):
    contents = [
        {"text": "Hello 欢迎", "color": "yellow"},
        {"text": "odd", "align": "right", "valign": "bottom"},
        {"progress": 40, "text": "Car"},
        {"text": [{"text": "a", "color": "green"}, "b"], "align": "left"},
        {"chart": {"values": [1, 5, 2, 8], "kind": "line"}},
        {"text": "Big", "font": "large"},
        {"table": [["a", 1]]},
        {"clock": True},
        {"countdown": {"time": 5430, "format": "%H:%M"}},
        {"alert": "Ding"},
    ]
    async with Rig(protocol, card=card, zones=zones) as rig:
        await rig.ok(text="Other", zone=rig.sign.settings.zone_names[-1])
        for content in contents:
            await rig.ok(**content)
            assert any(rig.card.pixels().pixels)
            assert rig.sign.snapshot().pixels() == rig.card.pixels(), content


@both_families
@fake_time
async def test_a_dry_run_gives_a_picture_and_warnings_and_touches_nothing(protocol):
    async with Rig(protocol, relays=1, drawing=False) as rig:
        before, state = len(rig.card.requests), rig.state
        result = await rig.ok(text="Zoë", color="green", relay={"1": "ON"}, dry_run=True)
        await asyncio.sleep(2)
        picture = Image.open(io.BytesIO(base64.b64decode(result["preview"])))
        assert picture.size == (1024, 256) and picture.getextrema()[1][1] > 200
        assert "ë as e" in result["warnings"][0]
        assert (len(rig.card.requests), rig.state) == (before, state)


@fake_time
async def test_previews_come_only_on_change_and_at_most_once_a_second():
    async with Rig("zkled", min_interval=0) as rig:
        pictures = []
        feed = PreviewFeed(rig.sign.snapshot, pictures.append)
        rig.sign.on_change.append(feed.poke)
        drawing = asyncio.create_task(feed.run())
        for number in range(25):
            await rig.ok(text=number)
            await asyncio.sleep(0.1)
        await asyncio.sleep(60)
        drawing.cancel()
        assert 2 <= len(pictures) <= 4
        assert pictures[-1] == rig.sign.snapshot().png()

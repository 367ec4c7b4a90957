"""Our glyphs on a card: the upload, and what the card then shows."""

import asyncio
import hashlib
from functools import cache

import pylopdf_fonts_zh_cn
import pytest
from unscii.raw_unscii.unscii_16 import unscii_16_bytes

from signcore.basics import emoji, icons
from signcore.basics.colors import Color
from signcore.card import glyph_sets
from signcore.commands.model import Command
from signcore.drawing import symbols
from support.fake_time import fake_time
from support.glyphs import arabic_and_thai_font, upload_glyphs
from support.pixels import colors, part
from support.rig import Rig

both_families = pytest.mark.parametrize("protocol", ["bx", "zkled"])
LOW = {"size": (96, 16)}


TILES = cache(symbols.tiles)


@pytest.fixture(autouse=True)
def _draw_each_set_once(monkeypatch):
    monkeypatch.setattr(symbols, "tiles", TILES)


def rows_of(bitmap, x):
    """The 8x16 cell at x, as unscii has its letters."""
    cell = part(bitmap, x, 0, 8, 16).pixels
    return [sum(bool(cell[8 * y + column]) << 7 - column for column in range(8)) for y in range(16)]


def spelt(bitmap, count):
    letters = {tuple(unscii_16_bytes[ord(char)]): char for char in "GrüßeПривтשלום12 °C€.5"}
    return "".join(letters.get(tuple(rows_of(bitmap, 8 * at)), "?") for at in range(count))


def heights(bitmap):
    """Of the lit part of each column."""
    return [sum(map(bool, bitmap.pixels[x :: bitmap.width])) for x in range(bitmap.width)]


def test_the_layout_of_this_version_never_changes():
    layouts = [(str(each), sorted(glyph_sets.layout(each).items())) for each in glyph_sets.SETS]
    digest = hashlib.sha256(ascii(layouts).encode()).hexdigest()[:16]
    assert (glyph_sets.VERSION, digest) == (1, "cec5a8c3b81e5f1d")


def test_every_symbol_has_ink_and_every_set_has_its_whole_script():
    for height in 8, 16:
        blank = [c for c in glyph_sets.letters(height) if not symbols.draw_symbol(c, height).getbbox()]
        assert blank == [" "]
    for each in glyph_sets.SETS:
        assert glyph_sets.layout(each).keys() >= set(glyph_sets.script_symbols(each.name))
    assert glyph_sets.layout(glyph_sets.SETS[2]).keys() >= set(map(icons.find, emoji.ICON_OF_EMOJI.values()))


@pytest.mark.parametrize(
    ("protocol", "card", "quirks"),
    [
        ("bx", {"model": "BX-5K1"}, ""),
        ("bx", {"model": "BX-6K2"}, ""),
        ("bx", {"model": "BX-5K1"}, "no-file-reading"),
        ("zkled", {}, ""),
    ],
)
@fake_time
async def test_the_card_shows_other_alphabets_from_ram_and_a_new_bridge_finds_them(protocol, card, quirks):
    async with Rig(protocol, card=LOW | card, quirks=quirks) as rig:
        fonts = rig.sign.info["fonts"]
        assert (await upload_glyphs(rig))["status"] == "ok"
        await rig.__aexit__()
        rig.saved = None
        rig.card.power_cycle()
        await rig.__aenter__()
        assert rig.sign.info["glyphs"] == {"version": 1, "sets": ["basic-16", "basic-8"]}
        assert rig.sign.info["fonts"] == fonts
        writes = rig.card.flash_writes
        for text, from_the_left in [("Grüße Привет", None), ("21.5°C 5€", None), ("שלום 12", "12 םולש")]:
            assert (await rig.ok(text=text, align="left"))["warnings"] == []
            assert spelt(rig.card.pixels(), len(text)).replace("e", "е") == (from_the_left or text).replace(
                "e", "е"
            )
            assert rig.sign.snapshot().pixels() == rig.card.pixels()
        await rig.ok(text="Hi欢迎")
        assert (rig.text, rig.card.flash_writes) == ("Hi欢迎", writes)
        assert "Hi欢迎".encode("gb2312") in rig.content_frames()[-1].pack()


@both_families
@fake_time
async def test_glyphs_scroll_in_the_direction_of_their_script(protocol):
    async with Rig(protocol, card=LOW) as rig:
        await upload_glyphs(rig)
        for text, step in ("🔔 Grüße aus Köln am Rhein", -1), ("שלום שלום שלום שלום", 1):
            await rig.ok(clear=True)
            assert (await rig.ok(text=text))["warnings"] == []
            await asyncio.sleep(1)
            before = heights(rig.card.pixels())
            await asyncio.sleep(0.5)
            after = heights(rig.card.pixels())
            lit = [[x for x, height in enumerate(each) if height] for each in (before, after)]
            assert (lit[1][0] < lit[0][0]) if step < 0 else (lit[1][-1] > lit[0][-1])


@both_families
@fake_time
async def test_the_upload_takes_under_two_minutes_and_fit_uses_the_large_glyphs(protocol):
    async with Rig(protocol, card={"baud": 57600}, baud=57600) as rig:
        started = asyncio.get_running_loop().time()
        await upload_glyphs(rig)
        assert asyncio.get_running_loop().time() - started < 120
        assert rig.sign.info["glyphs"]["sets"] == ["basic-16", "basic-8", "basic-32"]
        await rig.ok(text="21°", icon="thermometer", font="fit")
        assert max(heights(rig.card.pixels())) > 24
        assert rig.sign.snapshot().pixels() == rig.card.pixels()


@pytest.mark.parametrize("size", [(96, 16), (64, 32), (96, 24)])
@fake_time
async def test_bars_on_a_card_that_cannot_draw_are_exact_to_the_pixel(size):
    async with Rig("bx", card={"size": size, "model": "BX-6K2"}) as rig:
        await upload_glyphs(rig)
        height = size[1]
        for values in [3, 5, 4, height], [*range(1, 16), height], [-1, -3, -height, -3]:
            assert (await rig.ok(chart=values))["warnings"] == []
            bars = "".join(map(chr, heights(rig.card.pixels()))).split("\0")
            assert [ord(bar[0]) for bar in bars if bar] == [*map(abs, values)]
            edge = (
                rig.card.pixels().pixels[: size[0]] if values[0] < 0 else rig.card.pixels().pixels[-size[0] :]
            )
            assert sum(map(bool, edge)) == sum(map(len, bars))
        for percent in 0, 33, 100:
            await rig.ok(progress=percent)
            middle = rig.card.pixels().pixels[height // 2 * size[0] :][: size[0]]
            assert sum(map(bool, middle)) == 2 + round((size[0] - 4) * percent / 100)


@fake_time
async def test_bx_mixes_chinese_with_glyphs_and_long_text_takes_ascii_from_the_card():
    async with Rig("bx", card=LOW | {"model": "BX-5K1"}) as rig:
        await upload_glyphs(rig)
        assert (await rig.ok(text="🔔 欢迎 ü", align="left"))["warnings"] == []
        assert rig.sign.snapshot().pixels() == rig.card.pixels()
        assert (await rig.ok(text="Grüße " + "from far away " * 25))["warnings"] == []
        assert (await rig.ok(temperature=True, icon="thermometer"))["warnings"] == []
        assert any(part(rig.card.pixels(), 8, 0, 24, 16).pixels)


@both_families
@fake_time
async def test_a_font_file_brings_its_scripts(protocol):
    async with Rig(protocol, card=LOW, font_file=arabic_and_thai_font(), drawing=False) as rig:
        assert "card glyphs" in (await rig.ok(text="مخرج 12"))["warnings"][-1]
        await upload_glyphs(rig)
        assert rig.sign.info["glyphs"]["sets"][2:] == ["arabic-16", "thai-16"]
        assert (await rig.ok(text="مخرج 12", align="left"))["warnings"] == []
        # The number is on the left, and the first three letters are joined.
        assert spelt(rig.card.pixels(), 3) == "12 "
        assert all(heights(rig.card.pixels())[38:52])
        for text in "ที่จอดรถน้ำ", "Tiếng Việt":
            assert (await rig.ok(text=text))["warnings"] == []
            assert rig.sign.snapshot().pixels() == rig.card.pixels()
        assert (await rig.ok(text="مخرج الطوارئ مفتوح الآن للجميع"))["warnings"] == []
        assert "a `font_file` that has them" in (await rig.ok(text="영업중"))["warnings"][-1]


@fake_time
async def test_japanese_scrolls_from_a_font_file():
    async with Rig("bx", card=LOW, font_file=str(pylopdf_fonts_zh_cn.sans_path())) as rig:
        await upload_glyphs(rig)
        assert (await rig.ok(text="駐車場はこちらです、コーヒー"))["warnings"] == []
        await rig.ok(text="駐車場")
        assert rig.sign.snapshot().pixels() == rig.card.pixels()


@both_families
@fake_time
async def test_an_upload_that_breaks_off_leaves_a_working_sign_and_can_be_finished(protocol):
    async with Rig(protocol, card=LOW | {"baud": 57600}, baud=57600) as rig:
        upload = rig.sign.submit(Command(glyphs=True))
        await asyncio.sleep(35)
        rig.wire.unplug()
        assert (await upload).to_json()["status"] == "error"
        rig.wire.plugged = True
        await asyncio.sleep(30)
        await rig.ok(text="Open")
        assert (rig.text, rig.sign.info["glyphs"]["sets"]) == ("Open", ["basic-16"])
        await upload_glyphs(rig)
        writes = rig.card.flash_writes
        await upload_glyphs(rig)
        assert (rig.sign.info["glyphs"]["sets"], rig.card.flash_writes) == (["basic-16", "basic-8"], writes)


@both_families
@fake_time
async def test_a_relay_does_not_wait_for_the_upload(protocol):
    async with Rig(protocol, card=LOW, relays=1) as rig:
        await rig.ok(relay={"1": "OFF"})
        upload, edges = rig.sign.submit(Command(glyphs=True)), rig.edges(1)
        await asyncio.sleep(8)
        await rig.ok(relay={"1": "ON"})
        assert edges[0][0] < 9.5 and (await upload).to_json()["status"] == "ok"


@both_families
@fake_time
async def test_when_the_glyphs_go_content_is_shown_without_them(protocol):
    async with Rig(protocol, card=LOW, drawing=False) as rig:
        await upload_glyphs(rig)
        await rig.ok(text="Köln", color="green")
        await upload_glyphs(rig, wanted=False)
        assert (rig.text, rig.sign.info["glyphs"], colors(rig.card.pixels())) == ("Koln", None, {Color.GREEN})


@both_families
@fake_time
async def test_glyphs_that_another_program_removed_are_noticed(protocol):
    async with Rig(protocol, card=LOW, drawing=False) as rig:
        await upload_glyphs(rig)
        other = Rig(protocol, beside=rig)
        rig.wire.cards.remove(other.card)
        async with other:
            await upload_glyphs(other, wanted=False)
        result = await rig.ok(text="Köln")
        assert rig.text == "Koln" and "card glyphs" in result["warnings"][-1]


@both_families
@fake_time
async def test_glyphs_of_another_version_are_not_used_and_are_replaced(protocol, monkeypatch):
    async with Rig(protocol, card=LOW, drawing=False) as rig:
        with monkeypatch.context() as newer:
            newer.setattr("signcore.families.zkled.fonts.VERSION", 2)
            newer.setattr("signcore.families.bx.glyph_fonts.VERSION", 2)
            await upload_glyphs(rig)
        await rig.restart()
        assert "another version" in (await rig.ok(text="Köln"))["warnings"][0]
        assert rig.text == "Koln"
        await upload_glyphs(rig)
        assert (await rig.ok(text="Köln"))["warnings"] == []
        assert rig.sign.memory.facts.other_glyphs == ()

"""Stored pictures, QR codes, effects, blinking, tables, gaps, scripts and dates, as the panel shows them."""

import asyncio
import itertools
from datetime import date, datetime

import pytest
import zxingcpp
from PIL import Image

from signcore.basics.colors import Color, Palette
from signcore.card.views import Bitmap, Effect
from signcore.families import FAMILIES
from signcore.families.bx.files.pictures import PictureFile
from support.fake_time import fake_time
from support.pixels import colors, part, read_text
from support.rig import Rig, both_families

ARROW, DOT = Bitmap(8, 2, bytes([1, 2, 3, 0] * 4)), Bitmap(1, 1, b"\2")
DRAWS = {"bx": {"model": "BX-5MK2"}, "zkled": {}}


async def upload(rig, pictures, number):
    maintainer = FAMILIES[rig.protocol].maintainer(rig.sign._driver)
    for file in maintainer.picture_files(pictures, number):
        await maintainer.upload(file, lambda _: None)


def scanned(bitmap):
    image = Image.frombytes("L", (bitmap.width, bitmap.height), bitmap.pixels).point(
        lambda lit: 255 * bool(lit)
    )
    return [
        code.text for code in zxingcpp.read_barcodes(image.resize((image.width * 4, image.height * 4), 0))
    ]


def lit_columns(bitmap):
    return sorted({at % bitmap.width for at, color in enumerate(bitmap.pixels) if color})


@pytest.mark.parametrize(("protocol", "which"), [("bx", "arrow"), ("bx", 3), ("zkled", 3), ("zkled", "3")])
@fake_time
async def test_an_uploaded_picture_is_shown_and_stored(protocol, which):
    async with Rig(protocol) as rig:
        await upload(rig, {"arrow": ARROW, "dot": DOT}, 3)
        writes = rig.card.flash_writes
        await rig.ok(picture={"stored": which}, align="left", valign="top")
        assert (part(rig.card.pixels(), 0, 0, 8, 2), rig.card.flash_writes) == (ARROW, writes)
        assert rig.state["text"] == "[picture]"
        await rig.restart()
        assert part(rig.card.pixels(), 0, 0, 8, 2) == ARROW
        await rig.ok(release=True)
        await rig.ok(store={"slot": 1, "picture": {"stored": which}})
        assert part(rig.card.pixels(), 60, 15, 8, 2) == ARROW


@fake_time
async def test_a_bx_picture_is_named_as_in_the_manual_and_cannot_smuggle_an_escape():
    async with Rig("bx", quirks="no-file-reading") as rig:
        assert "`library`" in (await rig.error(picture={"stored": "star"}))["message"]
        await rig.ok(picture={"stored": "star", "library": 0})
        assert rig.content_frames()[-1].areas[0].text == rb"\T000star|"
        assert (await rig.error(picture={"stored": r"a|\C2", "library": 0}))["code"] == "unsupported"


@fake_time
async def test_a_picture_is_found_at_the_end_of_a_long_index():
    async with Rig("bx", card={"model": "BX-5K1"}) as rig:
        await upload(rig, {f"p{number}": ARROW for number in range(60)} | {"last": DOT}, 9)
        await rig.ok(picture={"stored": "last"})
        assert colors(rig.card.pixels()) == {Color.GREEN}


@fake_time
async def test_a_bx_picture_has_three_colours_on_a_panel_that_has():
    file = PictureFile.for_panel({"a": Bitmap(3, 1, bytes([1, 2, 4]))}, Palette.RGB).pack()
    assert file == bytes.fromhex("0001 6100000000000000 00000000 0001 0003 0001 7F BF DF")
    async with Rig("bx", card={"colors": Palette.RGB}) as rig:
        await rig.ok(store={"slot": 0, "progress": 50, "color": "cyan"})
        assert colors(rig.card.pixels()) == {Color.CYAN}


@pytest.mark.parametrize(("protocol", "quirks"), [("bx", ""), ("zkled", ""), ("zkled", "no-qr")])
@pytest.mark.parametrize("words", ["https://example.com/menu", "欢迎光临"])
@fake_time
async def test_a_qr_code_scans(protocol, quirks, words):
    async with Rig(protocol, card=DRAWS[protocol], quirks=quirks) as rig:
        await rig.ok(qr=words)
        assert scanned(rig.card.pixels()) == scanned(rig.sign.snapshot().pixels()) == [words]
        await rig.ok(release=True)
        await rig.ok(store={"slot": 1, "qr": words})
        assert scanned(rig.card.pixels()) == [words]


@fake_time
async def test_a_qr_program_ends_in_its_type_size_and_text():
    async with Rig("zkled") as rig:
        await rig.ok(qr="ABC")
        assert rig.requests("PlayPicture")[0].pack()[30:] == bytes.fromhex("0000 0200 0000 03000000") + b"ABC"


@both_families
@fake_time
async def test_a_qr_code_that_could_not_be_scanned_is_refused(protocol):
    async with Rig(protocol, card=DRAWS[protocol] | {"size": (128, 16)}) as rig:
        assert "needs 23 pixels" in (await rig.error(qr="A"))["message"]
    async with Rig("bx") as rig:
        assert "`store`" in (await rig.error(qr="A"))["message"]


@fake_time
async def test_every_entry_of_the_manual_has_a_name():
    async with Rig("zkled") as rig:
        entries = {}
        for effect in Effect:
            assert not (await rig.ok(text="Hi", effect=effect))["warnings"]
            entries[effect.value] = rig.content_frames()[-1].animation.entry
        assert sorted(entries.values()) == [*range(1, 0x31), 0xFFFF]
        some = {
            "close_sides": 0x0A,
            "curtains": 0x12,
            "box_out": 0x1B,
            "wheel_4": 0x22,
            "snow": 0x2A,
            "wave_right": 0x30,
        }
        assert some.items() < entries.items()
        assert "only for stored pictures" in (await rig.ok(text="Hi", exit="open_sides"))["warnings"][0]
    async with Rig("bx") as rig:
        assert "no effect snow" in (await rig.ok(text="Hi", effect="snow"))["warnings"][0]
        assert rig.text == "Hi"


@both_families
@pytest.mark.parametrize("content", [{"text": "Hi"}, {"clock": True}, {"progress": 50}])
@fake_time
async def test_content_blinks_while_state_and_preview_stand_still(protocol, content):
    async with Rig(protocol, card=DRAWS[protocol]) as rig:
        await rig.ok(**content, blink=4)
        looks = []
        for _ in range(80):
            await asyncio.sleep(0.25)
            looks.append(any(rig.card.pixels().pixels))
            assert any(rig.sign.snapshot().pixels().pixels)
        changes = sum(one != other for one, other in itertools.pairwise(looks))
        assert 9 <= changes <= 10 and 35 <= sum(looks) <= 45 and rig.card.flash_writes == 0


@fake_time
async def test_blinking_keeps_to_the_cards_pace_and_spares_moving_text():
    async with Rig("bx") as rig:
        assert "used 2.5 s" in (await rig.ok(text="Hi", blink=0.5))["warnings"][0]
        assert not (await rig.ok(text="Ho", blink=True))["warnings"]
        assert "cannot blink" in (await rig.ok(text="Long " * 20, blink=True))["warnings"][0]


@fake_time
async def test_a_zkled_card_blinks_a_stored_picture_by_itself():
    async with Rig("zkled") as rig:
        await upload(rig, {"arrow": ARROW}, 1)
        await rig.ok(picture={"stored": 1}, blink=2)
        rig.wire.unplug()
        assert [await asyncio.sleep(1) or any(rig.card.pixels().pixels) for _ in range(4)] in (
            [True, False] * 2,
            [False, True] * 2,
        )


@both_families
@fake_time
async def test_cells_have_their_own_colours(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(
            table=[["P1", {"text": "12", "color": "green"}], ["P2", {"text": "0", "color": "yellow"}]]
        )
        pixels = rig.card.pixels()
        quarters = [colors(part(pixels, x, y, 64, 16)) for y in (0, 16) for x in (0, 64)]
        assert quarters == [{Color.RED}, {Color.GREEN}, {Color.RED}, {Color.YELLOW}]
        assert rig.text == rig.state["text"] == "P1 12\nP2 0"


@both_families
@fake_time
async def test_a_table_has_borders_where_the_card_can_make_or_draw_them(protocol):
    table = {"rows": [["a", "b"]], "borders": "green"}
    async with Rig(protocol, card=DRAWS[protocol]) as rig:
        assert not (await rig.ok(table=table))["warnings"]
        pixels = rig.card.pixels()
        assert (
            set(pixels.pixels[:128])
            == set(pixels.pixels[::128])
            == set(pixels.pixels[63::128])
            == {Color.GREEN}
        )
        assert read_text(part(pixels, 2, 2, 60, 28)) == "a" and pixels == rig.sign.snapshot().pixels()
    async with Rig("bx") as rig:
        assert "borders are left out" in (await rig.ok(table=table))["warnings"][0]


@fake_time
async def test_gaps_count_in_the_layout_and_the_preview():
    async with Rig("bx", card={"size": (64, 40)}) as rig:
        await rig.ok(text="HHHH HH", letter_gap=4, line_gap=8)
        area = rig.content_frames()[-1].areas[0]
        assert (area.line_gap, area.typesetting.pack(), area.text[-8:]) == (8, b"\2\0\4", rb"HHHH\nHH")
        assert rig.card.pixels() == rig.sign.snapshot().pixels()
    for other in Rig("bx", quirks="no-font-names"), Rig("zkled"):
        async with other:
            assert "no letter_gap" in (await other.ok(text="Hi", letter_gap=4))["warnings"][0]


@pytest.mark.parametrize(("protocol", "quirks"), [("bx", ""), ("bx", "no-font-names"), ("zkled", "")])
@fake_time
async def test_right_to_left_on_any_card(protocol, quirks):
    async with Rig(protocol, quirks=quirks) as rig:
        await rig.ok(text="欢迎光临", right_to_left=True, align="right")
        assert rig.text == "临光迎欢" and lit_columns(rig.card.pixels())[0] >= 64
        assert rig.card.pixels() == rig.sign.snapshot().pixels()


@fake_time
async def test_a_k_font_takes_its_script_as_utf_16():
    async with Rig("bx", quirks="script-fonts") as rig:
        assert not (await rig.ok(text="Да 5"))["warnings"]
        assert rig.content_frames()[-1].areas[0].text == b"\\FE000\\C1\\FK300\x04\x14\x04\x30\\FE000\\C1 5"
        assert rig.card.pixels() == rig.sign.snapshot().pixels()
        # The second byte of this letter would start an escape.
        assert "sent ќ as" in (await rig.ok(text="ќ"))["warnings"][0]
        await rig.ok(text="שלום Gate 12", align="left")
        assert read_text(part(rig.card.pixels(), 0, 0, 60, 32)) == "Gate 12"
        assert rig.sign.info["scripts"] == ["cyrillic", "hebrew"]


@fake_time
async def test_a_bx_sensor_reads_in_fahrenheit():
    async with Rig("bx", encoding="ascii") as rig:
        await rig.ok(temperature="fahrenheit")
        assert rig.text == "70.7F" and rb"\WF01" in rig.content_frames()[-1].areas[0].text


@fake_time
async def test_a_bx_program_keeps_to_its_dates():
    async with Rig("bx") as rig:
        await rig.ok(store={"slot": 0, "text": "Sale", "first_day": "2030-12-01", "last_day": "2030-12-24"})
        assert rig.card.flash.read("P000", 13, 21) == bytes.fromhex("30 20 12 01 30 20 12 24")
        days = [date(2030, 11, 30), date(2030, 12, 24), date(2030, 12, 25)]
        assert [
            rig.card.set_time(datetime.combine(day, datetime.min.time())) or rig.text for day in days
        ] == ["", "Sale", ""]
        error = await rig.error(
            store={"slot": 0, "text": "x", "first_day": "2030-12-02", "last_day": "2030-12-01"}
        )
        assert error["field"] == "store.last_day"
    async with Rig("zkled") as rig:
        assert (await rig.error(store={"slot": 1, "text": "x", "last_day": "2030-12-24"}))[
            "code"
        ] == "unsupported"

"""What a passer-by reads, on cards that have only their own fonts."""

import asyncio
import base64
import io
from itertools import pairwise

import pytest
from PIL import Image, ImageDraw

from ledsign2mqtt.fleet import read_command
from signcore.basics.colors import Color, Palette
from signcore.basics.text import Charset, Encoding, clean
from support.fake_time import fake_time
from support.pixels import colors, part, read_text
from support.rig import Rig

both_families = pytest.mark.parametrize("protocol", ["bx", "zkled"])
TINY, LOW, WIDE = {"size": (32, 16)}, {"size": (96, 16)}, {"size": (192, 32)}
LINE = "Solar power is {} W and the battery charges"


def box(bitmap):
    return Image.frombytes("L", (bitmap.width, bitmap.height), bitmap.pixels).getbbox()


@pytest.mark.parametrize(
    ("text", "sent"),
    [
        ("☀️ 21°C ⚡ 3kW", "21°C 3kW"),
        ("🔔 Door ✅", "Door"),
        ("Hi 👍🏽 all 👨‍👩‍👧!", "Hi all !"),
        ("5.6 ↗ ⬇️", "5.6 ↑ ↓"),
        ("21˚C 22ºC", "21°C 22°C"),
        ("1½ ¼2 10² m² CO₂", "1 1/2 1/4 2 10^2 m2 CO2"),
        ("3🔥5 1️⃣ 🔟", "3 5 1 10"),
        ("£4.20 ¥5 4,99 € 7₽", "￡4.20 ￥5 4,99 EUR 7RUB"),
        ("粤B·12345 コーヒー", "粤B・12345 コ―ヒ―"),
        ("−5 ٣٤", "-5 34"),
    ],
)
def test_a_substitute_is_never_a_shortcode_or_another_number(text, sent):
    assert Charset(Encoding.GB2312).adapt(text)[0] == sent


def test_terminal_codes_and_final_blank_lines_go():
    assert clean("\x1b[1;32mOpen\x1b[0m\x1b(B\n\n \r\n") == "Open"
    assert clean("[32m\n\nA ") == "[32m\n\nA "


@both_families
@fake_time
async def test_the_locale_names_days_and_spells_out_letters(protocol):
    async with Rig(protocol, card=WIDE, locale="de_DE.UTF-8", drawing=False, start="2030-03-04T23:59") as rig:
        assert "card glyphs" in (await rig.ok(text="Grüße Öl KÖLN"))["warnings"][0]
        assert rig.text == "Gruesse Oel KOELN"
        await rig.ok(clock="%A %-d %B")
        assert rig.text == "Montag 4 Maerz"
        await asyncio.sleep(65)
        assert rig.text == "Dienstag 5 Maerz"


@fake_time
async def test_speech_skips_emoji_and_keeps_amounts():
    async with Rig("zkled") as rig:
        await rig.ok(alert={"text": "🔔 1½ kg ✅", "icon": "bell", "say": True})
        await asyncio.sleep(1)
        assert list(rig.card.spoken) == ["1 1/2 kg"]


@pytest.mark.parametrize(("protocol", "card"), [("bx", {"model": "BX-5MK2"}), ("zkled", {})])
@fake_time
async def test_a_card_that_can_draw_shows_it_all_standing_still(protocol, card):
    async with Rig(protocol, card=card | WIDE) as rig:
        for text, width in (
            ("Grüße aus Köln", 112),
            ("Привет", 48),
            ("21.5°C", 48),
            ("🔔 Door", 56),
            ("駐車場", 48),
        ):
            assert (await rig.ok(text=text))["warnings"] == []
            left, _, right, _ = box(rig.card.pixels())
            assert width - 6 <= right - left <= width, text
        assert rig.card.flash_writes == 0


@fake_time
async def test_drawn_text_gives_way_to_a_picture_where_one_zone_can_draw():
    zones = {"a": {"width": 128, "height": 16}, "b": {"y": 16, "width": 128, "height": 16}}
    async with Rig("bx", card={"model": "BX-5MK2"}, zones=zones) as rig:
        await rig.ok(zone="a", text="Köln")
        await rig.ok(zone="b", picture=encoded(triangle("black", "red")))
        await asyncio.sleep(5)
        assert read_text(part(rig.card.pixels(), 0, 0, 128, 16)) == "Koln"
        assert any(part(rig.card.pixels(), 0, 16, 128, 16).pixels)


@pytest.mark.parametrize(
    "content",
    [
        {"text": "Hi"},
        {"clock": True},
        {"countdown": 90},
        {"progress": 50},
        {"chart": [1, 2]},
        {"table": [["a", 1]]},
        {"qr": "a"},
    ],
)
@fake_time
async def test_an_icon_goes_beside_any_content(content):
    async with Rig("zkled", card=WIDE) as rig:
        pictures = set()
        for icon in "mdi:bell", "Washing_Machine", False:
            assert (await rig.ok(**content, icon=icon, dry_run=True))["warnings"] == []
            pictures.add((await rig.ok(**content, icon=icon, dry_run=True))["preview"])
        assert len(pictures) == 3


@fake_time
async def test_icons_in_pieces_have_their_colour_and_a_wrong_name_gets_the_nearest():
    async with Rig("zkled") as rig:
        await rig.ok(text=[{"icon": "check", "color": "green"}, " Door"])
        assert colors(rig.card.pixels()) == {Color.GREEN, Color.RED}
        error = await rig.error(page={"name": "a", "text": "x", "icon": "mdi:termometer"})
        assert error["field"] == "page.icon" and "did you mean 'thermometer'" in error["message"]
        await rig.ok(icon="bell")
        shown = rig.card.pixels()
        await rig.restart()
        assert any(shown.pixels) and rig.card.pixels() == shown


@both_families
@fake_time
async def test_fit_and_a_signs_defaults(protocol):
    async with Rig(protocol, defaults={"font": "fit", "color": "green", "blink": True}) as rig:
        await rig.ok(text="42", blink=False)
        _, top, _, bottom = box(rig.card.pixels())
        assert bottom - top > 20 and colors(rig.card.pixels()) == {Color.GREEN}
        await rig.ok(text="Two lines of text fit here", color="red", blink=False)
        assert (rig.text, colors(rig.card.pixels())) == ("Two lines of\ntext fit here", {Color.RED})


@fake_time
async def test_a_default_icon_leaves_a_cleared_sign_blank_and_a_default_zone_anchors_timers():
    async with Rig("zkled", defaults={"icon": "bell", "timezone": "UTC"}) as rig:
        await rig.ok(countdown={"time": "2030-06-03T10:30", "format": "%M"}, icon="none")
        await asyncio.sleep(5)
        assert rig.text == "30"
        await rig.ok(clear=True)
        assert not any(rig.card.pixels().pixels)


@both_families
@fake_time
async def test_times_and_numbers_get_smaller_or_shorter_before_they_move(protocol):
    async with Rig(protocol, card=TINY) as rig:
        await rig.ok(countdown=300)
        await asyncio.sleep(10)
        assert rig.text in ("4:49", "4:50", "4:51")
        for content in {"clock": True}, {"clock": "%T"}, {"text": "1234 W"}, {"countdown": 90000}:
            await rig.ok(**content)
            seen = {await asyncio.sleep(0.7, rig.card.pixels()) for _ in range(5)}
            assert len(seen) == 1 and any(seen.pop().pixels), content
        assert "rounded to 21.3" in (await rig.ok(text="21.30004", font=16))["warnings"][0]
        assert rig.text == "21.3"


@both_families
@fake_time
async def test_labels_and_the_smallest_unit(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(clock=True, text="100% Tokyo", timezone="Asia/Tokyo")
        await asyncio.sleep(5)
        assert rig.text == "100% Tokyo 19:00"
        await rig.ok(countdown={"time": "2030-06-04T08:00", "format": "%d days"}, text="Until we open:")
        assert rig.text == "Until we open:\n1 days"
        await rig.ok(countup={"time": 7300, "format": "%H h"}, text=[{"text": "Up", "color": "green"}])
        assert (rig.text, colors(rig.card.pixels())) == ("Up 2 h", {Color.GREEN, Color.RED})


@fake_time
async def test_numbers_are_shown_as_written_even_after_a_restart():
    async with Rig("bx", card=WIDE) as rig:
        for written, shown in [
            ('{"text": 2.50}', "2.50"),
            ('{"text": 1e-05}', "0.00001"),
            ('{"text": 21.299999999999997}', "21.3"),
            ('{"table": [[2.50, 0.30000000000000004, {"text": 1.10}]]}', "2.50 0.3 1.10"),
        ]:
            await rig.sign.submit(read_command(written.encode()))
            await rig.restart()
            await asyncio.sleep(2)
            assert rig.text == shown


@both_families
@fake_time
async def test_a_table_shortens_words_and_never_numbers(protocol):
    async with Rig(protocol, card=WIDE) as rig:
        result = await rig.ok(
            table=[[7, "Central Station North", "3 min"], [8, "Platform number 123456", "1 min"]]
        )
        assert rig.text == "7 Central Station 3 min\n8 Platform number 1 min"
        assert "shortened" in result["warnings"][0]


@fake_time
async def test_bars_start_at_zero():
    async with Rig("zkled", card={"size": (64, 18)}) as rig:
        await rig.ok(chart=[-1, -3, -9, -3])
        bars = [box(part(rig.card.pixels(), x, 0, 1, 18)) for x in (4, 20, 36, 52)]
        assert [(top, bottom) for _, top, _, bottom in bars] == [(0, 2), (0, 6), (0, 18), (0, 6)]


@fake_time
async def test_bars_of_characters_rise_with_their_values():
    async with Rig("bx") as rig:
        assert "card glyphs" in (await rig.ok(chart=[3, 5, 4, 9]))["warnings"][0]
        tops = [box(part(rig.card.pixels(), x, 0, 24, 32))[1] for x in (0, 32, 64, 96)]
        assert tops[0] > tops[2] > tops[1] > tops[3]


@both_families
@fake_time
async def test_a_scroll_is_never_cut_twice_in_a_row(protocol):
    async with Rig(protocol, card=LOW) as rig:
        loop, sent, statuses = asyncio.get_running_loop(), {}, []
        rig.wire.on_request.append(lambda: sent.setdefault(len(rig.content_frames()), loop.time()))
        for watts in range(100, 120):
            statuses.append((await asyncio.wait_for(rig.send(text=LINE.format(watts)), 1.5))["status"])
            await asyncio.sleep(3)
        await asyncio.sleep(20)
        times = [when for count, when in sent.items() if count]
        gaps = [later - earlier for earlier, later in pairwise(times)]
        # At the usual speed, both cards take 0.03 s for each of the 344 + 96 pixels of a pass.
        assert statuses[:3] == ["ok", "ok", "deferred"] and gaps[0] < 5
        assert all(13 < gap < 15 for gap in gaps[1:]) and len(gaps) > 4
        assert b"119" in rig.content_frames()[-1].pack()


@both_families
@pytest.mark.parametrize("command", [{"text": "Still"}, {"clear": True}, {"alert": LINE}])
@fake_time
async def test_alerts_clear_and_still_text_never_wait_for_a_scroll(protocol, command):
    async with Rig(protocol, card=LOW) as rig:
        for watts in range(3):
            await rig.send(text=LINE.format(watts))
        frames = len(rig.content_frames())
        await asyncio.wait_for(rig.ok(**command), 2)
        assert len(rig.content_frames()) == frames + 1


@fake_time
async def test_an_alert_longer_than_the_card_takes_comes_in_parts():
    words = " ".join(f"word{number:03}" for number in range(70))
    async with Rig("bx", card=LOW | {"model": "BX-5K1"}) as rig:
        result = await rig.ok(alert={"text": words, "priority": "critical", "repeat": 2})
        assert "in 2 parts" in result["warnings"][0]
        await asyncio.sleep(400)
        sent = [
            area.text.partition(b"\\C1")[2].decode() for each in rig.content_frames() for area in each.areas
        ]
        assert " ".join(sent[:4]) == f"{words} {words}"
        assert rig.event_types() == ["alert_shown", "alert_ended"]
        assert (await rig.error(text=words))["code"] == "too_large"


@both_families
@fake_time
async def test_repeat_counts_passes(protocol):
    async with Rig(protocol, card=LOW) as rig:
        await rig.ok(page={"name": "a", "text": LINE.format(100), "repeat": 3, "duration": 500})
        await rig.send(page={"name": "b", "text": "Next", "repeat": 3, "duration": 5})
        await rig.restart()
        await asyncio.sleep(37)
        assert rig.text != "Next"
        await asyncio.sleep(5)
        assert rig.text == "Next"
        await asyncio.sleep(5)
        assert rig.text != "Next"


@both_families
@fake_time
async def test_a_countdown_tells_of_its_end_once_even_out_of_view(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(countdown=500)
        await rig.ok(countdown=20, text="Tea")
        await rig.ok(alert={"countdown": 10, "name": "egg", "duration": 30})
        await rig.send(page={"name": "past", "countdown": "2020-01-01"})
        await asyncio.sleep(600)
        await rig.restart()
        ended = [event for event in rig.events if event["event_type"] == "timer_ended"]
        assert [(e.get("alert"), e.get("zone"), e["text"]) for e in ended] == [
            ("egg", None, ""),
            (None, "main", "Tea"),
        ]


def triangle(ground, ink, side=16):
    image = Image.new("RGBA", (side, side), ground)
    ImageDraw.Draw(image).polygon([(side // 2, 1), (side - 2, side - 2), (1, side - 2)], ink)
    return image


def encoded(image, *later):
    file = io.BytesIO()
    image.save(
        file, "GIF" if later else "PNG", **({"save_all": True, "append_images": later} if later else {})
    )
    return base64.b64encode(file.getvalue()).decode()


@pytest.mark.parametrize("palette", list(Palette))
@pytest.mark.parametrize(
    "frames",
    [
        [triangle((0, 0, 0, 0), "black")],
        [triangle((0, 0, 0, 0), "white")],
        [triangle("black", "blue")],
        [triangle("white", "black")],
        [triangle("white", "red")],
        [triangle((14, 9, 20), (200, 120, 30))],
        [triangle("black", (0, 0, 70))],
        [triangle("black", "black"), triangle("black", "lime")],
    ],
)
@fake_time
async def test_a_picture_lights_the_shape_that_a_person_sees(palette, frames):
    async with Rig("zkled", card={"size": (32, 32), "colors": palette}) as rig:
        assert (await rig.ok(picture=encoded(*frames)))["warnings"] == []
        shape = triangle("black", "white").convert("L").resize((32, 32), Image.Resampling.NEAREST)
        assert [*map(bool, rig.card.pixels().pixels)] == [*map(bool, shape.tobytes())]
        assert len(colors(rig.card.pixels())) == 1


@pytest.mark.parametrize(("paint", "lit"), [("red", Color.RED), ("black", Color.RED), ("blue", Color.BLUE)])
@fake_time
async def test_a_shape_on_white_has_no_fringe(paint, lit):
    disc = Image.new("RGB", (200, 200), "white")
    ImageDraw.Draw(disc).ellipse((20, 20, 180, 180), paint)
    async with Rig("zkled", card={"colors": Palette.RGB}) as rig:
        await rig.ok(picture=encoded(disc))
        assert colors(rig.card.pixels()) == {lit}


@fake_time
async def test_a_blank_picture_has_a_warning():
    async with Rig("zkled") as rig:
        for ground in "black", (0, 0, 0, 0):
            assert (
                "blank" in (await rig.ok(picture=encoded(Image.new("RGBA", (8, 8), ground))))["warnings"][0]
            )

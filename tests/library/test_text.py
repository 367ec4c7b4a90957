"""Text and the basic settings, from a command to the card's pixels."""

import asyncio

import pytest

from signcore.basics.colors import Color, Palette
from support.fake_time import fake_time
from support.pixels import colors
from support.rig import HALVES, Rig, both_families


@both_families
@fake_time
async def test_the_screen_is_left_alone_until_there_is_content(protocol):
    async with Rig(protocol) as rig:
        await asyncio.sleep(60)
        kinds = {type(request).__name__ for request in rig.card.requests}
        assert {kind for kind in kinds if not kind.startswith(("Get", "Count", "List", "Query"))} == {
            "Ping",
            "SetTime",
        }


@both_families
@fake_time
async def test_the_card_is_asked_what_it_is_and_the_configuration_overrides_it(protocol):
    card = {"size": (192, 48), "colors": Palette.RGB}
    async with Rig(protocol, card=card) as rig:
        info = rig.sign.info
        assert (info["width"], info["height"], len(info["colors"]), info["speech"]) == (192, 48, 7, True)
        assert {16, 24, 32} <= set(info["fonts"]) and info["serial"]
    async with Rig(protocol, card=card, size="96x16", colors="mono", speech=False, fonts=[16]) as rig:
        info = rig.sign.info
        assert (info["width"], info["colors"], info["speech"], info["fonts"]) == (96, ["red"], False, [16])


@both_families
@pytest.mark.parametrize(
    ("sent", "read"),
    [
        ("Hello", "Hello"),
        (21.5, "21.5"),
        ("21\xa0kW", "21 kW"),
        ("欢迎光临 21℃", "欢迎光临 21℃"),
        ("\ufeffone\r\ntwo\x07\n", "one\ntwo"),
        ("wraps between the words", "wraps between\nthe words"),
        ("100% %HH [v5]", "100% %HH [v5]"),
    ],
)
@fake_time
async def test_text_is_shown_as_written_with_no_flash_write(protocol, sent, read):
    async with Rig(protocol) as rig:
        assert (await rig.ok(text=sent))["warnings"] == []
        assert (rig.text, rig.card.flash_writes) == (read, 0)


@fake_time
async def test_a_backslash_is_no_bx_escape():
    async with Rig("bx") as rig:
        result = await rig.ok(text="a\\C2b\\DY")
        assert (rig.text, colors(rig.card.pixels())) == ("a＼C2b＼DY", {Color.RED})
        assert "\\ as ＼" in result["warnings"][0]


@both_families
@fake_time
async def test_characters_that_the_card_lacks_are_transliterated_with_a_warning(protocol):
    async with Rig(protocol, drawing=False) as rig:
        result = await rig.ok(text="Café Müller")
        assert rig.text == "Cafe Muller"
        assert "é as e" in result["warnings"][0]


@both_families
@fake_time
async def test_coloured_pieces(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(text=[{"text": "12", "color": "green"}, {"text": " free", "color": "yellow"}])
        assert (rig.text, colors(rig.card.pixels())) == ("12 free", {Color.GREEN, Color.YELLOW})


@fake_time
async def test_zkled_scrolls_coloured_pieces_in_one_colour_and_says_so():
    async with Rig("zkled") as rig:
        result = await rig.ok(text=[{"text": "a" * 30, "color": "green"}, {"text": "b", "color": "red"}])
        await asyncio.sleep(2)
        assert colors(rig.card.pixels()) == {Color.GREEN}
        assert "one colour" in result["warnings"][0]


@both_families
@fake_time
async def test_a_colour_that_the_panel_lacks_becomes_the_nearest(protocol):
    async with Rig(protocol) as rig:
        result = await rig.ok(text="x", color="#10c0a0")
        assert colors(rig.card.pixels()) == {Color.GREEN}
        assert result["warnings"] == ["the panel has no #10c0a0: used green"]


@both_families
@fake_time
async def test_alignment_and_font(protocol):
    def lit_box():
        bitmap = rig.card.pixels()
        lit = [divmod(at, bitmap.width) for at, color in enumerate(bitmap.pixels) if color]
        return min(x for _, x in lit), min(y for y, _ in lit), max(x for _, x in lit), max(y for y, _ in lit)

    async with Rig(protocol) as rig:
        await rig.ok(text="H", align="left", valign="top")
        assert max(lit_box()[2] // 8, lit_box()[3] // 16) == 0
        await rig.ok(text="H", align="right", valign="bottom")
        assert lit_box()[0] >= 120 and lit_box()[1] >= 16
        await rig.ok(text="H", font="large")
        assert lit_box()[3] - lit_box()[1] > 16


@both_families
@fake_time
async def test_long_text_scrolls_and_a_higher_speed_is_faster(protocol):
    async def seconds_until_the_left_edge_lights(speed):
        await rig.ok(text="W" * 40, speed=speed)
        for tick in range(2000):
            if any(rig.card.pixels().pixels[::128]):
                return tick / 20
            await asyncio.sleep(0.05)
        raise AssertionError("it never got there")

    async with Rig(protocol) as rig:
        assert (
            0 < await seconds_until_the_left_edge_lights(100) < await seconds_until_the_left_edge_lights(50)
        )


@pytest.mark.parametrize(("protocol", "limit"), [("bx", "limit is 9"), ("zkled", "limit is 1200")])
@fake_time
async def test_text_over_the_limit_is_refused_and_changes_nothing(protocol, limit):
    async with Rig(protocol) as rig:
        await rig.ok(text="before")
        error = await rig.error(text="欢" * 700, brightness=7)
        await asyncio.sleep(5)
        assert (error["code"], error["field"]) == ("too_large", "text") and limit in error["message"]
        assert rig.text == "before" and rig.state["brightness"] != 7


@both_families
@fake_time
async def test_brightness_gives_back_the_number_that_was_asked_for(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(brightness=33)
        await asyncio.sleep(30)
        assert rig.state["brightness"] == 33
        assert rig.requests("SetBrightness")[-1].level == {"bx": 5, "zkled": 327}[protocol]
        assert rig.events == []


@both_families
@fake_time
async def test_power_clear_and_release(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(text="Hi", power="OFF")
        assert (rig.text, rig.state["power"]) == ("", "OFF")
        await rig.ok(power="toggle")
        assert (rig.text, rig.state["power"]) == ("Hi", "ON")
        await rig.ok(clear=True)
        assert (rig.text, rig.state["text"]) == ("", "")
        await rig.ok(text="Again")
        await rig.ok(release=True)
        await asyncio.sleep(60)
        assert (rig.text, rig.events, rig.card.flash_writes) == ("", [], 0)


@fake_time
async def test_a_zkled_card_in_standby_stays_available_and_shows_wanted_state_on_power_on():
    async with Rig("zkled", relays=1) as rig:
        await rig.ok(power="OFF")
        await asyncio.sleep(300)
        assert rig.sign.available
        assert (await rig.send(text="Later", brightness=10))["status"] == "deferred"
        assert (await rig.error(relay={"1": "ON"}))["code"] == "standby"
        assert rig.state["text"] == ""
        await rig.restart()
        assert rig.sign.available
        await rig.ok(power="ON")
        await asyncio.sleep(1)
        assert (rig.text, rig.card.brightness, rig.card.relays[0]) == ("Later", 10, False)


@fake_time
async def test_power_on_goes_out_to_a_zkled_card_that_looks_dead():
    rig = Rig("zkled")
    async with rig:
        await rig.ok(power="OFF")
    rig.saved = None
    async with rig:
        assert not rig.sign.available
        await rig.ok(power="ON", text="Awake")
        assert rig.text == "Awake"


@both_families
@fake_time
async def test_what_is_already_shown_is_not_sent_again(protocol):
    async with Rig(protocol) as rig:
        for _ in range(3):
            await rig.ok(text="Same")
            await asyncio.sleep(20)
        assert len(rig.content_frames()) == 1


@fake_time
async def test_a_flood_costs_one_frame_for_each_interval_and_every_command_is_answered():
    async with Rig("bx") as rig:
        results = []
        for number in range(300):
            results.append(rig.submit(text=number))
            await asyncio.sleep(0.01)
        statuses = [result.status for result in await asyncio.gather(*results)]
        assert rig.text == "299"
        assert statuses.count("ok") == len(rig.content_frames()) == 4
        assert statuses.count("superseded") == 296


@both_families
@fake_time
async def test_zones_have_their_own_content(protocol):
    async with Rig(protocol, zones=HALVES) as rig:
        await rig.ok(zone="bottom", clock="%H:%M")
        await rig.ok(text="Top")
        await asyncio.sleep(61)
        await rig.ok(text="New")
        assert rig.text == "New\n12:01"
        assert rig.state["zones"] == {
            "top": {"text": "New", "page": None},
            "bottom": {"text": "[clock]", "page": None},
        }
        assert "did you mean 'bottom'?" in (await rig.error(zone="botom", text="x"))["message"]
        await rig.ok(zone="top", clear=True)
        assert rig.text == "12:01"


@fake_time
async def test_bx_zones_that_change_together_share_a_frame():
    async with Rig("bx", zones=HALVES) as rig:
        await asyncio.gather(rig.ok(zone="top", text="A"), rig.ok(zone="bottom", text="B"))
        assert rig.text == "A\nB"
        assert [len(frame.areas) for frame in rig.content_frames()] == [2]


@both_families
@fake_time
async def test_a_zone_outside_the_screen_that_the_card_reports_is_named(protocol, caplog):
    async with Rig(protocol, zones=HALVES, card={"size": (128, 16)}) as rig:
        assert "zone 'bottom' reaches to 128x32, outside the 128x16 screen" in caplog.text
        assert "outside the 128x16" in (await rig.error(zone="bottom", text="x"))["message"]
        await rig.ok(text="fits")


@both_families
@fake_time
async def test_content_with_a_lifetime_goes(protocol):
    async with Rig(protocol) as rig:
        await rig.ok(text="Brief", lifetime=30)
        await asyncio.sleep(29)
        assert rig.text == "Brief"
        await asyncio.sleep(2)
        assert rig.text == ""


@fake_time
async def test_in_a_flood_the_newest_content_that_is_valid_wins_and_nothing_else_is_skipped():
    async with Rig("zkled") as rig:
        commands = [{"text": number} for number in range(200)]
        commands[100]["say"] = "hundred"
        results = await asyncio.gather(*(rig.submit(**keys) for keys in [*commands, {"text": "a" * 2000}]))
        assert [result.status for result in results[-3:]] == ["superseded", "ok", "error"]
        assert (rig.text, list(rig.card.spoken)) == ("199", ["hundred"])

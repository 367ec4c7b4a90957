"""What the virtual card's live areas and special area show."""

import pytest

from bx import manual
from bx.rig import BOTTOM, SCREEN, TOP, Rig, area, picture_of, plain, update
from signcore.basics.colors import Color, Palette
from signcore.basics.geometry import Rect
from signcore.card.views import CENTER, END, START, Font, Run, Style, TextView
from signcore.families.bx import commands as c
from signcore.families.bx.areas import AreaMaker, seconds_per_pixel
from signcore.families.bx.fields import ALL_AREAS, Typesetting

PACE = seconds_per_pixel(0)


def shifted(pixels, dx, dy):
    return {
        (x + dx, y + dy): color
        for (x, y), color in pixels.items()
        if SCREEN.contains(Rect(x + dx, y + dy, 1, 1))
    }


def at_rest(text):
    card = Rig()
    card.show(area(text))
    return card.lit_pixels()


def test_the_manuals_example(card):
    card.receive(manual.LIVE_AREA)
    assert card.pixels() == picture_of("欢迎光临")


@pytest.mark.parametrize("align", [START, CENTER, END])
@pytest.mark.parametrize("valign", [START, CENTER, END])
@pytest.mark.parametrize("font", [Font(16, 8, 16, 0, 0), Font(8, 8, 16, 3)])
def test_still_text_equals_the_preview(align, valign, font):
    card, rect = Rig(size=(96, 64), colors=Palette.RGB), Rect(3, 5, 90, 55)
    runs = (
        Run("Hi\n\n", Color.CYAN, font),
        Run("21℃ 欢迎" if font.height == 16 else "21", Color.MAGENTA, font),
    )
    view = TextView(runs, Style(align=align, valign=valign))
    card.show(AreaMaker("gb2312").area(view, rect, 0))
    assert card.pixels() == picture_of({rect: view}, Rect(0, 0, 96, 64))


def test_a_panel_shows_only_the_diodes_it_has():
    card = Rig(colors=Palette.MONO)
    card.show(area(r"\C3a\C2b"))
    assert card.pixels() == picture_of("a")


@pytest.mark.parametrize(
    ("text", "shown"),
    [(r"\DY-\DL-\DD \DW\n\DH:\DM:\DS", "2024-03-18 星期一\n12:01:05"), (r"\WC01 \WF10", "-3.4 26")],
)
def test_clock_and_temperature_run_on(card, text, shown):
    card.show(area(text))
    card.seconds, card.temperature = 65, -3.4
    assert card.pixels() == picture_of(shown)


@pytest.mark.parametrize(
    ("fields", "cells"),
    [
        ({"wrapping": 1}, {"a": (0, 0), "b": (8, 0)}),
        ({"wrapping": 2}, {"a": (0, 0), "b": (8, 0), "c": (0, 8)}),
        ({"wrapping": 2, "line_gap": 3}, {"a": (0, 0), "b": (8, 0), "c": (0, 11)}),
        ({"wrapping": 2, "typesetting": Typesetting(0, 1)}, {"a": (0, 0), "b": (0, 8)}),
        ({"wrapping": 2, "typesetting": Typesetting(1)}, {"a": (8, 0), "b": (0, 0), "c": (8, 8)}),
        ({"wrapping": 2, "typesetting": Typesetting(2)}, {"a": (0, 0), "b": (0, 8), "c": (8, 0)}),
        ({"wrapping": 2, "typesetting": Typesetting(3)}, {"a": (8, 0), "b": (8, 8), "c": (0, 0)}),
    ],
)
def test_wrapping_gaps_and_directions(card, fields, cells):
    card.show(area(r"\FE003abc", Rect(0, 0, 16, 20), **fields))
    small = Font(8, 8)
    assert card.pixels() == picture_of(
        {Rect(*at, 8, 8): plain(char, font=small) for char, at in cells.items()}
    )


@pytest.mark.parametrize(
    ("run_mode", "timeout", "shown"),
    [
        (0, 0, "ababab"),
        (1, 0, "abbbbb"),
        (2, 3, "aba   "),
        (3, 3, "ababbb"),
        (4, 0, "ab    "),
        (5, 2, "abab  "),
    ],
)
def test_pages_and_run_modes(card, run_mode, timeout, shown):
    card.show(area(r"a\nb", TOP, half_seconds_stay=2, run_mode=run_mode, timeout=timeout))
    for card.seconds, page in enumerate(shown):
        assert card.pixels() == picture_of(page)


@pytest.mark.parametrize(("effect", "dx", "dy"), [(3, 108, 0), (4, -108, 0), (5, 0, 12), (6, 0, -12)])
def test_a_page_scrolls_in_and_stays(card, effect, dx, dy):
    text = r"0123456789abcdef\nfedcba9876543210"
    card.show(area(text, effect=effect, half_seconds_stay=20))
    card.seconds = 20.5 * PACE
    assert card.lit_pixels() == shifted(at_rest(text), dx, dy)
    card.seconds = 5
    assert card.lit_pixels() == at_rest(text)


def test_a_marquee_runs_on_when_it_is_sent_again_unless_reinitialised(card):
    marquee = area("Hi", effect=3, lines=1)
    card.show(marquee)
    card.seconds = (128 + 16 + 30.5) * PACE
    card.show(marquee)
    assert card.lit_pixels() == shifted(at_rest("Hi"), 98, 0)
    card.ask(c.UpdateAreas(1, 0, (), (marquee,)))
    assert card.lit_pixels() == {}


def test_areas_are_deleted_singly_or_all(card):
    card.show(area("a", TOP), area("b", BOTTOM, 1))
    card.ask(update(delete=(0,)))
    assert card.pixels() == picture_of({BOTTOM: "b"})
    card.ask(update(area("c"), delete=ALL_AREAS))
    assert card.pixels() == picture_of("c")


def test_a_dark_screen_keeps_its_content(card):
    card.show(area("a"))
    card.ask(c.SetPower(2))
    assert card.lit_pixels() == {}
    card.ask(c.SetPower(1))
    assert card.pixels() == picture_of("a")


def test_special_area_pages_from_the_manual():
    card, screen = Rig(model="BX-5MK1", size=(384, 64)), Rect(0, 0, 384, 64)
    card.receive(manual.DEFINE_SPECIAL_AREA + manual.SEND_PAGE)
    assert card.pixels() == picture_of({Rect(320, 0, 64, 64): "www.onbo\nnbx.com"}, screen)
    assert card.error(c.SendPage(1, b"beyond the last page")) == 8
    card.receive(manual.DELETE_PAGE)
    assert card.lit_pixels() == {}
    card.receive(manual.DELETE_SPECIAL_AREA)
    assert card.ask(c.GetStatus()).holdings.special_area is False


def test_special_area_bitmap_appears_with_its_last_block_and_only_in_mode_0():
    card = Rig(model="BX-5K2")
    card.ask(c.DefineSpecialArea(1, 2, 1, 2, bitmap=1, run_mode=2, timeout=9), display_mode=0)
    card.ask(c.SendBitmap(0, 0, b"\x3f\xbf"))
    assert card.lit_pixels() == {}
    card.ask(c.SendBitmap(1, 2, b"\xff\xfe"))
    drawn = {(8, 2): Color.RED, (9, 2): Color.YELLOW, (15, 3): Color.GREEN}
    assert card.lit_pixels() == drawn
    assert card.error(update(area(" ", TOP)), display_mode=0) == 8
    card.show(area(" ", BOTTOM), display_mode=1)
    assert card.lit_pixels() == {}
    card.show(area(" ", BOTTOM), display_mode=0)
    assert card.lit_pixels() == drawn
    card.seconds = 9
    assert card.lit_pixels() == {}

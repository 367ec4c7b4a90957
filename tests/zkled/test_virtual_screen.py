"""What the virtual card draws."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from signcore.basics.colors import Color
from signcore.basics.geometry import Rect
from signcore.card.views import Bitmap, ClockView, Font, Run, Style, TableView, TextView, TimerView
from signcore.drawing.paint import paint_scene
from signcore.families.zkled import commands as zk
from signcore.families.zkled.fields import QUEUED, PictureSource, Slot, TextFormat
from signcore.families.zkled.file_formats import pack_picture
from signcore.families.zkled.programs import make_program, seconds_per_pixel
from zkled.rig import BOTTOM, MONDAY_NOON, PLAIN, SCREEN, TOP, Card, animation, slot, text, zone

STEP = seconds_per_pixel(1)


@pytest.fixture
def card():
    card = Card()
    card.ask(zone())
    return card


@pytest.fixture
def stored():
    card = Card()
    card.ask(
        zone(stored=True), text("one", stored=True, times=1), text("two", number=5, stored=True, times=2)
    )
    card.power_cycle()
    return card


def texts(card, *waits):
    return [card.wait(seconds).text for seconds in waits]


@pytest.mark.parametrize(
    "view",
    [
        *(TextView((Run("Hi 欢迎\nx", Color.GREEN),), Style(align=at, valign=at)) for at in range(3)),
        TextView((Run("12℃", font=Font(24, 12, 24, 3, 3)),)),
        ClockView(Run("%a %-d %I:%M %p"), Style(), offset=-3600),
        TimerView(Run("%d %H:%M:%S"), Style(), datetime(2024, 4, 1, 1, 2, 3), up=False),
        TimerView(Run("%M:%S"), Style(), datetime(2024, 3, 18, 9, 2, 3), up=True),
        TableView(((Rect(8, 0, 16, 16), Run("ab")), (Rect(40, 16, 8, 16), Run("c")))),
    ],
)
def test_a_still_program_equals_the_librarys_preview(card, view):
    card.ask(make_program(view, 1, "gb2312"))
    assert card.dots and card.pixels() == paint_scene({SCREEN: view}, SCREEN, MONDAY_NOON)


def test_points_lines_and_rectangles_take_the_brush_and_can_be_shifted():
    card, box = Card(), Rect(0, 0, 4, 4)
    card.ask(
        zk.SetBrush(2), zk.DrawPoints(((0, 0),)), zk.DrawLine((3, 1), (2, 1)), zk.FillRect(Rect(9, 9, 1, 2))
    )
    assert card.dots == dict.fromkeys([(0, 0), (2, 1), (3, 1), (9, 9), (9, 10)], 2)
    card.ask(zk.ShiftRight(box), zk.ShiftDown(box))
    assert set(card.dots) == {(1, 1), (3, 2), (9, 9), (9, 10)}
    card.ask(zk.ShiftLeft(box), zk.ShiftUp(box))
    assert set(card.dots) == {(0, 0), (2, 1), (9, 9), (9, 10)}
    card.ask(zk.ClearScreen())
    assert (card.dots, card.flash_writes) == ({}, 0)


def test_a_still_program_draws_over_the_screen_and_a_clock_repaints_its_zone(card):
    mark = zk.SetBrush(2), zk.FillRect(Rect(127, 31, 1, 1))
    card.ask(text("Hi"), zk.ClearScreen())
    assert card.text == "Hi"
    card.ask(*mark)
    assert (127, 31) in card.dots
    card.ask(zk.PlaySimpleClock(slot(), PLAIN, 3600), *mark)
    assert texts(card, 0, 0.5) == ["13:00", "13 00"]


def test_deleting_a_zone_wipes_its_rectangle_only():
    card = Card()
    card.ask(zone(rect=TOP), zk.DrawText(SCREEN, PLAIN, b"a\nb"), zk.DeleteZone(1))
    assert card.text == "b"


def test_lines_wrap_join_and_turn_pages(card):
    card.ask(text("a\nb\nc"))
    assert texts(card, 0.5, 1, 1) == ["a\nb", "c", "a\nb"]
    card.ask(text("a\nb\tc", style=TextFormat(single_line=True)))
    assert card.text == "ab c"
    card.ask(text("x" * 18, style=TextFormat(wrap=True)))
    assert card.text == "x" * 16 + "\nxx"


def test_a_marquee_crosses_the_zone_a_pixel_at_a_time(card):
    card.ask(text("abcdefghijklmnopqrstuvwx", entry=2, stay=0, leave=2))
    assert texts(card, 8.5 * STEP, 120 * STEP, 64 * STEP - STEP / 4) == [
        "a",
        "abcdefghijklmnop",
        "ijklmnopqrstuvwx",
    ]
    assert card.wait(120 * STEP + 0.01).text == "x"


def test_all_48_entries_differ_on_the_way_and_end_on_the_page(card):
    words, ways = "WM#8" * 4 + "\n" + "8W#M" * 4, set()
    for entry in range(1, 49):
        card.ask(text(words, entry=entry, stay=1000))
        ways.add(tuple(card.wait(steps * STEP).pixels().pixels for steps in (11, 40)))
        assert card.wait(2).text == words, entry
    assert len(ways) == 48


@pytest.mark.parametrize("leave", [1, 2, 3, 4, 5, 0xFFFF])
def test_a_program_with_an_exit_leaves_its_zone_dark(card, leave):
    card.ask(text("Hi", entry=0xFFFF, stay=500, leave=leave, times=1))
    assert texts(card, 2, 60) == ["Hi", ""]


def test_stored_programs_take_turns_by_number_and_report_it(stored):
    assert texts(stored, 0.5, 1, 1, 1, 3 * 86400) == ["one", "two", "two", "one", "one"]
    assert stored.wait(1).ask(zk.GetCurrentProgram(1)) == zk.Byte(5)
    assert stored.ask(zk.GetPlayback(1)) == zk.Playback(500, 2000)
    assert stored.ask(zk.ListPrograms(1, 1)).programs == (0, 5)
    assert stored.ask(zk.GetProgram(1, 0x0501)).program.text == b"two"


def test_a_queued_program_waits_for_its_turn(stored):
    waiting = text("new", number=9, stored=True, times=1)
    stored.ask(replace(waiting, slot=replace(waiting.slot, style=waiting.slot.style | QUEUED)))
    assert texts(stored, 0.5, 3) == ["one", "new"]


def test_a_temporary_program_holds_back_stored_ones_until_it_ends_or_goes(stored):
    writes = stored.flash_writes
    stored.ask(text("live", times=10))
    assert texts(stored, 9.5, 1) == ["live", "one"]
    stored.ask(text("live"), zk.DeletePrograms(1, 0xFF00))
    assert (stored.text, stored.flash_writes) == ("one", writes)


@pytest.mark.parametrize(
    "command",
    [
        zone(overwrite=1),
        zk.ChangeZone(1, zk.Zone(SCREEN, 0)),
        zk.DeletePrograms(1, 0xFFFF),
        zk.DeleteZone(0xFFFF),
    ],
)
def test_what_destroys_stored_programs(stored, command):
    writes = stored.flash_writes
    stored.ask(command)
    stored.power_cycle()
    assert stored.dots == {} and stored.flash_writes > writes


def test_a_moved_zone_keeps_its_stored_programs(stored):
    stored.ask(zk.ChangeZone(1, zk.Zone(BOTTOM, 2)))
    stored.power_cycle()
    assert stored.text == "one" and min(y for _, y in stored.dots) >= 16


def test_a_permanent_program_in_a_temporary_zone_is_not_kept(card):
    card.ask(text("Hi", stored=True))
    assert (card.text, card.flash_writes, card.ask(zk.ListPrograms(1, 0)).programs) == ("Hi", 0, (0,))


def test_a_program_can_go_to_all_zones():
    card = Card()
    card.ask(zone(1, TOP), zone(2, BOTTOM), text("Hi", zone=0xFFFF))
    assert card.text == "Hi\nHi"


def test_relative_timers_count_from_their_loading(card):
    card.ask(zk.PlayCountdown(slot(), PLAIN, 0, 1, timedelta(minutes=2), b"%M:%s"))
    assert texts(card, 1, 200) == ["1:59", "0:00"]
    card.ask(zk.PlayCountup(slot(), PLAIN, 0, 1, timedelta(seconds=30), b"%S"))
    assert texts(card, 10, 120) == ["0", "100"]


def test_a_moving_clock_keeps_time(card):
    card.ask(zk.PlayMovingClock(slot(), PLAIN, 0, animation(entry=2, stay=60000), b"%yy %H:%mm %%"))
    assert texts(card, 0, 5, 60) == ["", "24 12:00 %", "24 12:01 %"]


def test_table_cells_have_borders_diagonals_and_formats(card):
    def table(source, flags=0):
        return zk.PlayTable(Slot(1, 0, 0), PLAIN, flags, source)

    card.ask(table(b"%B20%RFF0000000000030003%K%J"))
    ring = {(x, y) for x in range(3) for y in range(3)} - {(1, 1)}
    assert card.dots == dict.fromkeys(ring | {(x + 3, y) for x, y in ring - {(0, 1)}} | {(4, 1)}, 2)
    card.ask(table(b"%R0F0000000000100010%Q00020000a"), table(b"%R0F0000001000100010%qb", flags=1))
    assert (card.text, set(card.dots.values())) == ("a\nb", {1, 2})
    assert card.error(table(b"%RFFzz")) == 19


def test_a_picture_is_drawn_aligned_and_can_blink(card):
    card.upload(zk.UploadPicture, 3, pack_picture(Bitmap(3, 2, bytes([1, 0, 2, 0, 3, 4]))))
    card.ask(zk.DrawPicture(TOP, TextFormat(align=2), PictureSource.file(3)))
    assert card.dots == {(125, 0): 1, (127, 0): 2, (126, 1): 3}
    blinking = replace(animation(leave=8), highlight=1, highlight_delay=1, highlight_stay=100)
    card.ask(zk.PlayPicture(slot(), PLAIN, blinking, 0, PictureSource.file(3)))
    assert [len(card.wait(seconds).dots) for seconds in (0.5, 1, 1)] == [3, 0, 3]

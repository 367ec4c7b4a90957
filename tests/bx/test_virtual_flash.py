"""Files on the virtual card, and what they do."""

from datetime import date, time

import pytest

from bx import manual
from bx.rig import BOTTOM, TOP, Rig, area, picture_of, update
from signcore.basics.colors import Color
from signcore.basics.geometry import Rect
from signcore.card.views import Bitmap
from signcore.families.bx import commands as c
from signcore.families.bx.fields import ALL_AREAS, AreaSound
from signcore.families.bx.files.fonts import FontFile
from signcore.families.bx.files.parameters import ParameterFile
from signcore.families.bx.files.pictures import PictureFile
from signcore.families.bx.files.programs import ProgramFile
from signcore.families.bx.times import PlayPeriod

PROGRAM = ProgramFile(areas=(area("a"),)).to_file("P000")


def test_the_manuals_program_plays_after_a_loss_of_power(card):
    card.receive(manual.BEGIN_FILE + manual.ONE_AREA_PROGRAM)
    card.power_cycle()
    assert (card.pixels(), card.flash_writes) == (picture_of("欢迎光临Onbon"), 1)
    assert card.ask(c.GetFileInfo("P000")) == c.FileInfo("P000", 0x47, 0x180F)
    assert card.ask(c.ReadBlock("P000", 0)) == c.FileBlock(1, "P000", 0, manual.ONE_AREA_PROGRAM[40:-3])


def test_programs_take_turns_after_the_logo(card):
    card.store("P001", area("b", half_seconds_stay=2), times=2)
    card.store("P000", area("a"), seconds=1)
    card.store("LOGO", area("L"), seconds=2)
    card.power_cycle()
    for card.seconds, text in enumerate("LLabbab"):
        assert card.pixels() == picture_of(text)


@pytest.mark.parametrize(
    ("fields", "plays"),
    [
        ({"weekdays": 0b10}, True),
        ({"weekdays": 0b11111100}, False),
        ({"hours": PlayPeriod(time(12), time(13))}, True),
        ({"hours": PlayPeriod(time(8), time(11, 59, 59))}, False),
        ({"lifetime": (date(2024, 1, 1), date(2024, 3, 18))}, True),
        ({"lifetime": (date(2024, 1, 1), date(2024, 3, 17))}, False),
    ],
)
def test_program_keeps_to_its_times(card, fields, plays):
    card.store("P000", area("a"), **fields)
    assert bool(card.lit_pixels()) == plays


def test_program_speaks_as_its_turn_comes(card):
    card.store("P000", area("a", sound=AreaSound(1)), seconds=1)
    card.store("P001", area("b"), seconds=1)
    for card.seconds in range(3):
        card.pixels()
    assert list(card.spoken) == ["a", "a"]


@pytest.mark.parametrize(("store", "after_restart"), [(0, "a"), (1, "b")])
def test_lock(card, store, after_restart):
    card.store("P000", area("a"))
    card.store("P001", area("b"))
    card.ask(c.LockProgram(store, 1, "P001"))
    assert (card.pixels(), card.flash_writes) == (picture_of("b"), 2 + store)
    card.power_cycle()
    assert card.pixels() == picture_of(after_restart)
    card.receive(manual.UNLOCK)
    assert card.pixels() == picture_of("a")


def test_live_areas_lie_beside_programs_in_mode_0_and_cover_them_in_mode_1(card):
    card.store("P000", area("stored", TOP))
    assert card.error(update(area("live")), display_mode=0) == 8
    card.show(area("live", BOTTOM), display_mode=0)
    assert card.pixels() == picture_of({TOP: "stored", BOTTOM: "live"})
    card.show(area("live", BOTTOM), display_mode=1)
    assert card.pixels() == picture_of({BOTTOM: "live"})
    card.ask(update(delete=ALL_AREAS))
    assert card.pixels() == picture_of("stored")


def test_screen_is_dark_between_several_files(card):
    card.ask(c.BeginFiles())
    card.store("P000", area("a"))
    assert card.lit_pixels() == {}
    card.ask(c.EndFiles())
    assert card.pixels() == picture_of("a")


@pytest.mark.parametrize(
    ("name", "file", "error"),
    [
        ("P000", PROGRAM[:-1] + b"?", 11),
        ("P001", PROGRAM, 9),
        ("P000", FontFile(8, 8, b"").to_file("P000"), 10),
        ("P000", ProgramFile(areas=(area("a"), area("b"))).to_file("P000"), 8),
        (
            "P000",
            ProgramFile(areas=tuple(area("a", Rect(8 * i, 0, 8, 8)) for i in range(11))).to_file("P000"),
            4,
        ),
        ("C000", ParameterFile(width=0, height=16).to_file("C000"), 8),
    ],
)
def test_bad_file_is_not_kept(card, name, file, error):
    before = dict(card.flash.contents)
    assert card.put(name, file) == error
    assert card.flash.contents == before


@pytest.mark.parametrize(
    ("command", "error"),
    [
        (c.BeginFile(0, "E000", 20), 15),
        (c.BeginFile(1, "X000", 20), 9),
        (c.BeginFile(1, "T000", 4 << 20), 4),
        (c.WriteBlock("P000", 1, 0, 0, PROGRAM), 8),
        (c.GetFileInfo("P000"), 6),
        (c.ReadBlock("P000", 0), 6),
        (c.DeleteFiles(("P000",)), 6),
    ],
)
def test_file_command_is_refused(card, command, error):
    assert card.error(command) == error


def test_holds_32_programs(card):
    for number in range(32):
        card.store(f"P{number:03}", area("a"))
    assert (card.error(c.BeginFile(1, "P032", 20)), card.error(c.BeginFile(1, "P031", 20))) == (4, 0)


def test_block_out_of_turn_is_told_where_to_go_on(card):
    card.ask(c.BeginFile(1, "P000", len(PROGRAM)))
    card.ask(c.WriteBlock("P000", 0, 0, 0, PROGRAM[:10]))
    assert card.send(c.WriteBlock("P000", 1, 2, 20, PROGRAM[20:])) == [
        (0xA106, 16, bytes.fromhex("0000 0A000000"))
    ]
    card.ask(c.WriteBlock("P000", 1, 1, 10, PROGRAM[10:]))
    assert card.pixels() == picture_of("a")


@pytest.mark.parametrize(
    ("command", "fonts", "customer"),
    [(c.DeleteFiles(()), 5, "XRY"), (c.Format(), 0, "XRY"), (c.FactoryReset(), 0, "")],
)
def test_erasing(card, command, fonts, customer):
    card.ask(c.SetCustomer(1, "XRY"))
    card.store("P000", area("a"))
    card.ask(command)
    assert card.ask(c.GetStatus()).programs == 0
    assert (len(card.ask(c.GetFonts()).fonts), card.ask(c.GetCustomer()).customer) == (fonts, customer)
    card.show(area("a"))
    assert bool(card.lit_pixels()) == bool(fonts)


@pytest.mark.parametrize(
    ("name", "encoding", "index", "text"),
    [("E007", 0, 65, b"A"), ("O007", 1, 94 + 2, b"\xa2\xa3"), ("O007", 2, 190 + 63, b"\x82\x80")],
)
def test_uploaded_font_draws(card, name, encoding, index, text):
    card.put(name, FontFile(9, 2, bytes(4 * index) + b"\x80\x00\x00\x80", None, encoding).to_file(name))
    card.show(area(rb"\C2\F" + name.encode() + text * 2))
    assert card.lit_pixels() == dict.fromkeys([(0, 0), (8, 1), (9, 0), (17, 1)], Color.GREEN)


def test_foreign_font_takes_utf_16(card):
    card.put("K300", FontFile(16, 16, b"").to_file("K300"))
    card.show(area(b"\\FK300\x04\x16\\FE000!"))
    assert card.pixels() == picture_of("Ж!")


def test_uploaded_picture_draws_in_the_text(card):
    card.put("T001", PictureFile({"dots": Bitmap(2, 1, b"\2\3")}).to_file("T001"))
    card.show(area(r" \T001dots|"))
    assert card.lit_pixels() == {(8, 15): Color.GREEN, (9, 15): Color.YELLOW}


def test_parameter_file_takes_effect():
    card = Rig(model="BX-5K2")
    card.put("T000", PictureFile({"a": Bitmap(1, 1, b"\1")}).to_file("T000"))
    file = ParameterFile(address=9, baud=1, width=64, height=16, color=3, mirror=1, green_first=1)
    card.put("C000", file.to_file("C000"))
    card.show(area(r"\T000a|", Rect(0, 0, 64, 16)), destination=9)
    assert (card.baud, card.lit_pixels()) == (9600, {(63, 0): Color.RED})
    card.show(area(r"\C1a", Rect(0, 0, 64, 16)), destination=9)
    assert set(card.lit_pixels().values()) == {Color.GREEN}, "its panel is not wired as the file says"


def test_carousel_shows_the_owners_tips_while_there_is_nothing_else(card):
    card.put("C000", ParameterFile(width=128, height=32, tip_language=255).to_file("C000"))
    card.ask(c.SetTips((Bitmap(2, 1, b"\0\1"),)))
    card.receive(manual.SHOW_CAROUSEL)
    assert card.lit_pixels() == {(1, 0): Color.RED}
    card.ask(c.DeleteTips())
    assert len(card.lit_pixels()) > 1
    card.receive(manual.HIDE_CAROUSEL)
    assert card.lit_pixels() == {}

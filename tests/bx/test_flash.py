"""Stored programs, schedules and the fallback, through the driver."""

from datetime import time

import pytest

from bx.rig import BOTTOM, SCREEN, TOP, Rig, area, picture_of, plain, without_file_reading
from signcore.basics.colors import Palette
from signcore.basics.errors import (
    CardRefusedError,
    FlashLimitError,
    GaveWayError,
    TooLargeError,
    UnsupportedError,
)
from signcore.basics.window import Window
from signcore.card.flash import StoredProgram, Writing
from signcore.card.settings import Fallback
from signcore.card.views import Bitmap
from signcore.families.bx import commands as c
from signcore.families.bx.files.pictures import PictureFile

STRIPES = Bitmap(128, 32, b"\1\2\3\0" * 1024)
WITH_FALLBACK = {"fallback": Fallback("gone", 60), "min_interval": 0}


class Budget:
    def __init__(self, allowed=99, interrupted=False):
        self.allowed, self.spent = allowed, 0
        self.writing = Writing(self.spend, {}, lambda: interrupted)

    def spend(self):
        if self.spent == self.allowed:
            raise FlashLimitError("no more")
        self.spent += 1


@pytest.fixture
def budget():
    return Budget()


async def show(driver, scene):
    while not await driver.show(scene, lambda: False):
        pass


def later(card, seconds):
    card.seconds += seconds
    return card.pixels()


@pytest.mark.parametrize("view", [plain("Hi"), STRIPES], ids=["text", "picture"])
@pytest.mark.parametrize("reads_files", [True, False])
async def test_stored_once_and_removed_whole(connect, budget, view, reads_files):
    card = Rig() if reads_files else without_file_reading(Rig())
    flash, before = (await connect(card)).flash, set(card.flash.contents)
    await flash.store(StoredProgram(3, SCREEN, view), budget.writing)
    writes = card.flash_writes
    await flash.store(StoredProgram(3, SCREEN, view), budget.writing)
    card.power_cycle()
    assert (card.pixels(), card.flash_writes, budget.spent) == (picture_of(view), writes, 1)
    await flash.remove(3, budget.writing)
    assert (set(card.flash.contents), budget.writing.notes) == (before, {})


async def test_card_that_ignores_file_reading_still_stores(connect, budget):
    card = without_file_reading(Rig(), silent=True)
    flash = (await connect(card, timeout=0.2)).flash
    await flash.store(StoredProgram(0, SCREEN, plain("Hi")), budget.writing)
    assert card.pixels() == picture_of("Hi")


async def test_emptying_an_empty_slot_writes_nothing(card, connect, budget):
    await (await connect(card)).flash.remove(3, budget.writing)
    assert (card.flash_writes, budget.spent) == (0, 0)


async def test_someone_elses_pictures_are_left(card, connect, budget):
    theirs = PictureFile({"logo": Bitmap(1, 1, b"\1")})
    card.put("T903", theirs.to_file("T903"))
    flash = (await connect(card)).flash
    with pytest.raises(UnsupportedError, match="T903"):
        await flash.store(StoredProgram(3, SCREEN, STRIPES), budget.writing)
    await flash.store(StoredProgram(3, SCREEN, plain("a")), budget.writing)
    await flash.remove(3, budget.writing)
    assert card.flash.contents["T903"] == theirs


@pytest.mark.parametrize(
    ("budget", "error"),
    [(Budget(allowed=0), FlashLimitError), (Budget(interrupted=True), GaveWayError)],
)
async def test_write_that_stops_leaves_the_old_program(card, connect, budget, error):
    card.store("P000", area("old"))
    with pytest.raises(error):
        await (await connect(card)).flash.store(StoredProgram(0, SCREEN, STRIPES), budget.writing)
    assert (card.pixels(), card.flash_writes) == (picture_of("old"), 1)


async def test_program_keeps_to_its_window(card, connect, budget):
    tuesday_evening = Window(frozenset({1}), time(18), time())
    await (await connect(card)).flash.store(
        StoredProgram(0, TOP, plain("a"), tuesday_evening), budget.writing
    )
    lit = []
    for card.seconds in (7 * 3600, 30 * 3600 - 1, 30 * 3600, 36 * 3600 - 1, 36 * 3600):
        lit.append(bool(card.lit_pixels()))
    assert lit == [False, False, True, True, False]


async def test_what_cannot_be_stored(connect):
    flash = (await connect(Rig(colors=Palette.RGB))).flash
    with pytest.raises(UnsupportedError, match="midnight"):
        flash.check_window(Window(start=time(22), end=time(6)))
    with pytest.raises(CardRefusedError, match="no such file"):
        await flash.choose(4)


async def test_power_schedule_past_midnight_takes_two_timers(card, connect, budget):
    flash, night = (await connect(card)).flash, Window(start=time(18), end=time(2, 30))
    for _ in range(2):
        await flash.set_power_schedule([night], budget.writing)
    assert card.requests[-1].pack() == bytes.fromhex("02 1800 2359 0000 0230")
    assert (card.lit, card.flash_writes) == (False, 1)
    with pytest.raises(TooLargeError, match="takes two"):
        await flash.set_power_schedule([night, night], budget.writing)
    await flash.set_power_schedule([], budget.writing)
    assert card.lit


async def test_brightness_table_wraps_past_midnight(card, connect, budget):
    driver, levels = await connect(card), {time(22, 30): 20, time(7): 100}
    await driver.flash.set_brightness_schedule(levels, budget.writing)
    assert budget.spent == 1
    assert card.flash.kept.brightness_table == bytes([3] * 14 + [15] * 31 + [3] * 3)


@pytest.mark.parametrize("others", [False, True])
async def test_fallback_replaces_all_zones_once_we_are_silent(connect, budget, others):
    card = Rig(model="BX-5K1")
    if others:
        card.store("P000", area("stored"))
    driver = await connect(card, **WITH_FALLBACK)
    await driver.flash.set_fallback(plain("gone"), 60, budget.writing)
    # Too much for one frame.
    scene = {TOP: plain("a" * 300), BOTTOM: plain("b" * 300)}
    await show(driver, scene)
    writes = card.flash_writes
    for _ in range(3):
        assert later(card, 59) == picture_of(scene)
        await driver.flash.keep_alive()
    assert [later(card, 60), later(card, 7), card.flash_writes] == [
        picture_of("gone"),
        picture_of("gone"),
        writes,
    ]


async def test_fallback_is_hidden_while_there_is_nothing_to_show(card, connect, budget):
    driver = await connect(card, **WITH_FALLBACK)
    await driver.flash.set_fallback(plain("gone"), 60, budget.writing)
    assert later(card, 50) == picture_of("")
    await driver.flash.keep_alive()
    assert later(card, 50) == picture_of("")
    await show(driver, {BOTTOM: plain("live")})
    assert card.pixels() == picture_of({BOTTOM: "live"})
    await show(driver, {})
    assert [card.pixels(), later(card, 60)] == [picture_of(""), picture_of("gone")]


async def test_fallback_takes_no_turn_among_stored_programs_and_leaves_the_choice(card, connect, budget):
    driver = await connect(card, **WITH_FALLBACK)
    flash = driver.flash
    await flash.set_fallback(plain("gone"), 60, budget.writing)
    for slot, text in enumerate("ab"):
        await flash.store(StoredProgram(slot, SCREEN, plain(text)), budget.writing)
    assert {later(card, 3) for _ in range(9)} == {picture_of("a"), picture_of("b")}
    await show(driver, {SCREEN: plain("live")})
    await flash.choose(1)
    assert later(card, 60) == picture_of("gone")
    await show(driver, {})
    assert {later(card, 3) for _ in range(9)} == {picture_of("b")}
    for slot in (0, 1):
        await flash.remove(slot, budget.writing)
    assert [card.pixels(), later(card, 60), budget.spent] == [picture_of(""), picture_of("gone"), 5]


async def test_fallback_is_written_once_and_taken_away(card, connect, budget):
    for _ in range(2):
        await (await connect(card, **WITH_FALLBACK)).flash.set_fallback(plain("gone"), 60, budget.writing)
    assert card.flash_writes == 1
    await (await connect(card)).flash.set_fallback(None, 0, budget.writing)
    assert (card.ask(c.GetStatus()).programs, budget.writing.notes) == (0, {})


@pytest.mark.parametrize("settings", [{"drawing": True}, {"options": {"display_mode": 0}}])
async def test_fallback_needs_the_covering_mode(connect, budget, settings):
    driver = await connect(Rig(model="BX-5K2"), **WITH_FALLBACK, **settings)
    with pytest.raises(UnsupportedError, match="rules out"):
        await driver.flash.set_fallback(plain("gone"), 60, budget.writing)

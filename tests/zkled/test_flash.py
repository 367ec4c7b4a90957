"""Stored programs, the power schedule and the fallback message."""

import asyncio
from datetime import time

import pytest

from signcore.basics.errors import GaveWayError, InvalidError, SilentModeError, UnsupportedError
from signcore.basics.window import Window
from signcore.card.flash import StoredProgram, Writing
from signcore.card.settings import Fallback
from signcore.card.views import Bitmap, Effect, Run, Style, TableView, TextView
from signcore.families.zkled import commands as zk
from signcore.families.zkled.file_formats import pack_batch, pack_picture
from support.fake_time import fake_time
from zkled.rig import BOTTOM, SCREEN, TOP, connect, text, zone


class Budget:
    def __init__(self):
        self.spent, self.notes, self.urgent = 0, {}, lambda: False

    def spend(self):
        self.spent += 1

    def interrupted(self):
        return self.urgent()


def writing(budget):
    return Writing(budget.spend, budget.notes, budget.interrupted)


def view(words, effect=Effect.STILL):
    return TextView((Run(words),), Style(effect))


def dot(color):
    return Bitmap(128, 32, bytes([color]) + bytes(128 * 32 - 1))


async def store(driver, budget, slot, content, rect=SCREEN):
    await driver.flash.store(StoredProgram(slot, rect, content), writing(budget))
    await driver.forget()


async def show(driver, scene):
    assert await driver.show(scene, lambda: False)


async def watch(card, seconds=30):
    seen = set()
    for _ in range(seconds // 2):
        await asyncio.sleep(2)
        seen.add(card.text)
    return seen


@fake_time
async def test_programs_take_turns_with_the_owners_and_one_left_alone_never_ends():
    (card, driver, _), budget = await connect(), Budget()
    card.ask(zone(stored=True), text("owner", stored=True))
    await store(driver, budget, 1, view("one"))
    await store(driver, budget, 2, TableView(((TOP, Run("two")),)))
    card.power_cycle()
    assert await watch(card) == {"owner", "one", "two"}
    for slot in (1, 2, 3):
        await driver.flash.remove(slot, writing(budget))
    assert (budget.spent, budget.notes) == (4, {})
    await asyncio.sleep(3600)
    assert (card.text, card.ask(zk.GetPlayback(1)).milliseconds_total) == ("owner", 0xFFFFFFFF)


@fake_time
async def test_the_same_program_is_not_written_again_even_with_no_notes():
    (card, driver, _), forgetful = await connect(), Budget()
    await store(driver, Budget(), 1, view("one", Effect.SCROLL_LEFT))
    writes = card.flash_writes
    await store(driver, forgetful, 1, view("one", Effect.SCROLL_LEFT))
    assert (card.flash_writes, forgetful.spent) == (writes, 0)


@fake_time
async def test_a_slot_moves_to_another_zone_and_leaves_no_zone_behind():
    (card, driver, _), budget = await connect(), Budget()
    for rect in (SCREEN, TOP, BOTTOM):
        await store(driver, budget, 1, view("one"), rect)
    card.power_cycle()
    assert (card.text, card.ask(zk.CountZones()).value) == ("one", 1)
    assert min(y for _, y in card.dots) >= 16


@fake_time
async def test_a_zone_that_would_fight_a_stored_one_is_refused():
    (card, driver, _), budget = await connect(), Budget()
    card.ask(zone(stored=True), text("owner", stored=True))
    with pytest.raises(UnsupportedError, match="zone 1 overlaps"):
        await store(driver, budget, 1, view("one"), TOP)
    with pytest.raises(UnsupportedError, match="days or hours"):
        driver.flash.check_window(Window(start=time(9)))
    assert (budget.spent, card.text) == (0, "owner")


@fake_time
async def test_pictures_replace_only_our_own():
    (card, driver, _), budget = await connect(), Budget()
    card.upload(zk.UploadPicture, 60000, pack_picture(dot(3)))
    for color in (1, 1, 2):
        await store(driver, budget, 1, dot(color))
    card.power_cycle()
    assert (card.dots, budget.spent, card.ask(zk.CountPictures()).value) == ({(0, 0): 2}, 2, 2)
    await driver.flash.remove(1, writing(budget))
    assert (card.dots, list(card.board.flash.pictures)) == ({}, [60000])


@fake_time
async def test_an_interrupted_upload_leaves_the_old_program_and_a_card_that_listens():
    (card, driver, _), budget = await connect(), Budget()
    await store(driver, budget, 1, view("old"))
    budget.urgent = lambda: isinstance(getattr(card.requests[-1], "step", None), zk.Block)
    with pytest.raises(GaveWayError):
        await store(driver, budget, 1, dot(1))
    assert (card.text, card.ask(zk.CountPictures()).value) == ("old", 0)


@fake_time
async def test_a_chosen_program_waits_under_live_content_and_follows_its_slot():
    (card, driver, _), budget = await connect(), Budget()
    await store(driver, budget, 1, view("one"))
    await store(driver, budget, 2, view("two"))
    writes = card.flash_writes
    await show(driver, {SCREEN: view("live")})
    await driver.flash.choose(2)
    assert await watch(card) == {"live"}
    await show(driver, {})
    assert (await watch(card), card.flash_writes) == ({"two"}, writes)
    await store(driver, budget, 2, view("new"))
    assert await watch(card) == {"new"}
    await driver.flash.remove(2, writing(budget))
    assert await watch(card) == {"one"}
    with pytest.raises(InvalidError, match="nothing is stored in slot 2"):
        await driver.flash.choose(2)


@fake_time
async def test_a_batch_runs_by_name_and_live_content_wipes_what_it_drew():
    card, driver, _ = await connect(zones={"top": TOP})
    card.upload(zk.UploadBatch, b"7", pack_batch([zk.SetBrush(1), zk.FillRect(BOTTOM)]))
    await driver.flash.run_batch("7")
    assert len(card.dots) == 128 * 16
    await show(driver, {TOP: view("live")})
    assert card.text == "live"
    for name, cause in (("8", "no batch file named 8"), ("a|b", "cannot name")):
        with pytest.raises(InvalidError, match=cause):
            await driver.flash.run_batch(name)


@fake_time
async def test_the_power_schedule_is_written_once_and_read_back():
    (card, driver, _), budget = await connect(), Budget()
    hours = (Window(start=time(9), end=time(13)),)
    for periods in ((), hours, hours):
        await driver.flash.set_power_schedule(periods, writing(budget))
    assert card.requests[-2].pack() == bytes([1, 0, 9, 0, 13, 0])
    assert (budget.spent, (await driver.identify()).power_schedule) == (1, hours)
    await driver.flash.set_power_schedule((), writing(budget))
    await asyncio.sleep(7200)
    assert card.lit


@pytest.mark.parametrize("stored_rect", [None, SCREEN, TOP])
@pytest.mark.parametrize("effect", [Effect.STILL, Effect.WIPE_RIGHT])
@fake_time
async def test_the_fallback_covers_everything_destroys_nothing_and_gives_way(effect, stored_rect):
    card, driver, _ = await connect(zones={"top": TOP, "bottom": BOTTOM}, fallback=Fallback("x", 60))
    budget, live = Budget(), {TOP: view("12 free"), BOTTOM: view("P1")}
    if stored_rect:
        card.ask(zone(rect=stored_rect, stored=True), text("owner", stored=True))
        await driver.forget()
    for _ in range(2):
        await driver.flash.set_fallback(TextView((Run("Ask"),), Style(effect, stay=600)), 60, writing(budget))
    writes = card.flash_writes
    await show(driver, live)
    for _ in range(3):
        await asyncio.sleep(50)
        await driver.flash.keep_alive()
    assert card.text == "12 free\nP1"
    await asyncio.sleep(70)
    assert await watch(card) == {"Ask"}
    await driver.forget()
    await show(driver, live)
    assert (card.text, card.flash_writes, budget.spent) == ("12 free\nP1", writes, 1)
    card.power_cycle()
    assert card.text == ("owner" if stored_rect else "")


@fake_time
async def test_the_owners_silence_event_outlives_ours():
    (card, driver, _), budget = await connect(), Budget()
    card.ask(zk.SetSilenceEvent(60, (b"owner",)))
    for content in (None, view("a"), view("b"), None):
        await driver.flash.set_fallback(content, 60, writing(budget))
    assert card.ask(zk.GetSilenceEvent()) == zk.SilenceEvent(1, 60, (b"owner",))
    assert (card.ask(zk.CountBatches()).value, budget.spent, budget.notes) == (0, 3, {})


@fake_time
async def test_waking_a_silent_card_still_finds_it():
    card, driver, _ = await connect()
    card.ask(zk.SetSilentMode(1))
    await driver.probe(wake=True)
    with pytest.raises(SilentModeError):
        await driver.identify()

"""Setting up cards that tell less than the plain virtual ones, and what they do by themselves."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from signcore.card.views import Font
from support.pixels import read_text
from support.rig import named

TINY = Path(__file__).with_name("tiny.bdf")
OE_WIDTH = 9 + 21


def configure(tmp_path, sign, **settings):
    entry = {"protocol": sign.protocol, "connection": sign.connection, **settings}
    (tmp_path / "signs.yaml").write_text(json.dumps({"signs": {"s": entry}}))


async def test_info_names_the_remedy_for_a_card_with_no_fonts(install):
    for protocol in "bx", "zkled":
        assert "`card font`" in await (await install(protocol, quirks=named("no-fonts"))).do("info")


async def test_a_parameter_file_is_changed_under_the_name_that_it_has(install):
    sign = await install("bx", quirks=named("parameters-c001"))
    await sign.do("set", "oe_width=7")
    outcome = await sign.attempt("set", "size=64x16")
    assert (outcome.code, outcome.err, sign.card.flash.read("C001", OE_WIDTH, OE_WIDTH + 1)) == (0, "", b"\7")


async def test_what_is_assumed_of_an_unreadable_parameter_file_is_said(install):
    sign = await install("bx", quirks=named("no-file-reading"))
    assert "does not tell its oe_width" in await sign.refusal("get", "oe_width")
    outcome = await sign.attempt("set", "size=64x16")
    assert "Assumed: oe_width=12, language=chinese" in outcome.err
    assert (sign.card.pixels().width, sign.card.flash.read("C001", OE_WIDTH, OE_WIDTH + 1)) == (64, b"\x0c")


@pytest.mark.parametrize(("encoding", "width", "character_set"), [("ascii", 6, 0), ("gb2312", 12, 0x86)])
async def test_a_zkled_font_states_its_character_set_and_the_width_that_goes_with_it(
    install, encoding, width, character_set
):
    sign = await install("zkled")
    await sign.do("font", TINY, "--number", 9, "--encoding", encoding)
    details = sign.card.board.flash.fonts[9].details
    assert (details.width, details.character_set) == (width, character_set)


async def test_an_upload_to_a_card_that_cannot_name_it_is_remembered(tmp_path, install, program, send):
    sign = await install("bx", fonts=(Font(16, 8, 16, 0),), quirks=named("no-font-names no-file-reading"))
    configure(tmp_path, sign)
    assert (await program("card", "font", "-c", "signs.yaml", "s", TINY, "--number", 77, "--yes")).code == 0
    await send("s", {"text": "F", "font": 8})
    assert sign.card.live.areas[0].area.text.startswith(rb"\FE077")


async def test_a_card_in_standby_that_answers_is_found(install, program):
    sign = await install("zkled", quirks=named("standby-refuses"))
    sign.card.board.ram.on = False
    assert "in standby" in (await program("scan", sign.connection, "--protocol", "zkled")).out


@pytest.mark.parametrize("payload", ["Welcome", '{"qr": "A"}'])
async def test_a_bx_card_shows_its_logo_as_it_starts(install, payload):
    now = [0]
    sign = await install("bx")
    sign.card.clock = lambda: now[0]
    await sign.do("logo", payload, "--seconds", 3)
    sign.card.power_cycle()
    assert read_text(sign.card.pixels()).split()[0] == ("Welcome" if payload == "Welcome" else "?")
    now[0] = 3.1
    assert read_text(sign.card.pixels()) == ""
    assert "logo/LOGO" in await sign.files()


@pytest.mark.parametrize("quirks", ["", "demo-zone"])
async def test_a_zkled_card_runs_batches_at_its_start_and_by_its_timers(tmp_path, install, program, quirks):
    sign = await install("zkled", quirks=named(quirks))
    card, now = sign.card, [sign.card.clock()]
    card.clock = lambda: now[0]
    configure(tmp_path, sign, relays=1)
    (tmp_path / "open.json").write_text(
        '{"text": "Open", "brightness": 80, "relay": {"1": "ON"}, "say": "Hi"}'
    )
    for words in [
        ("batch", "hello", "Hello"),
        ("batch", "open", "@open.json"),
        ("event", "boot", "hello"),
        ("event", "timer1", "open", "--at", "09:00", "--days", "mon,wed"),
    ]:
        outcome = await program("card", words[0], "-c", "signs.yaml", "s", *words[1:])
        assert outcome.code == 0, outcome.err
    assert card.board.flash.events["timer1"].pack() == bytes.fromhex("01 05 09 00") + b"open\0"
    card.set_time(datetime(2030, 6, 3, 8, 59))
    card.power_cycle()
    assert read_text(card.pixels()) == "Hello"
    now[0] += 61
    assert (read_text(card.pixels()), card.brightness, card.relays[0], list(card.spoken)) == (
        "Open",
        80,
        True,
        ["Hi"],
    )


@pytest.mark.parametrize(
    ("protocol", "words", "message"),
    [
        ("zkled", ["logo", "Hi"], "card event boot"),
        ("bx", ["batch", "a", "Hi"], "no batch files"),
        ("bx", ["event", "boot", "a"], "card logo"),
        ("bx", ["logo", '{"brightness": 5}'], "brightness cannot go here"),
        ("zkled", ["batch", "a", '{"relay": {"1": {"pulse": 1}}}'], "no pulse"),
        ("zkled", ["batch", "a|b", "Hi"], "cannot name a batch file"),
        ("zkled", ["event", "boot", "missing"], "no file 'batch/missing'"),
        ("zkled", ["event", "timer1", "a"], "needs --at"),
        ("zkled", ["event", "boot", "a", "--at", "09:00"], "does not go with"),
    ],
)
async def test_a_mistake_is_named_and_changes_nothing(install, protocol, words, message):
    assert message in await (await install(protocol)).refusal(*words)


async def test_a_font_goes_under_the_manuals_file_type_if_the_vendors_is_refused(install):
    sign = await install("bx", quirks=named("strict-file-types"))
    await sign.do("font", TINY, "--number", 9, "--encoding", "ascii")
    assert sign.card.flash.read("E009", 0, 5) == b"\4E009"

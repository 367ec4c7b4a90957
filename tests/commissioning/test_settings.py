import pytest

from signcore.links.bus import Bus
from signcore.links.serial_port import SerialLink
from support.system import free_port

ADDRESSES = {"bx": "7", "zkled": "0x0207"}


async def test_info(install):
    sign = await install("bx", model="BX-5K2", size=(192, 48), address=9)
    rows = {" ".join(row.split()) for row in (await sign.do("info")).splitlines()}
    assert {"card Onbon BX-5K2", "size 192x48", "address 9"} <= rows


async def test_a_harmless_change_needs_no_confirmation_and_outlasts_the_power(sign):
    assert await sign.do("set", "size=64x16", "colors=mono") == "size = 64x16\ncolors = mono\n"
    sign.card.power_cycle()
    assert (sign.card.pixels().width, sign.card.pixels().height) == (64, 16)
    assert await sign.do("get", "colors", "size") == "mono\n64x16\n"


async def test_what_the_card_has_is_not_written_again(sign):
    assert "already" in await sign.do("set", "size=128 X 32")
    assert sign.card.flash_writes == 0


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("sise=64x16", "did you mean 'size'"),
        ("size=64", "size: expected WIDTHxHEIGHT"),
        ("size", "Expected NAME=VALUE"),
        ("baud=1234", "baud: '1234' is not known"),
        ("ip=127.0.0", "ip: expected four numbers"),
        ("colors=rgb", "colors is given twice"),
    ],
)
async def test_one_bad_setting_stops_them_all(sign, word, cause):
    assert cause in await sign.refusal("set", "colors=mono", word, "--yes")


@pytest.mark.parametrize("typed", ["", "n\n"])
async def test_a_new_address_needs_confirmation(sign, typed):
    told = await sign.refusal("set", f"address={ADDRESSES[sign.protocol]}", typed=typed)
    assert "will no longer answer at its present address" in told
    assert "--yes" in told


@pytest.mark.parametrize(("protocol", "old"), [("bx", 1), ("zkled", 0x0101)])
async def test_the_card_is_followed_to_its_new_address_and_speed(install, protocol, old):
    sign = await install(protocol, "pty", address=old, baud=57600)
    new = ADDRESSES[protocol]
    out = await sign.do("set", f"address={new}", "baud=9600", "--address", old, "--baud", 57600, typed="y\n")
    assert out.endswith(f"address = {new}\nbaud = 9600\n")
    assert sign.card.baud == 9600


async def test_a_line_with_no_address_is_warned_about(install):
    sign = await install("bx", "pty")
    assert "every card of this family on the line" in await sign.refusal("set", "address=7")


async def test_silent_mode_is_named_and_can_be_left(install):
    sign = await install("zkled")
    await sign.do("set", "silent=on", "--yes")
    assert "card set silent=off" in await sign.refusal("info")
    assert await sign.do("set", "silent=off", "--yes") == "silent = off\n"


async def test_a_sign_is_taken_from_the_configuration(tmp_path, program, sign):
    (tmp_path / "signs.yaml").write_text(
        f"signs: {{door: {{protocol: {sign.protocol}, connection: '{sign.connection}'}}}}"
    )
    assert (await program("card", "get", "-c", "signs.yaml", "door", "size")).out == "128x32\n"
    assert "did you mean 'door'" in (await program("card", "info", "-c", "signs.yaml", "dor")).err
    assert "[SIGN] FILE" in (await program("card", "backup", "-c", "signs.yaml", "door")).err
    assert (
        "cannot go with -c" in (await program("card", "info", "-c", "signs.yaml", "door", "--baud", 9600)).err
    )


async def test_only_a_lone_sign_needs_no_name(tmp_path, program, sign):
    entry = f"{{protocol: {sign.protocol}, connection: '{sign.connection}'}}"
    (tmp_path / "signs.yaml").write_text(f"signs: {{door: {entry}}}")
    assert (await program("card", "get", "size")).out == "128x32\n"
    (tmp_path / "signs.yaml").write_text(
        f"signs: {{door: {entry}, hall: {{protocol: bx, connection: COM9}}}}"
    )
    assert "Name a sign" in (await program("card", "info")).err


async def test_the_card_must_be_named(program):
    assert "Name the card" in (await program("card", "info")).err
    outcome = await program("card", "info", "--protocol", "bz", "--connection", "COM1")
    assert "--protocol: 'bz' is not known" in outcome.err


async def test_a_port_that_a_bridge_holds(install):
    sign = await install("bx", "pty")
    bridge = Bus(SerialLink(sign.connection))
    await bridge.link.open(57600, print, print)
    try:
        assert "is a bridge already running" in await sign.refusal("info")
    finally:
        await bridge.close()


async def test_a_card_that_dials_in_is_waited_for(install):
    sign = await install("zkled", f"dial://127.0.0.1:{free_port()}")
    assert await sign.do("get", "size") == "128x32\n"


async def test_brightness_as_a_percentage(install):
    sign = await install("zkled")
    assert await sign.do("set", "brightness=50%") == "brightness = 495\n"
    assert "steps of 990" in (await sign.attempt("set", "brightness=50")).err

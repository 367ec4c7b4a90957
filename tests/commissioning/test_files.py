import json
from pathlib import Path

import pytest
from PIL import Image

from signcore.families import FAMILIES

TINY = Path(__file__).with_name("tiny.bdf")
FONT = {"bx": "font/E009", "zkled": "font/9"}
ADD_FONT = ("font", TINY, "--number", 9, "--encoding", "ascii")
VERSION_1 = {
    "format": "ledsign2mqtt card backup",
    "version": 1,
    "protocol": "bx",
    "settings": {"colors": "mono"},
    "files": [],
    "unreadable": ["font/E005"],
}


def tamper(card, nth, change):
    """Pass one of the large pieces that the card receives through `change`."""
    receive, large = card.receive, []

    def faulty(data):
        if len(data) > 300:
            large.append(data)
        return change(receive, data) if len(data) > 300 and len(large) == nth else receive(data)

    card.receive = faulty
    return large


async def test_a_font_is_uploaded_with_a_sample(sign):
    assert "Stored and verified" in await sign.do(*ADD_FONT, "--sample", "sample.png")
    assert FONT[sign.protocol] in await sign.files()
    with Image.open("sample.png") as sample:
        assert sample.size == (16 * 6 * 8, 5 * 8 * 8)


async def test_a_dry_run_shows_and_stores_nothing(tmp_path, sign):
    await sign.do(*ADD_FONT, "--sample", "sample.png", "--dry-run")
    assert ((tmp_path / "sample.png").exists(), sign.card.flash_writes) == (True, 0)


async def test_replacing_and_deleting_need_confirmation(sign):
    path = FONT[sign.protocol]
    await sign.do(*ADD_FONT)
    assert f"This replaces {path}" in await sign.refusal(*ADD_FONT)
    assert f"This deletes {path}" in await sign.refusal("delete", path)
    assert "has no file 'font/77'" in await sign.refusal("delete", path, "font/77", "--yes")
    await sign.do("delete", path, typed="y\n")
    assert path not in await sign.files()


async def test_an_upload_survives_a_broken_connection(sign):
    sent = tamper(sign.card, 1, lambda receive, data: sign.line.hang_up() or b"")
    await sign.do(*ADD_FONT)
    assert len(sent) > 1
    assert FONT[sign.protocol] in await sign.files()


async def test_an_upload_starts_over_after_the_card_loses_power(sign, monkeypatch):
    monkeypatch.setattr(FAMILIES[sign.protocol].maintainer, "restart_pause", 0)
    sent = tamper(sign.card, 1, lambda receive, data: sign.card.power_cycle() + receive(data))
    await sign.do(*ADD_FONT)
    assert len(sent) > 1
    assert FONT[sign.protocol] in await sign.files()


async def test_a_run_waits_for_the_card_to_give_up_an_abandoned_upload(install):
    sign = await install("zkled")
    begin_font_9 = "aaa5 1100 ffff 0000 b0a1 0401 ffffffff 00100000 09 0000 5a55"
    assert sign.card.receive(bytes.fromhex(begin_font_9))[12:14] == b"\0\0"
    await sign.do(*ADD_FONT)
    assert "font/9" in await sign.files()


async def test_pictures_are_converted_and_stored(sign):
    Image.new("RGB", (40, 20), "lime").save("arrow.png")
    before = await sign.files()
    await sign.do("picture", "arrow.png", "--number", 3, "--size", "16x8", "--sample", "sample.png")
    assert [path.split("/")[0] for path in await sign.files() if path not in before] == ["picture"]
    assert "would overwrite" in await sign.refusal(
        "picture", "arrow.png", "--number", 4, "--sample", "arrow.png"
    )
    with Image.open("sample.png") as sample:
        red, green, _ = sample.getpixel((4, 4))
        assert (sample.size, green > 2 * red) == ((128, 64), True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["font", "absent.ttf", "--number", 9], "Cannot read absent.ttf: No such file"),
        (["font", "notes", "--number", 9], "is not a TTF, OTF or BDF font"),
        (["font", TINY, "--number", 9, "--height", 6], "is 8 pixels high"),
        (["font", TINY, "--number", 5000], "5000"),
        (["picture", "notes", "--number", 1], "notes: the picture is damaged"),
        (["font", TINY, "--number", 9, "--sample", "notes"], "ends in .png"),
        (["upload", "firmware/x", "notes"], "no files of kind 'firmware'"),
        (["upload", "font", "notes"], "Expected KIND/NAME"),
        (["backup", "absent/card.json"], "Cannot write absent/card.json"),
        (["backup", "notes"], "This replaces notes"),
        (["restore", "notes"], "was not made by `card backup`"),
        (["erase", "nothing", "--yes"], "cannot erase 'nothing'"),
    ],
)
async def test_bad_input_is_named_and_nothing_is_lost(tmp_path, sign, words, cause):
    (tmp_path / "notes").write_text("keep me")
    assert cause in await sign.refusal(*words)
    assert (tmp_path / "notes").read_text() == "keep me"


async def test_every_erasure_names_its_loss_and_waits_for_a_yes(sign):
    await sign.do(*ADD_FONT)
    choices = [row.split(maxsplit=1) for row in (await sign.do("erase")).splitlines()[1:]]
    for what, loses in choices:
        told = await sign.refusal("erase", what)
        assert f"This erases {loses.strip().rstrip('.')}" in told
        assert FONT[sign.protocol] in told
    await sign.do("erase", choices[-1][0], "--yes")
    assert FONT[sign.protocol] not in await sign.files()


async def test_firmware(tmp_path, sign):
    (tmp_path / "firmware.bin").write_bytes(bytes(range(256)) * 10)
    assert "can leave the card unusable" in await sign.refusal("upgrade", "firmware.bin")
    assert "accepted the firmware" in await sign.do("upgrade", "firmware.bin", "--yes")
    kept = sign.card.flash.kept if sign.protocol == "bx" else sign.card.board.flash
    assert kept.firmware == bytes(range(256)) * 10
    if sign.protocol == "bx":
        *_, last_full, _, activation = sign.card.requests
        assert (last_full.name, len(last_full.data)) == ("F001", 400)
        assert activation.message().encode() == bytes.fromhex("A2 05 01 00 00") + b"F001"


async def test_a_file_comes_back_as_it_went(tmp_path, install):
    sign = await install("bx")
    await sign.do(*ADD_FONT)
    await sign.do("download", "font/E009", "font.bin")
    assert bytes.fromhex("f8 80 80 f0 80 80 80 00") in (tmp_path / "font.bin").read_bytes()
    await sign.do("delete", "font/E009", "--yes")
    await sign.do("upload", "font/E009", "font.bin")
    await sign.do("download", "font/E009", "again.bin")
    assert (tmp_path / "again.bin").read_bytes() == (tmp_path / "font.bin").read_bytes()


async def test_a_backup_makes_a_second_card_show_the_same(tmp_path, send, install, sign):
    await sign.do("set", "size=96x16", "colors=mono")
    (tmp_path / "signs.yaml").write_text(
        f"signs: {{a: {{protocol: {sign.protocol}, connection: '{sign.connection}'}}}}"
    )
    await send("a", {"store": {"slot": 1, "text": "OPEN"}})
    if large := [path for path in await sign.files() if path.startswith("font/O")]:
        await sign.do("delete", *large, "--yes")
    await sign.do("backup", "card.json")

    spare = await install(sign.protocol, address=0x0105)
    assert "size changes from 128x32 to 96x16" in await spare.refusal("restore", "card.json")
    assert "(--all restores them too): address" in (await spare.attempt("restore", "card.json", "--yes")).err
    for card in (sign.card, spare.card):
        card.power_cycle()
    assert any(spare.card.pixels().pixels)
    assert spare.card.pixels() == sign.card.pixels()
    assert int(await spare.do("get", "address"), 0) == 0x0105

    await spare.do("restore", "card.json", "--all", "--yes")
    assert await spare.do("get", "address") == await sign.do("get", "address")


async def test_a_restore_says_what_the_backup_lacks(tmp_path, install):
    sign = await install("bx")
    (tmp_path / "card.json").write_text(json.dumps(VERSION_1))
    outcome = await sign.attempt("restore", "card.json", "--yes")
    assert "colors = mono" in outcome.out
    assert "still to be uploaded: font/E005" in outcome.err


async def test_a_refused_setting_does_not_hold_up_the_rest(tmp_path, install):
    sign = await install("zkled")
    backup = VERSION_1 | {"protocol": "zkled", "settings": {"font": "77", "size": "64x16"}}
    (tmp_path / "card.json").write_text(json.dumps(backup))
    outcome = await sign.attempt("restore", "card.json", "--yes")
    assert (outcome.code, sign.card.pixels().width) == (1, 64)
    assert "Not restored: font=77, as the card refused it" in outcome.err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "has format version 2"),
        ({"protocol": "zkled"}, "is from a zkled card"),
        ({"settings": {"colors": "mono", "size": "big"}}, "size: expected"),
        ({"files": [{"kind": "font", "name": "E000", "data": "AAAA", "sha256": "0"}]}, "does not match"),
        ({"files": 7}, "is damaged"),
    ],
)
async def test_a_backup_is_checked_whole_before_anything_is_sent(tmp_path, install, change, cause):
    sign = await install("bx")
    (tmp_path / "card.json").write_text(json.dumps(VERSION_1 | change))
    assert cause in await sign.refusal("restore", "card.json", "--yes")

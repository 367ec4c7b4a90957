"""`card glyphs`, on panels that are low, so that there is little to upload."""

import pytest

from support.rig import named

FIRST_CHOICE = {"bx": "font/O644", "zkled": "font/254"}
SECOND_CHOICE = {"bx": "font/O645", "zkled": "font/253"}
LITTLE_ROOM = {
    "bx": ("ledsign2mqtt.virtual.bx.flash._CAPACITY", 40_000),
    "zkled": ("ledsign2mqtt.virtual.zkled.memory.Flash.free", 40_000),
}


@pytest.fixture(params=["bx", "zkled"])
async def sign(request, install):
    return await install(request.param, size=(64, 8))


async def test_they_are_uploaded_once_shown_by_the_test_and_removed(sign):
    before = await sign.files()
    assert "Stored and verified" in await sign.do("glyphs")
    assert set(await sign.files()) == {*before, FIRST_CHOICE[sign.protocol]}
    writes = sign.card.flash_writes
    assert "already" in await sign.do("glyphs")
    assert "Grüße" in await sign.do("test", "--seconds", 0)
    assert sign.card.flash_writes == writes
    assert "This deletes" in await sign.refusal("glyphs", "--remove")
    await sign.do("glyphs", "--remove", "--yes")
    assert await sign.files() == before
    assert "no glyphs" in await sign.do("glyphs", "--remove")


@pytest.mark.parametrize(("protocol", "quirks"), [("bx", ""), ("bx", "no-file-reading"), ("zkled", "")])
async def test_a_font_that_has_their_usual_number_is_left_alone(install, protocol, quirks, request):
    sign = await install(
        protocol, size=(64, 8), model="BX-6K1" if protocol == "bx" else None, quirks=named(quirks)
    )
    number = FIRST_CHOICE[protocol][-3:]
    await sign.do("font", request.path.with_name("tiny.bdf"), "--number", number, "--encoding", "gb2312")
    await sign.do("glyphs")
    assert SECOND_CHOICE[protocol] in await sign.files()
    await sign.do("glyphs", "--remove", "--yes")
    assert FIRST_CHOICE[protocol] in await sign.files()


async def test_a_card_with_no_room_is_told_apart_and_left_as_it_was(sign, monkeypatch):
    monkeypatch.setattr(*LITTLE_ROOM[sign.protocol])
    assert "the glyphs need" in await sign.refusal("glyphs")

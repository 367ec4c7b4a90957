"""Ctrl+C, sent to the real program."""

import signal

import pylopdf_fonts_zh_cn
import pytest

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine
from support.site import Site
from support.system import until


@pytest.mark.parametrize(("protocol", "request_name"), [("bx", "WriteBlock"), ("zkled", "UploadFont")])
async def test_a_broken_off_font_says_what_is_lost(tmp_path, protocol, request_name):
    card = VIRTUAL_CARDS[protocol](CardSpec())
    line = VirtualLine([card], 19200)
    async with Site(tmp_path) as site:
        site.push_async_callback(line.close)
        where = ["--protocol", protocol, "--connection", await line.open("tcp://127.0.0.1:0")]
        font = [pylopdf_fonts_zh_cn.sans_path(), "--number", 1, "--height", 64, "--encoding", "ascii"]
        upload = await site.start("card", "font", *font, *where, "--yes")
        await until(lambda: any(request_name in type(each).__name__ for each in card.requests))
        assert await upload.ended(signal.SIGINT) != 0
    assert "may be gone from the card: run the same command again" in " ".join(upload.output.split())
    assert "Traceback" not in upload.output

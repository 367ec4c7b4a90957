import string
from pathlib import Path

import pylopdf_fonts_zh_cn
import pytest

from ledsign2mqtt.commissioning.typefaces import FontFile
from signcore.basics.text import Encoding

TINY = Path(__file__).with_name("tiny.bdf")


def test_a_bitmap_font_keeps_every_pixel():
    face = FontFile(TINY, None, None).typeface
    assert (face.name, face.narrow, face.height) == ("Tiny", 6, 8)
    assert face.rows("F", 6) == bytes.fromhex("f8 80 80 f0 80 80 80 00")
    assert face.rows(",", 6) == bytes.fromhex("00 00 00 00 00 00 20 40")


def test_what_a_font_lacks_is_borrowed_and_counted():
    font = FontFile(TINY, 16, 8)
    assert all(any(font.typeface.rows(char, width)) for char, width in [("F", 8), ("Z", 8), ("中", 16)])
    assert font.borrowed == {"Z", "中"}


@pytest.mark.parametrize("height", [12, 16, 24, 33])
def test_outline_letters_share_a_baseline_and_do_not_touch(height):
    font = FontFile(pylopdf_fonts_zh_cn.sans_path(), height, None)
    boxes = {char: font.cell(char, height // 2).getbbox() for char in string.ascii_letters + string.digits}
    assert len({boxes[char][3] for char in "EHTbdhklmnrxz12"}) == 1
    assert boxes["p"][3] > boxes["H"][3]
    assert max(box[2] for box in boxes.values()) < height // 2


def test_wide_glyphs_go_by_code_and_gaps_are_blank():
    face = FontFile(pylopdf_fonts_zh_cn.sans_path(), 16, None).typeface
    table = face.wide_glyphs(Encoding.GB2312, [0xAF, 0xB0], [0xA1])
    assert any(table)
    assert table == bytes(32) + face.rows("啊", 16)

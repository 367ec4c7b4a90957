import json
import random

import pytest

# From the manuals.
BX_PING = "A5 A5 A5 A5 A5 A5 A5 A5 01 00 00 80 00 00 00 00 00 00 FE 02 05 00 A2 00 01 00 00 68 F8 5A"
BX_NACK = "A5 A5 A5 A5 A5 A5 A5 A5 A5 00 80 FE FF 00 00 00 00 00 00 FE 02 05 00 A0 01 05 00 00 05 51 5A"
BX_TEXT = (
    "a5 a5 a5 a5 a5 a5 a5 a5 fe ff 00 80 00 00 00 00 00 00 fe 02 2c 00 a3 06 01 00 00 00 01 23 00 00 00 80 "
    "00 00 80 80 20 00 00 00 00 0a 00 00 00 00 02 01 01 00 02 0a 08 00 00 00 bb b6 d3 ad b9 e2 c1 d9 3c 49 5a"
)
ZKLED_SET_SIZE = "AA A5 0C 00 FF FF 00 00 B0 A1 20 00 40 00 10 00 00 00 5A 55"
ZKLED_SIZE = "AA A5 0E 08 00 00 01 01 B0 A1 1F 80 00 00 40 00 20 00 D9 B9 5A 55"


def objects(outcome):
    return [json.loads(line) for line in outcome.out.splitlines()]


async def test_a_frame_is_explained_field_by_field(program):
    outcome = await program("decode", *BX_TEXT.split())
    title, *rows = outcome.out.splitlines()
    fields = dict(row.split(maxsplit=1) for row in rows)
    assert (outcome.code, title) == (0, "bx A306 UpdateAreas request, checksum good")
    assert (fields["areas.0.text"], fields["areas.0.width"]) == ('"欢迎光临"', "128")


async def test_json_tells_family_command_and_checksum(program):
    outcome = await program("decode", "--json", typed=f"{BX_PING}\n\n{ZKLED_SET_SIZE}\r\n{ZKLED_SIZE}")
    ping, request, reply = objects(outcome)
    assert outcome.code == 0
    assert [(each["protocol"], each["command"], each["crc_ok"]) for each in (ping, request, reply)] == [
        ("bx", "A200", True),
        ("zkled", "0020", None),
        ("zkled", "001F", True),
    ]
    assert (reply["reply"], reply["fields"]) == (True, {"width": 64, "height": 32})


async def test_a_refusal_is_in_words(program):
    assert "refused: wrong checksum" in (await program("decode", BX_NACK)).out


@pytest.mark.parametrize("spelling", [BX_PING.replace(" ", ""), "0x" + BX_PING.replace(" ", ", 0x")])
async def test_hex_as_people_paste_it(program, spelling):
    assert objects(await program("decode", "--json", spelling))[0]["crc_ok"] is True


async def test_decoding_goes_on_after_bad_lines(program):
    lines = [BX_PING.replace("68 F8", "68 F9"), "hello", "A5 A", ZKLED_SIZE[:-6], ZKLED_SIZE]
    outcome = await program("decode", "--json", typed="\n".join(lines).encode() + b"\n\xff\xfe")
    found = objects(outcome)
    assert outcome.code == 1
    assert [each["crc_ok"] for each in found] == [False, None, None, None, True, None]
    assert "not whole bytes in hex" in found[1]["error"]
    assert "no whole BX or ZkLED frame" in found[3]["error"]


async def test_a_frame_inside_a_payload_is_not_taken_for_the_frame(program):
    carrier = f"AA A5 27 00 FF FF 00 00 B0 A1 FF 7F {BX_PING} 00 00 00 5A 55"
    assert [each["protocol"] for each in objects(await program("decode", "--json", carrier))] == ["zkled"]


async def test_damage_anywhere_gives_one_answer_a_line(program):
    dice = random.Random(5)
    lines = []
    for _ in range(1000):
        frame = bytearray.fromhex(dice.choice([BX_TEXT, BX_NACK, ZKLED_SET_SIZE, ZKLED_SIZE]))
        frame[dice.randrange(len(frame))] = dice.randrange(256)
        lines.append(frame.hex())
    assert len(objects(await program("decode", "--json", typed="\n".join(lines)))) == len(lines)


@pytest.mark.parametrize(
    ("line", "encoding"),
    [
        ("{padded}", "utf-16"),
        ("{padded}", "utf-16-le"),
        ("{unpadded}", "ascii"),
        ("12:04:55.123 -> {unpadded}", "ascii"),
        ("[2026-12-24 09:00:01] RX: {padded}", "ascii"),
        ("[09:00:01.250]收←◆{padded}", "gbk"),
        ("12:04:55 {padded}", "ascii"),
        ("{colons}", "ascii"),
    ],
)
async def test_hex_as_terminals_write_it(program, line, encoding):
    frame = bytes.fromhex("AA A5 0E 08 00 00 01 01 B0 A1 1F 80 00 00 40 00 20 00 D9 B9 5A 55")
    text = line.format(
        padded=frame.hex(" "), unpadded=" ".join(f"{byte:X}" for byte in frame), colons=frame.hex(":")
    )
    outcome = await program("decode", typed=f"{text}\r\n".encode(encoding))
    assert (outcome.code, outcome.out.splitlines()[0]) == (0, "zkled 001F GetSize reply, checksum good")

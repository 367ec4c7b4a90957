from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bx import manual
from signcore.families.bx.commands import REQUESTS
from signcore.families.bx.explaining import explainer
from signcore.families.bx.frame import Check, Frame, FrameStream

PING = bytes.fromhex("A200010000")
seeded = settings(derandomize=True, max_examples=100, deadline=None, database=None)
awkward_bytes = st.lists(st.sampled_from(b"\xa5\xa6\x5a\x5b\x01\x02") | st.integers(0, 255), max_size=40).map(
    bytes
)
frames = st.builds(
    Frame,
    destination=st.sampled_from([1, 0xA5, 0x5A5B, 0xFFFE]),
    source=st.just(0x8000),
    data=awkward_bytes,
    check=st.sampled_from(Check),
    barcode=st.sampled_from([b"", b"Z" * 16]),
)


def test_the_four_special_bytes_are_escaped_and_count_once():
    wire = Frame(1, 0x8000, b"\xa5\xa6\x5a\x5b").encode()
    assert wire[20:30] == bytes.fromhex("0400 A602 A601 5B02 5B01")


def test_sum_check_is_the_low_two_bytes_of_the_sum():
    wire = bytes.fromhex("A5" * 8 + "0100 0080 000000 00 01 00 FE 02 0500 A200010000 2A02 5A")
    assert Frame(1, 0x8000, PING, check=Check.SUM).encode() == wire
    assert [frame.intact for frame in FrameStream().feed(wire + wire.replace(b"\x2a", b"\x2b"))] == [
        True,
        False,
    ]


def test_barcode_follows_its_option_and_no_check_takes_any_bytes():
    start = (
        bytes.fromhex("A5" * 8 + "FEFF 0080 000000 01")
        + b"0123456789ABCDEF"
        + bytes.fromhex("02 00 FE 02 0500")
        + PING
    )
    frame = Frame(0xFFFE, 0x8000, PING, check=Check.NONE, barcode=b"0123456789ABCDEF")
    [found] = FrameStream().feed(start + b"??\x5a")
    assert (found, found.intact) == (frame, True)
    assert frame.encode().startswith(start)


@seeded
@given(st.lists(st.tuples(awkward_bytes, frames), max_size=4), st.lists(st.integers(0, 500)))
def test_frames_are_found_in_any_pieces_and_after_any_noise(sent, cuts):
    wire = b"".join(noise + frame.encode() for noise, frame in sent)
    edges = [0, *sorted(cuts), len(wire) + 500]
    stream = FrameStream()
    found = [frame for start, end in pairwise(edges) for frame in stream.feed(wire[start:end])]
    assert [frame for frame in found if frame.intact] == [frame for _, frame in sent]


def test_endless_noise_is_not_kept():
    stream = FrameStream()
    assert stream.feed(b"\xa5" + bytes(10_000)) + stream.feed(b"\x5a") == []


@seeded
@given(st.sampled_from(sorted(REQUESTS)), awkward_bytes, st.booleans())
def test_any_body_is_explained(code, body, from_card):
    ends = (0x8000, 1) if from_card else (1, 0x8000)
    code = REQUESTS[code].reply_code() if from_card else code
    [told] = explainer()(Frame(*ends, code.to_bytes(2, "big") + b"\0" + body).encode())
    assert (told.reply, told.crc_ok) == (from_card, True)


@pytest.mark.parametrize(
    ("wire", "name", "reply", "crc_ok", "fields", "refusal"),
    [
        (manual.LOCK, "LockProgram", False, True, {"store": 0, "locked": 1, "name": "P000"}, None),
        (manual.ACK, "Ack", True, True, {}, None),
        (manual.NACK, "Nack", True, True, {}, "wrong checksum"),
        (manual.MISPRINTED_SET_RELAYS, "SetRelays", False, False, {"closed": [0, 1, 0]}, None),
        (Frame(1, 0x8000, b"\xa3\x77\1\7", check=2).encode(), "unknown", False, None, {"data": "07"}, None),
        (
            Frame(0x8000, 1, bytes.fromhex("A207 00 0000 0900")).encode(),
            "GetAddress",
            True,
            True,
            {"address": 9},
            None,
        ),
    ],
)
def test_explanation(wire, name, reply, crc_ok, fields, refusal):
    [told] = explainer()(wire)
    assert (told.name, told.reply, told.crc_ok, told.fields, told.refusal) == (
        name,
        reply,
        crc_ok,
        fields,
        refusal,
    )


def test_a_file_in_one_block_is_explained_too():
    [told] = explainer()(manual.TWO_AREA_PROGRAM)
    assert [(area["y"], area["text"]) for area in told.fields["file"]["areas"]] == [
        (0, "欢迎光临"),
        (16, "1234"),
    ]

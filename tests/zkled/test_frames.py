"""The stream decoder."""

from hypothesis import given, settings
from hypothesis import strategies as st

from signcore.families.zkled.commands import REQUESTS
from signcore.families.zkled.frame import Frame, FrameStream
from signcore.families.zkled.maintenance import ZkledMaintainer
from zkled.rig import Card

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
words = st.integers(0, 0xFFFF)
marked_bytes = st.lists(
    st.sampled_from([b"\xaa\xa5", b"\x5a\x55", b"\xaa", b"\xaa\xa5\xff\x07"]) | st.binary(max_size=6),
    max_size=8,
).map(b"".join)
sizes = st.lists(st.integers(1, 40), min_size=1, max_size=10)


def frames(checked):
    return st.builds(Frame, words, words, words, words, marked_bytes, checked)


def fed(data, pieces):
    stream, found, at = FrameStream(), [], 0
    while at < len(data):
        for size in pieces:
            found += stream.feed(data[at : at + size])
            at += size
    return found


@seeded
@given(st.lists(frames(st.booleans()), max_size=5), sizes)
def test_frames_with_markers_inside_survive_any_splitting(sent, pieces):
    assert fed(b"".join(frame.encode() for frame in sent), pieces) == sent


@seeded
@given(st.lists(st.tuples(marked_bytes, frames(st.just(True))), max_size=5), sizes)
def test_checked_frames_are_found_in_noise(sent, pieces):
    found = fed(b"".join(noise + frame.encode() for noise, frame in sent), pieces)
    assert [frame for frame in found if frame.checked and frame.intact] == [frame for _, frame in sent]


def test_a_frame_inside_a_payload_is_payload():
    outer = Frame(1, 2, 3, 0x0504, b"x" + Frame(1, 2, 3, 0x007B, checked=False).encode() + b"y")
    assert fed(outer.encode(), [1]) == [outer]


@seeded
@given(st.lists(st.tuples(st.sampled_from(sorted(REQUESTS)), st.binary(max_size=48)), max_size=12))
def test_no_body_makes_the_card_or_the_explainer_fail(sent):
    card, explain = Card(), ZkledMaintainer.explainer()
    for code, body in sent:
        wire = Frame(0xFFFF, 0, 1, code, body).encode()
        replies = explain(card.receive(wire))
        assert [each.code for each in replies] in ([], [code])
        assert [each.code for each in explain(wire + Frame(0, 1, 1, code | 0x8000, body).encode())] == [
            code
        ] * 2
        card.wait(1).pixels()

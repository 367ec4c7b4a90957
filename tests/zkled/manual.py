"""The manual's example frames."""

from pathlib import Path

_ROWS = [
    line.split()
    for line in Path(__file__).with_name("manual_frames.txt").read_text().splitlines()
    if not line.startswith("#")
]
FRAMES = [bytes.fromhex(row[1]) for row in _ROWS]
MISPRINTS = {bytes.fromhex(row[1]): row[2] for row in _ROWS if len(row) > 2}
SOUND = [frame for frame in dict.fromkeys(FRAMES) if frame not in MISPRINTS]

BATCH = bytes.fromhex(
    "42410000 33000000 00000000 10000000 AAA5 0300 7A00 01 5A55"
    "AAA5 1400 3802 0000 0000 2000 1000 00010000 0400 BDF0BAAD 5A55"
)
"""Power on, then two characters."""


def code_of(frame):
    return int.from_bytes(frame[10:12], "little")


def label(frame):
    return f"{code_of(frame):04X}"

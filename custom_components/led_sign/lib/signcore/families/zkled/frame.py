"""ZkLED framing. Nothing is escaped and the markers occur inside payloads, so frames are cut by length."""

import binascii
import struct
from dataclasses import dataclass, field

ANY_CARD = 0xFFFF
HOST = 0x0000
REPLY = 0x8000
LONGEST_FRAME = 1280

START = b"\xaa\xa5"
END = b"\x5a\x55"
_HEADER = struct.Struct("<HHHHH")
_CRC_FLAG = 0x0800
_LENGTH_MASK = 0x07FF
_ADDRESSING_SIZE = 8
_ENVELOPE_SIZE = 8
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


@dataclass(frozen=True)
class Frame:
    destination: int
    source: int
    transaction: int
    code: int
    body: bytes = b""
    checked: bool = True
    intact: bool = field(default=True, compare=False)

    @property
    def size(self) -> int:
        return _ENVELOPE_SIZE + _ADDRESSING_SIZE + len(self.body)

    def encode(self) -> bytes:
        control = _ADDRESSING_SIZE + len(self.body) | _CRC_FLAG * self.checked
        content = (
            _HEADER.pack(control, self.destination, self.source, self.transaction, self.code) + self.body
        )
        return START + content + (_crc(content) if self.checked else b"\0\0") + END


def _crc(content: bytes) -> bytes:
    """CRC-16/X-25 is the standard library's CRC with all bits in the opposite order."""
    crc = binascii.crc_hqx(content.translate(_MIRRORED), 0xFFFF) ^ 0xFFFF
    return crc.to_bytes(2, "big").translate(_MIRRORED)


def _decode(raw: bytes) -> Frame:
    control, destination, source, transaction, code = _HEADER.unpack_from(raw, 2)
    checked = bool(control & _CRC_FLAG)
    intact = not checked or _crc(raw[2:-4]) == raw[-4:-2]
    return Frame(destination, source, transaction, code, raw[2 + _HEADER.size : -4], checked, intact)


class FrameStream:
    """Finds frames in bytes that arrive in any pieces, with noise between them."""

    def __init__(self) -> None:
        self._buffer = b""

    def feed(self, data: bytes) -> list[Frame]:
        buffer = self._buffer + data
        frames = []
        unfinished = None
        at = 0
        while (start := buffer.find(START, at)) >= 0:
            at = start + 2
            control = int.from_bytes(buffer[at : at + 2], "little")
            end = start + _ENVELOPE_SIZE + (control & _LENGTH_MASK)
            if end > len(buffer):
                unfinished = start if unfinished is None else unfinished
                continue
            if control >> 12 or control & _LENGTH_MASK < _ADDRESSING_SIZE or buffer[end - 2 : end] != END:
                continue
            frame = _decode(buffer[start:end])
            # Noise can look like the start of a long frame. Only a checksum proves that it was noise,
            # and that what follows is not part of a payload.
            if unfinished is None or (frame.checked and frame.intact):
                frames.append(frame)
                unfinished, at = None, end
        self._buffer = buffer[max(at, len(buffer) - 1) if unfinished is None else unfinished :]
        return frames

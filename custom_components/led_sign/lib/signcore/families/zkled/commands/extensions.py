"""Commands for the speech module and the IO pins."""

from typing import Annotated

from ....card.wire import U8, U16, Done, Fixed
from ..fields import Text
from .base import Byte, ZkRequest


class Speak(ZkRequest[Done]):
    code = 0x0700
    repeatable = False
    encoding: U8
    music: U8
    flags: U16
    """Bit 0 waits for the speech before it. Bit 1 repeats until stopped."""
    text: Text


class StopSpeech(ZkRequest[Done]):
    code = 0x0701


class PauseSpeech(ZkRequest[Done]):
    code = 0x0702


class ResumeSpeech(ZkRequest[Done]):
    code = 0x0703


class GetSpeaking(ZkRequest[Byte]):
    code = 0x0704


class SleepSpeech(ZkRequest[Done]):
    code = 0x0705
    repeatable = False


class WakeSpeech(ZkRequest[Done]):
    code = 0x0706


class SetVolume(ZkRequest[Done]):
    code = 0x0707
    volume: U16
    spare: Annotated[bytes, Fixed(6)] = bytes(6)


class SetOutput(ZkRequest[Done]):
    code = 0x0710
    channel: U8
    high: U8

"""The speech module. It makes no sound, but is busy for about as long as the words would take."""

import math
from dataclasses import dataclass
from typing import Any

from signcore.card.wire import Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled.errors import BAD_ENCODING, BAD_PARAMETER, OUT_OF_RANGE, SPEECH_FAILED

from .refusal import require

_ENCODINGS = ("gb2312", "gbk", "big5", "utf-16-le")
_LONGEST_SPEECH = 1024
_TUNES = range(16)
_SECONDS_PER_BYTE = 0.1
_WAIT, _REPEAT = 1, 2


@dataclass
class Voice:
    volume: int = 100
    asleep: bool = False
    busy_until: float = -math.inf
    paused_at: float | None = None

    def busy(self, now: float) -> bool:
        return (now if self.paused_at is None else self.paused_at) < self.busy_until

    def speak(self, request: zk.Speak, now: float) -> str:
        require(not self.asleep, SPEECH_FAILED)
        require(request.encoding < len(_ENCODINGS), BAD_ENCODING)
        require(0 < len(request.text) <= _LONGEST_SPEECH and request.music in _TUNES, BAD_PARAMETER)
        start = max(now, self.busy_until) if request.flags & _WAIT else now
        seconds = math.inf if request.flags & _REPEAT else len(request.text) * _SECONDS_PER_BYTE
        self.busy_until, self.paused_at = start + seconds, None
        return request.text.decode(_ENCODINGS[request.encoding], "replace")

    def control(self, request: Request[Any], now: float) -> None:
        require(not self.asleep or isinstance(request, zk.WakeSpeech), SPEECH_FAILED)
        match request:
            case zk.SetVolume(volume):
                require(volume & 0xFF <= 100, OUT_OF_RANGE)
                self.volume = volume & 0xFF
            case zk.PauseSpeech() if self.paused_at is None:
                self.paused_at = now
            case zk.ResumeSpeech() if self.paused_at is not None:
                self.busy_until, self.paused_at = self.busy_until + now - self.paused_at, None
            case zk.StopSpeech() | zk.SleepSpeech():
                self.busy_until, self.paused_at = now, None
                self.asleep = isinstance(request, zk.SleepSpeech)
            case zk.WakeSpeech():
                self.asleep = False

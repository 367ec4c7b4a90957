"""What the card says aloud."""

from collections import deque
from collections.abc import Iterable
from typing import Any

from signcore.card.wire import Done, Record
from signcore.families.bx.commands import Speak
from signcore.families.bx.fields import Area
from signcore.families.bx.models import Model

from .flash import Flash
from .markup import speech_of
from .refusal import require

_ENCODINGS = ("gb2312", "gbk", "big5", "utf-16-le")


class Voice:
    def __init__(self, spoken: deque[str], flash: Flash, model: Model) -> None:
        self._spoken = spoken
        self._flash = flash
        self._speaks = model.speaks
        if flash.kept.speech:
            self._say(flash.kept.speech)

    def answer(self, request: Any) -> Record | None:
        if not (self._speaks and isinstance(request, Speak)):
            return None
        require(request.voice <= 5 and max(request.volume, request.speed) <= 10)
        require(request.encoding < len(_ENCODINGS))
        if request.store:
            self._flash.keep(speech=request)
        self._say(request)
        return Done()

    def _say(self, request: Speak) -> None:
        self._spoken.append(request.text.decode(_ENCODINGS[request.encoding], "replace"))

    def read_out(self, areas: Iterable[Area]) -> None:
        if self._speaks:
            self._spoken.extend(filter(None, map(speech_of, areas)))

"""Speech on a BX card."""

from ...card.driver import scale
from ...card.speech import Speech
from .commands import Speak
from .escapes import SpeechTag
from .fields import AreaSound

_LANGUAGE_TAGS: dict[str | None, str] = {"auto": "g0", "zh": "g1", "en": "g2"}
_DIGIT_TAGS: dict[bool | None, str] = {True: "n1", False: "n2"}


def speak_request(speech: Speech, text: bytes, encoding: int, usual_volume: int) -> Speak:
    tags = _LANGUAGE_TAGS.get(speech.language), _DIGIT_TAGS.get(speech.digits)
    return Speak(
        store=0,
        voice=speech.voice or 0,
        volume=scale(usual_volume if speech.volume is None else speech.volume, 10),
        speed=scale(50 if speech.speed is None else speech.speed, 10),
        encoding=encoding,
        repeats=(speech.repeat or 1) - 1,
        centiseconds_between=100 if (speech.repeat or 1) > 1 else 0,
        extension=b"",
        text=b"".join(SpeechTag(*tag).encode() for tag in tags if tag) + text,
    )


def as_area_sound(request: Speak) -> AreaSound:
    """The older way, in which the words go with an area."""
    return AreaSound(2, request.voice, request.repeats, request.volume, request.speed, request.text)

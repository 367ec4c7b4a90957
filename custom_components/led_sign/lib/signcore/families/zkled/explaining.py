"""ZkLED frames, field by field."""

from ...card.maintenance.explaining import Explainer, Explanation, read_fields
from .commands import REQUESTS
from .errors import meaning
from .frame import REPLY, Frame, FrameStream


def _explain(frame: Frame) -> Explanation:
    code, reply = frame.code & ~REPLY, bool(frame.code & REPLY)
    request = REQUESTS.get(code)
    result = int.from_bytes(frame.body[:2], "little") if reply else 0
    if not reply:
        fields = read_fields(request and request.unpack, frame.body)
    elif len(frame.body) < 2:
        fields = {"malformed": "the result number is missing"}
    elif result:
        fields = {"error": result}
    else:
        fields = read_fields(request and request.reply_type().unpack, frame.body[2:])
    return Explanation(
        code,
        request.__name__ if request else "unknown",
        reply,
        frame.intact if frame.checked else None,
        {"destination": frame.destination, "source": frame.source, "transaction": frame.transaction},
        fields,
        meaning(result) if result else None,
    )


def explainer() -> Explainer:
    stream = FrameStream()
    return lambda data: [_explain(frame) for frame in stream.feed(data)]

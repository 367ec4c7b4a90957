"""BX frames, field by field."""

from collections.abc import Callable
from typing import Any

from ...card.maintenance.explaining import Explainer, Explanation, read_fields
from .commands import ACK, NACK, REQUESTS, WANTS_NO_REPLY, Message, WriteBlock
from .errors import meaning
from .files.envelope import kind_of
from .files.formats import FORMATS
from .frame import HOSTS, Check, Frame, FrameStream

_BY_REPLY_CODE = {request.reply_code(): request for request in REQUESTS.values()}
_VERDICTS = {ACK: "Ack", NACK: "Nack"}


def explainer() -> Explainer:
    stream = FrameStream()
    return lambda data: [_explain(frame) for frame in stream.feed(data)]


def _is_reply(frame: Frame, message: Message) -> bool:
    if message.code in _VERDICTS or message.code in _BY_REPLY_CODE.keys() - REQUESTS.keys():
        return True
    return frame.destination in HOSTS and (frame.source not in HOSTS or not message.flag)


def _explain(frame: Frame) -> Explanation:
    message = Message.decode(frame.data.ljust(3, b"\0"))
    reply = _is_reply(frame, message)
    request = (_BY_REPLY_CODE if reply else REQUESTS).get(message.code)
    refused = reply and (request.refused_by(message) if request else message.code == NACK or message.flag)
    header: dict[str, Any] = {
        "destination": frame.destination,
        "source": frame.source,
        "device_type": frame.device_type,
        "display_mode": frame.display_mode,
        "check": Check(frame.check).name.lower() if frame.check in tuple(Check) else frame.check,
    }
    if frame.barcode:
        header["barcode"] = frame.barcode.decode("latin-1")
    if not reply:
        header["wants_reply"] = message.flag != WANTS_NO_REPLY

    read: Callable[[bytes], Any] | None = request and (
        request.reply_from_body if reply else request.from_body
    )
    fields = {} if refused or message.code in _VERDICTS else read_fields(read, message.body)
    if request is WriteBlock and fields.get("last") and not fields["offset"]:
        fields |= _whole_file(WriteBlock.from_body(message.body))
    return Explanation(
        code=request.code if request else message.code,
        name=request.__name__ if request else _VERDICTS.get(message.code, "unknown"),
        reply=reply,
        crc_ok=None if frame.intact and frame.check == Check.NONE else frame.intact,
        header=header,
        fields=fields,
        refusal=meaning(message.flag) if refused else None,
    )


def _whole_file(block: WriteBlock) -> dict[str, Any]:
    kind = kind_of(block.name)
    return {"file": read_fields(FORMATS[kind].from_file, block.data)} if kind else {}

"""What all requests and replies have in common."""

from typing import ClassVar, NamedTuple, Self

from ....card.wire import Done, Reader, ReplyT, Request

ACK = 0xA000
NACK = 0xA001
WANTS_REPLY, WANTS_NO_REPLY = 1, 2
_RESERVED = 2


class Message(NamedTuple):
    """A frame's data. `flag` says whether a request wants a reply, and is the error number in a reply."""

    code: int
    flag: int
    body: bytes

    def encode(self) -> bytes:
        return self.code.to_bytes(2, "big") + bytes([self.flag]) + self.body

    @classmethod
    def decode(cls, data: bytes) -> "Message":
        reader = Reader(data)
        return cls(int.from_bytes(reader.take(2), "big"), reader.number(1), data[3:])


def refusal(number: int) -> Message:
    return Message(NACK, number, bytes(_RESERVED))


class BxRequest(Request[ReplyT]):
    reserved: ClassVar[int] = _RESERVED
    """Bytes between the command and its fields. Senders put anything there."""
    answered_by: ClassVar[int | None] = None
    """The reply's code, if it is not the request's."""
    harmless_flags: ClassVar[tuple[int, ...]] = ()
    """Flags beside 0 with which the reply still holds its record."""

    def message(self) -> Message:
        return Message(self.code, WANTS_REPLY, bytes(self.reserved) + self.pack())

    @classmethod
    def from_body(cls, body: bytes) -> Self:
        return cls.unpack(body[cls.reserved :])

    @classmethod
    def reply_code(cls) -> int:
        return cls.answered_by or cls.code

    @classmethod
    def reply_message(cls, reply: ReplyT) -> Message:
        return Message(
            ACK if isinstance(reply, Done) else cls.reply_code(), 0, bytes(_RESERVED) + reply.pack()
        )

    @classmethod
    def reply_from_body(cls, body: bytes) -> ReplyT:
        return cls.reply_type().unpack(body[_RESERVED:])

    @classmethod
    def refused_by(cls, reply: Message) -> bool:
        return reply.code == NACK or reply.flag not in (0, *cls.harmless_flags)

"""What ZkLED commands share."""

from ....card.wire import U8, U16, U32, Record, ReplyT, Request


class ZkRequest(Request[ReplyT]):
    pass


class Byte(Record):
    value: U8


class Word(Record):
    value: U16


class Long(Record):
    value: U32

"""Network settings, search and heartbeat."""

from enum import IntEnum
from typing import Annotated

from ....card.wire import U8, U16, Done, Fixed, Record
from ..fields import Ascii, Ip
from .message import WANTS_NO_REPLY, WANTS_REPLY, BxRequest, Message

TCP_PORT = 5005
UDP_PORT = 5007


class NetworkMode(IntEnum):
    DIRECT = 0
    DHCP = 1
    STATIC = 2
    SERVER = 3


class SetNetwork(BxRequest[Done]):
    code = 0xA405
    mode: U8
    ip: Ip
    netmask: Ip
    gateway: Ip
    port: U16
    dials_in: U8
    server_ip: Ip
    server_port: U16
    server_password: Annotated[str, Ascii(8)]
    heartbeat_seconds: U16
    net_id: Annotated[str, Ascii(12)]


class SetMac(BxRequest[Done]):
    code = 0xA406
    mac: Annotated[bytes, Fixed(6)]


class Heartbeat(Record):
    """The answer to a search. A card that has dialled in also sends it unasked."""

    status: U16
    error: U16
    ip: Ip
    netmask: Ip
    gateway: Ip
    port: U16
    mac: Annotated[bytes, Fixed(6)]
    net_id: Annotated[str, Ascii(12)]


class Search(BxRequest[Heartbeat]):
    code = 0xA407
    answered_by = 0xA408
    # A heartbeat is laid out as a request, so its flag is no error number.
    harmless_flags = (WANTS_REPLY, WANTS_NO_REPLY)

    @classmethod
    def reply_message(cls, reply: Heartbeat) -> Message:
        return super().reply_message(reply)._replace(flag=WANTS_REPLY)

"""Commands for a card's addresses, its serial port and its network."""

from ipaddress import IPv4Address
from typing import Annotated

from ....card.wire import U8, U16, U32, Done, Fixed, Record
from ..fields import IpLayout, Name
from .base import Word, ZkRequest

Ip = Annotated[IPv4Address, IpLayout()]
UidBytes = Annotated[bytes, Fixed(8)]


class Uid(Record):
    uid: UidBytes


class Found(Record):
    uid: UidBytes
    address: U16


class Mac(Record):
    mac: Annotated[bytes, Fixed(6)]


class Serial(Record):
    baud: U32
    data_bits: U8 = 8
    parity: U8 = 0
    """None, odd, even."""
    stop_bits: U8 = 0
    """One, one and a half, two. FF is a half."""
    spare: U8 = 0


class Network(Record):
    static: U32
    """0 uses DHCP."""
    ip: Ip
    netmask: Ip
    gateway: Ip
    dns: Ip
    second_dns: Ip


class TcpClient(Record):
    enabled: U32
    heartbeat_seconds: U16
    port: U16
    host: Name


class Ping(ZkRequest[Done]):
    """The card's address is the source of its reply."""

    code = 0x0001


class SetAddress(ZkRequest[Done]):
    code = 0x0002
    repeatable = False
    address: U16


class GetUid(ZkRequest[Uid]):
    code = 0x0003


class PingUid(ZkRequest[Done]):
    code = 0x0004
    uid: UidBytes


class SetAddressByUid(ZkRequest[Done]):
    code = 0x0005
    uid: UidBytes
    address: U16


class GetSerial(ZkRequest[Serial]):
    code = 0x0006


class SetSerial(ZkRequest[Done]):
    code = 0x0007
    repeatable = False
    serial: Serial


class GetPort(ZkRequest[Word]):
    code = 0x0009


class SetPort(ZkRequest[Done]):
    code = 0x000A
    port: U16
    """0 is 30000."""


class GetNetwork(ZkRequest[Network]):
    code = 0x000B


class SetNetwork(ZkRequest[Done]):
    code = 0x000C
    network: Network


class GetMac(ZkRequest[Mac]):
    code = 0x0013


class GetTcpClient(ZkRequest[TcpClient]):
    code = 0x0015


class SetTcpClient(ZkRequest[Done]):
    code = 0x0016
    client: TcpClient


class Search(ZkRequest[Found]):
    code = 0x001D


class AllowSearch(ZkRequest[Done]):
    code = 0x001E
    on: U8

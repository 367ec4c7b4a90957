"""Reading from a broker. The bytes follow the MQTT 5.0 and 3.1.1 standards, sections 2.1 and 3.3."""

import select
import socket
from contextlib import contextmanager

import pytest

from ledsign2mqtt.mqtt.client import Client
from ledsign2mqtt.mqtt.message import Message

LONG = bytes(range(256)) * 64
STREAM_5 = [
    (bytes.fromhex("20 03 00 00 00"), None),
    (bytes.fromhex("30 08 0003 612f62 00 4869"), Message("a/b", b"Hi", False, False)),
    (bytes.fromhex("31 05 0002 c3bc 00"), Message("ü", b"", False, True)),
    (bytes.fromhex("d0 00"), None),
    (
        bytes.fromhex("30 0e 0001 61 09 08000172 0900020001 78"),
        Message("a", b"x", False, False, "r", b"\0\1"),
    ),
    (bytes.fromhex("32 07 0001 61 0009 00 79"), Message("a", b"y", False, False)),
    (bytes.fromhex("30 848001 0001 61 00") + LONG, Message("a", LONG, False, False)),
]
STREAM_3 = [
    (bytes.fromhex("20 02 00 00"), None),
    (bytes.fromhex("30 07 0003 612f62 0069"), Message("a/b", b"\0i", False, None)),
    (bytes.fromhex("31 03 0001 61"), Message("a", b"", True, True)),
    (bytes.fromhex("33 06 0001 61 0009 79"), Message("a", b"y", True, True)),
    (bytes.fromhex("30 8301 0001 61") + LONG[:128], Message("a", LONG[:128], False, None)),
]


@contextmanager
def connected(version_5=True):
    messages = []
    client = Client("test", messages.append, version_5=version_5, websockets=False)
    with socket.create_server(("127.0.0.1", 0)) as server:
        client.connect(*server.getsockname())
        with server.accept()[0] as broker, client.socket():
            broker.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            yield client, broker, messages


def read_what_came(client):
    assert select.select([client.socket()], [], [], 30)[0]
    while client.read_packet():
        pass


@pytest.mark.parametrize("piece", [1, 3, 100, 20_000])
@pytest.mark.parametrize(("version_5", "stream"), [(True, STREAM_5), (False, STREAM_3)])
def test_messages_come_whole_and_in_order_however_the_bytes_are_cut(version_5, stream, piece):
    data, expected = b"".join(each for each, _ in stream), [message for _, message in stream if message]
    with connected(version_5) as (client, broker, messages):
        for at in range(0, len(data), piece):
            broker.sendall(data[at : at + piece])
            read_what_came(client)
        while len(messages) < len(expected):
            read_what_came(client)
        assert messages == expected and client.is_connected() and not client.has_more


def test_what_came_before_the_broker_hung_up_is_delivered():
    with connected() as (client, broker, messages):
        broker.sendall(STREAM_5[0][0] + STREAM_5[1][0] + STREAM_5[2][0][:-1])
        broker.shutdown(socket.SHUT_WR)
        while client.socket():
            read_what_came(client)
        assert messages == [STREAM_5[1][1]]


@pytest.mark.parametrize(
    ("data", "cause"), [("30 ffffffff 01", "length has no end"), ("30 04 0001 ff 00", "can't decode")]
)
def test_bytes_that_are_not_mqtt_are_an_error(data, cause):
    with connected() as (client, broker, messages):
        broker.sendall(bytes.fromhex(data))
        with pytest.raises(ValueError, match=cause):
            read_what_came(client)
        assert not messages

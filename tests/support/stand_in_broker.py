"""A small broker at QoS 0, with the habits of others that we cannot run in a test."""

import asyncio
from contextlib import suppress

from paho.mqtt.client import topic_matches_sub

CONNECT, PUBLISH, SUBSCRIBE, UNSUBSCRIBE, PING = 1, 3, 8, 10, 12


def _packet(first, body):
    length, rest = bytearray(), len(body)
    while rest > 127:
        length.append(rest % 128 | 128)
        rest //= 128
    return bytes([first, *length, rest]) + body


def _string(data):
    end = 2 + int.from_bytes(data[:2], "big")
    return data[2:end].decode(), data[end:]


async def _read(reader):
    first, length, shift = (await reader.readexactly(1))[0], 0, 0
    while (byte := (await reader.readexactly(1))[0]) > 127:
        length, shift = length | (byte & 127) << shift, shift + 7
    return first, await reader.readexactly(length | byte << shift)


class StandInBroker:
    """`resends` is how it marks the last message of each known topic, sent after every subscription.

    ioBroker's `mqtt` adapter does that: 6.1.4 "unflagged" and only in MQTT 3.1.1, 8.1.0 "flagged".
    """

    def __init__(self, resends=None, version_5=True, refuses=(), delay=0.1, port=0):
        self.port = port
        self._resends, self._version_5, self._refuses, self._delay = resends, version_5, refuses, delay
        self._known, self._retained, self._clients = {}, {}, {}

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", self.port)
        self.port = self._server.sockets[0].getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for writer in list(self._clients):
            writer.close()

    async def _serve(self, reader, writer):
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            _, greeting = await _read(reader)
            # MQTT 5 has a length of properties in most packets, and ours are all empty.
            properties = b"\0" * (greeting[6] == 5)
            if properties and not self._version_5:
                writer.write(_packet(0x20, b"\0\1"))
            else:
                writer.write(_packet(0x20, b"\0\0" + properties))
                self._clients[writer] = set(), properties
                while True:
                    self._take(writer, *await _read(reader))
        self._clients.pop(writer, None)
        writer.close()

    def _take(self, writer, first, body):
        (filters, properties), kind = self._clients[writer], first >> 4
        if kind == PUBLISH:
            topic, rest = _string(body)
            self._publish(topic, rest[1 + rest[0] :] if properties else rest, retain=first & 1)
        elif kind == SUBSCRIBE:
            rest, reasons = body[2 + len(properties) :], b""
            while rest:
                wanted, rest = _string(rest)
                rest, reasons = rest[1:], reasons + (b"\x80" if wanted in self._refuses else b"\0")
                if wanted not in self._refuses:
                    filters.add(wanted)
                    asyncio.get_running_loop().call_later(self._delay, self._send_kept, writer, wanted)
            writer.write(_packet(0x90, body[:2] + properties + reasons))
        elif kind == UNSUBSCRIBE:
            filters.discard(_string(body[2 + len(properties) :])[0])
            writer.write(_packet(0xB0, body[:2] + properties * 2))
        elif kind == PING:
            writer.write(_packet(0xD0, b""))

    def _publish(self, topic, payload, retain):
        self._known[topic] = payload
        if retain:
            self._retained[topic] = payload
        for writer, (filters, _) in self._clients.items():
            if any(topic_matches_sub(each, topic) for each in filters):
                self._send(writer, topic, payload, flagged=False)

    def _send_kept(self, writer, wanted):
        for topic, payload in (self._known if self._resends else self._retained).items():
            if payload and topic_matches_sub(wanted, topic) and writer in self._clients:
                self._send(writer, topic, payload, flagged=self._resends != "unflagged")

    def _send(self, writer, topic, payload, flagged):
        name = len(topic.encode()).to_bytes(2, "big") + topic.encode()
        writer.write(_packet(0x30 | flagged, name + self._clients[writer][1] + payload))

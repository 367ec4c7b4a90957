"""paho's client, with a quicker way to read.

paho makes three system calls and several objects for each packet, and so falls behind one busy publisher. A
relay's command would then wait in the socket, behind messages that are for other signs.
"""

from collections.abc import Callable
from typing import Any

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion

from .message import Message

_PUBLISH, _RETAINED = 0x30, 0x01
"""At QoS 0, which is all that we subscribe with."""
_MOST_LENGTH_BYTES = 4
_PIECE = 64 * 1024


class Client(paho.Client):
    """Reads the socket in large pieces, and unpacks messages that have no properties. paho does the rest."""

    def __init__(
        self, client_id: str, deliver: Callable[[Message], None], *, version_5: bool, websockets: bool
    ) -> None:
        super().__init__(
            CallbackAPIVersion.VERSION2,
            client_id,
            protocol=paho.MQTTv5 if version_5 else paho.MQTTv311,
            transport="websockets" if websockets else "tcp",
            reconnect_on_failure=False,
        )
        self.on_message = self._deliver_from_paho
        self._deliver = deliver
        self._version_5 = version_5
        self._unread = bytearray()
        self._for_paho = bytearray()
        self._hung_up = False

    @property
    def has_more(self) -> bool:
        """Whether something waits that the socket no longer signals. TLS and websockets hold bytes too."""
        pending = getattr(self.socket(), "pending", None)
        return bool(self._first_body() or (pending and pending()))

    def read_packet(self) -> bool:
        """Deal with one packet. False if none has come whole. Raises all sorts for what is not MQTT."""
        while not (body := self._first_body()):
            if not self._fill():
                return False
        start, end = body
        packet = self._unread[:end]
        del self._unread[:end]
        if not self._deliver_plain(packet, start):
            self._for_paho = packet
            self.loop_read()
        return True

    def _first_body(self) -> tuple[int, int] | None:
        """Where the first packet's body starts and ends, if all of it is here."""
        unread, length = self._unread, 0
        for count, byte in enumerate(unread[1 : 1 + _MOST_LENGTH_BYTES]):
            length |= (byte & 0x7F) << 7 * count
            if byte < 0x80:
                start = count + 2
                return (start, start + length) if start + length <= len(unread) else None
        if len(unread) > _MOST_LENGTH_BYTES:
            raise ValueError("a packet's length has no end")
        return None

    def _fill(self) -> bool:
        try:
            piece = super()._sock_recv(_PIECE)
        except BlockingIOError:
            return False
        except OSError:
            piece = b""
        self._unread += piece
        if not piece:
            self._hung_up = True
            self.loop_read()
        return bool(piece)

    def _sock_recv(self, bufsize: int) -> bytes:
        """All of paho's reading goes through here. It has no public way to be given bytes."""
        if not (self._for_paho or self._hung_up):
            raise BlockingIOError
        piece = bytes(self._for_paho[:bufsize])
        del self._for_paho[:bufsize]
        return piece

    def _deliver_plain(self, packet: bytearray, start: int) -> bool:
        if packet[0] & ~_RETAINED != _PUBLISH:
            return False
        topic_end = start + 2 + int.from_bytes(packet[start : start + 2], "big")
        # In MQTT 5, the length of the properties comes next.
        payload_start = topic_end + self._version_5
        if payload_start > len(packet) or (self._version_5 and packet[topic_end]):
            return False
        topic = packet[start + 2 : topic_end].decode()
        self._deliver(self._message(topic, bytes(packet[payload_start:]), bool(packet[0] & _RETAINED)))
        return True

    def _deliver_from_paho(self, _client: Any, _data: Any, read: paho.MQTTMessage) -> None:
        self._deliver(
            self._message(read.topic, bytes(read.payload), bool(read.retain))._replace(
                response_topic=getattr(read.properties, "ResponseTopic", None),
                correlation=getattr(read.properties, "CorrelationData", None),
            )
        )

    def _message(self, topic: str, payload: bytes, flagged: bool) -> Message:
        if self._version_5:
            return Message(topic, payload, False, flagged)
        return Message(topic, payload, flagged, flagged or None)

"""A plain MQTT client that keeps what it hears."""

import itertools
import json

from paho.mqtt import client as paho

from .system import until


class Listener:
    def __init__(self, port, protocol=paho.MQTTv311, login=None):
        self.messages = []
        self.latest = {}
        self._ids = itertools.count()
        self._subscribed = False
        self.client = paho.Client(paho.CallbackAPIVersion.VERSION2, protocol=protocol)
        self.client.username_pw_set(*login or [None])
        self.client.reconnect_delay_set(0.05, 0.05)
        self.client.on_connect = lambda client, *_: client.subscribe("#")
        self.client.on_subscribe = lambda *_: setattr(self, "_subscribed", True)
        self.client.on_disconnect = lambda *_: setattr(self, "_subscribed", False)
        self.client.on_message = self._keep
        self.client.connect_async("127.0.0.1", port)

    async def __aenter__(self):
        self.client.loop_start()
        await self.connected()
        return self

    async def __aexit__(self, *_):
        self.client.disconnect()
        self.client.loop_stop()

    async def connected(self):
        await until(lambda: self._subscribed)

    def _keep(self, _client, _data, message):
        self.latest[message.topic] = message.payload
        self.messages.append(message)

    def publish(self, topic, payload, **options):
        return self.client.publish(
            topic, json.dumps(payload) if isinstance(payload, dict) else payload, **options
        )

    def json(self, topic):
        return json.loads(self.latest.get(topic) or "{}")

    def all(self, topic):
        return [
            json.loads(message.payload)
            for message in self.messages
            if message.topic == topic and message.payload
        ]

    async def sees(self, topic, payload):
        await until(lambda: self.latest.get(topic) == payload)

    async def ask(self, topic, payload, answer=None, **options):
        """Publish, and give the next result."""
        answer = answer or "/".join([*topic.split("/")[:2], "result"])
        count = len(self.all(answer))
        self.publish(topic, payload, **options)
        return (await until(lambda: self.all(answer)[count:]))[0]

    async def settle(self):
        """Wait until the broker has passed on all that was published so far."""
        mark = str(next(self._ids)).encode()
        self.publish(f"mark/{id(self)}", mark)
        await self.sees(f"mark/{id(self)}", mark)

"""The least that a bridge could do: paho to a socket. Usage: forwarder.py BROKER_PORT CARD_PORT"""

import socket
import sys

from paho.mqtt.client import CallbackAPIVersion, Client

card = socket.create_connection(("127.0.0.1", int(sys.argv[2])))
card.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
client = Client(CallbackAPIVersion.VERSION2)
client.on_connect = lambda *_: client.subscribe("forwarder/set")
client.on_subscribe = lambda *_: print("ready", flush=True)
client.on_message = lambda _client, _data, message: card.sendall(message.payload)
client.connect("127.0.0.1", int(sys.argv[1]))
client.loop_forever()

#!/usr/bin/env python3
"""Usage: admit.py FREE_SPACES. Lets one car in, and fails unless the card confirms it. Needs paho-mqtt."""

import json
import os
import queue
import sys
import uuid

from paho.mqtt.client import CallbackAPIVersion, Client

free = int(sys.argv[1])
left = free - 1
command = {"id": uuid.uuid4().hex, "text": "FULL", "color": "red"}
if free > 0:
    command |= {"relay": {"1": {"pulse": 1}}}
if left > 0:
    command |= {"text": f"{left} free", "color": "green"}

results = queue.Queue()
client = Client(CallbackAPIVersion.VERSION2)
client.on_connect = lambda *_: client.subscribe("ledsign/entrance/result")
client.on_subscribe = lambda *_: client.publish("ledsign/entrance/set", json.dumps(command))
client.on_message = lambda _client, _data, message: results.put(json.loads(message.payload))
client.connect(os.environ.get("MQTT_HOST", "127.0.0.1"), int(os.environ.get("MQTT_PORT", "1883")))
client.loop_start()
try:
    while (result := results.get(timeout=15)).get("id") != command["id"]:
        pass
except queue.Empty:
    sys.exit("No answer: is the bridge running?")
if result["status"] == "error":
    sys.exit(result["error"]["message"])

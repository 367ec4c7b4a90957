#!/usr/bin/env python3
"""Lets one car in. Exits with 0 if the barrier opened, 3 if the car park is full, 1 if the sign failed."""

import argparse
import json
import os
import queue
import sys
import uuid

from paho.mqtt.client import CallbackAPIVersion, Client

FULL = 3

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("free_spaces", type=int)
free = parser.parse_args().free_spaces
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
try:
    client.connect(os.environ.get("MQTT_HOST", "127.0.0.1"), int(os.environ.get("MQTT_PORT", "1883")))
except OSError as error:
    sys.exit(f"The broker cannot be reached: {error}")
client.loop_start()
try:
    while (result := results.get(timeout=15)).get("id") != command["id"]:
        pass
except queue.Empty:
    sys.exit("No answer: is the bridge running?")
if result["status"] == "error":
    sys.exit(result["error"]["message"])
if "offline" in result.get("reason", ""):
    sys.exit(result["reason"])
sys.exit(0 if free > 0 else FULL)

#!/usr/bin/env python3
"""Usage: publish.py BATTERY_PERCENT WATTS [WATTS ...], oldest reading first. Needs paho-mqtt."""

import json
import os
import sys

from paho.mqtt import publish

battery, *watts = map(float, sys.argv[1:])
# With a lifetime, a figure leaves the sign when its source stops reporting.
fresh = {"lifetime": 600}
commands = {
    "zone/clock": {"clock": True},
    "zone/now": {"text": f"{watts[-1]:.0f} W", "color": "red" if watts[-1] > 2000 else "green", **fresh},
    "page/history": {"zone": "pages", "chart": watts, "color": "yellow", **fresh},
    "page/battery": {"zone": "pages", "progress": battery, "text": "Battery", "color": "green", **fresh},
}
publish.multiple(
    [(f"ledsign/kitchen/set/{topic}", json.dumps(command)) for topic, command in commands.items()],
    os.environ.get("MQTT_HOST", "127.0.0.1"),
    int(os.environ.get("MQTT_PORT", "1883")),
)

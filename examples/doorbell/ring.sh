#!/bin/sh
# Usage: ring.sh [PRIORITY]. A critical ring is shown and spoken even in quiet hours.
# A second ring replaces the first, since both have the same name.
exec mosquitto_pub -h "${MQTT_HOST:-127.0.0.1}" -p "${MQTT_PORT:-1883}" -t ledsign/hall/set/alert -m '{
  "name": "doorbell", "text": "Ding dong", "color": "yellow", "priority": "'"${1:-warning}"'",
  "duration": 15, "lifetime": 60, "wake": true, "say": "Someone is at the door"
}'

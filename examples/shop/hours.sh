#!/bin/sh
# Run it once: the bridge remembers. The sign's own text shows whenever no page is due.
set -e
send() { mosquitto_pub -h "${MQTT_HOST:-127.0.0.1}" -p "${MQTT_PORT:-1883}" -t "ledsign/window/$1" -m "$2"; }

send set '{"text": "Closed\nMon-Sat from 9", "color": "red"}'
send set/page/weekdays '{"text": "Open until 18:00", "color": "green", "days": "weekdays", "from": "09:00", "until": "18:00"}'
send set/page/saturday '{"text": "Open until 13:00", "color": "green", "days": "sat", "from": "09:00", "until": "13:00"}'

# The power now, above pages that take turns. The readings come from devices that publish them anyway.
mqtt:
  url: mqtt://127.0.0.1:1883
signs:
  kitchen:
    protocol: zkled
    connection: tcp://127.0.0.1:5005
    zones:
      now:   {x: 0, y: 0,  width: 128, height: 16}
      pages: {x: 0, y: 16, width: 128, height: 16}
# With a lifetime, a figure leaves the sign when its source stops reporting.
rules:
  - name: meter              # Tasmota: {"Time": "...", "ENERGY": {"Today": 3.2, "Power": 450, ...}}
    topic: tele/meter/SENSOR
    to: kitchen
    set:
      icon: mdi:flash
      text: "{{ value_json.ENERGY.Power }} W"
      color: "{{ 'red' if value_json.ENERGY.Power > 2000 else 'green' }}"
      lifetime: 10 min
      page:
        name: history
        zone: pages
        chart: "{{ history(value_json.ENERGY.Power, 32) }}"
        color: yellow
        lifetime: 10 min
  - name: solar              # Shelly, generation 2 and later: {"id": 0, "output": true, "apower": -612.4, ...}
    topic: shelly-solar/status/switch:0
    to: kitchen
    set:
      page:
        name: solar
        zone: pages
        icon: mdi:solar-power
        text: "{{ value_json.apower | abs | round }} W"
        lifetime: 10 min
  - name: rooms              # Zigbee2MQTT: {"temperature": 21.46, "humidity": 40, "linkquality": 120}
    topic: zigbee2mqtt/+
    to: kitchen
    when: "{{ value_json is mapping and 'temperature' in value_json }}"
    set:
      page:
        name: "{{ topic.split('/')[1] }}"
        zone: pages
        text: "{{ topic.split('/')[1] | title }} {{ value_json.temperature | round(1) }}°C"
        lifetime: 2 h

# A hall sign that is dark at night, and rings and speaks for a visitor.
mqtt:
  url: mqtt://127.0.0.1:1883
signs:
  hall:
    protocol: bx
    connection: tcp://127.0.0.1:5005
    quiet_hours: {from: "22:00", until: "07:00", power: "off"}
rules:
  - name: doorbell           # A Zigbee2MQTT button: {"action": "single", "battery": 90, "linkquality": 120}
    topic: zigbee2mqtt/doorbell
    to: hall
    when: "{{ value_json.action in ('single', 'hold') }}"
    set:
      alert:
        name: doorbell       # A second ring replaces the first.
        text: Ding dong
        color: yellow
        # A critical alert is shown and spoken even in quiet hours.
        priority: "{{ 'critical' if value_json.action == 'hold' else 'warning' }}"
        duration: 15 s
        lifetime: 1 min
        wake: true
        say: Someone is at the door

# A shop window that knows its opening hours, and dims at night.
mqtt:
  url: mqtt://127.0.0.1:1883
signs:
  window:
    protocol: bx
    connection: tcp://127.0.0.1:5005
    quiet_hours: {from: "21:00", until: "07:00", brightness: 10}

# A hall sign that is dark at night, and rings and speaks for a visitor.
mqtt:
  url: mqtt://127.0.0.1:1883
signs:
  hall:
    protocol: bx
    connection: tcp://127.0.0.1:5005
    quiet_hours: {from: "22:00", until: "07:00", power: "off"}

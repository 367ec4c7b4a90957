# A clock beside the power now, above pages that take turns.
mqtt:
  url: mqtt://127.0.0.1:1883
signs:
  kitchen:
    protocol: zkled
    connection: tcp://127.0.0.1:5005
    zones:
      now:   {x: 0,  y: 0,  width: 80,  height: 16}
      clock: {x: 80, y: 0,  width: 48,  height: 16}
      pages: {x: 0,  y: 16, width: 128, height: 16}

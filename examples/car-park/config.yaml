# Free spaces at the entrance, with the barrier on the card's first output.
mqtt:
  url: mqtt://127.0.0.1:1883
signs:
  entrance:
    protocol: zkled
    connection: tcp://127.0.0.1:5005
    relays: 1
    # A dead server must not leave a number on display.
    fallback: {text: Please ask, after: 120}

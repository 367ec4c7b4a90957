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
# admit.py opens the barrier, since a script can wait for the card's answer. A counter's topic needs only a rule.
rules:
  - name: free spaces        # A bare number: 12
    topic: car-park/free
    to: entrance
    set:
      text: "{{ value ~ ' free' if value | int > 0 else 'FULL' }}"
      color: "{{ 'green' if value | int > 0 else 'red' }}"

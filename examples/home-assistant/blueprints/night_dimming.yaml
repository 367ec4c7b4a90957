blueprint:
  name: LED sign night dimming
  description: >-
    Dims a sign from sunset to sunrise. A sign that is off stays off, and gets the right brightness
    when it comes on. With plain MQTT discovery, dimming also switches a sign on, so there a sign that
    an alert has woken stays lit.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sign:
      name: Sign
      selector:
        entity:
          filter: {domain: light}
    day:
      name: Brightness by day
      default: 100
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    night:
      name: Brightness by night
      default: 15
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}

mode: restart
variables:
  day: !input day
  night: !input night
triggers:
  - trigger: state
    entity_id: sun.sun
    to: [above_horizon, below_horizon]
  - trigger: state
    entity_id: !input sign
    to: "on"
conditions:
  - condition: state
    entity_id: !input sign
    state: "on"
actions:
  - action: light.turn_on
    target:
      entity_id: !input sign
    data:
      brightness_pct: "{{ night if is_state('sun.sun', 'below_horizon') else day }}"

blueprint:
  name: LED sign announcement
  description: >-
    Shows a message as an alert and reads it out. A dark sign wakes for it.
    A sign with no voice only shows it.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    when:
      name: When
      selector:
        trigger:
    signs:
      name: Signs
      selector:
        target:
          entity: {integration: led_sign}
    message:
      name: Message
      selector:
        template:
    priority:
      name: Priority
      description: Only a critical one passes quiet hours.
      default: info
      selector:
        select:
          options: [info, warning, critical]
    seconds:
      name: Time on the sign
      default: 15
      selector:
        number: {min: 1, max: 600, unit_of_measurement: s}

mode: queued
triggers: !input when
actions:
  - action: led_sign.alert
    target: !input signs
    data:
      text: !input message
      priority: !input priority
      duration: !input seconds
      say: true
      wake: true

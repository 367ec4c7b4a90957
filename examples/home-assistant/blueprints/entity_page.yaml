blueprint:
  name: LED sign page from an entity
  description: >-
    Keeps an entity's state on a sign, as one of the pages that take turns.
    The page goes while the entity is unavailable, and within three minutes of this automation being
    turned off or deleted. "Add page", on the sign's entry, does the same with no automation.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    signs:
      name: Signs
      selector:
        target:
          entity: {integration: led_sign}
    entity:
      name: Entity
      selector:
        entity:
    label:
      name: Label
      description: Goes before the state.
      default: ""
      selector:
        text:
    zone:
      name: Zone
      description: Leave empty for the default zone.
      default: ""
      selector:
        text:
    seconds:
      name: Time on the sign
      default: 10
      selector:
        number: {min: 1, max: 600, unit_of_measurement: s}

mode: restart
variables:
  entity: !input entity
  # A page's name has at most 64 characters.
  page: "{{ entity[-64:].lstrip('.') }}"
triggers:
  - trigger: state
    entity_id: !input entity
    to: ~
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded
  # Renews the page's lifetime.
  - trigger: time_pattern
    minutes: /1
actions:
  - if: "{{ has_value(entity) }}"
    then:
      - action: led_sign.set_page
        target: !input signs
        data:
          name: "{{ page }}"
          text: !input label
          state_entity: !input entity
          icon: none
          zone: !input zone
          lifetime: 180
          duration: !input seconds
    else:
      - action: led_sign.remove_page
        target: !input signs
        data:
          name: "{{ page }}"

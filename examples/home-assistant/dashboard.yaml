# For a sign called "door". Paste it into a new dashboard's raw configuration editor.
views:
  - title: Sign
    type: sections
    sections:
      - type: grid
        cards:
          - type: picture-entity
            entity: image.door_preview
            show_name: false
            show_state: false
          - type: entities
            entities:
              - {entity: text.door_text, name: Text}
              - {entity: sensor.door_page, name: Page}
              - {entity: sensor.door_alerts_waiting, name: Alerts waiting}
      - type: grid
        cards:
          - type: tile
            entity: light.door
            grid_options: {columns: 12}
            features:
              - type: light-brightness
          - type: entities
            entities:
              - {entity: button.door_next_page, name: Next page}
              - {entity: button.door_dismiss, name: Dismiss alert}
              - {entity: button.door_clear, name: Clear}

# For a sign called "door". Paste it into a new dashboard's raw configuration editor.
views:
  - title: Sign
    type: sections
    sections:
      - type: grid
        cards:
          - type: custom:led-sign-card
            entity: light.door
      - type: grid
        cards:
          - type: tile
            entity: light.door
            grid_options: {columns: 12}
            features:
              - type: light-brightness
          - type: entities
            entities:
              - {entity: text.door_text, name: Text}
              - {entity: select.door_page, name: Page}
              - {entity: button.door_next_page, name: Next page}
              - {entity: button.door_clear, name: Clear}

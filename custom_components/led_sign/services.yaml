show:
  target: &signs
    entity: {integration: led_sign}
  fields:
    <<: &content
      text:
        example: Welcome
        selector:
          text: {multiline: true}
      color:
        selector:
          select:
            options: [red, green, yellow, blue, magenta, cyan, white]
            custom_value: true
            translation_key: color
      icon:
        example: mdi:bell
        selector: {icon: }
      zone: &text
        selector: {text: }
      other_content:
        collapsed: true
        fields:
          clock:
            selector:
              select: {options: ["%H:%M", "%H:%M:%S", "%Y-%m-%d", "%m-%d %H:%M"], custom_value: true}
          countdown:
            selector: {datetime: }
          countdown_length: &long
            selector:
              duration: {enable_day: true}
          countup:
            selector: {datetime: }
          table:
            example: '[["Solar", "3.2 kW"], ["Grid", "0.4 kW"]]'
            selector: {object: }
          progress: &percent
            selector:
              number: {min: 0, max: 100, unit_of_measurement: "%"}
          chart:
            example: '{"values": [3, 5, 2, 8], "kind": "line"}'
            selector: {object: }
          picture:
            selector:
              media: {accept: [image/*]}
          stored_picture: *text
          qr: *text
          temperature:
            selector:
              select: {options: [celsius, fahrenheit], translation_key: temperature}
      from_entity:
        collapsed: true
        fields:
          state_entity: &entity
            selector: {entity: }
          chart_entity: *entity
          history: *long
          countdown_entity:
            selector:
              entity:
                filter:
                  - domain: [timer, calendar, datetime, input_datetime]
                  - {domain: sensor, device_class: timestamp}
          picture_entity:
            selector:
              entity:
                filter: {domain: [image, camera]}
      look:
        collapsed: true
        fields:
          rgb_color:
            selector: {color_rgb: }
          font:
            selector:
              select: {options: [small, medium, large, fit], custom_value: true, translation_key: font}
          effect:
            selector:
              select:
                options:
                  [auto, still, scroll_left, scroll_right, scroll_up, scroll_down,
                   wipe_left, wipe_right, wipe_up, wipe_down,
                   close_sides, open_sides, close_vertical, unroll_right, unroll_left, unroll_out, unroll_in,
                   unroll_vertical, curtains, spill, sway, from_bottom_right, from_top_right, from_bottom_left,
                   from_top_left, blinds_horizontal, blinds_vertical, box_out, box_in, diamond_out, diamond_in,
                   cross_out, wheel_1, wheel_2, wheel_4, fan_top, fan_bottom, fan_center, fan_corners,
                   comb_horizontal, comb_vertical, interleave, snow, bubbles, laser_left, laser_right, grow,
                   wave_left, wave_right, random]
                translation_key: effect
          exit:
            selector:
              select:
                options:
                  [none, clear, scroll_left, scroll_right, scroll_up, scroll_down,
                   close_sides, open_sides, close_vertical, random]
                mode: dropdown
                translation_key: effect
          speed: *percent
          stay: &seconds
            selector: {duration: }
          align:
            selector:
              select: {options: [left, center, right], translation_key: align}
          valign:
            selector:
              select: {options: [top, middle, bottom], translation_key: align}
          blink: &flag
            selector: {boolean: }
          letter_gap: &gap
            selector:
              number: {min: 0, max: 64, mode: box, unit_of_measurement: px}
          line_gap: *gap
          right_to_left: *flag
          timezone:
            <<: *text
            example: Asia/Shanghai
    lifetime: *long
    dry_run: *flag

set_page:
  target: *signs
  fields:
    <<: [*content, {name: &page_name {<<: *text, required: true, example: weather}}]
    duration: *seconds
    repeat: &passes
      selector:
        number: {min: 1, max: 100, mode: box}
    timing:
      collapsed: true
      fields:
        <<: &hours
          days:
            selector:
              select: {options: [mon, tue, wed, thu, fri, sat, sun], multiple: true, translation_key: days}
          from:
            selector: {time: }
          until:
            selector: {time: }
        order:
          selector:
            number: {min: -1000000, max: 1000000, mode: box}
        lifetime: *long

remove_page:
  target: *signs
  fields:
    name: *page_name

pin_page:
  target: *signs
  fields:
    name: *text
    zone: *text

alert:
  target: *signs
  fields:
    <<: *content
    name: *text
    priority:
      selector:
        select: {options: [info, warning, critical], translation_key: priority}
    duration: *seconds
    repeat: *passes
    hold: *flag
    wake: *flag
    say: *flag
    lifetime: *long
    not_after: &deadline
      selector: {datetime: }

dismiss:
  target: *signs
  fields:
    name:
      selector:
        select: {options: [current, all], custom_value: true, translation_key: dismiss}
    all: *flag

say:
  target: *signs
  fields:
    text:
      required: true
      example: The shop closes in ten minutes
      selector:
        text: {multiline: true}
    volume: *percent
    repeat:
      selector:
        number: {min: 1, max: 15}
    delivery:
      collapsed: true
      fields:
        speed: *percent
        voice:
          selector:
            number: {min: 0, max: 5}
        language:
          selector:
            select: {options: [auto, zh, en], translation_key: language}
        digits: *flag
        queue: *flag
        not_after: *deadline
        music:
          selector:
            number: {min: 0, max: 15}

pulse_relay:
  target: *signs
  fields:
    relay:
      selector:
        number: {min: 1, max: 16, mode: box}
    duration:
      required: true
      example: 0.5
      selector:
        duration: {enable_millisecond: true}
    not_after: *deadline

release:
  target: *signs
  fields:
    zone: *text

store_program:
  target: *signs
  fields:
    <<: [*content, {slot: &required_slot {<<: &slot {selector: {number: {min: 0, max: 999, mode: box}}}, required: true}}]
    timing:
      collapsed: true
      fields:
        <<: *hours
        first_day:
          selector: {date: }
        last_day:
          selector: {date: }

remove_program:
  target: *signs
  fields:
    slot: *required_slot

play_program:
  target: *signs
  fields:
    slot: *slot

run_batch:
  target: *signs
  fields:
    batch:
      <<: *text
      required: true

set_power_schedule:
  target: *signs
  fields:
    periods:
      example: '[{"from": "07:00", "until": "22:00"}]'
      selector:
        object:
          multiple: true
          translation_key: schedule
          fields:
            from: &time {required: true, selector: {time: }}
            until: *time

set_brightness_schedule:
  target: *signs
  fields:
    levels:
      example: '[{"from": "07:00", "brightness": 80}, {"from": "22:00", "brightness": 10}]'
      selector:
        object:
          multiple: true
          translation_key: schedule
          fields:
            from: *time
            brightness: {<<: *percent, required: true}

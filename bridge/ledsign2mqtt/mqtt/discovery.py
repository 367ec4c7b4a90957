"""Home Assistant's device-based MQTT discovery, from the library's entity table."""

import json
from collections.abc import Mapping
from typing import Any

from signcore.entities import LONGEST_STATE, Entity, discovery_id, entities_of, object_id, slug
from signcore.planning.events import EVENT_TYPES

from .. import __version__

Info = Mapping[str, Any]


def config_topic(prefix: str, base_topic: str, sign: str) -> str:
    return f"{prefix}/device/{discovery_id(base_topic, sign)}/config"


def device_config(base_topic: str, sign: str, info: Info, before: Info | None = None) -> dict[str, Any]:
    """Entities that `before` had and `info` has not are listed by platform alone, which removes them."""
    device_id, topic = discovery_id(base_topic, sign), f"{base_topic}/{sign}"
    components: dict[str, dict[str, Any]] = {
        slug(old.key): {"platform": old.platform} for old in (entities_of(before) if before else ())
    }
    for entity in entities_of(info):
        key = slug(entity.key)
        components[key] = {
            "platform": entity.platform,
            "unique_id": f"{device_id}_{key}",
            "default_entity_id": f"{entity.platform}.{object_id(sign, entity)}",
            "name": entity.name,
            **_given(
                icon=entity.icon,
                entity_category=entity.category,
                device_class=entity.device_class,
                unit_of_measurement=entity.unit,
                state_class=entity.state_class,
                enabled_by_default=None if entity.enabled else False,
            ),
            **_topics(entity, topic),
        }
    return {
        "device": _given(
            identifiers=[device_id],
            name=sign,
            manufacturer=info["manufacturer"],
            model=info["model"],
            serial_number=info["serial"],
            sw_version=info["firmware"],
        ),
        "origin": {"name": "ledsign2mqtt", "sw_version": __version__},
        "availability": [{"topic": f"{base_topic}/bridge/availability"}, {"topic": f"{topic}/availability"}],
        "availability_mode": "all",
        "components": components,
    }


def _given(**keys: Any) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def _topics(entity: Entity, topic: str) -> dict[str, Any]:
    value = "value_json" + "".join(f"[{json.dumps(key, ensure_ascii=False)}]" for key in entity.state)
    state = {"state_topic": f"{topic}/state", "value_template": f"{{{{ {value} }}}}"}
    command = {"command_topic": "/".join([topic, "set", *entity.command])}
    match entity.platform:
        case "light":
            return command | {
                "state_topic": state["state_topic"],
                "state_value_template": state["value_template"],
                "brightness_command_topic": f"{topic}/set/brightness",
                "brightness_state_topic": state["state_topic"],
                # Home Assistant's lights have no level 0, and take an empty value for no news.
                "brightness_value_template": "{{ '' if value_json.brightness is none "
                "else [value_json.brightness, 1] | max }}",
                "brightness_scale": 100,
            }
        case "text":
            return command | state | {"value_template": f"{{{{ {value}[:{LONGEST_STATE}] }}}}"}
        case "number":
            return command | state | {"min": 0, "max": 100, "mode": "slider"}
        case "button":
            return command | {"payload_press": entity.press}
        case "event":
            return {"state_topic": f"{topic}/event", "event_types": list(EVENT_TYPES)}
        case "image":
            return {"image_topic": f"{topic}/preview", "content_type": "image/png"}
    return (state if entity.state else {}) | (command if entity.command else {})

"""What a scene has saved of an entity. A text entity is given the value, and not the attributes."""

from homeassistant.components.homeassistant.scene import DATA_PLATFORM
from homeassistant.core import Context, HomeAssistant, State


def saved_state(hass: HomeAssistant, entity_id: str, context: Context | None) -> State | None:
    """From the last scene that was activated in this context."""
    platform = hass.data.get(DATA_PLATFORM)
    activated = [
        (state.last_updated, saved)
        for scene in (platform.entities.values() if platform and context else ())
        if (state := hass.states.get(scene.entity_id))
        and state.context == context
        and (saved := scene.scene_config.states.get(entity_id))
    ]
    return max(activated, key=lambda each: each[0])[1] if activated else None

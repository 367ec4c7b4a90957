"""A text-to-speech entity that needs no network, for `tts.speak` to be called on."""

from homeassistant.components.tts import DATA_COMPONENT, TextToSpeechEntity


class SilentVoice(TextToSpeechEntity):
    _attr_name = "Silent"
    _attr_default_language = "en"
    _attr_supported_languages = ("en",)


async def async_setup(hass, config):
    await hass.data[DATA_COMPONENT].async_add_entities([SilentVoice()])
    return True

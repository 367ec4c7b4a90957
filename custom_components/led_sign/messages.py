"""The library's errors and warnings, in Home Assistant's terms."""

import re

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.translation import async_get_cached_translations

from .const import DOMAIN

_CALLERS_MISTAKES = ("invalid", "too_large", "unsupported")
_CARDS_ANSWERS = ("offline", "standby", "quiet_hours", "queue_full", "flash_limit", "timeout", "card_refused")
_ACTIONS = (
    (r"^(?:page|alert|store|say)\.(?=\w)", ""),
    (r"^relay\.\d+\.pulse\b", "duration"),
    (r"^(?:pin|dismiss):", "name:"),
    (r"^program:", "slot:"),
    (r"^power_schedule\b", "periods"),
    (r"^brightness_schedule\b", "levels"),
    (r"^(?:page|alert|store|say|relay\.\w+): ", ""),
    (r"`store`", "the action Store program"),
    (r"`release`", "you use the action Release"),
)
_OPTIONS = (
    (r"set `speech: true`", "set Speech to Yes in the sign's options"),
    (r"its `relays` setting is", "Relays, in its options, is"),
    (r"set `size`", "set Screen size in the sign's options"),
    (r"a `font_file`", "a Font file"),
    (r"`ledsign2mqtt card glyphs`", "the button Upload glyphs"),
)
"""A bridge's signs do have these settings and commands."""
_SAID_ALREADY = re.compile(
    "^(?:the card is offline:|the card refused it:|not spoken: it is quiet hours, and) "
)


def reworded(message: str, *, direct: bool) -> str:
    for pattern, words in (*_ACTIONS, *(_OPTIONS if direct else ())):
        message = re.sub(pattern, words, message)
    return message


def error_for(sign: str, code: str, message: str, *, direct: bool) -> HomeAssistantError:
    detail = _SAID_ALREADY.sub("", reworded(message, direct=direct))
    if code in _CALLERS_MISTAKES:
        return mistake(code, sign=sign, detail=detail)
    return failure(code if code in _CARDS_ANSWERS else "failed", sign=sign, detail=detail)


def mistake(key: str, **placeholders: str) -> ServiceValidationError:
    """The caller can put it right."""
    return ServiceValidationError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )


def failure(key: str, **placeholders: str) -> HomeAssistantError:
    return HomeAssistantError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )


def translated(hass: HomeAssistant, key: str, **placeholders: str) -> str:
    """One of the messages for errors, in Home Assistant's language."""
    messages = async_get_cached_translations(hass, hass.config.language, "exceptions", DOMAIN)
    return messages.get(f"component.{DOMAIN}.exceptions.{key}.message", key).format(**placeholders)

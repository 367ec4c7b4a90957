"""Checks a command against what a card can do."""

from dataclasses import fields

from ..basics.errors import TooLargeError, UnsupportedError
from ..basics.substitutes import replacement_warning
from ..card.driver import Driver
from ..card.speech import Speech
from ..commands.model import Command

_NO_VOICE = "this card has no voice (if it has, set `speech: true`)"


def check_abilities(command: Command, driver: Driver) -> list[str]:
    """Returns warnings."""
    card = driver.capabilities
    for action in command.relay:
        if action.number > card.relays:
            has = f"its `relays` setting is {card.relays}"
            raise UnsupportedError(f"this sign has no relay {action.number}: {has}", f"relay.{action.number}")
    for key in ("say", "volume", "speech"):
        if card.speech is False and getattr(command, key) is not None:
            raise UnsupportedError(_NO_VOICE, key)
    if command.speech and not card.speech_control:
        raise UnsupportedError("this card cannot stop, pause or resume speech", "speech")
    if command.reboot and not card.reboot:
        raise UnsupportedError("this card has no way to reboot", "reboot")
    warnings = _check_speech(command.say, "say", driver) if command.say else []
    if command.alert and command.alert.say:
        unspoken = [f"not spoken: {_NO_VOICE}"]
        warnings += (
            unspoken if card.speech is False else _check_speech(command.alert.say, "alert.say", driver)
        )
    return warnings


def _check_speech(speech: Speech, key: str, driver: Driver) -> list[str]:
    try:
        driver.check_speech(speech)
    except TooLargeError as error:
        raise TooLargeError(f"{key}: {error.message}", key) from None
    given = [field.name for field in fields(speech)[1:] if getattr(speech, field.name) is not None]
    warnings = [
        f"this card's voice has no {name} option: left out"
        for name in given
        if name not in driver.capabilities.speech_options
    ]
    replaced = driver.speech_bytes(speech.text)[2]
    return [*warnings, replacement_warning(replaced)] if replaced else warnings

"""Checks a whole command against a card before anything is done."""

from dataclasses import fields

from ..basics.errors import SignError, TooLargeError, UnsupportedError
from ..basics.text import replacement_warning
from ..card.driver import Driver
from ..card.speech import Speech
from ..commands.model import Command
from ..planning.board import Board, Moment
from ..planning.changes import Change
from ..planning.schedule import WHOLE_SCREEN, Layer
from .display import Display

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


def new_layers(command: Command, change: Change, default_zone: str) -> list[tuple[str, Layer]]:
    """The content that a command brings, with its zone, lowest first."""
    board: Board = change.board
    layers = []
    if command.content:
        zone = command.zone or default_zone
        layers.append((zone, Layer(board.zones[zone].content)))
    if command.page and command.page.content:
        stored = board.pages[command.page.name]
        layers.append((stored.zone, Layer(stored.content, page=command.page.name)))
    if command.alert:
        queued = next(queued for queued in board.alerts if ("alert", queued.name) == change.keys[-1])
        layers.append((queued.alert.zone or WHOLE_SCREEN, Layer(queued.alert.content, alert=queued)))
    return layers


async def check_content(layers: list[tuple[str, Layer]], display: Display, now: Moment) -> list[str]:
    """Returns warnings."""
    warnings: list[str] = []
    for zone, layer in layers:
        outcome = await display.compose(layer.content, zone, now, may_draw=display.may_draw(zone))
        if isinstance(outcome, SignError):
            within = "page." if layer.page else "alert." if layer.alert else ""
            raise type(outcome)(outcome.message, f"{within}{outcome.field}")
        warnings += outcome.warnings
    return warnings

"""`check --topic`: what the rules would make of a message."""

import json
from collections.abc import Callable

from signcore.basics.errors import SignError

from ..config import Config
from .engine import Index
from .rule import History, Source


def rehearse(config: Config, topic: str, payload: bytes, say: Callable[[str], None]) -> bool:
    """Whether every rule that matches can use it."""
    rules = list(Index((rule.topic, rule) for rule in config.rules).matching(topic))
    source, usable = Source(topic, payload, config.mqtt.payload_encoding), True
    if not rules:
        say(f"No rule matches {topic}.")
    for rule in rules:
        try:
            made = rule.command_for(source, History())
        except SignError as error:
            say(f"Rule {rule.name} matches, but cannot use the message: {error}")
            usable = False
            continue
        if not made:
            say(f"Rule {rule.name} matches, but its `when` is false: it sends nothing.")
            continue
        keys, command = made
        say(f"Rule {rule.name} matches, and would send to {rule.to}: {json.dumps(keys, ensure_ascii=False)}")
        for warning in command.warnings:
            say(f"  warning: {warning}")
    return usable

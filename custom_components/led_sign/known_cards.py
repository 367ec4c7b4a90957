"""Recognises a line or a card that has been added already, under whatever name."""

import os
import socket
from collections.abc import Iterable
from urllib.parse import urlsplit

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_TYPE
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr

from .connection import Json
from .const import Kind
from .lib.signcore.card.capabilities import Capabilities


def host_and_port(written: str, port: int) -> Json:
    """A host may be written as it is for the bridge, `tcp://host:5005`. Raises ValueError."""
    written = written.strip()
    if written.count(":") > 1 and not {"/", "["} & set(written):
        return {CONF_HOST: written, CONF_PORT: port}
    url = urlsplit(written if "://" in written else f"tcp://{written}")
    if url.scheme not in ("tcp", "socket") or not url.hostname or url.path.strip("/"):
        raise ValueError(written)
    return {CONF_HOST: url.hostname, CONF_PORT: url.port or port}


def _places(data: Json) -> set[object]:
    if data[CONF_TYPE] == Kind.SERIAL:
        return {os.path.realpath(data[CONF_DEVICE])}
    try:
        return {found[4][:2] for found in socket.getaddrinfo(data[CONF_HOST], data[CONF_PORT])}
    except (OSError, UnicodeError):
        return set()


def with_known_line(data: Json, others: Iterable[ConfigEntry]) -> Json:
    """With the name that another entry has for the same line, so that they share it. It blocks."""
    places, key = _places(data), CONF_HOST if data[CONF_TYPE] == Kind.TCP else CONF_DEVICE
    for entry in others:
        if entry.data[CONF_TYPE] == data[CONF_TYPE] and places & _places(dict(entry.data)):
            return data | {key: entry.data[key]}
    return data


def is_known(hass: HomeAssistant, card: Capabilities, others: Iterable[ConfigEntry]) -> bool:
    # One that was never set reads as all zeros or all ones.
    if len(set(card.serial or "")) < 2:
        return False
    return any(
        (device.manufacturer, device.serial_number) == (card.manufacturer, card.serial)
        for entry in others
        for device in dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    )

"""Finds out which card is on a line, by asking it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import probatio
from homeassistant.const import CONF_PROTOCOL
from homeassistant.core import HomeAssistant

from .lib.signcore.basics.errors import AsleepError, NoReplyError
from .lib.signcore.card.capabilities import Capabilities
from .lib.signcore.card.settings import Settings
from .lib.signcore.families import FAMILIES
from .lines import shared_bus
from .settings import settings_of

REPLY_TIMEOUT = Settings.timeout


@dataclass(frozen=True)
class Found:
    protocol: str
    address: int | None
    baud: int | None
    card: Capabilities


async def async_find_card(hass: HomeAssistant, data: Mapping[str, Any], last: set[str]) -> Found:
    """The families in `last` are asked last. Raises a `SignError`, or `probatio.Invalid` for the address."""
    candidates: list[Settings] = []
    for protocol in sorted(FAMILIES, key=lambda protocol: protocol in last):
        with suppress(probatio.Invalid):
            settings = await hass.async_add_executor_job(
                settings_of, hass, {**data, CONF_PROTOCOL: protocol}, {}
            )
            candidates.append(replace(settings, timeout=REPLY_TIMEOUT))
    if not candidates:
        raise probatio.Invalid("no family has such an address")

    async with shared_bus(hass, data) as bus:
        drivers = [FAMILIES[settings.protocol].driver(bus, settings) for settings in candidates]
        # A card in standby answers nothing but power-on.
        attempts = [(driver, False) for driver in drivers]
        attempts += [(driver, True) for driver in drivers if driver.capabilities.sleeps]
        for driver, wake in attempts:
            try:
                await driver.probe(wake=wake)
            except (AsleepError, NoReplyError):
                continue
            driver.learn(await driver.identify())
            settings = driver.settings
            return Found(
                settings.protocol, settings.address, driver.channel.baud or None, driver.capabilities
            )
    raise NoReplyError("no card answers")

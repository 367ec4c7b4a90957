"""LED signs with Onbon BX or Jinhan ZkLED cards, reached directly or through a ledsign2mqtt bridge."""

from functools import partial

from homeassistant.const import CONF_TYPE, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .bridge import BridgeConnection
from .connection import Connection, LedSignEntry
from .const import DOMAIN, Kind
from .direct import DirectConnection
from .issues import withdraw_issues
from .services import async_setup_services

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BUTTON,
    Platform.EVENT,
    Platform.IMAGE,
    Platform.LIGHT,
    Platform.NOTIFY,
    Platform.NUMBER,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.TEXT,
]


def _connection(hass: HomeAssistant, entry: LedSignEntry) -> Connection:
    return (BridgeConnection if entry.data[CONF_TYPE] == Kind.BRIDGE else DirectConnection)(hass, entry)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    async_setup_services(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: LedSignEntry) -> bool:
    entry.async_on_unload(partial(withdraw_issues, hass, entry.entry_id))
    entry.runtime_data = _connection(hass, entry)
    await entry.runtime_data.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: LedSignEntry) -> bool:
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: LedSignEntry) -> None:
    await _connection(hass, entry).async_remove()

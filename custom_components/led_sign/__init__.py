"""LED signs with Onbon BX or Jinhan ZkLED cards, reached directly or through a ledsign2mqtt bridge."""

from functools import partial

from homeassistant.const import CONF_TYPE, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .bridge import BridgeConnection
from .connection import Connection, LedSignEntry
from .const import DOMAIN, Kind
from .dashboard_card import async_setup_card
from .direct import DirectConnection
from .issues import withdraw_issues
from .notify_services import async_offer_notify_services
from .page_updates import async_keep_pages
from .services import async_setup_services

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BUTTON,
    Platform.EVENT,
    Platform.IMAGE,
    Platform.LIGHT,
    Platform.MEDIA_PLAYER,
    Platform.NOTIFY,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.TEXT,
]


def _connection(hass: HomeAssistant, entry: LedSignEntry) -> Connection:
    return (BridgeConnection if entry.data[CONF_TYPE] == Kind.BRIDGE else DirectConnection)(hass, entry)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    async_setup_services(hass)
    await async_setup_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: LedSignEntry) -> bool:
    entry.async_on_unload(partial(withdraw_issues, hass, entry.entry_id))
    entry.runtime_data = _connection(hass, entry)
    await entry.runtime_data.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    async_offer_notify_services(hass, entry)
    async_keep_pages(hass, entry)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: LedSignEntry) -> bool:
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: LedSignEntry) -> None:
    await _connection(hass, entry).async_remove()

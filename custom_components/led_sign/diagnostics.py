"""What to attach to a bug report."""

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_DEVICE, CONF_HOST
from homeassistant.core import HomeAssistant

from .connection import Json, LedSignEntry

# A remote port's URL may hold its key, and a sign's text may be anything.
_PRIVATE = {CONF_DEVICE, CONF_HOST, "serial", "text"}


async def async_get_config_entry_diagnostics(hass: HomeAssistant, entry: LedSignEntry) -> Json:
    connection = entry.runtime_data
    signs = [
        {"name": sign.name, "available": sign.available, "info": sign.info, "state": sign.state}
        for sign in connection.signs.values()
    ]
    report = {"data": entry.data, "options": entry.options, "connection": connection.diagnostics()}
    return async_redact_data(report | {"signs": signs}, _PRIVATE)

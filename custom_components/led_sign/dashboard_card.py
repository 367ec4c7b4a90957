"""Serves the dashboard card, and feeds it by a subscription, so that it needs no entity's state."""

import base64
from contextlib import ExitStack
from pathlib import Path

import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import frontend
from homeassistant.components.http import StaticPathConfig
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import websocket_command
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.loader import async_get_integration

from .connection import SIGN_CHANGED, Json
from .const import DOMAIN
from .messages import mistake
from .targets import loaded_signs

CARD_URL = f"/{DOMAIN}/led-sign-card.js"
_FILE = Path(__file__).parent / "frontend/led-sign-card.js"


async def async_setup_card(hass: HomeAssistant) -> None:
    async_register_command(hass, _subscribe)
    if "frontend" in hass.config.components:
        await hass.http.async_register_static_paths([StaticPathConfig(CARD_URL, str(_FILE), False)])
        frontend.add_extra_js_url(hass, f"{CARD_URL}?v={(await async_get_integration(hass, DOMAIN)).version}")


@websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/subscribe", probatio.Required("entity_id"): cv.entity_id}
)
@callback
def _subscribe(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
    """For the sign of any entity. Each event has only the keys whose values have changed."""
    entity = er.async_get(hass).async_get(entity_id := message["entity_id"])
    if not (
        entity
        and entity.platform == DOMAIN
        and (device := dr.async_get(hass).async_get(str(entity.device_id)))
    ):
        raise mistake("no_target")
    # It shows what the preview does, and the text of each zone.
    entities = er.async_entries_for_device(er.async_get(hass), device.id)
    for each in [entity_id, *(each.entity_id for each in entities if each.domain in ("image", "text"))]:
        if not connection.user.permissions.check_entity(each, POLICY_READ):
            raise Unauthorized(entity_id=each, permission=POLICY_READ)
    sent: Json = {}

    @callback
    def send(*_: object) -> None:
        # A reload of the entry makes a new handle.
        sign = loaded_signs(hass).get(device.id)
        now: Json = {"device_id": device.id, "available": bool(sign and sign.available)}
        if sign:
            now |= {"name": device.name_by_user or sign.name, "info": sign.info, "state": sign.state}
            now |= {"preview": sign.preview}
        if news := {key: value for key, value in now.items() if key not in sent or sent[key] != value}:
            sent.update(news)
            if news.get("preview"):
                news["preview"] = base64.b64encode(news["preview"]).decode()
            connection.send_event(message["id"], news)

    ((_, sign_id),) = device.identifiers
    listeners = ExitStack()
    listeners.callback(async_dispatcher_connect(hass, SIGN_CHANGED.format(sign_id), send))
    listeners.callback(async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, send))
    connection.subscriptions[message["id"]] = listeners.close
    connection.send_result(message["id"])
    send()

"""Adding a sign or a bridge, and changing how it is reached."""

from contextlib import closing
from typing import Any, override

import probatio
from homeassistant.components import mqtt
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.const import (
    CONF_ADDRESS,
    CONF_DEVICE,
    CONF_HOST,
    CONF_NAME,
    CONF_PORT,
    CONF_PROTOCOL,
    CONF_TYPE,
)
from homeassistant.core import callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.selector import SerialPortSelector, TextSelector
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .connection import Json
from .const import CONF_BASE_TOPIC, CONF_BAUD, CONF_SIZE, DOMAIN, SUBENTRY_PAGE, Kind
from .finding import Found, async_find_card
from .known_cards import host_and_port, is_known, with_known_line
from .lib.signcore.basics.errors import NoReplyError, SignError, SilentModeError
from .lines import line_of
from .options_flow import SignOptionsFlow
from .page_flow import PageFlow
from .settings import explain, settings_of
from .topics import Topics, read_info

_ADDRESS: dict[Any, Any] = {probatio.Optional(CONF_ADDRESS): TextSelector()}
_FORMS = {
    Kind.SERIAL: probatio.Schema({probatio.Required(CONF_DEVICE): SerialPortSelector(), **_ADDRESS}),
    Kind.TCP: probatio.Schema(
        {
            probatio.Required(CONF_HOST): TextSelector(),
            probatio.Required(CONF_PORT, default=5005): cv.port,
            **_ADDRESS,
        }
    ),
    Kind.BRIDGE: probatio.Schema({probatio.Required(CONF_BASE_TOPIC, default="ledsign"): TextSelector()}),
}


class LedSignConfigFlow(ConfigFlow, domain=DOMAIN):
    VERSION = 1

    _data: Json
    _found: Found

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> SignOptionsFlow:
        return SignOptionsFlow()

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {SUBENTRY_PAGE: PageFlow}

    @property
    def _changing(self) -> ConfigEntry | None:
        return self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None

    @override
    async def async_step_user(self, user_input: Json | None = None) -> ConfigFlowResult:
        return self.async_show_menu(step_id="user", menu_options=list(Kind))

    async def async_step_reconfigure(self, user_input: Json | None = None) -> ConfigFlowResult:
        if self._get_reconfigure_entry().data[CONF_TYPE] == Kind.BRIDGE:
            return await self.async_step_bridge()
        return self.async_show_menu(step_id="reconfigure", menu_options=[Kind.SERIAL, Kind.TCP])

    def _form(
        self, kind: Kind, given: Json | None, errors: dict[str, str] | None = None, detail: str = ""
    ) -> ConfigFlowResult:
        if given is None and (entry := self._changing):
            address = entry.data.get(CONF_ADDRESS)
            given = {**entry.data, CONF_ADDRESS: None if address is None else str(address)}
        return self.async_show_form(
            step_id=kind,
            data_schema=self.add_suggested_values_to_schema(_FORMS[kind], given),
            errors=errors,
            description_placeholders={"detail": detail},
        )

    async def async_step_serial(self, user_input: Json | None = None) -> ConfigFlowResult:
        return await self._async_step_line(Kind.SERIAL, user_input)

    async def async_step_tcp(self, user_input: Json | None = None) -> ConfigFlowResult:
        return await self._async_step_line(Kind.TCP, user_input)

    async def _async_step_line(self, kind: Kind, given: Json | None) -> ConfigFlowResult:
        if given is None:
            return self._form(kind, None)
        data: Json = {CONF_TYPE: kind.value, **given, CONF_ADDRESS: given.get(CONF_ADDRESS) or None}
        if kind is Kind.TCP:
            try:
                data |= host_and_port(data[CONF_HOST], data[CONF_PORT])
            except ValueError:
                return self._form(kind, given, {CONF_HOST: "invalid_host"})
        others = [
            each for each in self._async_current_entries(include_ignore=False) if each is not self._changing
        ]
        data = await self.hass.async_add_executor_job(with_known_line, data, others)
        neighbours = [
            (entry.data[CONF_PROTOCOL], entry.data[CONF_ADDRESS])
            for entry in others
            if entry.data[CONF_TYPE] == kind and line_of(entry.data) == line_of(data)
        ]
        try:
            found = await async_find_card(self.hass, data, {protocol for protocol, _ in neighbours})
        except probatio.Invalid:
            return self._form(kind, given, {CONF_ADDRESS: "invalid_address"})
        except SilentModeError:
            return self._form(kind, given, {"base": "silent_mode"})
        except NoReplyError:
            return self._form(kind, given, {"base": f"no_answer_{kind}"})
        except SignError as error:
            return self._form(kind, given, {"base": "cannot_connect"}, error.message)

        taken = [address for protocol, address in neighbours if protocol == found.protocol]
        if found.address in taken:
            return self.async_abort(reason="already_configured")
        if taken and None in (found.address, *taken):
            return self._form(kind, given, {CONF_ADDRESS: "address_needed"})
        if is_known(self.hass, found.card, others):
            return self.async_abort(reason="already_configured")
        self._found = found
        self._data = data | {
            CONF_PROTOCOL: found.protocol,
            CONF_ADDRESS: found.address,
            CONF_BAUD: found.baud,
        }
        return await self.async_step_found()

    async def async_step_found(self, user_input: Json | None = None) -> ConfigFlowResult:
        """Asks for the size only if the card does not tell."""
        card, entry, detail = self._found.card, self._changing, None
        if user_input is not None:
            data = self._data | {CONF_SIZE: user_input.get(CONF_SIZE)}
            try:
                options = entry.options if entry else {}
                await self.hass.async_add_executor_job(settings_of, self.hass, data, options)
            except probatio.Invalid as error:
                detail = explain(error)
            else:
                if entry:
                    return self.async_update_reload_and_abort(entry, title=user_input[CONF_NAME], data=data)
                return self.async_create_entry(title=user_input[CONF_NAME], data=data)

        fields = (CONF_NAME,) if card.size_known else (CONF_NAME, CONF_SIZE)
        before = {CONF_NAME: entry.title, **entry.data} if entry else {CONF_NAME: card.model}
        facts = (
            f"{card.manufacturer} {card.model}",
            card.size_known and f"{card.width}×{card.height}",
            self._found.baud and f"{self._found.baud} Bd",
        )
        return self.async_show_form(
            step_id="found",
            data_schema=self.add_suggested_values_to_schema(
                probatio.Schema({probatio.Required(field): TextSelector() for field in fields}),
                user_input or before,
            ),
            errors={"base": "invalid_setting"} if detail else None,
            description_placeholders={
                "card": ", ".join(fact for fact in facts if fact),
                "detail": detail or "",
            },
        )

    async def async_step_bridge(self, user_input: Json | None = None) -> ConfigFlowResult:
        if user_input is None:
            return self._form(Kind.BRIDGE, None)
        try:
            base = mqtt.valid_publish_topic(user_input[CONF_BASE_TOPIC].strip().rstrip("/"))
        except probatio.Invalid:
            return self._form(Kind.BRIDGE, user_input, {CONF_BASE_TOPIC: "invalid_topic"})
        entry = self._changing
        await self.async_set_unique_id(base, raise_on_progress=False)
        if not entry or entry.unique_id != base:
            self._abort_if_unique_id_configured()
        with closing(Topics(self.hass, base)) as topics:
            if trouble := await topics.async_open():
                return self._form(Kind.BRIDGE, user_input, {"base": trouble})
        if entry:
            # Under its new topic the bridge has been discovered as if it were another.
            for offer in self._async_in_progress(match_context={"unique_id": base}):
                self.hass.config_entries.flow.async_abort(offer["flow_id"])
            return self.async_update_reload_and_abort(
                entry, unique_id=base, title=base, data_updates={CONF_BASE_TOPIC: base}
            )
        return self._create_bridge(base)

    @override
    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        if not read_info(discovery_info.payload):
            return self.async_abort(reason="not_a_bridge")
        base = discovery_info.topic.removesuffix("/bridge/info")
        await self.async_set_unique_id(base)
        self._abort_if_unique_id_configured()
        self.context["title_placeholders"] = {CONF_NAME: base}
        return await self.async_step_discovered()

    async def async_step_discovered(self, user_input: Json | None = None) -> ConfigFlowResult:
        base = str(self.unique_id)
        if user_input is not None:
            return self._create_bridge(base)
        self._set_confirm_only()
        return self.async_show_form(step_id="discovered", description_placeholders={"topic": base})

    def _create_bridge(self, base: str) -> ConfigFlowResult:
        return self.async_create_entry(title=base, data={CONF_TYPE: Kind.BRIDGE.value, CONF_BASE_TOPIC: base})

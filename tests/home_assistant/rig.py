"""A Home Assistant with virtual cards on real sockets."""

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import MockConfigEntry

from ledsign2mqtt.virtual.card import CardSpec
from ledsign2mqtt.virtual.families import VIRTUAL_CARDS
from ledsign2mqtt.virtual.line import VirtualLine
from signcore.card.views import Bitmap
from signcore.families.zkled.frame import ANY_CARD, HOST, Frame
from support.pixels import read_text
from support.system import until

DOMAIN = "led_sign"
QUICK = {"min_interval": 0, "poll_interval": 0.1}
HALVES = [
    {"name": "top", "width": 128, "height": 16},
    {"name": "bottom", "y": 16, "width": 128, "height": 16},
]
WHOLE, TOP, BOTTOM = slice(None), slice(128 * 16), slice(128 * 16, None)


def make_card(protocol="zkled", **spec):
    return VIRTUAL_CARDS[protocol](CardSpec(**spec))


def _part(card, part):
    width, pixels = card.spec.size[0], card.pixels().pixels[part]
    return Bitmap(width, len(pixels) // width, pixels)


def reads(card, text, part=WHOLE):
    return read_text(_part(card, part)) == text


def lit_pixels(card, part=WHOLE):
    return sum(map(bool, _part(card, part).pixels))


def silence(card, silent):
    card.receive(Frame(ANY_CARD, HOST, 1, 0x0077, bytes([silent]), True).encode())


async def answer(hass, step, **fields):
    step = await hass.config_entries.flow.async_configure(step["flow_id"], fields)
    await hass.async_block_till_done()
    return step


async def begin(hass, kind, **fields):
    menu = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    return await answer(hass, await answer(hass, menu, next_step_id=kind), **fields)


def issues(hass):
    return [issue.translation_key for issue in ir.async_get(hass).issues.values() if issue.domain == DOMAIN]


class Rig:
    def __init__(self, hass):
        self.hass = hass
        self.lines = []
        self.bridges = []

    async def tcp(self, *cards):
        """Gives what a config entry says of the line."""
        self.lines.append(line := VirtualLine(cards))
        self.port = await line.listen_tcp("127.0.0.1", 0)
        return {"host": "127.0.0.1", "port": self.port}

    def serial(self, *cards):
        self.lines.append(line := VirtualLine(cards))
        return {"device": line.listen_pty()}

    async def unplug(self):
        await self.lines[-1].close()

    async def plug_in(self):
        await self.lines[-1].listen_tcp("127.0.0.1", self.port)

    async def add(self, line, protocol="zkled", title="door", options=None, **data):
        options = {**(options or {})}
        options["card"] = QUICK | options.get("card", {})
        kind = "tcp" if "host" in line else "serial"
        data = {
            "type": kind,
            **line,
            "protocol": protocol,
            "address": None,
            "baud": None,
            "size": None,
            **data,
        }
        return await self.load(MockConfigEntry(domain=DOMAIN, title=title, data=data, options=options))

    async def load(self, entry):
        entry.add_to_hass(self.hass)
        await self.hass.config_entries.async_setup(entry.entry_id)
        await self.hass.async_block_till_done()
        return entry

    def state(self, entity_id):
        return (state := self.hass.states.get(entity_id)) and state.state

    async def becomes(self, entity_id, wanted):
        await until(lambda: self.state(entity_id) == wanted)

    def entity_ids(self, platform=DOMAIN):
        entities = er.async_get(self.hass).entities.values()
        return {entity.entity_id for entity in entities if entity.platform == platform}

    def device_id(self, sign="door"):
        return er.async_get(self.hass).async_get(f"light.{sign}").device_id

    async def use(self, entity_id, action, **fields):
        await self.call(f"{entity_id.partition('.')[0]}.{action}", entity_id=entity_id, **fields)

    async def call(self, action, context=None, **fields):
        await self.hass.services.async_call(*action.split("."), fields, blocking=True, context=context)

    async def shows(self, card, text, part=WHOLE):
        await until(lambda: reads(card, text, part))

    async def act(self, action, target=None, context=None, **fields):
        target = {"device_id": self.device_id()} if target is None else target
        return await self.hass.services.async_call(
            DOMAIN, action, fields, target=target, blocking=True, return_response=True, context=context
        )

    async def close(self):
        for domain in (DOMAIN, "mqtt"):
            for entry in self.hass.config_entries.async_loaded_entries(domain):
                assert await self.hass.config_entries.async_unload(entry.entry_id)
        for bridge in self.bridges:
            await bridge.stop()
        for line in self.lines:
            await line.close()

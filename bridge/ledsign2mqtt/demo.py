"""The whole product on one machine: a broker, two virtual signs, the bridge and the page."""

import asyncio
import math
import socket
import tempfile
from collections.abc import Callable
from contextlib import AsyncExitStack
from datetime import datetime
from pathlib import Path
from typing import Any

from signcore.basics.colors import Palette
from signcore.commands.model import Command
from signcore.commands.schema import parse_command
from signcore.families.settings_schema import parse_settings

from .app import Signals, running
from .config.model import LOOPBACK, Config, Group, MqttConfig, WebConfig
from .config.schema import host_timezone
from .virtual.card import CardSpec
from .virtual.families import VIRTUAL_CARDS
from .virtual.line import VirtualLine

_SIGNS: dict[str, tuple[CardSpec, dict[str, Any]]] = {
    "door": (CardSpec((128, 32), Palette.DUAL), {"protocol": "bx", "relays": 1}),
    "garage": (
        CardSpec((128, 32), Palette.RGB),
        {
            "protocol": "zkled",
            "relays": 2,
            "zones": {
                "top": {"width": 80, "height": 16},
                "clock": {"x": 80, "width": 48, "height": 16},
                "bottom": {"y": 16, "width": 128, "height": 16},
            },
        },
    ),
}
_REMEDIES = ("Choose another port with --mqtt-port.", "Choose another port with --port.")


def _opening_commands(now: datetime) -> list[tuple[str, dict[str, Any]]]:
    welcome = [{"text": "Welcome 欢迎\n", "color": "green"}, {"text": "Open 9-18", "color": "yellow"}]
    wave = [round(50 + 30 * math.sin(step / 4) + 15 * math.sin(step / 1.7)) for step in range(104)]
    pages: list[dict[str, Any]] = [
        {"name": "power", "chart": wave, "icon": "mdi:flash", "color": "cyan"},
        {"name": "weather", "text": "21°C", "icon": "mdi:weather-sunny", "color": "yellow"},
        {"name": "charging", "progress": 72, "icon": "mdi:car-electric", "color": "yellow"},
        {
            "name": "greetings",
            "text": "👋 Grüße · Привіт · Γειά σου · Cześć · שלום",
            "color": "green",
            "speed": 70,
        },
        {"name": "news", "text": "Pages take turns, and long text scrolls", "color": "white", "speed": 70},
        {"name": "new year", "countdown": f"{now.year + 1}-01-01", "color": "magenta"},
    ]
    return [
        ("door", {"text": welcome}),
        ("garage", {"text": [{"text": "42", "color": "green"}, {"text": " free", "color": "white"}]}),
        ("garage", {"zone": "clock", "clock": True}),
        *(("garage", {"page": {"zone": "bottom", "duration": 5, **page}}) for page in pages),
    ]


def _free_port(usual: int) -> int:
    try:
        probe = socket.create_server((LOOPBACK, usual))
    except OSError:
        probe = socket.create_server((LOOPBACK, 0))
    with probe:
        return int(probe.getsockname()[1])


async def run_demo(web_port: int | None, mqtt_port: int | None, say: Callable[[str], None]) -> None:
    web_port, mqtt_port = web_port or _free_port(8080), mqtt_port or _free_port(1883)
    signals = Signals()
    async with AsyncExitStack() as stack:
        cards, signs = {}, {}
        for name, (spec, settings) in _SIGNS.items():
            cards[name] = VIRTUAL_CARDS[settings["protocol"]](spec)
            line = VirtualLine([cards[name]])
            stack.push_async_callback(line.close)
            signs[name] = parse_settings(settings | {"connection": await line.open(f"tcp://{LOOPBACK}:0")})
        config = Config(
            signs,
            Path(stack.enter_context(tempfile.TemporaryDirectory())),
            host_timezone(),
            MqttConfig(port=mqtt_port),
            WebConfig(port=web_port),
            {"all": Group(tuple(signs), "ledsign/all")},
        )
        bridge = await stack.enter_async_context(running(config, cards, _REMEDIES))
        say("Putting icons and alphabets on the signs, as `card glyphs` would. That takes some seconds.")
        for sign in bridge.fleet.signs.values():
            await sign.submit(Command(glyphs=True))
        await asyncio.gather(
            bridge.mqtt.online.wait(),
            *(
                bridge.fleet.signs[name].submit(parse_command(command))
                for name, command in _opening_commands(datetime.now(config.timezone))
            ),
        )
        page = f"http://{LOOPBACK}:{web_port}"
        say(
            f"\nTwo virtual signs are lit at {page}\n\nTry:\n"
            f"  mosquitto_pub -h {LOOPBACK} -p {mqtt_port} -t ledsign/door/set -m 'Hello'\n"
            f"or, with no MQTT client:\n  curl {page}/api/all/set/alert -d 'Ding dong'\n\nCtrl+C stops it."
        )
        await signals.until_stopped()

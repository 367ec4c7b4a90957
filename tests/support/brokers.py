"""The brokers that people run, each with `port`, `url`, and a way to restart it."""

import asyncio
import sys
from contextlib import AsyncExitStack
from pathlib import Path

from ledsign2mqtt.config.model import MqttConfig
from ledsign2mqtt.mqtt.amqtt_broker import start_amqtt

from .mosquitto import Mosquitto
from .stand_in_broker import StandInBroker
from .system import free_port, listening, missing, program, until

_AEDES = Path(sys.prefix) / "aedes/node_modules/aedes"
_SERVE = "net.createServer(require(process.argv[1])().handle).listen(+process.argv[2], '127.0.0.1')"
KINDS = ("mosquitto", "bridged", "amqtt", "aedes", "iobroker-6", "iobroker-8")


class Broker(AsyncExitStack):
    """The bridge connects to `url`, and other clients to `port`."""

    def __init__(self, kind, folder):
        super().__init__()
        self.kind, self._folder = kind, folder
        self.port = self._own_port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._running = AsyncExitStack()

    async def __aenter__(self):
        await super().__aenter__()
        if self.kind == "bridged":
            self.port = self.enter_context(Mosquitto(self._folder)).port
        self.push_async_callback(self._running.aclose)
        await self._start()
        return self

    async def restart(self):
        await self._running.aclose()
        await self._start()

    async def _start(self):
        port, running = self._own_port, self._running
        if self.kind == "mosquitto":
            running.enter_context(Mosquitto(self._folder, port=port))
        elif self.kind == "bridged":
            running.enter_context(Mosquitto(self._folder, bridge_to(self.port), port))
        elif self.kind == "amqtt":
            running.push_async_callback((await start_amqtt(MqttConfig(port=port), "")).shutdown)
        elif self.kind == "aedes":
            if not _AEDES.exists():
                missing("aedes is missing")
            node = await asyncio.create_subprocess_exec(program("node"), "-e", _SERVE, _AEDES, str(port))
            running.push_async_callback(node.wait)
            running.callback(node.kill)
            await until(lambda: listening(port))
        else:
            new = self.kind == "iobroker-8"
            await running.enter_async_context(
                StandInBroker("flagged" if new else "unflagged", new, port=port)
            )


def bridge_to(port, direction="both"):
    """Mosquitto's settings for a bridge to another."""
    return (
        f"allow_anonymous true\nconnection other\naddress 127.0.0.1:{port}\ntopic # {direction} 0\n"
        "cleansession true\nrestart_timeout 1\nnotifications false"
    )

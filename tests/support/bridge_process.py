"""The bridge as a program of its own, for tests that run in Home Assistant's Python."""

import asyncio
import json
from pathlib import Path

PROGRAM = Path(__file__).resolve().parents[2] / ".venv/bin/ledsign2mqtt"


class BridgeProcess:
    def __init__(self, folder, broker, signs, **mqtt):
        self.config = {"mqtt": {"url": broker.url, **mqtt}, "signs": signs}
        self._file = folder / "bridge.yaml"
        self.process = None

    async def start(self):
        self._file.write_text(json.dumps(self.config))
        self.process = await asyncio.create_subprocess_exec(PROGRAM, "run", "-c", self._file)
        return self

    async def stop(self):
        if self.process and self.process.returncode is None:
            self.process.terminate()
            await self.process.wait()

"""The current Home Assistant as a program of its own, driven through its API."""

import asyncio
import re
import shutil
import time
from pathlib import Path

from support.system import listening, until

ROOT = Path(__file__).resolve().parents[2]
PYTHON = ROOT / ".venv-ha-live/bin/python"
PORT = 8123
URL = f"http://127.0.0.1:{PORT}"
_CLIENT = {"client_id": f"{URL}/"}
_CONFIGURATION = f"""
homeassistant: {{time_zone: Europe/Berlin, country: DE}}
http: {{server_port: {PORT}}}
frontend:
config:
recorder:
scene:
silent_voice:
timer: {{tea: }}
"""


async def eventually(look, seconds=90):
    """Like `until`, for what has to be awaited."""
    deadline = time.monotonic() + seconds
    while not (value := await look()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        await asyncio.sleep(0.1)
    return value


class HomeAssistant:
    def __init__(self, folder, session):
        self._folder = folder
        self._session = session
        self._process = None
        self.tokens = {}
        (folder / "configuration.yaml").write_text(_CONFIGURATION)
        # Copying this one folder is the whole installation.
        shutil.copytree(ROOT / "custom_components/led_sign", folder / "custom_components/led_sign")
        shutil.copytree(ROOT / "tests/live/silent_voice", folder / "custom_components/silent_voice")

    async def start(self):
        with (self._folder / "output.log").open("a") as log:
            self._process = await asyncio.create_subprocess_exec(
                *(PYTHON, "-m", "homeassistant", "-c", self._folder, "--skip-pip"),
                cwd=self._folder,
                stdout=log,
                stderr=log,
            )
        await until(lambda: listening(PORT) or self._process.returncode is not None, 120)
        assert self._process.returncode is None, self.log
        if not self.tokens:
            await self._onboard()
        await eventually(self._running)

    async def stop(self):
        if self._process and self._process.returncode is None:
            self._process.terminate()
            await self._process.wait()

    @property
    def _headers(self):
        return {"Authorization": f"Bearer {self.tokens['access_token']}"} if self.tokens else {}

    async def _answers(self, path):
        async with self._session.get(f"{URL}/api/{path}", headers=self._headers) as response:
            return response.status != 404

    async def _running(self):
        return await self._answers("config") and (await self.api("config"))["state"] == "RUNNING"

    async def _onboard(self):
        await eventually(lambda: self._answers("onboarding"))
        user = {"name": "Owner", "username": "owner", "password": "test", "language": "en"}
        code = (await self.api("onboarding/users", user | _CLIENT))["auth_code"]
        grant = {"grant_type": "authorization_code", "code": code, **_CLIENT}
        async with self._session.post(f"{URL}/auth/token", data=grant) as response:
            self.tokens = await response.json()
        self.tokens |= {
            "hassUrl": URL,
            "clientId": _CLIENT["client_id"],
            "expires": (time.time() + 1700) * 1000,
        }
        await self.api("onboarding/core_config", {})
        await self.api("onboarding/analytics", {})
        await self.api("onboarding/integration", {"redirect_uri": f"{URL}/", **_CLIENT})

    async def api(self, path, body=None, method=None):
        method = method or ("GET" if body is None else "POST")
        async with self._session.request(
            method, f"{URL}/api/{path}", json=body, headers=self._headers
        ) as response:
            assert response.ok, await response.text()
            return await (response.json() if "json" in response.content_type else response.read())

    async def ask(self, kind, **fields):
        async with self._session.ws_connect(f"{URL}/api/websocket") as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": self.tokens["access_token"]})
            await socket.receive_json()
            await socket.send_json({"id": 1, "type": kind, **fields})
            reply = await socket.receive_json()
        assert reply["success"], reply
        return reply["result"]

    async def flow(self, flow_id, fields):
        return await self.api(f"config/config_entries/flow/{flow_id}", fields)

    async def use(self, entity_id, action, **fields):
        await self.api(f"services/{entity_id.partition('.')[0]}/{action}", {"entity_id": entity_id, **fields})

    async def states(self):
        return {state["entity_id"]: state for state in await self.api("states")}

    async def becomes(self, entity_id, wanted, attribute=None):
        async def reached():
            state = (await self.states()).get(entity_id)
            return state and (state["attributes"].get(attribute) if attribute else state["state"]) == wanted

        await eventually(reached)

    async def entity_ids(self, platform):
        entities = await self.ask("config/entity_registry/list")
        return {entity["entity_id"] for entity in entities if entity["platform"] == platform}

    @property
    def log(self):
        return re.sub(r"\x1b\[[\d;]*m", "", (self._folder / "output.log").read_text())

    def complaints(self):
        """Warnings and errors that concern us. Others come from its having no internet."""
        # Any traceback holds the paths of the checkout and of its Python, which have the project's name.
        log = self.log.replace(str(ROOT), "").replace("/ledsign2mqtt/", "/")
        records = re.split(r"\n(?=\d{4}-\d\d-\d\d )", log)
        return [
            record
            for record in records
            if re.search(r" (WARNING|ERROR|CRITICAL) ", record)
            and re.search("led_?sign|mqtt|template|blocking", record, re.IGNORECASE)
            and "We found a custom integration" not in record
        ]

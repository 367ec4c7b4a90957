"""A broker for those who have none: Mosquitto as our child if it is installed, and otherwise amqtt."""

import asyncio
import base64
import hashlib
import logging
import os
import shutil
import socket
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..config.model import MqttConfig
from ..errors import cannot_listen

_LOGGER = logging.getLogger(__name__)
_WHERE_PACKAGES_PUT_IT = ("/usr/sbin", "/usr/local/sbin", "/opt/homebrew/sbin")
_TIME_TO_START = 10
_FIRST_RETRY, _LONGEST_RETRY = 0.2, 10
_MEGABYTE = 1024 * 1024
_LIMITS = {
    "max_packet_size": 16 * _MEGABYTE,
    "max_queued_bytes": 64 * _MEGABYTE,
    "max_queued_messages": 50_000,
    "memory_limit": 256 * _MEGABYTE,
}
_TIED_TO_US = 'exec 3<&0; { read -r _ <&3 || kill -KILL $$; } >/dev/null 2>&1 & exec "$@" </dev/null 3<&-'
"""Runs a program, and kills it when its input closes, as that does however we end. A line lets go of it."""


class EmbeddedBroker(NamedTuple):
    stop: Callable[[], Awaitable[None]]
    version_5: bool


class _StartError(Exception):
    """The message is Mosquitto's last."""


def find_mosquitto() -> str | None:
    places = os.pathsep.join([os.environ.get("PATH", ""), *_WHERE_PACKAGES_PUT_IT])
    return shutil.which("mosquitto", path=places) if os.name == "posix" else None


async def start_broker(config: MqttConfig, remedy: str) -> EmbeddedBroker:
    """`remedy` goes with a port that is in use."""
    # Mosquitto's password file has no place for an empty password, or for a colon in a name.
    plain_login = not config.username or (
        config.password and config.username.isprintable() and ":" not in config.username
    )
    if plain_login and (program := find_mosquitto()):
        try:
            family = socket.AF_INET6 if ":" in config.host else socket.AF_INET
            socket.create_server((config.host, config.port), family=family).close()
        except OSError as error:
            raise cannot_listen("The embedded broker", config.host, config.port, error, remedy) from None
        mosquitto = _Mosquitto(program, config)
        try:
            await mosquitto.start()
            _LOGGER.info("The embedded broker is Mosquitto, at %s", config.address)
            return EmbeddedBroker(mosquitto.stop, version_5=True)
        except (_StartError, OSError) as error:
            _LOGGER.warning("Mosquitto does not start, so amqtt takes its place: %s", error)
    from .amqtt_broker import start_amqtt

    broker = await start_amqtt(config, remedy)
    _LOGGER.info(
        "The embedded broker is amqtt, at %s. It is for trying things out: install Mosquitto", config.address
    )
    return EmbeddedBroker(broker.shutdown, version_5=False)


class _Mosquitto:
    """Our child process, which is started again whenever it dies."""

    def __init__(self, program: str, config: MqttConfig) -> None:
        self._program = program
        self._config = config

    async def start(self) -> None:
        await self._launch()
        self._watching = asyncio.create_task(self._watch())

    async def stop(self) -> None:
        self._watching.cancel()
        await asyncio.wait([self._watching])
        await self._end()

    async def _launch(self) -> None:
        # It reads its files once, so the password's hash is on disk only while it starts.
        with tempfile.TemporaryDirectory() as folder:
            settings = _write_settings(Path(folder), self._config)
            theirs, ours = os.pipe()
            self._tie = os.fdopen(ours, "wb", buffering=0)
            try:
                self._process = await asyncio.create_subprocess_exec(
                    *("/bin/sh", "-c", _TIED_TO_US, "sh", self._program, "-c", settings),
                    stdin=theirs,
                    stdout=asyncio.subprocess.DEVNULL,
                    stderr=asyncio.subprocess.PIPE,
                    start_new_session=True,
                )
            finally:
                os.close(theirs)
            try:
                async with asyncio.timeout(_TIME_TO_START):
                    last = await self._read_log(until="running")
            except TimeoutError:
                last = "it does not say that it is running"
            if not last.endswith("running"):
                await self._end()
                raise _StartError(last)

    async def _read_log(self, until: str | None = None) -> str:
        """Gives its last line."""
        assert self._process.stderr
        last = "it has ended"
        while not (until and last.endswith(until)) and (line := await self._process.stderr.readline()):
            last = line.decode(errors="replace").strip()
            _LOGGER.debug("Mosquitto: %s", last)
        return last

    async def _end(self) -> None:
        if self._tie.closed:
            return
        with suppress(ProcessLookupError):
            self._process.kill()
        with suppress(OSError), self._tie:
            self._tie.write(b"\n")
        await self._process.wait()

    async def _watch(self) -> None:
        while True:
            with suppress(ValueError):
                await self._read_log()
            await self._end()
            _LOGGER.error(
                "Mosquitto has ended with status %s, and is started again", self._process.returncode
            )
            retry = _FIRST_RETRY
            while not await self._relaunched(first_try=retry == _FIRST_RETRY, after=retry):
                retry = min(2 * retry, _LONGEST_RETRY)

    async def _relaunched(self, *, first_try: bool, after: float) -> bool:
        await asyncio.sleep(after)
        try:
            await self._launch()
        except (_StartError, OSError) as error:
            if first_try:
                _LOGGER.error("Mosquitto does not start, retrying: %s", error)
            return False
        return True


def _write_settings(folder: Path, config: MqttConfig) -> Path:
    settings: dict[str, object] = {
        "listener": f"{config.port} {config.host}",
        "allow_anonymous": "false" if config.username else "true",
        "set_tcp_nodelay": "true",
        "log_timestamp": "false",
        "connection_messages": "false",
        **_LIMITS,
    }
    if os.geteuid() == 0:
        # Otherwise it would become a user who cannot read its files.
        settings["user"] = "root"
    if config.username:
        settings["password_file"] = passwords = folder / "passwords"
        passwords.touch(0o600)
        passwords.write_text(f"{config.username}:{_hashed(config.password or '')}\n", "utf-8")
    path = folder / "mosquitto.conf"
    path.write_text("".join(f"{key} {value}\n" for key, value in settings.items()), "utf-8")
    return path


def _hashed(password: str) -> str:
    """In Mosquitto's format."""
    salt, rounds = os.urandom(12), 1000
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, rounds)
    return f"$7${rounds}${base64.b64encode(salt).decode()}${base64.b64encode(digest).decode()}"

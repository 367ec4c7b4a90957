"""Programs, ports and waiting."""

import asyncio
import itertools
import os
import shutil
import socket
import subprocess
from contextlib import suppress

import pytest

# Each worker has its own, below those that the system hands out, so that a free port stays free.
_FIRST_PORT = 20_000 + 500 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
_PORTS = itertools.cycle(range(_FIRST_PORT, _FIRST_PORT + 500))


def missing(reason):
    """Leave the test out, which CI does not allow."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/sbin") or missing(f"{name} is missing")


def network_namespace():
    """The words to put before a command, to run it in a network of its own."""
    command = [program("unshare"), "--map-root-user", "--net"]
    if subprocess.run([*command, "true"], capture_output=True).returncode:
        missing("this system allows no network namespaces")
    return command


def free_port():
    while True:
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", next(_PORTS)))
            return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


async def until(condition, seconds=90):
    """Wait for `condition()` to be true, and give its value."""
    loop = asyncio.get_running_loop()
    deadline = loop.time() + seconds
    while not (value := condition()):
        assert loop.time() < deadline, f"still false after {seconds} s"
        await asyncio.sleep(0.01)
    return value

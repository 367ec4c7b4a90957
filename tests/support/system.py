"""Programs, ports and waiting."""

import asyncio
import os
import shutil
import socket

import pytest


def missing(reason):
    """Leave the test out, which CI does not allow."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/sbin") or missing(f"{name} is missing")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


async def until(condition, seconds=30):
    """Wait for `condition()` to be true, and give its value."""
    loop = asyncio.get_running_loop()
    deadline = loop.time() + seconds
    while not (value := condition()):
        assert loop.time() < deadline, f"still false after {seconds} s"
        await asyncio.sleep(0.01)
    return value

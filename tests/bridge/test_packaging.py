"""The wheel and a git install, each used from outside the checkout."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import aiohttp
import pytest

from support.system import free_port

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    subprocess.run(command, check=True, capture_output=True, **options)


def install(way, folder):
    """Only the project is fetched and built anew; what it depends on is borrowed from this environment."""
    source, target = folder / "source", folder / "installed"
    for part in ("bridge", "custom_components"):
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns("__pycache__"))
    for part in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / part, source)
    pip, offline = (sys.executable, "-m", "pip"), ("--no-deps", "--no-build-isolation", "--no-index")
    if way == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", folder, source)
        (what,) = folder.glob("*.whl")
    else:
        for command in ("init", "add .", "-c user.name=test -c user.email=test@invalid commit -m test"):
            run("git", *command.split(), cwd=source)
        what = f"git+file://{source}"
    run(*pip, "install", *offline, "--target", target, what)
    shutil.rmtree(source)
    return target


@pytest.mark.parametrize("way", ["wheel", "git"])
async def test_the_installed_program_runs_the_demo(lone_site, way):
    target, port = install(way, lone_site.folder), free_port()
    # Without `site`, the editable install of the checkout is out of sight.
    program = (sys.executable, "-S", target / "bin" / "ledsign2mqtt")
    environment = os.environ | {"PYTHONPATH": f"{target}{os.pathsep}{sysconfig.get_path('purelib')}"}
    demo = await lone_site.start(
        "demo", "--port", port, "--mqtt-port", free_port(), program=program, env=environment
    )
    await demo.says("Ctrl+C")
    async with aiohttp.ClientSession() as session, session.get(f"http://127.0.0.1:{port}/app.js") as response:
        assert response.status == 200
    assert await demo.ended(signal.SIGTERM) == 0

"""Every command and configuration in the README and the recipes works as it is written."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.system import network_namespace, program

TESTS = Path(__file__).parents[1]


@pytest.mark.timeout(600)
@pytest.mark.parametrize("page", ["readme", "recipes"])
def test_a_reader_types_it_all(tmp_path, page):
    """In a network of its own, where the manual's ports are free."""
    for name in ("mosquitto", "mosquitto_pub", "curl"):
        program(name)
    with_loopback = ["sh", "-c", f'{program("ip")} link set lo up && exec "$@"', "-"]
    subprocess.run(
        [*network_namespace(), *with_loopback, sys.executable, TESTS / "manual" / "reader.py", page],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(TESTS)},
        check=True,
    )

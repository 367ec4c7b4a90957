import json
import subprocess
import sys
from pathlib import Path

from support.system import program


def test_a_request_written_while_the_cable_is_out_never_arrives(namespace):
    script = Path(__file__).with_name("cable_out.py")
    heard = json.loads(
        subprocess.check_output([*namespace, sys.executable, script, program("ip")], timeout=30)
    )
    assert heard == {"plain": "ON", "tcp": "hello ", "listen": "hello "}

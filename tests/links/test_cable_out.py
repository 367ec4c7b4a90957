import json
import subprocess
import sys
from pathlib import Path

from support.system import program


def test_a_request_written_while_the_cable_is_out_never_arrives(namespace):
    script = Path(__file__).with_name("cable_out.py")
    heard = json.loads(subprocess.check_output([*namespace, sys.executable, script, program("ip")]))
    # A card that calls is first asked who it is.
    assert (heard["plain"], heard["tcp"], heard["listen"][-6:]) == ("ON", "hello ", "hello ")

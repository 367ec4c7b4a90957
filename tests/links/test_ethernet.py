import json
import subprocess
import sys
from pathlib import Path

from support.system import program

OPEN_WITHOUT_THE_CAPABILITY = """
import asyncio
from signcore.links.ethernet import EthernetLink
asyncio.run(EthernetLink("lo", bytes([2, 0, 0, 0, 0, 2])).open(0, print, print))
"""


def test_a_card_on_a_veth_pair(namespace):
    script = Path(__file__).with_name("on_a_cable.py")
    seen = json.loads(subprocess.check_output([*namespace, sys.executable, script, program("ip")]))
    assert seen["connection"] == "ethernet://host/02:00:00:00:00:02"
    assert seen["size"] == [96, 16]
    header, ping = "020000000002 020000000001 aaaa 0010", "aaa5 0800 ffff 0000 0100 0100 0000 5a55"
    assert bytes.fromhex(seen["frame"]) == bytes.fromhex(header + ping).ljust(60, b"\0")
    assert "does not answer" in seen["other_mac"]
    assert seen["no_interface"] == "cannot use absent: there is no such network interface"
    assert seen["down"] == "cannot use host: Network is down"


def test_the_missing_capability_is_named(namespace):
    # A further user namespace has no rights over the network namespace around it.
    command = [*namespace, program("unshare"), "--user", sys.executable, "-c", OPEN_WITHOUT_THE_CAPABILITY]
    assert (
        "needs the CAP_NET_RAW capability" in subprocess.run(command, capture_output=True, text=True).stderr
    )

import pytest
import voluptuous as vol

from signcore.families.settings_schema import parse_settings
from signcore.links.address import normalise_connection


@pytest.mark.parametrize(
    ("written", "normal"),
    [
        (" /dev/ttyUSB0 ", "/dev/ttyUSB0"),
        ("com3", "COM3"),
        ("TCP://LocalHost:5005/", "tcp://localhost:5005"),
        ("udp://[::1]:30000", "udp://[::1]:30000"),
        ("RFC2217://localhost:7000?ign_set_control", "rfc2217://localhost:7000?ign_set_control"),
        ("listen://127.0.0.1:6000/bx-net000001/", "listen://127.0.0.1:6000/BX-NET000001"),
        ("listen://127.0.0.1:6000/gate 1", "listen://127.0.0.1:6000/GATE%201"),
        ("ethernet://eth0/02-3B-FC-CC-F8-AD", "ethernet://eth0/02:3b:fc:cc:f8:ad"),
    ],
)
def test_a_line_has_one_spelling(written, normal):
    assert normalise_connection(written) == normal
    assert normalise_connection(normal) == normal


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("", "is not a device path"),
        ("tcp", "is not a device path"),
        ("localhost:5005", "tcp://HOST:PORT"),
        ("tcp://localhost", "needs a host and a port"),
        ("udp://localhost:70000", "needs a host and a port"),
        ("tcp://a..b:5005", "needs a host and a port"),
        ("listen://127.0.0.1:6000", "identity"),
        ("listen://127.0.0.1:0/GATE", "fixed port"),
        ("ethernet://eth0", "needs an interface and the card's address"),
        ("ethernet://eth0/02:3b", "is not an Ethernet address"),
        ("ethernet://eth0/ff:ff:ff:ff:ff:ff", "broadcast"),
    ],
)
def test_a_bad_connection_names_its_fault(written, cause):
    with pytest.raises(ValueError, match=cause):
        normalise_connection(written)


def test_bx_takes_no_raw_ethernet():
    with pytest.raises(vol.Invalid, match="bx cards take no raw Ethernet"):
        parse_settings({"protocol": "bx", "connection": "ethernet://eth0/02:3b:fc:cc:f8:ad"})

"""A ZkLED card's settings under flat names, and the commands that hold them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import time
from typing import Any

import voluptuous as vol

from ...basics import moments, values
from ...basics.colors import Color
from ...basics.errors import InvalidError
from ...basics.window import ALWAYS, WINDOW_FIELDS, Window
from ...card.maintenance import card_settings as shared
from ...card.maintenance.card_settings import CardSetting, on_off
from ...card.wire import Request
from . import commands as zk
from .channel import ZkledChannel
from .fields import BLACK, TOP_BRIGHTNESS, USUAL_PORT
from .file_formats import FONT_NUMBERS
from .flash import auto_power, power_hours
from .panels import PALETTES, PANELS

Changes = Mapping[str, Any]

_POLARITIES = {"clock_edge": 0, "latch_edge": 1, "oe_polarity": 2, "data_polarity": 3}
_EDGES, _LEVELS = ("falling", "rising"), ("low", "high")
_DECODERS = ("138", "direct")
_CORNERS = ("top_right", "bottom_right", "bottom_left", "top_left")
_TRACKS = tuple(f"{shape}_{corner}" for shape in ("z", "c", "cc") for corner in _CORNERS)
_COLORS = {color.name.lower(): color.value or BLACK for color in Color}
_SCAN_FIELDS = {
    "mirror": "mirrored",
    "scan": "scan",
    "scan_rows": "rows",
    "scan_columns": "columns",
    "row_decoder": "direct_rows",
}
_NETWORK_FIELDS = ("ip", "netmask", "gateway", "dns", "second_dns")
_LONGEST_PATH = 512
_LONGEST_HOST = 67


def _brightness(text: str) -> int:
    if text.strip().endswith("%"):
        return round(values.percent(text) * TOP_BRIGHTNESS / 100)
    return values.integer(0, TOP_BRIGHTNESS)(text)


def _numbered(words: tuple[str, ...], start: int = 0) -> values.Validator:
    return values.choice({word: number for number, word in enumerate(words, start)})


def _address(value: Any) -> int:
    address = values.integer(0, 0xFFFF)(value)
    if not all(0 < part < 0xFF for part in divmod(address, 0x100)):
        raise vol.Invalid(f"each of its two bytes must be from 01 to FE, as in 0x0102, got 0x{address:04X}")
    return address


def _wiring(value: Any) -> tuple[int, bytes]:
    try:
        path = bytes.fromhex(values.string(value))
    except ValueError:
        return _numbered(_TRACKS, 1)(value), b""
    if not 0 < len(path) <= _LONGEST_PATH:
        raise vol.Invalid(f"a path has 1 to {_LONGEST_PATH} bytes")
    return 0, path


def _schedule(value: Any) -> tuple[Window, ...]:
    hours, _, days = values.string(value).strip().partition(" ")
    if hours.lower() == "off":
        return ()
    if hours.count("-") != 1:
        raise vol.Invalid(f"expected hours such as 07:00-22:00, or off, got {values.shown(value)}")
    start, end = (time(at.hour, at.minute) for at in map(moments.time_of_day, hours.split("-")))
    if start == end:
        raise vol.Invalid("the two times are the same: use off to keep the card on")
    return (Window(WINDOW_FIELDS["days"](days) if days else ALWAYS.days, start, end),)


SETTINGS = {
    "size": shared.SIZE,
    "panel": CardSetting(f"a module that the manual knows: {', '.join(PANELS)}", values.choice(list(PANELS))),
    "colors": shared.COLORS,
    "mirror": shared.MIRROR,
    "scan": CardSetting("one row in how many is lit at a time", values.integer(1, 255)),
    "scan_rows": CardSetting("the rows that one data path runs through", values.integer(1, 255)),
    "scan_columns": CardSetting("the columns after which the data path folds", values.integer(1, 255)),
    "wiring": CardSetting("the data path: z, c or cc and a corner, as in z_top_right; or its bytes", _wiring),
    "row_decoder": CardSetting("how rows are selected: 138 or direct", _numbered(_DECODERS)),
    "data_polarity": CardSetting("the level that lights a diode: low or high", _numbered(_LEVELS)),
    "oe_polarity": CardSetting("the level that enables the output: low or high", _numbered(_LEVELS)),
    "latch_edge": CardSetting("the latch's active edge: falling or rising", _numbered(_EDGES)),
    "clock_edge": CardSetting("the clock's active edge: falling or rising", _numbered(_EDGES)),
    "scan_rate": CardSetting("the refresh rate, up to 400", values.integer(0, 400)),
    "brightness": CardSetting(
        f"the level at power-up: 50%, or steps up to {TOP_BRIGHTNESS}",
        _brightness,
        unit=f"steps of {TOP_BRIGHTNESS}; for a percentage, add %",
    ),
    "font": CardSetting("the number of the default font", values.integer(FONT_NUMBERS[0], FONT_NUMBERS[-1])),
    "text_color": CardSetting("the default colour of text", values.choice(_COLORS)),
    "brush_color": CardSetting("the default colour of drawing", values.choice(_COLORS)),
    "power_schedule": CardSetting(
        "when it is lit, as in 07:00-22:00 or '07:00-22:00 mon,tue'; or off", _schedule
    ),
    "silent": CardSetting(
        "answer almost nothing: on or off", values.boolean, "the bridge cannot use a card that is silent"
    ),
    "address": shared.address("the group and the id, as in 0x0101", _address),
    "baud": shared.baud(ZkledChannel.bauds),
    "dhcp": shared.DHCP,
    "ip": shared.IP,
    "netmask": shared.NETMASK,
    "gateway": shared.GATEWAY,
    "dns": replace(shared.IP, help="the name server"),
    "second_dns": replace(shared.IP, help="the spare name server"),
    "port": shared.PORT,
    "server": shared.SERVER,
    "heartbeat": CardSetting(
        "the seconds between calls or heartbeats to the server", values.integer(1, 0xFFFF)
    ),
}


@dataclass(frozen=True)
class Group:
    """Settings that one command reads and another writes."""

    names: tuple[str, ...]
    read: Request[Any]
    texts: Callable[[Any], dict[str, str]]
    writes: Callable[[Any, Changes], list[Request[Any]]]
    """From what was read, or None for a group of one name, and the changes."""


def _one(
    name: str,
    read: Request[Any],
    *writes: Callable[[Any], Request[Any]],
    text: Callable[[int], str | None] = str,
) -> Group:
    return Group(
        (name,),
        read,
        lambda reply: {name: shown} if (shown := text(reply.value)) else {},
        lambda _, changes: [write(changes[name]) for write in writes],
    )


def _color_name(number: int) -> str | None:
    return next((name for name, each in _COLORS.items() if each == number), None)


def _scanning_texts(scanning: zk.Scanning) -> dict[str, str]:
    # Modules of one kind differ in polarity, and the manual's two lists do too.
    plain = replace(scanning, mirrored=0, polarity=0)
    known = {replace(panel, polarity=0): name for name, panel in PANELS.items()}
    texts = {"panel": known[plain]} if plain in known else {}
    if scanning.color < len(PALETTES):
        texts["colors"] = PALETTES[scanning.color].value
    texts |= {name: str(getattr(scanning, field)) for name, field in _SCAN_FIELDS.items()}
    texts |= {"mirror": on_off(scanning.mirrored), "row_decoder": _DECODERS[bool(scanning.direct_rows)]}
    if wiring := dict(enumerate(_TRACKS, 1)).get(scanning.track, scanning.path.hex()):
        texts["wiring"] = wiring
    for name, bit in _POLARITIES.items():
        texts[name] = (_EDGES if name.endswith("edge") else _LEVELS)[scanning.polarity >> bit & 1]
    return texts


def _scanning_writes(scanning: zk.Scanning, changes: Changes) -> list[Request[Any]]:
    if "panel" in changes:
        scanning = replace(PANELS[changes["panel"]], mirrored=scanning.mirrored)
    fields: dict[str, Any] = {
        field: int(changes[name]) for name, field in _SCAN_FIELDS.items() if name in changes
    }
    if "colors" in changes:
        fields["color"] = PALETTES.index(changes["colors"])
    if "wiring" in changes:
        fields["track"], fields["path"] = changes["wiring"]
    polarity = sum(
        changes.get(name, scanning.polarity >> bit & 1) << bit for name, bit in _POLARITIES.items()
    )
    scanning = replace(scanning, polarity=polarity, **fields)
    return [zk.SetDefaultScanning(scanning), zk.SetScanning(scanning)]


def _schedule_texts(schedule: zk.AutoPower) -> dict[str, str]:
    if not (periods := power_hours(schedule)):
        return {"power_schedule": "off"}
    days = "" if periods[0].days == ALWAYS.days else " " + ",".join(periods[0].to_json()["days"])
    return {"power_schedule": f"{schedule.on_at:%H:%M}-{schedule.off_at:%H:%M}{days}"}


def _client_texts(client: zk.TcpClient) -> dict[str, str]:
    server = f"{client.host.decode('ascii', 'replace')}:{client.port}" if client.enabled & 1 else "off"
    return {"server": server} | (
        {"heartbeat": str(client.heartbeat_seconds)} if client.heartbeat_seconds else {}
    )


def _client_writes(client: zk.TcpClient, changes: Changes) -> list[Request[Any]]:
    client = replace(client, heartbeat_seconds=changes.get("heartbeat", client.heartbeat_seconds or 60))
    if server := changes.get("server"):
        host, port = server
        if not host.isascii() or len(host) > _LONGEST_HOST:
            raise InvalidError(f"server: the host takes up to {_LONGEST_HOST} ASCII characters", "server")
        client = replace(client, enabled=1, host=host.encode(), port=port)
    elif "server" in changes:
        client = replace(client, enabled=0)
    return [zk.SetTcpClient(client)]


def _network_texts(network: zk.Network) -> dict[str, str]:
    return {"dhcp": on_off(not network.static & 1)} | {
        name: str(getattr(network, name)) for name in _NETWORK_FIELDS
    }


def _network_writes(network: zk.Network, changes: Changes) -> list[Request[Any]]:
    given = {name: changes[name] for name in _NETWORK_FIELDS if name in changes}
    dhcp = changes.get("dhcp", not network.static & 1)
    if given and dhcp and "dhcp" not in changes:
        raise InvalidError("the card ignores these addresses while it uses DHCP: set dhcp to off too", "dhcp")
    return [zk.SetNetwork(replace(network, static=int(not dhcp), **given))]


GROUPS = (
    Group(
        ("size",),
        zk.GetSize(),
        lambda size: {"size": f"{size.width}x{size.height}"},
        lambda _, changes: [zk.SetSize(zk.Size(*changes["size"]))],
    ),
    Group(
        ("panel", "colors", "wiring", *_SCAN_FIELDS, *_POLARITIES),
        zk.GetDefaultScanning(),
        _scanning_texts,
        _scanning_writes,
    ),
    _one("scan_rate", zk.GetScanRate(), zk.SetScanRate),
    _one("brightness", zk.GetDefaultBrightness(), zk.SetDefaultBrightness, zk.SetBrightness),
    _one("text_color", zk.GetDefaultTextColor(), zk.SetDefaultTextColor, zk.SetTextColor, text=_color_name),
    _one("brush_color", zk.GetDefaultBrush(), zk.SetDefaultBrush, zk.SetBrush, text=_color_name),
    Group(
        ("power_schedule",),
        zk.GetAutoPower(),
        _schedule_texts,
        lambda _, changes: [zk.SetAutoPower(auto_power(changes["power_schedule"]))],
    ),
    _one("font", zk.GetDefaultFont(), zk.SetDefaultFont, zk.SetFont),
    Group(("server", "heartbeat"), zk.GetTcpClient(), _client_texts, _client_writes),
    _one("port", zk.GetPort(), zk.SetPort, text=lambda port: str(port or USUAL_PORT)),
    Group(("dhcp", *_NETWORK_FIELDS), zk.GetNetwork(), _network_texts, _network_writes),
)
"""In the order of writing: the font can be missing, and the last three can cut the connection."""

"""What the card keeps in flash, and what it holds only in RAM."""

from dataclasses import dataclass, field
from ipaddress import IPv4Address

from signcore.basics.colors import Color
from signcore.basics.geometry import Rect
from signcore.families.zkled import commands as zk
from signcore.families.zkled.fields import BLACK, USUAL_PORT
from signcore.families.zkled.panels import PALETTES, PANELS

from ..card import CardSpec
from ..quirks import Quirk
from .as_bought import fonts_as_bought, zones_as_bought
from .lettering import Face
from .pictures import Picture
from .player import Player
from .screen import Screen
from .voice import Voice

FLASH_SIZE = 4 * 1024 * 1024
_FACTORY_ADDRESS = 0x0101
_FACTORY_BAUD = 115200
_NETWORK = zk.Network(0, *map(IPv4Address, ("192.0.2.120", "255.255.255.0", *["192.0.2.1"] * 3)))

Event = zk.BootEvent | zk.SilenceEvent | zk.TimerEvent


@dataclass
class Look:
    """Settings that have a default in flash and a current value in RAM."""

    scanning: zk.Scanning
    brightness: int = 500
    font: int = 1
    text_color: int = Color.RED.value
    brush: int = BLACK


@dataclass
class Flash:
    size: zk.Size
    look: Look
    address: int = _FACTORY_ADDRESS
    serial: zk.Serial = zk.Serial(_FACTORY_BAUD)  # noqa: RUF009 - records are frozen
    port: int = USUAL_PORT
    network: zk.Network = _NETWORK
    tcp_client: zk.TcpClient = zk.TcpClient(0, 60, 0, b"")  # noqa: RUF009
    scan_rate: int = 200
    silent: int = 0
    auto_power: zk.AutoPower | None = None
    zones: dict[int, Rect] = field(default_factory=dict)
    programs: dict[int, dict[int, zk.Program]] = field(default_factory=dict)
    events: dict[str, Event] = field(default_factory=dict)
    fonts: dict[int, Face] = field(default_factory=dict)
    pictures: dict[int, Picture] = field(default_factory=dict)
    batches: dict[bytes, bytes] = field(default_factory=dict)
    firmware: bytes = b""

    @classmethod
    def erased(cls, spec: CardSpec) -> "Flash":
        scanning = next(panel for panel in PANELS.values() if PALETTES[panel.color] is spec.colors)
        return cls(zk.Size(*spec.size), Look(scanning))

    @classmethod
    def as_bought(cls, spec: CardSpec) -> "Flash":
        flash = cls.erased(spec)
        flash.address = spec.address or _FACTORY_ADDRESS
        flash.serial = zk.Serial(spec.baud or _FACTORY_BAUD)
        flash.fonts = fonts_as_bought(spec)
        for number, (rect, programs) in zones_as_bought(spec).items():
            flash.zones[number], flash.programs[number] = rect, {each.slot.number: each for each in programs}
        if Quirk.DIM_START in spec.quirks:
            flash.look.brightness = 100
        return flash

    @property
    def free(self) -> int:
        used = sum(face.size for face in self.fonts.values())
        used += sum(picture.size for picture in self.pictures.values())
        return FLASH_SIZE - used - sum(map(len, self.batches.values()))


@dataclass
class Transfer:
    code: int
    begin: zk.Begin
    last_block_at: float
    data: bytearray = field(default_factory=bytearray)


@dataclass
class Ram:
    look: Look
    screen: Screen
    heard_at: float | None
    """None once the silence event has run."""
    on: bool = True
    searchable: bool = True
    zones: dict[int, Player] = field(default_factory=dict)
    outputs: list[bool] = field(default_factory=lambda: [False] * 8)
    voice: Voice = field(default_factory=Voice)
    transfer: Transfer | None = None

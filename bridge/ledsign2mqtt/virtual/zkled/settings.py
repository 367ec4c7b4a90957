"""Commands that do no more than read or write one setting."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from signcore.card.wire import Record, Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.channel import ZkledChannel
from signcore.families.zkled.fields import BLACK, TOP_BRIGHTNESS
from signcore.families.zkled.panels import PALETTES

from ..quirks import Quirk
from .board import Board
from .refusal import require

_LONGEST_SIDE = 2048


def _serial(value: zk.Serial) -> bool:
    framing = value.data_bits in (8, 9) and value.parity < 3 and value.stop_bits in (0, 1, 2, 0xFF)
    return framing and value.baud in ZkledChannel.bauds


def _scanning(value: zk.Scanning) -> bool:
    path = len(value.path) in (range(1, 513) if value.track == 0 else [0])
    counts = all((value.scan, value.rows, value.columns))
    return path and counts and value.color < len(PALETTES) and value.track <= 12 and value.polarity < 16


_VALID: dict[str, tuple[Callable[[Any], bool], int]] = {
    "serial": (_serial, errors.BAD_PARAMETER),
    "tcp_client": (lambda client: len(client.host) < 68, errors.BAD_PARAMETER),
    "size": (
        lambda size: all(0 < side <= _LONGEST_SIDE for side in vars(size).values()),
        errors.OUT_OF_RANGE,
    ),
    "scanning": (_scanning, errors.BAD_PANEL),
    "scan_rate": (lambda rate: rate <= 400, errors.OUT_OF_RANGE),
    "brightness": (lambda level: level <= TOP_BRIGHTNESS, errors.OUT_OF_RANGE),
    "text_color": (lambda color: 0 < color <= BLACK, errors.BAD_PARAMETER),
    "brush": (lambda color: 0 < color <= BLACK, errors.BAD_PARAMETER),
}


@dataclass(frozen=True)
class _Setting:
    name: str
    home: Callable[[Board], object]
    get: type[Request[Any]]
    set: type[Request[Any]]


def _flash(board: Board) -> object:
    return board.flash


def _default(board: Board) -> object:
    return board.flash.look


def _current(board: Board) -> object:
    return board.ram.look


_TABLE = (
    _Setting("serial", _flash, zk.GetSerial, zk.SetSerial),
    _Setting("port", _flash, zk.GetPort, zk.SetPort),
    _Setting("network", _flash, zk.GetNetwork, zk.SetNetwork),
    _Setting("tcp_client", _flash, zk.GetTcpClient, zk.SetTcpClient),
    _Setting("size", _flash, zk.GetSize, zk.SetSize),
    _Setting("scan_rate", _flash, zk.GetScanRate, zk.SetScanRate),
    _Setting("silent", _flash, zk.GetSilentMode, zk.SetSilentMode),
    _Setting("auto_power", _flash, zk.GetAutoPower, zk.SetAutoPower),
    _Setting("scanning", _default, zk.GetDefaultScanning, zk.SetDefaultScanning),
    _Setting("scanning", _current, zk.GetScanning, zk.SetScanning),
    _Setting("brightness", _default, zk.GetDefaultBrightness, zk.SetDefaultBrightness),
    _Setting("brightness", _current, zk.GetBrightness, zk.SetBrightness),
    _Setting("font", _default, zk.GetDefaultFont, zk.SetDefaultFont),
    _Setting("font", _current, zk.GetFont, zk.SetFont),
    _Setting("text_color", _default, zk.GetDefaultTextColor, zk.SetDefaultTextColor),
    _Setting("text_color", _current, zk.GetTextColor, zk.SetTextColor),
    _Setting("brush", _default, zk.GetDefaultBrush, zk.SetDefaultBrush),
    _Setting("brush", _current, zk.GetBrush, zk.SetBrush),
)
SETTINGS = {request: setting for setting in _TABLE for request in (setting.get, setting.set)}


def handle(board: Board, request: Request[Any]) -> Record | None:
    setting = SETTINGS[type(request)]
    if type(request) is setting.get:
        value = getattr(setting.home(board), setting.name)
        require(value is not None, errors.NO_AUTO_POWER)
        return value if isinstance(value, Record) else request.reply_type()(value)
    value = getattr(request, fields(request)[0].name)
    if setting.name in _VALID:
        is_valid, refusal = _VALID[setting.name]
        require(is_valid(value), refusal)
    if setting.name == "brightness" and board.card.has(Quirk.COARSE_BRIGHTNESS):
        value -= value % 10
    if setting.name == "font":
        board.face(value)
    setattr(setting.home(board), setting.name, int(bool(value)) if setting.name == "silent" else value)
    if setting.home is not _current:
        board.wrote_flash()
    if setting.name == "size":
        board.ram.screen.resize(value.width, value.height)
    return None

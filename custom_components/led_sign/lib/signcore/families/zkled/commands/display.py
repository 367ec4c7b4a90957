"""Commands for the panel. A default is kept in flash, and becomes the current value at each start."""

from typing import Annotated

from ....card.wire import U8, U16, Done, Fixed, Record, Sized
from .base import Byte, Word, ZkRequest


class Size(Record):
    width: U16
    height: U16


class Scanning(Record):
    """How the modules are wired."""

    mirrored: U8
    color: U8
    """0 is one colour, 1 two, 2 three."""
    scan: U8
    """16 for one row in sixteen lit at a time."""
    rows: U8
    columns: U8
    """After which the data path folds."""
    direct_rows: U8 = 0
    """0 selects rows through a 74138."""
    polarity: U8 = 0
    """From bit 0: clock, latch, output enable, data. 1 is rising or high."""
    clock_phase: U8 = 0
    latch_phase: U8 = 0
    data_order: U8 = 0
    spare: Annotated[bytes, Fixed(6)] = bytes(6)
    track: U16 = 1
    """One of twelve usual data paths, or 0 for `path`."""
    path: Annotated[bytes, Sized(2)] = b""


class GetSize(ZkRequest[Size]):
    code = 0x001F


class SetSize(ZkRequest[Done]):
    code = 0x0020
    size: Size


class GetDefaultScanning(ZkRequest[Scanning]):
    code = 0x0023


class SetDefaultScanning(ZkRequest[Done]):
    code = 0x0024
    scanning: Scanning


class GetScanning(ZkRequest[Scanning]):
    code = 0x0025


class SetScanning(ZkRequest[Done]):
    code = 0x0026
    scanning: Scanning


class GetScanRate(ZkRequest[Word]):
    code = 0x0027


class SetScanRate(ZkRequest[Done]):
    code = 0x0028
    rate: U16


class GetDefaultBrightness(ZkRequest[Word]):
    code = 0x0035


class SetDefaultBrightness(ZkRequest[Done]):
    code = 0x0036
    level: U16


class GetBrightness(ZkRequest[Word]):
    code = 0x0037


class SetBrightness(ZkRequest[Done]):
    code = 0x0038
    level: U16


class GetDefaultFont(ZkRequest[Byte]):
    code = 0x003D


class SetDefaultFont(ZkRequest[Done]):
    code = 0x003E
    font: U8


class GetFont(ZkRequest[Byte]):
    code = 0x003F


class SetFont(ZkRequest[Done]):
    code = 0x0040
    font: U8


class GetDefaultTextColor(ZkRequest[Byte]):
    code = 0x0041


class SetDefaultTextColor(ZkRequest[Done]):
    code = 0x0042
    color: U8


class GetTextColor(ZkRequest[Byte]):
    code = 0x0043


class SetTextColor(ZkRequest[Done]):
    code = 0x0044
    color: U8


class GetDefaultBrush(ZkRequest[Byte]):
    code = 0x0049


class SetDefaultBrush(ZkRequest[Done]):
    code = 0x004A
    color: U8


class GetBrush(ZkRequest[Byte]):
    code = 0x004B


class SetBrush(ZkRequest[Done]):
    code = 0x004C
    color: U8

"""ZkLED requests and replies. On the wire a reply's fields follow a 2-byte result number."""

from datetime import datetime
from typing import Annotated, Any

from ...geometry import Rect
from ...wire import (
    I32,
    U8,
    U16,
    U32,
    Counted,
    Done,
    Fixed,
    Int,
    Record,
    ReplyT,
    Request,
    Rest,
    Sized,
    by_code,
)
from .fields import Animation, PointLayout, RectLayout, Slot, TextFormat, TimeLayout

Box = Annotated[Rect, RectLayout()]
Text = Annotated[bytes, Sized(2)]
Time = Annotated[datetime, TimeLayout()]


class ZkRequest(Request[ReplyT]):
    pass


class Byte(Record):
    value: U8


class Word(Record):
    value: U16


class Uid(Record):
    uid: Annotated[bytes, Fixed(8)]


class Size(Record):
    width: U16
    height: U16


class Scanning(Record):
    mirrored: U8
    color: U8
    """0 is one colour, 1 two, 2 three."""
    wiring: Annotated[bytes, Rest()]


class Versions(Record):
    hardware: U32
    software: U32


class FontDetails(Record):
    height: I32
    width: I32
    styling: Annotated[bytes, Fixed(20)]
    name: Annotated[bytes, Fixed(32)]


class Zone(Record):
    rect: Box
    style: U32
    spare: U32 = 0


class ProgramList(Record):
    programs: Annotated[tuple[int, ...], Counted(1, Int(1))]


class Ping(ZkRequest[Done]):
    code = 0x0001


class GetUid(ZkRequest[Uid]):
    code = 0x0003


class GetSize(ZkRequest[Size]):
    code = 0x001F


class GetScanning(ZkRequest[Scanning]):
    code = 0x0025


class GetBrightness(ZkRequest[Word]):
    code = 0x0037


class SetBrightness(ZkRequest[Done]):
    code = 0x0038
    level: U16


class GetFont(ZkRequest[Byte]):
    code = 0x003F


class GetTextColor(ZkRequest[Byte]):
    code = 0x0043


class SetTextColor(ZkRequest[Done]):
    code = 0x0044
    color: U8


class GetBrush(ZkRequest[Byte]):
    code = 0x004B


class SetBrush(ZkRequest[Done]):
    code = 0x004C
    color: U8


class GetCodePage(ZkRequest[Word]):
    code = 0x0051


class SetTime(ZkRequest[Done]):
    code = 0x0066
    repeatable = False
    time: Time


class GetVersions(ZkRequest[Versions]):
    code = 0x006D


class GetSilentMode(ZkRequest[Byte]):
    code = 0x0076


class SetPower(ZkRequest[Done]):
    code = 0x007A
    on: U8


class Reboot(ZkRequest[Done]):
    code = 0x007B
    repeatable = False


class CountFonts(ZkRequest[Byte]):
    code = 0x0100


class GetFontId(ZkRequest[Byte]):
    code = 0x0101
    index: U8


class GetFontDetails(ZkRequest[FontDetails]):
    code = 0x0102
    font: U8


class DrawPoints(ZkRequest[Done]):
    code = 0x0204
    points: Annotated[tuple[tuple[int, int], ...], Counted(2, PointLayout())]


class FillRect(ZkRequest[Done]):
    code = 0x021C
    rect: Box


class DrawText(ZkRequest[Done]):
    code = 0x0238
    rect: Box
    format: TextFormat
    text: Text


class CountZones(ZkRequest[Word]):
    code = 0x0300


class GetZoneId(ZkRequest[Word]):
    code = 0x0301
    index: U16


class GetZone(ZkRequest[Zone]):
    code = 0x0302
    zone: U16


class CreateZone(ZkRequest[Done]):
    code = 0x0303
    zone: U16
    overwrite: U16
    shape: Zone


class DeleteZone(ZkRequest[Done]):
    code = 0x0305
    zone: U16


class ListPrograms(ZkRequest[ProgramList]):
    code = 0x030D
    zone: U16
    permanent: U16


class DeletePrograms(ZkRequest[Done]):
    code = 0x030F
    zone: U16
    selection: U16
    """The program number (FF for all) in the high byte. Bit 0 or 2 erases stored programs."""


class PlayText(ZkRequest[Done]):
    code = 0x0310
    slot: Slot
    format: TextFormat
    animation: Animation
    text: Text


class PlayClock(ZkRequest[Done]):
    code = 0x0317
    slot: Slot
    format: TextFormat
    offset: I32
    text: Text


class PlayCountdown(ZkRequest[Done]):
    code = 0x0319
    slot: Slot
    format: TextFormat
    offset: I32
    relative: U32
    time: Time
    text: Text


class PlayCountup(ZkRequest[Done]):
    code = 0x031A
    slot: Slot
    format: TextFormat
    offset: I32
    relative: U32
    time: Time
    text: Text


class PlayTable(ZkRequest[Done]):
    code = 0x031E
    slot: Slot
    format: TextFormat
    flags: U32
    text: Text


class PlayMovingClock(ZkRequest[Done]):
    code = 0x0327
    slot: Slot
    format: TextFormat
    offset: I32
    animation: Animation
    text: Text


class Speak(ZkRequest[Done]):
    code = 0x0700
    repeatable = False
    encoding: U8
    music: U8
    flags: U16
    """Bit 0 waits for the speech before it; bit 1 repeats until stopped."""
    text: Text


class StopSpeech(ZkRequest[Done]):
    code = 0x0701


class PauseSpeech(ZkRequest[Done]):
    code = 0x0702


class ResumeSpeech(ZkRequest[Done]):
    code = 0x0703


class GetSpeaking(ZkRequest[Byte]):
    code = 0x0704


class SetVolume(ZkRequest[Done]):
    code = 0x0707
    volume: U16
    spare: Annotated[bytes, Fixed(6)] = bytes(6)


class SetOutput(ZkRequest[Done]):
    code = 0x0710
    channel: U8
    high: U8


Program = PlayText | PlayClock | PlayCountdown | PlayCountup | PlayTable | PlayMovingClock

REQUESTS: dict[int, Any] = by_code(ZkRequest)

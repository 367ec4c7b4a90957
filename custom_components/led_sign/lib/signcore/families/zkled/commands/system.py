"""Commands for the card as a whole: its clock, its power and its resets."""

from datetime import datetime
from typing import Annotated

from ....card.wire import U8, U32, Done, Record
from ..fields import TimeLayout, TimeOfDay
from .base import Byte, Long, Word, ZkRequest


class CardTime(Record):
    time: Annotated[datetime, TimeLayout(with_weekday=True)]


class Versions(Record):
    hardware: U32
    software: U32


class AutoPower(Record):
    enabled: U8
    weekdays: U8
    """Bit 0 is Monday. 0 is every day."""
    on_at: TimeOfDay
    off_at: TimeOfDay


class GetCodePage(ZkRequest[Word]):
    code = 0x0051


class GetTime(ZkRequest[CardTime]):
    code = 0x0065


class SetTime(ZkRequest[Done]):
    code = 0x0066
    repeatable = False
    time: Annotated[datetime, TimeLayout()]


class GetVersions(ZkRequest[Versions]):
    code = 0x006D


class GetFreeFlash(ZkRequest[Long]):
    code = 0x0071


class GetFlashSize(ZkRequest[Long]):
    code = 0x0072


class GetSilentMode(ZkRequest[Byte]):
    code = 0x0076


class SetSilentMode(ZkRequest[Done]):
    code = 0x0077
    on: U8


class GetAutoPower(ZkRequest[AutoPower]):
    code = 0x0078


class SetAutoPower(ZkRequest[Done]):
    code = 0x0079
    schedule: AutoPower


class SetPower(ZkRequest[Done]):
    code = 0x007A
    on: U8


class Reboot(ZkRequest[Done]):
    code = 0x007B
    repeatable = False


class ResetParameters(ZkRequest[Done]):
    code = 0x0097
    repeatable = False


class ResetSystem(ZkRequest[Done]):
    code = 0x0098
    repeatable = False

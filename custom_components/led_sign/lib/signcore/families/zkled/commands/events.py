"""Commands that tie batch files to events. Setting an event also switches it on."""

from typing import Annotated, Any, NamedTuple

from ....card.wire import U8, U32, Done, Record
from ..fields import NamesLayout, TimeOfDay
from .base import ZkRequest

Names = Annotated[tuple[bytes, ...], NamesLayout()]


class BootEvent(Record):
    enabled: U8
    names: Names


class SilenceEvent(Record):
    enabled: U8
    seconds: U32
    names: Names

    @property
    def likely_seconds(self) -> int:
        """The card in the manual's example sends the seconds a byte late, which loses their lowest byte."""
        late = self.seconds >> 24 and self.names[0][:1] == bytes([self.seconds >> 24])
        return (self.seconds & 0xFFFFFF) << 8 | 0xFF if late else self.seconds


class TimerEvent(Record):
    enabled: U8
    weekdays: U8
    """Bit 0 is Monday. 0 is once."""
    at: TimeOfDay
    names: Names


class GetBootEvent(ZkRequest[BootEvent]):
    code = 0x0400


class SetBootEvent(ZkRequest[Done]):
    code = 0x0401
    names: Names


class SwitchBootEvent(ZkRequest[Done]):
    code = 0x0402
    on: U8


class ClearBootEvent(ZkRequest[Done]):
    code = 0x0403


class GetSilenceEvent(ZkRequest[SilenceEvent]):
    code = 0x0404


class SetSilenceEvent(ZkRequest[Done]):
    code = 0x0405
    seconds: U32
    names: Names


class SwitchSilenceEvent(ZkRequest[Done]):
    code = 0x0406
    on: U8


class ClearSilenceEvent(ZkRequest[Done]):
    code = 0x0407


class GetFirstTimerEvent(ZkRequest[TimerEvent]):
    code = 0x0410


class SetFirstTimerEvent(ZkRequest[Done]):
    code = 0x0411
    weekdays: U8
    at: TimeOfDay
    names: Names


class SwitchFirstTimerEvent(ZkRequest[Done]):
    code = 0x0412
    on: U8


class ClearFirstTimerEvent(ZkRequest[Done]):
    code = 0x0413


class GetSecondTimerEvent(ZkRequest[TimerEvent]):
    code = 0x0414


class SetSecondTimerEvent(ZkRequest[Done]):
    code = 0x0415
    weekdays: U8
    at: TimeOfDay
    names: Names


class SwitchSecondTimerEvent(ZkRequest[Done]):
    code = 0x0416
    on: U8


class ClearSecondTimerEvent(ZkRequest[Done]):
    code = 0x0417


class EventCommands(NamedTuple):
    """What `get` answers is a byte for the switch, then the fields of `set`."""

    get: type[ZkRequest[Any]]
    set: type[ZkRequest[Done]]
    switch: type[SwitchBootEvent | SwitchSilenceEvent | SwitchFirstTimerEvent | SwitchSecondTimerEvent]
    clear: type[ZkRequest[Done]]


EVENTS = {
    "boot": EventCommands(GetBootEvent, SetBootEvent, SwitchBootEvent, ClearBootEvent),
    "silence": EventCommands(GetSilenceEvent, SetSilenceEvent, SwitchSilenceEvent, ClearSilenceEvent),
    "timer1": EventCommands(
        GetFirstTimerEvent, SetFirstTimerEvent, SwitchFirstTimerEvent, ClearFirstTimerEvent
    ),
    "timer2": EventCommands(
        GetSecondTimerEvent, SetSecondTimerEvent, SwitchSecondTimerEvent, ClearSecondTimerEvent
    ),
}

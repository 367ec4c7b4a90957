"""Power, brightness, and what the screen shows."""

from typing import Annotated

from ....basics.geometry import Rect
from ....card.wire import U8, U16, Counted, Done, Fixed, Rest, Sized
from ..fields import Area, AreaIds, FileName
from ..times import PowerPeriod
from .message import BxRequest

ON, OFF = 1, 2
FORCED, BY_TABLE = 1, 2
TOP_BRIGHTNESS = 15
HALF_HOURS = 48
MOST_POWER_PERIODS = 3


class SetPower(BxRequest[Done]):
    """It holds until the power schedule next says the opposite."""

    code = 0xA300
    power: U8
    """1 is on, 2 is off."""


class SetPowerSchedule(BxRequest[Done]):
    code = 0xA301
    periods: Annotated[tuple[PowerPeriod, ...], Counted(1, PowerPeriod)]


class SetBrightness(BxRequest[Done]):
    code = 0xA302
    mode: U8
    """1 forces `level`; 2 follows `table`, a level for each half hour."""
    level: U8
    table: Annotated[bytes, Rest()] = b""


class LockProgram(BxRequest[Done]):
    code = 0xA304
    store: U8
    locked: U8
    name: FileName


class UpdateAreas(BxRequest[Done]):
    code = 0xA306
    reserved = 0
    reinitialise: U8
    spare: U8
    delete: Annotated[tuple[int, ...], AreaIds()]
    areas: Annotated[tuple[Area, ...], Counted(1, Sized(2, Area))]


class CancelPowerSchedule(BxRequest[Done]):
    code = 0xA308


class ClearScreen(BxRequest[Done]):
    """In the manual, but the vendor says that no card has it."""

    code = 0xA310


class DefineSpecialArea(BxRequest[Done]):
    code = 0xA401
    x_bytes: U16
    y: U16
    width_bytes: U16
    height: U16
    bitmap: U8
    pages: U8 = 0
    run_mode: U8 = 0
    """2 removes the area after `timeout` seconds."""
    timeout: U16 = 0
    lines: U8 = 0
    line_gap: U8 = 0
    wrapping: U8 = 0
    half_seconds_stay: U16 = 0
    spare: Annotated[bytes, Fixed(6)] = bytes(6)

    @property
    def rect(self) -> Rect:
        return Rect(self.x_bytes * 8, self.y, self.width_bytes * 8, self.height)


class SendPage(BxRequest[Done]):
    code = 0xA402
    page: U8
    text: Annotated[bytes, Sized(2)]


class SendBitmap(BxRequest[Done]):
    code = 0xA403
    last: U8
    offset: U16
    data: Annotated[bytes, Rest()]


class DeleteSpecialArea(BxRequest[Done]):
    code = 0xA404


class DeletePage(BxRequest[Done]):
    code = 0xA409
    page: U8

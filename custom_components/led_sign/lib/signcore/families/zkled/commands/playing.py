"""Commands that load a program into a zone. An offset is in seconds, added to the card's clock."""

from datetime import datetime, timedelta
from typing import Annotated

from ....card.wire import I32, U16, U32, Done
from ..fields import Animation, MomentLayout, PictureSource, Slot, Text, TextFormat
from .base import ZkRequest

Moment = Annotated[datetime | timedelta, MomentLayout()]


class PlayText(ZkRequest[Done]):
    code = 0x0310
    slot: Slot
    format: TextFormat
    animation: Animation
    text: Text


class PlayPicture(ZkRequest[Done]):
    code = 0x0312
    slot: Slot
    format: TextFormat
    animation: Animation
    spare: U16
    source: PictureSource


class PlaySimpleClock(ZkRequest[Done]):
    code = 0x0316
    slot: Slot
    format: TextFormat
    offset: I32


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
    time: Moment
    text: Text


class PlayCountup(ZkRequest[Done]):
    code = 0x031A
    slot: Slot
    format: TextFormat
    offset: I32
    relative: U32
    time: Moment
    text: Text


class PlayTable(ZkRequest[Done]):
    code = 0x031E
    slot: Slot
    format: TextFormat
    flags: U32
    """Bit 0 keeps what the zone shows. Bit 1 ends the program after the seconds in the upper half."""
    text: Text


class PlayMovingClock(ZkRequest[Done]):
    code = 0x0327
    slot: Slot
    format: TextFormat
    offset: I32
    animation: Animation
    text: Text


Program = (
    PlayText
    | PlayPicture
    | PlaySimpleClock
    | PlayClock
    | PlayCountdown
    | PlayCountup
    | PlayTable
    | PlayMovingClock
)

"""Commands that paint the screen at once, in RAM."""

from typing import Annotated

from ....card.wire import Counted, Done
from ..fields import Box, PictureSource, Point, PointLayout, Text, TextFormat
from .base import ZkRequest


class ClearScreen(ZkRequest[Done]):
    code = 0x0200


class DrawPoints(ZkRequest[Done]):
    code = 0x0204
    points: Annotated[tuple[tuple[int, int], ...], Counted(2, PointLayout())]


class DrawLine(ZkRequest[Done]):
    """Horizontal or vertical, with both its ends."""

    code = 0x0210
    start: Point
    end: Point


class FillRect(ZkRequest[Done]):
    code = 0x021C
    rect: Box


class DrawText(ZkRequest[Done]):
    code = 0x0238
    rect: Box
    format: TextFormat
    text: Text


class DrawPicture(ZkRequest[Done]):
    code = 0x0240
    rect: Box
    format: TextFormat
    source: PictureSource


class ShiftLeft(ZkRequest[Done]):
    code = 0x0244
    repeatable = False
    rect: Box


class ShiftRight(ZkRequest[Done]):
    code = 0x0245
    repeatable = False
    rect: Box


class ShiftUp(ZkRequest[Done]):
    code = 0x0246
    repeatable = False
    rect: Box


class ShiftDown(ZkRequest[Done]):
    code = 0x0247
    repeatable = False
    rect: Box

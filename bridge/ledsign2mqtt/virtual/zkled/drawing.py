"""Commands that paint the screen at once."""

from typing import Any

from signcore.basics.geometry import Rect
from signcore.card.wire import Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled.errors import BAD_PARAMETER

from ..quirks import Quirk
from .board import Board
from .refusal import require
from .shows import read_text

_SHIFTS = {zk.ShiftLeft: (-1, 0), zk.ShiftRight: (1, 0), zk.ShiftUp: (0, -1), zk.ShiftDown: (0, 1)}


def handle(board: Board, request: Request[Any]) -> None:
    screen, brush = board.ram.screen, board.ram.look.brush & 7
    pen = board.ram.look.text_color & 7 if board.card.has(Quirk.POINTS_IN_TEXT_COLOR) else brush
    match request:
        case zk.ClearScreen():
            screen.fill(screen.rect, 0)
        case zk.DrawPoints(points):
            for point in [board.inside(Rect(x, y, 1, 1)) for x, y in points]:
                screen.fill(point, pen)
        case zk.DrawLine(start, end):
            (x, y), (last_x, last_y) = sorted((start, end))
            require(x == last_x or y == last_y, BAD_PARAMETER)
            screen.fill(board.inside(Rect(x, y, last_x - x + 1, last_y - y + 1)), pen)
        case zk.FillRect(rect):
            screen.fill(board.inside(rect), brush)
        case zk.DrawText(rect, style, text):
            screen.overlay(board.inside(rect), board.pen(style).pages(read_text(text), *rect[2:])[0])
        case zk.DrawPicture(rect, style, source):
            screen.cover(board.inside(rect), board.picture(source).page(rect[2:], style))
        case zk.ShiftLeft(rect) | zk.ShiftRight(rect) | zk.ShiftUp(rect) | zk.ShiftDown(rect):
            screen.shift(board.inside(rect), *_SHIFTS[type(request)])

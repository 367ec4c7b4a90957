"""The special area of a 5K2 or 5MK: pages of text, or a bitmap."""

from PIL import Image

from signcore.drawing.paint import canvas
from signcore.families.bx.bitmaps import row_bytes, unpack_rows
from signcore.families.bx.commands import DefineSpecialArea, SendBitmap, SendPage
from signcore.families.bx.errors import Refusal
from signcore.families.bx.fields import Area, RunMode
from signcore.families.bx.models import SPECIAL_AREA_BYTES

from . import layout
from .markup import Markup
from .refusal import require


class SpecialArea:
    def __init__(self, definition: DefineSpecialArea, now: float) -> None:
        self.definition = definition
        self.rect = definition.rect
        self.pages: dict[int, bytes] = {}
        self.bitmap = self._arriving = b""
        self._began = self._updated = now

    def has_expired(self, now: float) -> bool:
        given = self.definition
        return given.run_mode == RunMode.DELETE_AFTER_TIMEOUT and now >= self._updated + given.timeout

    def take_page(self, request: SendPage, now: float) -> None:
        require(not self.definition.bitmap and request.page < self.definition.pages)
        require(len(request.text) <= SPECIAL_AREA_BYTES // self.definition.pages, Refusal.OUT_OF_MEMORY)
        self.pages[request.page] = request.text
        self._updated = now

    def take_bitmap(self, request: SendBitmap, now: float) -> None:
        """The old picture stays until the last block of the new one has come."""
        require(self.definition.bitmap)
        require(request.offset <= len(self._arriving), Refusal.BLOCK_NUMBER)
        require(request.offset + len(request.data) <= SPECIAL_AREA_BYTES, Refusal.OUT_OF_MEMORY)
        self._arriving = self._arriving[: request.offset] + request.data
        self._updated = now
        if request.last:
            self.bitmap = self._arriving

    def image(self, markup: Markup, planes: int, now: float) -> Image.Image:
        given, (_, _, width, height) = self.definition, self.rect
        if given.bitmap:
            data = self.bitmap.ljust(row_bytes(width, planes) * height, b"\xff")
            return markup.raw_pixels(unpack_rows(data, width, height, planes))
        if not self.pages:
            return canvas(width, height)
        turn = int((now - self._began) * 2 / max(given.half_seconds_stay, 1))
        if given.run_mode == RunMode.HOLD_LAST_PAGE:
            turn = min(turn, len(self.pages) - 1)
        text = self.pages[sorted(self.pages)[turn % len(self.pages)]]
        area = Area(0, *self.rect, 0, given.line_gap, lines=given.lines, wrapping=given.wrapping, text=text)
        return layout.pages(markup.lines(area), area)[0]

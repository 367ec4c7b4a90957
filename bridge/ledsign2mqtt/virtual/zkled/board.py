"""The state that every part of the card works on."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from signcore.basics.colors import Color
from signcore.basics.geometry import Rect
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.fields import MOST_QR_BYTES, PictureSource, TextFormat
from signcore.families.zkled.file_formats import FONT_NUMBERS, PICTURE_NUMBERS

from ..card import VirtualCard
from ..quirks import Quirk
from .lettering import Face, Pen
from .memory import Flash, Ram
from .pictures import Picture
from .player import Player
from .refusal import RefusalError, require
from .screen import Screen, Size
from .shows import make_show


class Board:
    def __init__(self, card: VirtualCard) -> None:
        self.card = card
        self.flash = Flash.as_bought(card.spec)
        self.uid = b"JVIRTU" + (self.flash.address ^ card.spec.batch).to_bytes(2)
        self.now = card.clock()
        self.time: datetime = card.local_time()
        """With `now`, the moment that the card has got to. It lags while missed events are run."""
        self.restart_wanted = False
        self.boot_event_due = False
        self.start()

    def start(self) -> None:
        """Fill RAM from flash."""
        screen = Screen(self.flash.size.width, self.flash.size.height)
        self.ram = Ram(replace(self.flash.look), screen, self.now)
        for number, rect in self.flash.zones.items():
            self.open_zone(number, rect, list(self.flash.programs[number].values()), [])
        self.restart_wanted, self.boot_event_due = False, True

    def open_zone(
        self, number: int, rect: Rect, stored: list[zk.Program], temporary: list[zk.Program]
    ) -> None:
        zone = self.ram.zones[number] = Player(rect, self.ram.screen, self.card.spec.quirks)
        for shows, programs in ((zone.stored, stored), (zone.temporary, temporary)):
            for program in programs:
                # Its font or picture may have been deleted since.
                with suppress(RefusalError):
                    shows[program.slot.number] = make_show(program, rect[2:], self)
        zone.resume(self.now)

    def wrote_flash(self) -> None:
        self.card.flash_writes += 1

    def paint(self) -> None:
        for _, zone in sorted(self.ram.zones.items()):
            zone.paint(self.now, self.time)

    def inside(self, rect: Rect) -> Rect:
        require(
            rect.width > 0 and rect.height > 0 and self.ram.screen.rect.contains(rect), errors.OUT_OF_RANGE
        )
        return rect

    def face(self, number: int) -> Face:
        require(number in FONT_NUMBERS, errors.BAD_FONT)
        require(number in self.flash.fonts, errors.NO_FONT)
        return self.flash.fonts[number]

    def pen(self, style: TextFormat) -> Pen:
        look = self.ram.look
        return Pen(self.face(style.font or look.font), Color((style.color or look.text_color) & 7), style)

    @property
    def scroll_time(self) -> float:
        return self.card.scroll_time

    def qr_code(self, text: bytes, size: Size) -> Picture:
        require(not self.card.has(Quirk.NO_QR) and 0 < len(text) <= MOST_QR_BYTES, errors.BAD_PARAMETER)
        return Picture.of_qr_code(text, min(size))

    def picture(self, source: PictureSource) -> Picture:
        require(source.kind == 0, errors.NOT_SUPPORTED)
        require(source.picture in PICTURE_NUMBERS, errors.BAD_PICTURE_NUMBER)
        require(source.picture in self.flash.pictures, errors.NO_FILE)
        return self.flash.pictures[source.picture]

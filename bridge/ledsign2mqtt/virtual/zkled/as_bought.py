"""The fonts and stored programs that the card comes with."""

from signcore.basics.geometry import Rect
from signcore.basics.text import Encoding
from signcore.card.views import Font
from signcore.families.zkled import commands as zk
from signcore.families.zkled.fields import (
    ERASE_FIRST,
    FOREVER,
    PERMANENT,
    Animation,
    PictureSource,
    Slot,
    TextFormat,
)

from ..card import CardSpec
from ..quirks import Quirk
from .lettering import Face

_USUAL_FONTS = tuple(
    Font(height, height // 2, height, number, number) for number, height in enumerate((16, 12, 24, 32), 1)
)
_CENTRED = TextFormat(align=1, valign=1)


def fonts_as_bought(spec: CardSpec) -> dict[int, Face]:
    fonts = _USUAL_FONTS if spec.fonts is None else spec.fonts
    if Quirk.ENGLISH_FONT in spec.quirks:
        fonts = (Font(16, 8, 16, 1),)
    return {} if Quirk.NO_FONTS in spec.quirks else {font.id or 1: _face(font) for font in fonts}


def _face(font: Font) -> Face:
    if font.only_ascii:
        return Face(zk.FontDetails(font.height, font.narrow, name=b"Virtual"), encoding=Encoding.ASCII)
    return Face(zk.FontDetails(font.height, font.wide, character_set=zk.SIMPLIFIED_CHINESE, name=b"Virtual"))


def _slot(zone: int, number: int) -> Slot:
    return Slot(zone, number << 8, PERMANENT | ERASE_FIRST)


def _text(zone: int, words: bytes, times: int = FOREVER) -> zk.Program:
    return zk.PlayText(_slot(zone, 0), _CENTRED, Animation(1, 1, 200, 0, 0, 0, 1, 1, times), words)


def zones_as_bought(spec: CardSpec) -> dict[int, tuple[Rect, list[zk.Program]]]:
    screen = Rect(0, 0, *spec.size)
    if Quirk.FOUR_STORED_ZONES in spec.quirks:
        width = max(screen.width // 4, 1)
        quarters = {number: Rect((number - 1) * width, 0, width, screen.height) for number in range(1, 5)}
        return {number: (rect, [_text(number, b"Z%d" % number)]) for number, rect in quarters.items()}
    if Quirk.OWNER_PROGRAMS in spec.quirks:
        source = PictureSource.qr_code(b"OPEN 9 TO 5")
        code = zk.PlayPicture(_slot(1, 40), _CENTRED, Animation(1, 1, 200, 0, 0, 0, 1, 1, FOREVER), 0, source)
        alone = spec.quirks & {Quirk.ONE_STORED_PROGRAM, Quirk.NO_QR}
        return {1: (screen, [_text(1, b"Owner", times=3), *([] if alone else [code])])}
    return {1: (screen, [_text(1, b"Demo")])} if Quirk.DEMO_ZONE in spec.quirks else {}

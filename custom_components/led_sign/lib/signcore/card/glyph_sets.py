"""Our own fonts for a card: which symbol is in which cells.

Each is a double-byte font whose cells are tiles, 8 pixels wide. No layout depends on how a symbol is drawn.
Cards keep what they were given, so any change to a layout needs a new `VERSION`.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, product
from typing import NamedTuple

from ..basics import icons
from ..basics.emoji import ICON_OF_EMOJI
from . import symbols
from .symbols import TILE, ChartPart, Shape

VERSION = 1
BASIC = "basic"
GRID = range(0xA1, 0xFF)
"""The first and the second byte of a cell's code, as in GB2312."""


class GlyphSet(NamedTuple):
    name: str
    height: int

    def __str__(self) -> str:
        return f"{self.name}-{self.height}"


SETS = (
    GlyphSet(BASIC, 16),
    GlyphSet(BASIC, 8),
    GlyphSet(BASIC, 32),
    GlyphSet("arabic", 16),
    GlyphSet("thai", 16),
    GlyphSet("korean", 16),
    GlyphSet("japanese", 16),
    GlyphSet("chinese", 16),
)
"""All but the basic ones are made from the user's font file. A new one goes at the end."""
SAMPLES = {
    "arabic": "مخرج",
    "thai": "ทางออก",
    "korean": "영업중",
    "japanese": "駐車場です",
    "chinese": "请缴费",
}
"""A font file that has these characters has the script."""

_HOME_ICONS = """
washing-machine tumble-dryer dishwasher fridge stove microwave kettle coffee-maker robot-vacuum water-boiler
water-percent water-pump water-alert solar-power solar-panel transmission-tower home-battery meter-electric
meter-gas ev-station car-electric battery-charging battery-high battery-medium battery-alert battery-outline
door-open door-closed window-open garage garage-open gate-open lock-open motion-sensor smoke-detector cctv
shield-home molecule-co2 air-filter air-conditioner heat-pump radiator thermostat home-thermometer fan gauge
lightbulb-on lightbulb-off weather-pouring weather-hail weather-snowy-rainy weather-lightning-rainy
weather-night-partly-cloudy weather-sunset white-balance-sunny alert-circle check-circle close-circle
arrow-up arrow-down arrow-left arrow-right arrow-up-bold arrow-down-bold arrow-left-bold arrow-right-bold
bell-ring doorbell account-group exit-run forklift hard-hat currency-eur currency-usd flash power check close
"""


def _span(first: int, last: int, without: str = "") -> list[str]:
    return [chr(code) for code in range(first, last + 1) if chr(code) not in without]


@cache
def letters(height: int) -> tuple[str, ...]:
    """The symbols that every set of this height has."""
    always = (
        *_span(0x20, 0x7E),
        *_span(0xA1, 0x17F, without="\xad"),
        *"ȘșȚțƏəˇ˚",
        *_span(0x386, 0x3CE, without="\u0387\u038b\u038d\u03a2"),
        *_span(0x400, 0x45F),
        *"ҐґҒғҚқҢңҮүҰұҺһӘәӨө",
        *_span(0x5D0, 0x5EA),
        *"׳״‐‑‒–—―‘’‚“”„†‡•…‰′″‹›№™−≤≥≈≠∞√⁰⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉€₽₴₹₺₪₩₫₿₱₦₸₾₼■□▲▼▶◀●○◆█",
        *symbols.ARROWS,
        *symbols.TIGHT.values(),
    )
    # Two marks on one letter need the room.
    return (*always, *"ƠơƯư", *_span(0x1EA0, 0x1EF9)) if height > 8 else always


def _chart_parts(height: int) -> Iterator[ChartPart]:
    yield from (ChartPart(Shape.GAUGE, *pair) for pair in product(range(3), range(TILE + 1)))
    yield from (ChartPart(Shape.LINE, *pair) for pair in product(range(height), repeat=2))
    yield symbols.BLANK_TILE
    # Higher bars are stacked from these.
    for first, second in product(range(height + 1), repeat=2) if height <= 16 else ():
        yield from (ChartPart(shape, first, second) for shape in (Shape.RISING, Shape.HANGING, Shape.CENTRED))
        if first < second:
            yield from (ChartPart(shape, first, second) for shape in (Shape.BAR, Shape.BAR_END))


def _decoded(encoding: str, firsts: Iterable[int]) -> list[str]:
    pairs = (bytes(pair).decode(encoding, "replace") for pair in product(firsts, GRID))
    return [char for char in pairs if "\ufffd" not in char]


@cache
def script_symbols(name: str) -> tuple[str, ...]:
    """What a set takes from the user's font file."""
    punctuation = "、。「」『』（）！？：，・ー〜々￥"
    match name:
        case "arabic":
            forms = (
                *_span(0xFE80, 0xFEFC),
                *_span(0xFB50, 0xFBB1),
                *_span(0xFBD3, 0xFBE9),
                *_span(0xFBFC, 0xFBFF),
            )
            return (
                *_span(0x621, 0x63A),
                *_span(0x641, 0x64A),
                *_span(0x671, 0x6D3),
                *forms,
                *"،؛؟ـ٪٫٬",
                *_span(0x660, 0x669),
                *_span(0x6F0, 0x6F9),
            )
        case "thai":
            marks = product(
                _span(0xE01, 0xE2E), ("", *symbols.THAI_VOWEL_MARKS), ("", *symbols.THAI_TONE_MARKS)
            )
            return (*map("".join, marks), *"ฯะา฿เแโใไๅๆ", *_span(0xE50, 0xE59))
        case "korean":
            return tuple(_decoded("euc_kr", range(0xB0, 0xC9)))
        case "japanese":
            return (*punctuation, *_decoded("euc_jp", (0xA4, 0xA5, *range(0xB0, 0xD0))))
        case "chinese":
            return (*punctuation, *_decoded("gb2312", range(0xB0, 0xD8)))
    return ()


def _icons_by_use() -> list[str]:
    """Those of emoji and of homes, then the plainest names, which the others can fall back on."""
    named = icons.by_name()
    rest = sorted(named, key=lambda name: (name.endswith("-outline"), name.count("-"), len(name), name))
    return [named[name] for name in (*ICON_OF_EMOJI.values(), *_HOME_ICONS.split(), *rest)]


@cache
def layout(glyph_set: GlyphSet) -> dict[str, bytes]:
    """For each symbol, the codes of its cells from left to right. Reads the icons' names from disk."""
    name, height = glyph_set
    # What matters most goes where GB2312 has characters, in case a card minds the gaps.
    codes = sorted(
        map(bytes, product(GRID, GRID)),
        key=lambda code: not (b"\xb0\xa1" <= code <= b"\xd7\xf9" or b"\xd8\xa1" <= code <= b"\xf7\xfe"),
    )
    charts = (part.symbol for part in _chart_parts(height) if name == BASIC)
    found: dict[str, bytes] = {}
    used = 0
    for symbol in dict.fromkeys(chain(letters(height), script_symbols(name), charts, _icons_by_use())):
        end = used + symbols.width(symbol, height) // TILE
        if end > len(codes):
            break
        found[symbol], used = b"".join(codes[used:end]), end
    return found


def encode(text: str, glyph_set: GlyphSet) -> bytes:
    cells = layout(glyph_set)
    return b"".join(b"\n" if each == "\n" else cells.get(each, b"") for each in symbols.split(text))

"""LED modules whose wiring the manual gives."""

from ...basics.colors import Palette
from .commands import Scanning

PALETTES = (Palette.MONO, Palette.DUAL, Palette.RGB)
"""By `Scanning.color`."""

PANELS = {
    "p10_mono": Scanning(0, color=0, scan=4, rows=4, columns=8, polarity=0x04),
    "p16_dual": Scanning(0, color=1, scan=4, rows=2, columns=8, polarity=0x0A),
    "f5_mono": Scanning(0, color=0, scan=16, rows=1, columns=1, polarity=0x04),
    "f5_dual": Scanning(0, color=1, scan=16, rows=1, columns=1, polarity=0x00),
    "p13_rgb": Scanning(0, color=2, scan=3, rows=4, columns=8, polarity=0x0A),
    "p13_mono": Scanning(0, color=0, scan=4, rows=3, columns=8, polarity=0x00),
    "p16_rgb": Scanning(0, color=2, scan=5, rows=2, columns=8, polarity=0x0A, track=2),
}

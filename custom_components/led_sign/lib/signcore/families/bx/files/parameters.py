"""The card's address, its serial speed and how its panel is wired."""

from typing import Annotated

from ....basics.colors import Palette
from ....card.wire import U8, U16, Fixed
from ..fields import Ascii
from .envelope import FileContent

PARAMETER_FILES = ("C001", "C000")
"""The vendor's programs use the first name, and the manual allows any number."""
BAUDS = {1: 9600, 2: 57600, 3: 2400, 4: 4800, 5: 19200, 6: 115200}
BAUD_CODES = {rate: code for code, rate in BAUDS.items()}
PALETTES = {1: Palette.MONO, 2: Palette.DUAL, 3: Palette.DUAL, 4: Palette.RGB, 7: Palette.RGB}
"""The file has a bit for each diode, and the read-back says 2 for two colours."""
OWN_TIPS = 0xFF


class ParameterFile(FileContent):
    file_types = (1,)
    name: Annotated[str, Ascii(8)] = "LEDCON01"
    address: U16 = 1
    baud: U8 = 0
    """One of `BAUDS`, or 0 to keep the present speed."""
    width: U16 = 0
    height: U16 = 0
    color: U8 = 1
    mirror: U8 = 0
    oe_polarity: U8 = 0
    """0 is active low."""
    data_polarity: U8 = 0
    row_order: U8 = 0
    clock_divider: U8 = 0
    oe_width: U8 = 0x0C
    """The default is what the vendor's programs always write."""
    oe_angle: U8 = 0
    manual_fault_handling: U8 = 0
    timeout_seconds: U8 = 2
    debugging: U8 = 0
    logging: U8 = 0
    """1 records errors, and 2 every command too."""
    tip_language: U8 = 0
    """0 is Chinese and 1 English. `OWN_TIPS` takes the pictures of `SetTips`."""
    green_first: U8 = 0
    spare: Annotated[bytes, Fixed(6)] = bytes(6)

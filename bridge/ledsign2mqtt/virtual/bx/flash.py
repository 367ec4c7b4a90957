"""What the card keeps through a loss of power."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from signcore.basics.geometry import Rect
from signcore.card.views import Bitmap
from signcore.families.bx.commands import SetNetwork, Speak
from signcore.families.bx.errors import Refusal
from signcore.families.bx.files.envelope import (
    FIRMWARE_FILE,
    FileContent,
    FileHeader,
    Kind,
    is_intact,
    kind_of,
)
from signcore.families.bx.files.formats import FORMATS
from signcore.families.bx.files.parameters import BAUDS, PALETTES, ParameterFile
from signcore.families.bx.files.programs import MOST_PROGRAMS, ProgramFile
from signcore.families.bx.times import PowerPeriod

from ..quirks import Quirk
from .refusal import require
from .stock_fonts import StockFont

_CAPACITY = 4 * 1024 * 1024
_LONGEST_SIDE = 4096


@dataclass(frozen=True)
class Kept:
    """Everything but the files."""

    parameters: ParameterFile
    baud: int
    network: SetNetwork
    mac: bytes
    customer: str = ""
    carousel: bool = False
    tips: tuple[Bitmap, ...] = ()
    power_periods: tuple[PowerPeriod, ...] = ()
    brightness_table: bytes = b""
    locked_program: str | None = None
    user_driven_relays: int = 0
    speech: Speak | None = None
    firmware: bytes = b""


class Flash:
    def __init__(
        self,
        as_bought: Kept,
        on_write: Callable[[], None],
        fonts: Mapping[str, StockFont],
        quirks: frozenset[Quirk],
    ) -> None:
        self.new_firmware = b""
        self.forced: tuple[tuple[bool, float] | None, int] | None = None
        """Power and brightness, on a card that keeps them."""
        self._strict_types = Quirk.STRICT_FILE_TYPES in quirks
        self._strict_name = Quirk.PARAMETERS_C001 in quirks
        self._parameter_name = name = "C001" if self._strict_name else "C000"
        self._as_bought = self.kept = as_bought
        self._on_write = on_write
        self.contents: dict[str, FileContent | StockFont] = {name: as_bought.parameters, **fonts}
        self._files = {name: as_bought.parameters.to_file(name)}

    @property
    def screen(self) -> Rect:
        return Rect(0, 0, self.kept.parameters.width, self.kept.parameters.height)

    @property
    def programs(self) -> dict[str, ProgramFile]:
        """In the order in which they play, and without the logo."""
        return {
            name: content
            for name, content in sorted(self.contents.items())
            if isinstance(content, ProgramFile) and kind_of(name) is Kind.PROGRAM
        }

    def keep(self, **changes: Any) -> None:
        self.kept = replace(self.kept, **changes)
        self._on_write()

    def size(self, name: str) -> int:
        content = require(self.contents.get(name), Refusal.NO_FILE)
        return content.size if isinstance(content, StockFont) else len(self._files[name])

    def read(self, name: str, start: int, end: int) -> bytes:
        content = require(self.contents.get(name), Refusal.NO_FILE)
        return (content.file_up_to(end) if isinstance(content, StockFont) else self._files[name])[start:end]

    def check_room(self, name: str, size: int) -> None:
        misnamed = kind_of(name) is Kind.PARAMETERS and name != self._parameter_name
        require(not (misnamed and self._strict_name), Refusal.FILE_NAME)
        others = self.contents.keys() - {name}
        require(size + sum(map(self.size, others)) <= _CAPACITY, Refusal.OUT_OF_MEMORY)
        if kind_of(name) is Kind.PROGRAM:
            require(len(self.programs.keys() | {name}) <= MOST_PROGRAMS, Refusal.OUT_OF_MEMORY)

    def write(self, name: str, file: bytes, check_program: Callable[[ProgramFile], None]) -> None:
        self._on_write()
        if name == FIRMWARE_FILE:
            self.new_firmware = file
            return
        require(is_intact(file), Refusal.FILE_CHECKSUM)
        header, file_format = FileHeader.unpack(file), FORMATS[require(kind_of(name), Refusal.FILE_NAME)]
        require(header.name == name, Refusal.FILE_NAME)
        types = file_format.file_types[-1:] if self._strict_types else file_format.file_types
        require(header.file_type in types, Refusal.FILE_TYPE)
        content = file_format.from_file(file)
        if isinstance(content, ProgramFile):
            check_program(content)
        elif isinstance(content, ParameterFile):
            self._adopt(content)
            self.contents.pop(self._parameter_name, None)
            self._parameter_name = name
        self.contents[name], self._files[name] = content, file

    def set_parameters(self, parameters: ParameterFile) -> None:
        self._adopt(parameters)
        name = self._parameter_name
        self.contents[name], self._files[name] = parameters, parameters.to_file(name)
        self._on_write()

    def _adopt(self, parameters: ParameterFile) -> None:
        require(0 < parameters.width <= _LONGEST_SIDE and 0 < parameters.height <= _LONGEST_SIDE)
        require(parameters.color in PALETTES)
        self.kept = replace(self.kept, parameters=parameters, baud=BAUDS.get(parameters.baud, self.kept.baud))

    def delete(self, *names: str) -> None:
        """The parameters stay in force when their file goes."""
        require(all(name in self.contents for name in names), Refusal.NO_FILE)
        for name in names:
            self.contents.pop(name, None)
            self._files.pop(name, None)
        self._on_write()

    def erase_everything(self) -> None:
        self.delete(*self.contents)
        self.kept = self._as_bought

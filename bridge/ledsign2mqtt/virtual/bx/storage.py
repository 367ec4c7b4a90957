"""The commands that write, read and delete files."""

from dataclasses import dataclass, field
from typing import Any

from signcore.card.wire import Done, Record
from signcore.families.bx import commands
from signcore.families.bx.errors import Refusal
from signcore.families.bx.files.envelope import CHECKSUM_SIZE, FIRMWARE_FILE, kind_of, stated_checksum
from signcore.families.bx.models import Model

from ..card import VirtualCard
from ..quirks import Quirk
from .flash import Flash
from .programs import Programs
from .refusal import require
from .stock_fonts import StockFont

_BLOCK_REPLY_HEADER = 16


@dataclass
class _Arriving:
    name: str
    size: int
    data: bytearray = field(default_factory=bytearray)


class Storage:
    def __init__(self, card: VirtualCard, flash: Flash, model: Model, programs: Programs) -> None:
        self._card = card
        self._flash = flash
        self._model = model
        self._programs = programs
        self._arriving: _Arriving | None = None
        self.awaiting_files = False

    def answer(self, request: Any) -> Record | commands.Message | None:
        flash = self._flash
        match request:
            case commands.Format():
                flash.delete(*flash.contents)
            case commands.DeleteFiles(names):
                flash.delete(*(names or flash.programs))
            case commands.BeginFiles() | commands.EndFiles():
                self.awaiting_files = isinstance(request, commands.BeginFiles)
            case commands.BeginFile(overwrite, name, size):
                require(kind_of(name) or name == FIRMWARE_FILE, Refusal.FILE_NAME)
                require(overwrite or name not in flash.contents, Refusal.FILE_EXISTS)
                flash.check_room(name, size)
                self._arriving = _Arriving(name, size)
                self._card.begin_erasing()
            case commands.WriteBlock():
                return self._take_block(request)
            case commands.GetFileInfo(name):
                size = flash.size(name)
                return commands.FileInfo(name, size, self._checksum(name, size))
            case commands.ReadBlock(name, offset):
                require(offset < flash.size(name), Refusal.BLOCK_NUMBER)
                end = offset + self._model.frame_limit - _BLOCK_REPLY_HEADER
                return commands.FileBlock(
                    end >= flash.size(name), name, offset, flash.read(name, offset, end)
                )
            case _:
                return None
        return Done()

    def _checksum(self, name: str, size: int) -> int:
        if self._card.has(Quirk.OTHER_CHECKSUM) or isinstance(self._flash.contents[name], StockFont):
            # Drawing a whole stock font for its checksum would take longer than a reply may.
            return 0
        return stated_checksum(self._flash.read(name, size - CHECKSUM_SIZE, size))

    def _take_block(self, block: commands.WriteBlock) -> Record | commands.Message:
        file = require(self._arriving)
        require(block.name == file.name, Refusal.FILE_NAME)
        if block.offset != len(file.data):
            return block.reply_message(commands.BlockTaken(len(file.data)))._replace(
                flag=Refusal.BLOCK_NUMBER
            )
        require(block.offset + len(block.data) <= file.size)
        file.data += block.data
        if block.last:
            self._arriving = None
            require(len(file.data) == file.size)
            self._flash.write(file.name, bytes(file.data), self._programs.check)
        return commands.BlockTaken(len(file.data))

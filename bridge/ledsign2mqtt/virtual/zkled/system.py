"""Commands for the card as a whole, and for its extensions."""

from typing import Any

from signcore.card.wire import Record, Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors

from .board import Board
from .memory import FLASH_SIZE, Flash
from .refusal import require

_SIMPLIFIED_CHINESE = 936
_VERSIONS = zk.Versions(0x080171BB, 0x03010203)
_LOCAL_MAC_PREFIX = b"\x02"


def handle(board: Board, request: Request[Any]) -> Record | None:
    match request:
        case zk.SetAddress(address=address) | zk.SetAddressByUid(address=address):
            require(all(0 < part < 0xFF for part in divmod(address, 0x100)), errors.BAD_PARAMETER)
            board.flash.address = address
            board.wrote_flash()
        case zk.GetUid():
            return zk.Uid(board.uid)
        case zk.GetMac():
            return zk.Mac(_LOCAL_MAC_PREFIX + board.uid[3:])
        case zk.Search():
            return zk.Found(board.uid, board.flash.address)
        case zk.AllowSearch(on):
            board.ram.searchable = bool(on)
        case zk.GetCodePage():
            return zk.Word(_SIMPLIFIED_CHINESE)
        case zk.GetTime():
            return zk.CardTime(board.time)
        case zk.SetTime(time):
            require(2000 <= time.year < 2100, errors.OUT_OF_RANGE)
            board.card.set_time(time)
            board.time = time
        case zk.GetVersions():
            return _VERSIONS
        case zk.GetFreeFlash():
            return zk.Long(board.flash.free)
        case zk.GetFlashSize():
            return zk.Long(FLASH_SIZE)
        case zk.SetPower(on):
            switch(board, on=bool(on))
        case zk.Reboot():
            board.restart_wanted = True
        case zk.ResetParameters() | zk.ResetSystem():
            board.flash = Flash.erased(board.card.spec)
            board.wrote_flash()
            board.restart_wanted = True
    return None


def switch(board: Board, *, on: bool) -> None:
    board.boot_event_due |= on and not board.ram.on
    board.ram.on = on


def handle_extension(board: Board, request: Request[Any]) -> Record | None:
    require(board.card.spec.speech or isinstance(request, zk.SetOutput), errors.UNKNOWN_COMMAND)
    match request:
        case zk.SetOutput(channel, high):
            require(channel < len(board.ram.outputs) and high <= 1, errors.OUT_OF_RANGE)
            board.ram.outputs[channel] = bool(high)
        case zk.Speak():
            board.card.spoken.append(board.ram.voice.speak(request, board.now))
        case zk.GetSpeaking():
            return zk.Byte(int(board.ram.voice.busy(board.now)))
        case _:
            board.ram.voice.control(request, board.now)
    return None

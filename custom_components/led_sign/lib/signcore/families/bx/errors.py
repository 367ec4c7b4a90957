"""The error numbers in a card's replies."""

from enum import IntEnum


class Refusal(IntEnum):
    UNKNOWN_GROUP = 1
    UNKNOWN_COMMAND = 2
    BUSY = 3
    OUT_OF_MEMORY = 4
    CHECKSUM = 5
    NO_FILE = 6
    FLASH = 7
    DOWNLOAD = 8
    FILE_NAME = 9
    FILE_TYPE = 10
    FILE_CHECKSUM = 11
    NO_FONT = 12
    FIRMWARE_TYPE = 13
    TIME_FORMAT = 14
    FILE_EXISTS = 15
    BLOCK_NUMBER = 16


NOT_KNOWN = (Refusal.UNKNOWN_GROUP, Refusal.UNKNOWN_COMMAND)

_MEANINGS: dict[int, str] = {
    Refusal.UNKNOWN_GROUP: "unknown command group",
    Refusal.UNKNOWN_COMMAND: "unknown command",
    Refusal.BUSY: "the card is busy",
    Refusal.OUT_OF_MEMORY: "out of memory",
    Refusal.CHECKSUM: "wrong checksum",
    Refusal.NO_FILE: "no such file",
    Refusal.FLASH: "flash access failed",
    Refusal.DOWNLOAD: "the data could not be taken",
    Refusal.FILE_NAME: "wrong file name",
    Refusal.FILE_TYPE: "wrong file type",
    Refusal.FILE_CHECKSUM: "wrong file checksum",
    Refusal.NO_FONT: "the font is not on the card",
    Refusal.FIRMWARE_TYPE: "the firmware is for another card",
    Refusal.TIME_FORMAT: "wrong date or time",
    Refusal.FILE_EXISTS: "the file exists",
    Refusal.BLOCK_NUMBER: "wrong block number",
}


def meaning(number: int) -> str:
    return _MEANINGS.get(number, "no reason given")

"""ZkLED result numbers, in plain English."""

NO_FILE = 4
BAD_NAME = 6
EXISTS = 8
TIMED_OUT = 15
BAD_PARAMETER = 19
IGNORED = 30
UNKNOWN_COMMAND = 31
BAD_COMMAND = 32
NO_SPACE = 33
BAD_SEQUENCE = 34
DAMAGED_FILE = 35
NOT_A_FONT = 36
NOT_SUPPORTED = 37
NO_ZONE = 38
NO_PROGRAM = 39
FINISHED = 40
OUT_OF_RANGE = 41
BAD_FONT = 42
NO_FONT = 43
BAD_CRC = 44
NO_EVENT = 46
BAD_PANEL = 47
TRANSFER_FAILED = 50
BAD_PACKET = 51
NO_AUTO_POWER = 54
BAD_ENCODING = 55
BAD_PICTURE_NUMBER = 56
BAD_PICTURE = 57
SPEECH_FAILED = 58
NOT_KNOWN = (UNKNOWN_COMMAND, NOT_SUPPORTED)

ERRORS = {
    1: "input or output failed",
    2: "internal error",
    3: "a device driver is not running",
    NO_FILE: "no such file",
    5: "no such path",
    BAD_NAME: "malformed path",
    7: "access denied, or the directory is full",
    EXISTS: "it already exists",
    9: "invalid object",
    10: "write-protected",
    11: "invalid drive",
    12: "not enabled",
    13: "no file system",
    14: "formatting failed",
    TIMED_OUT: "timed out",
    16: "sharing refused",
    17: "out of memory",
    18: "too many open files",
    BAD_PARAMETER: "wrong parameter",
    IGNORED: "the command was ignored",
    UNKNOWN_COMMAND: "unknown command",
    BAD_COMMAND: "malformed command",
    NO_SPACE: "not enough space",
    BAD_SEQUENCE: "wrong sequence number",
    DAMAGED_FILE: "the file is damaged",
    NOT_A_FONT: "not a font file",
    NOT_SUPPORTED: "not supported",
    NO_ZONE: "no such zone",
    NO_PROGRAM: "no such program",
    FINISHED: "it has finished playing",
    OUT_OF_RANGE: "out of range",
    BAD_FONT: "invalid font number",
    NO_FONT: "the font is not on the card",
    BAD_CRC: "wrong checksum",
    45: "invalid event",
    NO_EVENT: "the event is not set up",
    BAD_PANEL: "wrong panel parameters",
    48: "no upgrade information",
    49: "invalid upgrade information",
    TRANSFER_FAILED: "transfer failed",
    BAD_PACKET: "malformed packet",
    52: "the player is already running",
    53: "the player is already stopped",
    NO_AUTO_POWER: "automatic power is not set up",
    BAD_ENCODING: "invalid character encoding",
    BAD_PICTURE_NUMBER: "invalid picture number",
    BAD_PICTURE: "invalid picture",
    # The manual prints this one as 58 (0x40).
    SPEECH_FAILED: "speech failed",
    64: "speech failed",
}


def meaning(number: int) -> str:
    return ERRORS.get(number, "no reason given")

"""ZkLED result numbers, in plain English."""

EXISTS = 8
BAD_PARAMETER = 19
IGNORED = 30
UNKNOWN_COMMAND = 31
BAD_COMMAND = 32
NOT_SUPPORTED = 37
NO_ZONE = 38
OUT_OF_RANGE = 41
BAD_FONT = 42
BAD_CRC = 44
BAD_PACKET = 51

ERRORS = {
    1: "input or output failed",
    2: "internal error",
    3: "a device driver is not running",
    4: "no such file",
    5: "no such path",
    6: "malformed path",
    7: "access denied, or the directory is full",
    EXISTS: "it already exists",
    9: "invalid object",
    10: "write-protected",
    11: "invalid drive",
    12: "not enabled",
    13: "no file system",
    14: "formatting failed",
    15: "timed out",
    16: "sharing refused",
    17: "out of memory",
    18: "too many open files",
    BAD_PARAMETER: "wrong parameter",
    IGNORED: "the command was ignored",
    UNKNOWN_COMMAND: "unknown command",
    BAD_COMMAND: "malformed command",
    33: "not enough space",
    34: "wrong sequence number",
    35: "the file is damaged",
    36: "not a font file",
    NOT_SUPPORTED: "not supported",
    NO_ZONE: "no such zone",
    39: "no such program",
    40: "it has finished playing",
    OUT_OF_RANGE: "out of range",
    BAD_FONT: "invalid font number",
    43: "the font is not on the card",
    BAD_CRC: "wrong checksum",
    45: "invalid event",
    46: "the event is not set up",
    47: "wrong panel parameters",
    48: "no upgrade information",
    49: "invalid upgrade information",
    50: "transfer failed",
    BAD_PACKET: "malformed packet",
    52: "the player is already running",
    53: "the player is already stopped",
    54: "automatic power is not set up",
    55: "invalid character encoding",
    56: "invalid picture number",
    57: "invalid picture",
    # The manual prints this one as 58 (0x40).
    58: "speech failed",
    64: "speech failed",
}

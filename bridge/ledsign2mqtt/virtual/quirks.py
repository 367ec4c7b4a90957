"""Ways in which a real card may differ from a plain virtual one, and still agree with its manual."""

from enum import Enum


class Quirk(Enum):
    """Each has the family that it applies to (None for both), and what the card then does."""

    SLOW = None, "takes 1.5 s over each reply"
    SLOW_FLASH = None, "takes 6 s over the first frame of an upload"
    SLOW_SCROLL = None, "moves text half as fast as we estimate"
    NO_SIZE = None, "does not tell its size"
    NO_FONTS = None, "has no fonts"
    LISTS_NOTHING = None, "never lists live areas, zones or temporary programs"
    IGNORES_UNKNOWN = None, "meets a command that it lacks with silence"

    NO_FONT_NAMES = "bx", "lacks A2 11, and with it letter gaps and right-to-left text"
    NO_FILE_READING = "bx", "lacks A1 0A and A1 0B"
    ODD_FONTS = "bx", "has one font, of 16 pixels, named E002"
    SCRIPT_FONTS = "bx", "has K fonts for Cyrillic and Hebrew"
    SHORT_STATUS = "bx", "ends its status after the numbers of the areas"
    VENDOR_CLOCK = "bx", "orders the time in its status as the vendor's programs read it"
    NO_RESERVED_BYTES = "bx", "leaves the two reserved bytes out of A2 09, A2 0B and A2 11"
    OTHER_CHECKSUM = "bx", "tells another checksum in A1 8A than the file's own"
    NO_VERTICAL_ALIGNMENT = "bx", "puts text at the top of an area, if it is of generation 5"
    NO_ALIGNMENT = "bx", "puts text at the top left of an area"
    RELAY_BIT_0 = "bx", "has its relay in bit 0"
    LEGACY_RELAY = "bx", "obeys only the relay command of the vendor's older library"
    PARAMETERS_C001 = "bx", "takes its parameter file only under the name C001"
    SPEECH_IN_AREA = "bx", "lacks A2 0E, and speaks only what comes with an area"
    GREEN_FIRST = "bx", "has a panel that is wired green first"
    OWN_ADDRESS = "bx", "answers under its own address, whatever it was called"
    KEEPS_SETTINGS = "bx", "keeps forced power and brightness through a power cut"
    LEVEL_KEEPS_TABLE = (
        "bx",
        "goes back to its brightness table after a power cut, though a level had ended it",
    )
    STRICT_FILE_TYPES = "bx", "takes fonts only as file type 4, as the manual has it"
    LOCK_KEEPS_DAYS = "bx", "plays a locked program only on its days"

    DIM_START = "zkled", "starts at brightness 100 rather than 500"
    COARSE_BRIGHTNESS = "zkled", "rounds its brightness down to tens"
    STANDBY_REFUSES = "zkled", "answers error 30 in standby"
    ENGLISH_FONT = "zkled", "has one font, an English one"
    DEMO_ZONE = "zkled", "comes with a stored program that fills the screen"
    FOUR_STORED_ZONES = "zkled", "comes with stored zones 1 to 4"
    OWNER_PROGRAMS = "zkled", "comes with a stored text that repeats 3 times, and a stored QR code"
    THREE_ZONES = "zkled", "runs text and clocks only in zones 1 to 3"
    ONE_STORED_PROGRAM = "zkled", "keeps one stored program in a zone"
    REPAINTS = "zkled", "wipes a zone whenever its program starts again"
    NO_PROGRAM_LIST = "zkled", "lacks 030D"
    NO_MOVING_CLOCK = "zkled", "lacks 0327"
    NO_VOLUME = "zkled", "lacks 0707"
    NO_QR = "zkled", "makes no QR codes"
    POINTS_IN_TEXT_COLOR = "zkled", "draws points and lines in the text colour, not the brush's"
    STORED_LOOPS = "zkled", "starts a lone stored program again after its repeats"
    BATCH_STOPS = "zkled", "gives up a batch file at a command that fails"
    OVERWRITES_FILES = "zkled", "replaces a font or picture without complaint"
    UPLOAD_HOLDS = "zkled", "stays in an upload that went wrong, until it times out"
    CRC_WITH_SIZE = "zkled", "includes the size in the checksum of a batch file that is read back"
    SCHEDULE_AT_START = "zkled", "goes straight to standby if it starts outside its hours"
    HEARS_OTHERS = "zkled", "takes frames for other cards as the end of a silence"

    def __init__(self, protocol: str | None, description: str) -> None:
        self.protocol = protocol
        self.description = description

    @property
    def word(self) -> str:
        """As `simulate --quirk` takes it."""
        return self.name.lower().replace("_", "-")


def quirks_of(protocol: str) -> dict[str, Quirk]:
    return {quirk.word: quirk for quirk in Quirk if quirk.protocol in (None, protocol)}

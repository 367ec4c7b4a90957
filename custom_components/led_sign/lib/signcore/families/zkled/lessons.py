"""What a card has turned out to lack, beyond what it tells."""

from ...basics.errors import CardRefusedError, LessonError
from . import commands, errors
from .fields import SURE_ZONES

_ABOUT_THE_ZONE = (
    errors.OUT_OF_RANGE,
    errors.NO_ZONE,
    errors.BAD_PARAMETER,
    errors.EXISTS,
    *errors.NOT_KNOWN,
)


def _kind(program: commands.Program) -> str:
    is_qr_code = isinstance(program, commands.PlayPicture) and program.source.is_qr_code
    return "QR code" if is_qr_code else type(program).__name__


class Lessons:
    """What refusals have ruled out. It only grows, so that trying always comes to an end."""

    def __init__(self) -> None:
        self.bad_zones: set[int] = set()
        self.one_program_a_zone = False
        self._lacking: set[str] = set()

    def lacks(self, program: commands.Program) -> bool:
        return _kind(program) in self._lacking

    def zone_refused(self, number: int, error: CardRefusedError) -> None:
        """Raises a `LessonError` if another number is worth trying."""
        doubtful = number not in SURE_ZONES and error.number in _ABOUT_THE_ZONE
        if number not in self.bad_zones and (doubtful or error.number == errors.EXISTS):
            self.bad_zones.add(number)
            raise LessonError(error.number, f"it cannot use zone {number}") from None

    def program_refused(self, program: commands.Program, error: CardRefusedError) -> None:
        """Raises a `LessonError` if there is another way to show it."""
        kind = _kind(program)
        # An older card takes a QR code for a picture, and so has all sorts of objections.
        unknown = error.number in errors.NOT_KNOWN or kind == "QR code"
        if unknown and kind not in self._lacking and not isinstance(program, commands.PlayText):
            self._lacking.add(kind)
            raise LessonError(error.number, f"it lacks the {kind} program") from None
        self.zone_refused(program.slot.zone, error)


def explained(request: object, error: CardRefusedError) -> CardRefusedError:
    """With the remedy, where a font or a picture is missing."""
    if error.number in (errors.NO_FONT, errors.BAD_FONT):
        return CardRefusedError(error.number, f"{error.meaning}: see `fonts` and `card font`")
    missing = error.number in (errors.NO_FILE, errors.BAD_PICTURE_NUMBER)
    if missing and isinstance(request, commands.PlayPicture | commands.DrawPicture):
        return CardRefusedError(
            error.number, f"it has no picture {request.source.picture}: see `card picture`"
        )
    return error

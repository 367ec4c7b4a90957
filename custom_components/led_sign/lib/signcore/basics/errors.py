"""What can go wrong, split by what the caller should do about it."""

from typing import ClassVar


class GaveWayError(Exception):
    """Work was put off for something urgent, and the card takes commands. Start it over later."""


class SignError(Exception):
    """A failure that a user is told about. `code` is the word that appears in a result."""

    code: ClassVar[str]

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field

    def within(self, place: str) -> "SignError":
        """The same, with a message that starts by saying where it happened."""
        error = type(self).__new__(type(self))
        vars(error).update(vars(self))
        SignError.__init__(error, f"{place}: {self.message}", self.field)
        return error


class InvalidError(SignError):
    """The input is wrong: correct it."""

    code = "invalid"


class TooLargeError(SignError):
    """The input is over a limit: send less."""

    code = "too_large"


class UnknownSignError(SignError):
    code = "unknown_sign"


class UnsupportedError(SignError):
    """This card cannot do it: ask for something else."""

    code = "unsupported"


class StandbyError(SignError):
    code = "standby"


class QuietHoursError(SignError):
    code = "quiet_hours"


class QueueFullError(SignError):
    code = "queue_full"


class FlashLimitError(SignError):
    code = "flash_limit"


class UnreachableError(SignError):
    """The card did not take part: try again later."""

    sent = False
    """Whether the request may have reached the card."""
    resend_withheld = False
    """It had only one try, which is too little to call the card absent."""


class OfflineError(UnreachableError):
    code = "offline"


class NoReplyError(UnreachableError):
    """The request went out, and the card may or may not have acted on it."""

    code = "timeout"


class AsleepError(UnreachableError):
    """The card said that it is in standby, and did nothing."""

    code = "standby"


class TooLateError(SignError):
    """A request was not sent, because its deadline passed first."""

    code = "timeout"


class ExpiredError(SignError):
    """Its time was over before it could be shown."""

    code = "expired"


class PartFailedError(SignError):
    """One part of a command turned out to be impossible on this card, after others were done."""

    code = "card_refused"


class CardRefusedError(SignError):
    """The card answered with an error."""

    code = "card_refused"

    def __init__(self, number: int, meaning: str) -> None:
        super().__init__(f"the card refused it: {meaning} (error {number})")
        self.number = number
        self.meaning = meaning


class LessonError(CardRefusedError):
    """A refusal from which the driver has learnt what the card lacks: lay the content out anew."""


class SilentModeError(OfflineError):
    """The card is there, but was set to acknowledge nothing."""

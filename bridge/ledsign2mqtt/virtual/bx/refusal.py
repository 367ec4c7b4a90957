"""How a part of the card says no."""

from typing import TypeVar

from signcore.families.bx.errors import Refusal

T = TypeVar("T")


class RefusalError(Exception):
    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal)
        self.refusal = refusal


def require(value: T | None, refusal: Refusal = Refusal.DOWNLOAD) -> T:
    """Refuse unless the value is true. The manual has no error for a bad value: the default is nearest."""
    if not value:
        raise RefusalError(refusal)
    return value

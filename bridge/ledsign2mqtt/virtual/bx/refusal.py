"""How a part of the card says no."""


class RefusalError(Exception):
    """Becomes a NACK with this error number."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


def require(condition: object, number: int = 8) -> None:
    """The manual has no error for a bad value: 8, a failed download, is the nearest."""
    if not condition:
        raise RefusalError(number)

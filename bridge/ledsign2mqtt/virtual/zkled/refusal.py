"""How any part of the card says no."""


class RefusalError(Exception):
    def __init__(self, number: int) -> None:
        self.number = number


def require(condition: object, otherwise: int) -> None:
    if not condition:
        raise RefusalError(otherwise)

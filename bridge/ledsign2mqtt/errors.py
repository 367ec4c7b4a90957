"""Failures that end the program with a message and no traceback."""

from signcore.links.tcp import describe


class UserError(Exception):
    """Something that the user can put right. The message says what."""


def cannot_listen(what: str, host: str, port: int, error: OSError, remedy: str) -> UserError:
    return UserError(f"{what} cannot listen on {host}:{port}: {describe(error)}. {remedy}")

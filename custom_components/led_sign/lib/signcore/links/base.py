"""What a bus needs of a link."""

from collections.abc import Callable
from typing import Protocol

OnData = Callable[[bytes], None]
OnLost = Callable[[str], None]


class Link(Protocol):
    """Methods raise `OfflineError` with a message that tells the user what to check."""

    has_baud: bool = False

    async def open(self, baud: int, on_data: OnData, on_lost: OnLost) -> None:
        """Connect. The callbacks run in the event loop, and never after `reset` or `close`."""

    async def write(self, data: bytes, baud: int) -> None: ...

    def discard_unsent(self) -> bool:
        """See that what was written and has not arrived never will. True if that ends the connection."""
        return False

    async def reset(self) -> None:
        """Give up a connection that has failed. `open` or `close` will follow."""
        await self.close()

    async def close(self) -> None: ...

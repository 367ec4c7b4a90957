"""What a card family must provide to be commissioned. Nothing above this asks which family a card is."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from ...basics.errors import CardRefusedError, UnreachableError, UnsupportedError
from ...basics.text import Encoding
from ..driver import Driver
from ..glyph_sets import GlyphSet
from ..views import Bitmap, View
from ..wire import Request
from .batches import BatchStep, EventTiming
from .card_settings import CardSetting
from .explaining import Explainer
from .files import CardFile, DamagedError, Progress, Typeface, Upload

_ATTEMPTS = 3


@dataclass(frozen=True)
class Erasure:
    request: Request[Any]
    loses: str
    """Completes "This erases ...", and says so if the connection may go too."""


@dataclass(frozen=True)
class Sighting:
    """A card's answer to a network search."""

    port: int
    """Where it listens for TCP."""
    address: int | None
    identity: str


class Maintainer(ABC):
    """Wraps a driver whose card has answered `probe`. Bad arguments raise `InvalidError`."""

    settings: ClassVar[Mapping[str, CardSetting]]
    erasures: ClassVar[Mapping[str, Erasure]]
    """By the word that follows `card erase`."""
    file_kinds: ClassVar[tuple[str, ...]]
    """What `send_file` takes, `FIRMWARE` among them."""
    harmless: ClassVar[Sequence[Request[Any]]]
    """Every query that changes nothing, the ping first."""
    search_port: ClassVar[int]
    search_request: ClassVar[bytes]
    """A whole frame, to be sent by UDP."""
    transfer_errors: ClassVar[tuple[int, ...]]
    """Refusals which say that an upload went wrong on the way, so that starting over can help."""
    no_room_error: ClassVar[int]
    """The refusal of a file that the flash has no room for."""
    restart_pause: ClassVar[float] = 0
    """Seconds until the card gives up an unfinished upload."""

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.channel = driver.channel

    @staticmethod
    @abstractmethod
    def explainer() -> Explainer: ...

    @staticmethod
    @abstractmethod
    def sighting(datagram: bytes) -> Sighting | None:
        """None unless it answers `search_request`."""

    @staticmethod
    @abstractmethod
    def font_files(typeface: Typeface, encoding: Encoding, number: int) -> list[Upload]:
        """The files that make font `number`. With ASCII, only the narrow characters."""

    @abstractmethod
    async def glyph_file(self, glyph_set: GlyphSet, tiles: bytes, taken: Collection[str]) -> Upload:
        """The font for these cells, under a name that is free on the card and not `taken`."""

    @abstractmethod
    def glyph_font(self, number: int) -> CardFile:
        """The file of one of our fonts that the driver has found."""

    async def free_flash(self) -> int | None:
        """In bytes. None if the card does not tell, but refuses a file that is too large."""
        return None

    @abstractmethod
    def picture_files(self, pictures: Mapping[str, Bitmap], number: int) -> list[Upload]:
        """The files that hold these named pictures, numbered from `number`."""

    async def logo_files(self, view: View, seconds: int) -> list[Upload]:
        """The files that make the card show this on its whole screen at power-up."""
        raise UnsupportedError("this card has no boot logo: use `card batch` and `card event boot`")

    async def batch_file(self, name: str, steps: Sequence[BatchStep]) -> Upload:
        raise UnsupportedError("this card has no batch files")

    def event_file(self, event: str, names: Sequence[str], timing: EventTiming) -> Upload:
        raise UnsupportedError("this card has no events: for its start, see `card logo`")

    async def assumptions(self, changes: Mapping[str, Any]) -> list[str]:
        """What `write_settings` would write beside these changes, since the card does not tell it."""
        return []

    @abstractmethod
    async def own_address(self) -> int:
        """The address of the card that answers, even when it was called by the wildcard."""

    @abstractmethod
    async def status(self) -> dict[str, str]:
        """What the card reports beyond `Facts` and settings, such as its clock and free flash."""

    @abstractmethod
    async def read_settings(self) -> dict[str, str]:
        """Each value as a user would type it. One that this card does not tell is left out."""

    @abstractmethod
    async def write_settings(self, changes: Mapping[str, Any]) -> None:
        """Take parsed values, and change nothing else. Whatever can cut the connection goes last."""

    @abstractmethod
    async def list_files(self) -> list[CardFile]:
        """In an order in which they can be put back."""

    @abstractmethod
    async def read_file(self, file: CardFile, progress: Progress) -> bytes:
        """Bytes that `send_file` takes back. Raises `DamagedError` if their checksum is wrong."""

    @abstractmethod
    async def delete_file(self, file: CardFile) -> None: ...

    @abstractmethod
    async def send_file(self, upload: Upload, progress: Progress) -> None:
        """One attempt, in the largest blocks, replacing any file of that name, and verified at the end."""

    async def upload(self, upload: Upload, progress: Progress) -> None:
        """Send a file, and start over if the transfer breaks."""
        for attempts_left in reversed(range(_ATTEMPTS)):
            progress(0)
            try:
                await self.send_file(upload, progress)
            except (CardRefusedError, DamagedError, UnreachableError) as error:
                final = isinstance(error, CardRefusedError) and error.number not in self.transfer_errors
                if final or not attempts_left:
                    raise
                await asyncio.sleep(self.restart_pause)
            else:
                return

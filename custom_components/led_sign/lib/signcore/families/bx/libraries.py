"""Finds a picture among a card's picture libraries."""

from ...basics.errors import CardRefusedError, UnsupportedError
from ...card.views import StoredPictureView
from ...card.wire import MalformedError, Reader
from . import transfer
from .channel import BxChannel
from .errors import Refusal
from .escapes import ShowPicture
from .files.envelope import HEADER_SIZE
from .files.pictures import LIBRARIES, PICTURE_NAME, index_size, library_name, read_index


def is_picture_name(name: str) -> bool:
    return (
        0 < len(name) <= PICTURE_NAME.size
        and name.isascii()
        and name.isprintable()
        and not set(name) & set("|\\")
    )


def check_name(view: StoredPictureView) -> None:
    if not is_picture_name(str(view.picture)):
        raise UnsupportedError("a BX picture's name has up to 8 ASCII characters, and no | or \\")


class Libraries:
    """A card acknowledges an area whose picture it lacks, so we look first, and remember what we saw."""

    def __init__(self, channel: BxChannel) -> None:
        self._channel = channel
        self._names: dict[int, list[str]] = {}
        self._found: dict[tuple[str | int, int | None], ShowPicture] = {}

    def forget(self) -> None:
        self._names.clear()
        self._found.clear()

    def escape(self, view: StoredPictureView) -> ShowPicture:
        """After `find`."""
        return self._found[view.picture, view.library]

    async def find(self, view: StoredPictureView) -> None:
        if (view.picture, view.library) in self._found:
            return
        try:
            found = await self._search(view)
        except CardRefusedError as error:
            if not transfer.cannot_read_files(error):
                raise
            if view.library is None:
                raise CardRefusedError(
                    error.number, "it cannot list its pictures: give the picture's name and its `library`"
                ) from None
            found = ShowPicture(library_name(view.library), str(view.picture))
        if not found:
            self._names.clear()
            raise CardRefusedError(Refusal.NO_FILE, f"it has no picture {view.picture}: see `card picture`")
        self._found[view.picture, view.library] = found

    async def _search(self, view: StoredPictureView) -> ShowPicture | None:
        """A number by itself is the first picture of that library, if there is one, and else a name."""
        word = str(view.picture)
        numbered = view.library is None and word.isdigit() and int(word) in LIBRARIES
        if numbered and (names := await self._names_in(int(word))):
            return ShowPicture(library_name(int(word)), names[0])
        for number in LIBRARIES if view.library is None else [view.library]:
            if word in await self._names_in(number):
                return ShowPicture(library_name(number), word)
        return None

    async def _names_in(self, number: int) -> list[str]:
        if number not in self._names:
            start = b""
            while len(start) < HEADER_SIZE + index_size(start[HEADER_SIZE:]):
                block = await transfer.read_block(self._channel, library_name(number), len(start))
                start += block.data if block else b""
                if not block or block.last or not block.data:
                    break
            try:
                self._names[number] = list(filter(is_picture_name, read_index(Reader(start[HEADER_SIZE:]))))
            except MalformedError:
                self._names[number] = []
        return self._names[number]

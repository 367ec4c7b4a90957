"""Views as program files on the card, written only if they differ from what is there."""

from collections.abc import Callable
from hashlib import sha256
from typing import Any

from ...basics.errors import CardRefusedError, GaveWayError, UnsupportedError
from ...basics.geometry import Rect
from ...card.flash import Writing
from ...card.maintenance.files import Progress
from ...card.views import Bitmap, View
from . import transfer
from .areas import MakeArea
from .channel import BxChannel
from .commands import FileBlock
from .escapes import ShowPicture
from .fields import STORED_AREA, Area
from .files.envelope import HEADER_SIZE
from .files.pictures import PictureFile, library_of_program
from .files.programs import ProgramFile

_PICTURE = "ledsign"
"""The name of the only picture in each of our libraries, which tells them from other people's."""
_OUR_INDEX = PictureFile({_PICTURE: Bitmap(0, 0, b"")}).pack()[:10]
_PICTURE_STAY = 10


class ProgramFiles:
    def __init__(
        self,
        channel: BxChannel,
        make_area: MakeArea,
        frame_limit: Callable[[], int],
        make_library: Callable[[dict[str, Bitmap]], PictureFile],
    ) -> None:
        self._make_library = make_library
        self._channel = channel
        self._make_area = make_area
        self._frame_limit = frame_limit
        self._readable = True

    async def vet(self, name: str, view: View) -> None:
        library = library_of_program(name)
        if isinstance(view, Bitmap) and (block := await self._start_of(library)) and not _is_ours(block):
            raise UnsupportedError(f"the picture would replace someone else's picture library {library}")

    def files(self, name: str, view: View, rect: Rect, **when: Any) -> dict[str, bytes]:
        """The program, after its picture if it has one."""
        files, library = {}, library_of_program(name)
        if isinstance(view, Bitmap):
            files[library] = self._make_library({_PICTURE: view}).to_file(library)
            text = ShowPicture(library, _PICTURE).encode()
            area = Area(0, *rect, number=STORED_AREA, half_seconds_stay=_PICTURE_STAY, text=text)
        else:
            area = self._make_area(view, rect, STORED_AREA)
        return files | {name: ProgramFile(areas=(area,), **when).to_file(name)}

    async def put(self, name: str, view: View, rect: Rect, writing: Writing, **when: Any) -> None:
        library = library_of_program(name)
        await self.vet(name, view)
        for file_name, file in self.files(name, view, rect, **when).items():
            await self._write(file_name, file, writing)
        if not isinstance(view, Bitmap):
            await self._remove_picture(library, writing)

    async def remove(self, name: str, writing: Writing) -> None:
        if await self.has(name) is not False:
            await self._delete(name, writing)
        await self._remove_picture(library_of_program(name), writing)

    async def has(self, name: str) -> bool | None:
        """None if the card cannot tell."""
        block = await self._start_of(name)
        return bool(block) if self._readable else None

    async def _start_of(self, name: str) -> FileBlock | None:
        try:
            block = await transfer.read_block(self._channel, name)
        except CardRefusedError as error:
            if not transfer.cannot_read_files(error):
                raise
            self._readable = False
            return None
        self._readable = True
        return block

    async def _remove_picture(self, library: str, writing: Writing) -> None:
        block = await self._start_of(library)
        if _is_ours(block) if block else library in writing.notes:
            await self._delete(library, writing)

    async def _delete(self, name: str, writing: Writing) -> None:
        writing.spend()
        await transfer.delete_file(self._channel, name)
        writing.notes.pop(name, None)

    async def _write(self, name: str, file: bytes, writing: Writing) -> None:
        give_way = _giving_way(writing, len(file))
        block, digest = await self._start_of(name), sha256(file).hexdigest()
        if block and file.startswith(block.data):
            if block.data == file or await transfer.read_file(self._channel, name, give_way) == file:
                return
        elif not self._readable and writing.notes.get(name) == digest:
            return
        writing.spend()
        writing.notes.pop(name, None)
        await transfer.write_file(self._channel, name, file, self._frame_limit(), give_way)
        await transfer.verify(self._channel, name, file)
        if not self._readable:
            writing.notes[name] = digest


def _is_ours(library: FileBlock) -> bool:
    return library.data[HEADER_SIZE:].startswith(_OUR_INDEX)


def _giving_way(writing: Writing, size: int) -> Progress:
    def between_blocks(done: int) -> None:
        if done < size and writing.interrupted():
            raise GaveWayError

    return between_blocks

"""Files to and from a card."""

from itertools import count

from ...basics.errors import CardRefusedError, NoReplyError
from ...card.maintenance.files import DamagedError, Progress
from ...card.wire import ReplyT, Request
from .channel import BxChannel
from .commands import BeginFile, DeleteFiles, FileBlock, GetFileInfo, Ping, ReadBlock, WriteBlock
from .errors import NOT_KNOWN, Refusal
from .files.envelope import is_intact, stated_checksum

BLOCK_HEADER = len(WriteBlock("", 0, 0, 0, b"").message().encode())
_MOST_SETBACKS = 3
_LARGEST_FILE = 8 * 1024 * 1024


def _unwatched(_: int) -> None:
    pass


async def _ask(channel: BxChannel, request: Request[ReplyT]) -> ReplyT:
    """A card that ignores the request, but answers a ping, does not know it."""
    try:
        return await channel.request(request)
    except NoReplyError:
        await channel.request(Ping())
        raise CardRefusedError(Refusal.UNKNOWN_COMMAND, "it does not answer when asked for a file") from None


async def _if_there(channel: BxChannel, request: ReadBlock) -> FileBlock | None:
    try:
        return await (channel.request(request) if request.offset else _ask(channel, request))
    except CardRefusedError as error:
        if error.number in (Refusal.NO_FILE, Refusal.FILE_NAME):
            return None
        raise


async def read_block(channel: BxChannel, name: str, offset: int = 0) -> FileBlock | None:
    """None if there is no such file."""
    for _ in range(_MOST_SETBACKS):
        block = await _if_there(channel, ReadBlock(name, offset))
        # Anything else is the late reply to an earlier request.
        if block is None or (block.name, block.offset) == (name, offset):
            return block
    raise DamagedError(f"the card keeps sending the wrong part of {name}")


async def read_file(channel: BxChannel, name: str, progress: Progress = _unwatched) -> bytes | None:
    """None if there is no such file."""
    file = b""
    while len(file) < _LARGEST_FILE:
        if not (block := await read_block(channel, name, len(file))):
            return None
        file += block.data
        progress(len(file))
        if block.last or not block.data:
            break
    if not is_intact(file):
        raise DamagedError(f"{name} came from the card with a wrong checksum")
    return file


def cannot_read_files(error: CardRefusedError) -> bool:
    """Only the manual vouches for the commands that read files."""
    return error.number in NOT_KNOWN


async def exists(channel: BxChannel, name: str) -> bool:
    """A card that cannot be asked for a file still refuses to begin one that it must not overwrite."""
    try:
        return await read_block(channel, name) is not None
    except CardRefusedError as error:
        if not cannot_read_files(error):
            raise
    try:
        await channel.request(BeginFile(overwrite=0, name=name, size=BLOCK_HEADER))
    except CardRefusedError as error:
        if error.number != Refusal.FILE_EXISTS:
            raise
        return True
    return False


async def write_file(
    channel: BxChannel, name: str, file: bytes, frame_limit: int, progress: Progress = _unwatched
) -> None:
    """Goes on from where the card says it is, if a block or its reply gets lost."""
    await channel.request(BeginFile(overwrite=1, name=name, size=len(file)))
    size = channel.block_size(frame_limit - BLOCK_HEADER)
    offset, setbacks = 0, count(1)
    while offset < len(file):
        end = min(offset + size, len(file))
        block = WriteBlock(name, end == len(file), offset // size, offset, file[offset:end])
        with channel.terms(gives_way=True):
            taken = await channel.request(block)
        wanted = end if taken.next_offset is None else taken.next_offset
        # What a card answers to the last block is not on record.
        if end == len(file) and wanted in (0, end):
            wanted = end
        if wanted > end or (wanted <= offset and next(setbacks) > _MOST_SETBACKS):
            raise DamagedError(f"the card lost its place in {name}")
        offset = wanted
        progress(offset)


async def verify(channel: BxChannel, name: str, file: bytes) -> None:
    """A card that cannot tell has at least tested the file's own checksum with the last block."""
    try:
        info = await _ask(channel, GetFileInfo(name))
        # The manual does not say what the checksum covers, so the bytes have the last word.
        if (info.size, info.checksum) == (len(file), stated_checksum(file)) or await read_file(
            channel, name
        ) == file:
            return
    except CardRefusedError as error:
        if cannot_read_files(error):
            return
        if error.number != Refusal.NO_FILE:
            raise
    raise DamagedError(f"{name} on the card is not what was sent")


async def delete_file(channel: BxChannel, name: str) -> None:
    """One that is not there is no error: the reply to the first try may have been lost."""
    try:
        await channel.request(DeleteFiles((name,)))
    except CardRefusedError as error:
        if error.number != Refusal.NO_FILE:
            raise

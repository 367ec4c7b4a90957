"""Files to and from a card."""

import asyncio
import zlib
from collections.abc import Callable

from ...basics.errors import CardRefusedError, GaveWayError
from ...card.maintenance.files import Progress
from ...card.wire import Done, Request
from . import commands
from .channel import UPLOAD_LASTS, ZkledChannel
from .commands import BEGINNING, LARGEST_BLOCK, Begin, Block, End
from .errors import EXISTS
from .file_formats import file_crc
from .inventory import unless_refused


async def send(
    channel: ZkledChannel,
    command: type[commands.UploadRequest],
    name: int | bytes | None,
    file: bytes,
    *,
    delete: Request[Done] | None = None,
    progress: Progress = lambda _: None,
    interrupted: Callable[[], bool] = lambda: False,
) -> None:
    """`delete` makes way if the card has a file of that name and will not overwrite it."""
    begin = command(Begin(len(file), name))
    if delete is None:
        await channel.request(begin)
    elif not await unless_refused(channel, begin, EXISTS):
        await channel.request(delete)
        await channel.request(begin)
    size = channel.block_size(LARGEST_BLOCK)
    try:
        for offset in range(0, len(file), size):
            if interrupted():
                raise GaveWayError
            with channel.terms(gives_way=True):
                await channel.request(command(Block(offset, file[offset : offset + size])))
            progress(min(offset + size, len(file)))
    except GaveWayError:
        await _abandon(channel, command(End(len(file), file_crc(file) ^ 1)))
        raise
    await channel.request(command(End(len(file), file_crc(file))))


async def _abandon(channel: ZkledChannel, false_end: commands.UploadRequest) -> None:
    """A card that takes no wrong end for the end may be silent until it gives up by itself."""
    await channel.optional(false_end)
    if not await channel.optional(commands.Ping()):
        await asyncio.sleep(UPLOAD_LASTS)


async def read_batch(channel: ZkledChannel, name: bytes, progress: Progress = lambda _: None) -> bytes | None:
    """None if it came back damaged."""

    async def part(offset: int) -> commands.Step:
        return (await channel.request(commands.ReadBatch(offset, name))).step

    begin, file = await part(BEGINNING), b""
    while isinstance(step := await part(len(file)), Block) and isinstance(begin, Begin):
        if step.offset != len(file) or len(file) >= begin.size:
            break
        file += step.data
        progress(len(file))
    # The manual's text puts the size into this checksum, and its example does not.
    return file if step in (End(len(file), file_crc(file)), End(len(file), zlib.crc32(file))) else None


async def has_batch(channel: ZkledChannel, name: bytes, file: bytes) -> bool:
    try:
        return await read_batch(channel, name) == file
    except CardRefusedError:
        return False

"""Commands that list, read, rename and delete files."""

import zlib
from collections.abc import Collection
from typing import Any, TypeVar

from signcore.card.wire import Record, Request
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.fields import PictureSource
from signcore.families.zkled.file_formats import file_crc, is_batch_name

from ..quirks import Quirk
from .board import Board
from .refusal import require

T = TypeVar("T")


def handle(board: Board, request: Request[Any]) -> Record | None:
    flash = board.flash
    match request:
        case zk.CountFonts():
            return zk.Byte(len(flash.fonts))
        case zk.CountBatches():
            return zk.Byte(len(flash.batches))
        case zk.CountPictures():
            return zk.Word(len(flash.pictures))
        case zk.GetFontId(index):
            return zk.Byte(_at(flash.fonts, index))
        case zk.GetBatchName(index):
            return zk.BatchName(_at(flash.batches, index))
        case zk.GetPictureId(index):
            return zk.Word(_at(flash.pictures, index))
        case zk.GetFontDetails(font):
            return board.face(font).details
        case zk.GetFontExtras(font):
            details = board.face(font).details
            return zk.FontExtras(0, zk.FontFaces(details, details.name))
        case zk.GetPictureDetails(picture):
            return board.picture(PictureSource.file(picture)).details
        case zk.ReadBatch(offset, name):
            return zk.BatchPart(
                _part(batch(board, name), offset, with_size=board.card.has(Quirk.CRC_WITH_SIZE))
            )
        case zk.FindFont(font) | zk.DeleteFont(font):
            board.face(font)
        case zk.FindPicture(picture) | zk.DeletePicture(picture):
            board.picture(PictureSource.file(picture))
        case zk.FindBatch(name) | zk.DeleteBatch(name) | zk.RenameBatch(name):
            batch(board, name)
    _change(board, request)
    return None


def _change(board: Board, request: Request[Any]) -> None:
    flash = board.flash
    match request:
        case zk.DeleteFont(font):
            del flash.fonts[font]
        case zk.DeletePicture(picture):
            del flash.pictures[picture]
        case zk.DeleteBatch(name):
            del flash.batches[name]
        case zk.RenameBatch(name, new_name):
            require(is_batch_name(new_name), errors.BAD_NAME)
            require(new_name not in flash.batches, errors.EXISTS)
            flash.batches[new_name] = flash.batches.pop(name)
        case _:
            return
    board.wrote_flash()


def batch(board: Board, name: bytes) -> bytes:
    require(name in board.flash.batches, errors.NO_FILE)
    return board.flash.batches[name]


def _at(names: Collection[T], index: int) -> T:
    require(index < len(names), errors.OUT_OF_RANGE)
    return list(names)[index]


def _part(file: bytes, offset: int, *, with_size: bool) -> zk.Step:
    if offset == zk.BEGINNING:
        return zk.Begin(len(file))
    require(offset <= len(file), errors.OUT_OF_RANGE)
    if offset < len(file):
        return zk.Block(offset, file[offset : offset + zk.LARGEST_BLOCK])
    # The manual's text includes the size, and its example does not.
    return zk.End(offset, file_crc(file) if with_size else zlib.crc32(file))

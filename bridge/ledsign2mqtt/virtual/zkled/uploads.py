"""Files on their way in. Nothing is kept until the last frame has proved them whole."""

from signcore.card.wire import MalformedError
from signcore.families.zkled import commands as zk
from signcore.families.zkled import errors
from signcore.families.zkled.file_formats import (
    FONT_NUMBERS,
    PICTURE_NUMBERS,
    file_crc,
    is_batch_name,
    unpack_batch,
)

from ..quirks import Quirk
from .board import Board
from .lettering import Face
from .memory import Transfer
from .pictures import Picture
from .refusal import RefusalError, require

_LONGEST_GAP = 5
_MOST_BATCHES = 255


def under_way(board: Board) -> Transfer | None:
    transfer = board.ram.transfer
    return transfer if transfer and board.now - transfer.last_block_at <= _LONGEST_GAP else None


def handle(board: Board, request: zk.UploadRequest) -> None:
    transfer, step = under_way(board), request.step
    if isinstance(step, zk.Begin):
        require(not transfer, errors.IGNORED)
        _admit(board, request, step)
        board.card.begin_erasing()
        board.ram.transfer = Transfer(request.code, step, board.now + board.card.seconds_to_reply)
        return
    if not board.card.has(Quirk.UPLOAD_HOLDS):
        # Any mistake ends the upload.
        board.ram.transfer = None
    if transfer is None:
        raise RefusalError(errors.BAD_SEQUENCE)
    if isinstance(step, zk.Block):
        require(step.offset == len(transfer.data), errors.BAD_SEQUENCE)
        room = min(zk.LARGEST_BLOCK, transfer.begin.size - step.offset)
        require(len(step.data) <= room, errors.OUT_OF_RANGE)
        transfer.data += step.data
        transfer.last_block_at, board.ram.transfer = board.now, transfer
        return
    file = bytes(transfer.data)
    require(step.size == len(file) == transfer.begin.size, errors.BAD_SEQUENCE)
    require(step.crc32 == file_crc(file), errors.BAD_CRC)
    board.ram.transfer = None
    _keep(board, request, transfer.begin.name, file)
    board.wrote_flash()


def _admit(board: Board, request: zk.UploadRequest, begin: zk.Begin) -> None:
    flash, name, overwrites = board.flash, begin.name, board.card.has(Quirk.OVERWRITES_FILES)
    match request:
        case zk.UploadFont():
            require(name in FONT_NUMBERS, errors.BAD_FONT)
            require(overwrites or name not in flash.fonts, errors.EXISTS)
        case zk.UploadPicture():
            require(name in PICTURE_NUMBERS, errors.BAD_PICTURE_NUMBER)
            require(overwrites or name not in flash.pictures, errors.EXISTS)
        case zk.UploadBatch():
            require(isinstance(name, bytes) and is_batch_name(name), errors.BAD_NAME)
            require(name not in flash.batches, errors.EXISTS)
            require(len(flash.batches) < _MOST_BATCHES, errors.NO_SPACE)
    require(begin.size, errors.BAD_PARAMETER)
    require(begin.size <= flash.free, errors.NO_SPACE)


def _keep(board: Board, request: zk.UploadRequest, name: int | bytes | None, file: bytes) -> None:
    match request, name:
        case zk.UploadFont(), int(number):
            board.flash.fonts[number] = Face.from_file(file)
        case zk.UploadPicture(), int(number):
            board.flash.pictures[number] = Picture.from_file(file)
        case zk.UploadBatch(), bytes(word):
            try:
                unpack_batch(file)
            except MalformedError:
                raise RefusalError(errors.DAMAGED_FILE) from None
            board.flash.batches[word] = file
        case _:
            board.flash.firmware = file
            board.restart_wanted = True
